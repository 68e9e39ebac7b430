"""The program of a Web Worker that runs jobs. It serves one owner after another, as it is slow to start."""

import errno
import pkgutil
import signal
import time
from collections.abc import Callable
from typing import TypeVar

from fip_lsp.host import gc_policy
from fip_lsp.host.browser.encoding import decode, encode
from fip_lsp.host.interface import Service, Stopped, Supervisor, Worker
from fip_lsp.host.recursion import recursion_limit
from fip_lsp.text.limits import MAX_ANALYSIS_FRAMES
from fip_lsp.text.tasks import finish

T = TypeVar("T")


class WebSupervisor(Supervisor):
    """Keeps a computation to its time without a thread: SIGINT must arrive every few milliseconds."""

    def __init__(self, post: Callable[[str], object], is_interrupted: Callable[[], bool]) -> None:
        self._post, self._is_interrupted = post, is_interrupted
        self._service: Service | None = None
        self._deadline: float | None = None  # Set only while `Stopped` may be raised.
        signal.signal(signal.SIGINT, self._stop_if_due)
        gc_policy.collect_from_now(gc_policy.WORKER)

    def start(self, service: str) -> None:
        self._service = pkgutil.resolve_name(service)(self)

    def release(self) -> None:
        """End the service, and free its memory for the next."""
        self._service = None
        gc_policy.collect_all()

    def answer(self, request: str) -> bool:
        """Answer a request, and say whether memory sufficed. If not, this worker must be ended."""
        assert self._service
        try:
            with recursion_limit(MAX_ANALYSIS_FRAMES):
                finish(self._service(decode(request)))
        except MemoryError:
            return False
        return True

    @property
    def interrupted(self) -> bool:
        return self._is_interrupted()

    def send(self, message: object) -> None:
        self._post(encode(message))

    def run(self, work: Callable[[], T], seconds: float) -> T:
        try:
            self._deadline = time.monotonic() + seconds
            return work()
        finally:
            self._deadline = None

    def start_node(self, node: str) -> Worker:
        raise OSError(errno.ENOSYS, "there are no processes here")

    def _stop_if_due(self, _number: int, _frame: object) -> None:
        if self._deadline is not None and (time.monotonic() > self._deadline or self.interrupted):
            self._deadline = None
            raise Stopped
