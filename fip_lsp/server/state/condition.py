"""A condition variable for coroutines, which need no lock."""

import asyncio
import contextlib
from collections.abc import Callable


class Condition:
    """Whoever changes the server's state calls `notify`, and whoever waits looks at it again."""

    def __init__(self) -> None:
        self._next = asyncio.Event()

    def notify(self) -> None:
        self._next.set()
        self._next = asyncio.Event()

    async def wait(self, seconds: float) -> None:
        """Wait for the next notification, or for `seconds`."""
        await self.until(self._next.is_set, seconds)

    async def until(self, predicate: Callable[[], object], seconds: float | None = None) -> None:
        """Wait until `predicate` holds, or for `seconds`."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not predicate():
                    await self._next.wait()
