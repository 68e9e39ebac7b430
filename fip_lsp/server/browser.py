"""The server in a Web Worker, whose JavaScript passes it the messages of the editor and of the workers."""

import logging
import pkgutil
from collections.abc import Callable
from typing import Any

from fip_lsp.analysis.jobs.executor import SERVICE
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.host import gc_policy
from fip_lsp.host.bare import BareHost
from fip_lsp.host.browser.encoding import decode
from fip_lsp.host.browser.event_loop import SteppedLoop
from fip_lsp.host.browser.machine import BrowserHost, Page
from fip_lsp.host.interface import Died
from fip_lsp.server import application
from fip_lsp.server.session import Session


def prepare() -> None:
    """Load what the server and its workers all need, so that those which start from a copy of it needn't."""
    pkgutil.resolve_name(SERVICE)
    Workspace(BareHost()).set_text("first", "1")  # Reads the parser's tables.


class BrowserServer:
    """A server that does its work in `step`, which must follow a call of any other method."""

    def __init__(self, page: Page, send: Callable[[str], object]) -> None:
        """`send` takes the body of each message to the editor."""
        logging.getLogger("pygls").setLevel(logging.CRITICAL)  # What matters goes to the editor's log.
        gc_policy.collect_from_now(gc_policy.SERVER)
        self._host, self._loop = BrowserHost(page), SteppedLoop()
        self._session = self._loop.run_until_complete(self._create(send))
        self._serving = self._loop.create_task(self._session.server.protocol.serve())

    async def _create(self, send: Callable[[str], object]) -> Session:
        return application.create(self._host, send)

    def step(self) -> float | None:
        """Work for a while. Return the seconds until the next step is due, or None if none is."""
        return self._host.on_deep_stack(self._loop.step)

    def from_editor(self, body: str) -> None:
        self._session.server.protocol.deliver(body.encode(errors="surrogatepass"))

    def from_worker(self, worker: int, message: str) -> None:
        self._host.deliver(worker, decode(message))

    def worker_died(self, worker: int, *death: Any) -> None:
        """Take note of a worker's end, given as the fields of `Died`."""
        self._host.deliver(worker, Died(*death))

    def stop_programs(self) -> None:
        self._loop.call_soon(self._session.stop_programs)
