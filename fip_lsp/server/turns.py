"""Long work runs in slices, and whatever the editor has sent is answered between any two."""

import asyncio
import gc
import time
from collections.abc import Iterator
from contextlib import contextmanager

SLICE = 0.004  # Seconds.
HEAD_START = 0.04  # Enough for the diagnostics of a usual edit.

_ROUNDS = 6  # Those of the event loop that a request takes from the reading thread to its answer.


async def let_input_in() -> None:
    # Python counts allocations less releases, so it misses how a second check fills the nursery.
    gc.collect(1)
    for _ in range(_ROUNDS):
        await asyncio.sleep(0)


class Turns:
    def __init__(self) -> None:
        self._queue = asyncio.Lock()
        self._held_until = 0.0

    async def give_way(self) -> None:
        """Without the queue, the slices of several tasks would fill those rounds."""
        async with self._queue:
            await let_input_in()
            while time.monotonic() < self._held_until:
                await asyncio.sleep(SLICE / 4)

    @contextmanager
    def head_start(self) -> Iterator[None]:
        """For a moment, tasks that give way also wait for this block."""
        self._held_until = time.monotonic() + HEAD_START
        try:
            yield
        finally:
            self._held_until = 0.0
