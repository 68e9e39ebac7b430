"""`fip lsp`: the server on standard input and output."""

import asyncio
import contextlib
import logging
import signal
import sys
import threading
from typing import BinaryIO

from pygls.io_ import StdoutWriter

import fip_lsp.server.features  # noqa: F401
from fip_lsp.server import answer_files, commands, feature, garbage, lifecycle, orphans, transport
from fip_lsp.server.client import Client
from fip_lsp.server.session import Session
from fip_lsp.text.limits import on_deep_stack


def serve() -> int:
    """Serve one editor until it leaves, and return the exit status."""
    incoming, outgoing = transport.claim_stdio()
    if sys.platform == "win32":  # There, no handler runs while this thread waits.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    else:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, _die)
    logging.getLogger("pygls").setLevel(logging.CRITICAL)  # What matters goes to the editor's log.
    sys.setswitchinterval(0.0002)  # The thread that reads waits this long for each piece of a large edit.
    garbage.collect_only_the_young()
    return on_deep_stack(lambda: asyncio.run(_serve(incoming, outgoing)))


def _die(number: int, _frame: object) -> None:
    """At once, as an orderly exit would wait for endless commands."""
    answer_files.remove_all()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


async def _serve(incoming: BinaryIO, outgoing: BinaryIO) -> int:
    session = Session(Client())
    lifecycle.install(session)
    commands.install(session)
    for declared in feature.FEATURES:
        feature.install(session, declared)
    protocol, loop = session.client.protocol, asyncio.get_running_loop()
    protocol.set_writer(StdoutWriter(outgoing))
    inbox: asyncio.Queue[bytes | None] = asyncio.Queue()

    def read() -> None:
        with contextlib.suppress(OSError, RuntimeError):  # The stream broke, or the loop has closed.
            for body in transport.bodies(incoming):
                loop.call_soon_threadsafe(inbox.put_nowait, body)
        orphans.leave(lambda: loop.call_soon_threadsafe(inbox.put_nowait, None))

    threading.Thread(target=read, daemon=True).start()
    listening = asyncio.create_task(protocol.listen(inbox))
    await protocol.ended.wait()
    listening.cancel()
    return protocol.exit_code
