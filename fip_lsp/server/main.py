"""`fip lsp`: the server on standard input and output."""

import asyncio
import gc
import logging
import sys
import threading
from typing import BinaryIO

from pygls.io_ import StdoutWriter

import fip_lsp.server.features  # noqa: F401
from fip_lsp.server import feature, lifecycle, orphans, transport
from fip_lsp.server.client import Client
from fip_lsp.server.session import Session
from fip_lsp.text.limits import on_deep_stack


def serve() -> int:
    """Serve one editor until it leaves, and return the exit status."""
    incoming, outgoing = transport.claim_stdio()
    logging.getLogger("pygls").setLevel(logging.CRITICAL)  # What matters goes to the editor's log.
    sys.setswitchinterval(0.001)  # The thread that reads must get its turns while a file is checked.
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)
    return on_deep_stack(lambda: asyncio.run(_serve(incoming, outgoing)))


async def _serve(incoming: BinaryIO, outgoing: BinaryIO) -> int:
    session = Session(Client())
    lifecycle.install(session)
    for declared in feature.FEATURES:
        feature.install(session, declared)
    protocol, loop = session.client.protocol, asyncio.get_running_loop()
    protocol.set_writer(StdoutWriter(outgoing))

    def end() -> None:
        loop.call_soon_threadsafe(protocol.ended.set)

    def read() -> None:
        try:
            for body in transport.bodies(incoming):
                loop.call_soon_threadsafe(protocol.receive, body)
        except (OSError, RuntimeError):  # The stream broke, or the loop has closed.
            pass
        orphans.leave(end)

    threading.Thread(target=read, daemon=True).start()
    await protocol.ended.wait()
    return protocol.exit_code
