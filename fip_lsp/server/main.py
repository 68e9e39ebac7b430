"""`fip lsp`: the server on standard input and output."""

import asyncio
import contextlib
import logging
import signal
import sys
import threading
from collections.abc import Iterator
from functools import partial
from typing import BinaryIO

from fip_lsp.host import gc_policy
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.host.native.stdio import claim_stdio
from fip_lsp.server import application
from fip_lsp.server.protocol import transport
from fip_lsp.server.protocol.jsonrpc import JsonRpcProtocol, is_exit


def serve(*, strict: bool = False) -> int:
    """Serve one editor until it leaves, and return the exit status. `strict` makes every file strict."""
    incoming, outgoing = claim_stdio()
    if sys.platform == "win32":  # There, no handler runs while this thread waits.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    else:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, _exit_at_once)
    logging.getLogger("pygls").setLevel(logging.CRITICAL)  # What matters goes to the editor's log.
    sys.setswitchinterval(0.0002)  # The thread that reads waits this long for each piece of a large edit.
    with gc_policy.collecting(gc_policy.SERVER):
        return NATIVE.on_deep_stack(lambda: asyncio.run(_serve(incoming, outgoing, strict)))


def _exit_at_once(number: int, _frame: object) -> None:
    """Die of a signal, leaving no files. An orderly exit would wait for whatever keeps the server busy."""
    NATIVE.temporary_folder.remove()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


async def _serve(incoming: BinaryIO, outgoing: BinaryIO, strict: bool) -> int:
    send = partial(transport.write_message, outgoing)
    protocol = application.create(NATIVE, send, strict=strict).server.protocol
    threading.Thread(target=_read, args=(transport.bodies(incoming), protocol), daemon=True).start()
    return await protocol.serve()


def _read(bodies: Iterator[bytes], protocol: JsonRpcProtocol) -> None:
    """Pass on messages up to `exit` or the end of the input, and then see to it that the process ends."""
    with contextlib.suppress(OSError):  # The stream broke.
        for body in bodies:
            protocol.deliver(body)
            if is_exit(body):  # Seen here, since the event loop may be stuck.
                break
    NATIVE.exit_soon(protocol.close_input)
