"""Assembles the server on a host, for any transport."""

from collections.abc import Callable

from fip_lsp.host.interface import Host
from fip_lsp.server import lifecycle
from fip_lsp.server.commands import handlers
from fip_lsp.server.features import dispatch
from fip_lsp.server.features.table import FEATURES
from fip_lsp.server.protocol.language_server import Server
from fip_lsp.server.session import Session


def create(host: Host, send: Callable[[str], object], *, strict: bool = False) -> Session:
    """Return the session of a server that calls `send` with the body of each message.

    `deliver` messages to its `server.protocol`, and await `serve` on that.
    """
    server = Server()
    server.protocol.send = send
    session = Session(server, host, strict=strict)
    lifecycle.install(session)
    handlers.install(session)
    for feature in FEATURES:
        dispatch.install(session, feature)
    return session
