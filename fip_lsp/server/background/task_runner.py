"""Runs all long work of the server in slices, and handles whatever the editor has sent between any two."""

import asyncio
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from fip_lsp.host import gc_policy
from fip_lsp.server.background.condition import Condition
from fip_lsp.text.tasks import Abandoned, Task, never

T = TypeVar("T")

# In seconds.
SLICE = 0.002
PRIORITY_SLICE = 0.004
HEAD_START = 0.04  # Enough for the diagnostics of a usual edit.


class TaskRunner:
    """Gives the running tasks a slice of time each, in turn."""

    def __init__(self, inbox: asyncio.Queue[Any]) -> None:
        """`inbox` holds the editor's messages. Each is marked done once it is handled."""
        self._inbox = inbox
        self._turn = asyncio.Lock()
        self._prioritized: asyncio.Task[Any] | None = None
        self._head_start_end = 0.0
        self._prioritized_changed = Condition()

    async def run(
        self, task: Task[T], is_obsolete: Callable[[], object] = never, first_slice: float | None = None
    ) -> T:
        """Run a task to its end, starting at once. Raise `Abandoned` if `is_obsolete` holds after a pause."""
        length = PRIORITY_SLICE if asyncio.current_task() is self._prioritized else SLICE
        deadline = time.perf_counter() + (length if first_slice is None else first_slice)
        while True:
            try:
                next(task)
            except StopIteration as end:
                result: T = end.value
                return result
            if time.perf_counter() > deadline:
                await self.pause()
                if is_obsolete():
                    raise Abandoned
                deadline = time.perf_counter() + length

    async def pause(self) -> None:
        """Yield to pending input. Tasks take turns, so that together they can't starve it."""
        if asyncio.current_task() is self._prioritized:
            await self._handle_input()
            return
        async with self._turn:
            await self._handle_input()
            while self._prioritized and (left := self._head_start_end - time.monotonic()) > 0:
                await self._prioritized_changed.wait(left)

    @contextmanager
    def priority(self) -> Iterator[None]:
        """Give the current coroutine priority: others wait for `HEAD_START`, then it skips their queue."""
        self._prioritized, self._head_start_end = asyncio.current_task(), time.monotonic() + HEAD_START
        try:
            yield
        finally:
            self._prioritized = None
            self._prioritized_changed.notify()

    async def _handle_input(self) -> None:
        gc_policy.collect_young()
        await asyncio.sleep(0)  # What was read during the slice reaches the inbox.
        await self._inbox.join()
