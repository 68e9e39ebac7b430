"""A condition variable for coroutines, which need no lock."""

import asyncio
import contextlib
from collections.abc import Callable


class Condition:
    """Lets coroutines wait for a change of the server's state. Whoever changes it calls `notify`."""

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
