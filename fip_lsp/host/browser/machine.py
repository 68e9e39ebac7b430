"""`BrowserHost`, which has the page run its workers."""

import itertools
from collections import deque
from collections.abc import Callable
from typing import Protocol

from fip_lsp.host.bare import BareHost
from fip_lsp.host.browser.encoding import encode
from fip_lsp.host.interface import Worker


class Page(Protocol):
    """What the page does for the host. Each worker has a number, which is never used again."""

    def start(self, worker: int, service: str, /) -> None: ...

    def send(self, worker: int, request: str, /) -> None: ...

    def interrupt(self, worker: int, /) -> None: ...

    def kill(self, worker: int, /) -> None: ...


class BrowserHost(BareHost):
    """Implements `Host` with no files but the library's, and runs jobs in other Web Workers."""

    def __init__(self, page: Page) -> None:
        self._page = page
        self._numbers = itertools.count()
        self._workers: dict[int, _WebWorker] = {}

    def start_worker(self, service: str, max_memory: int, on_message: Callable[[], object]) -> Worker:
        """Start a service. The page has a lower cap on memory, which it names when a worker passes it."""
        number = next(self._numbers)
        self._workers[number] = _WebWorker(self._page, number, on_message, self._workers)
        self._page.start(number, service)
        return self._workers[number]

    def deliver(self, number: int, message: object) -> None:
        """Pass on a worker's message, unless it was killed while that was on its way."""
        if worker := self._workers.get(number):
            worker.messages.append(message)
            worker.on_message()


class _WebWorker(Worker):
    def __init__(
        self, page: Page, number: int, on_message: Callable[[], object], alive: dict[int, "_WebWorker"]
    ) -> None:
        self.messages: deque[object] = deque()
        self.on_message = on_message
        self._page, self._number, self._alive = page, number, alive

    def send(self, request: object) -> None:
        self._page.send(self._number, encode(request))

    def interrupt(self) -> None:
        self._page.interrupt(self._number)

    def receive(self, wait: float) -> object | None:
        """Return at once, since no message can arrive while this thread waits."""
        return self.messages.popleft() if self.messages else None

    def kill(self) -> None:
        if self._alive.pop(self._number, None):
            self._page.kill(self._number)
