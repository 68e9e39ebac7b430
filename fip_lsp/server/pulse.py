"""Waiting for the server's state to come right."""

import asyncio
import contextlib
from collections.abc import Callable


class Pulse:
    """Whoever changes the state calls `beat`, and whoever waits looks at it again."""

    def __init__(self) -> None:
        self._next = asyncio.Event()

    def beat(self) -> None:
        self._next.set()
        self._next = asyncio.Event()

    async def until(self, condition: Callable[[], object], seconds: float | None = None) -> None:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not condition():
                    await self._next.wait()
