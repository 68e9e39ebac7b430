"""Long work runs in slices, and whatever the editor has sent is answered between any two."""

import asyncio
import gc

SLICE = 0.004  # Seconds.

# The rounds of the event loop that a request takes from the reading thread to its answer.
_ROUNDS = 6


class Turns:
    def __init__(self) -> None:
        self._queue = asyncio.Lock()

    async def give_way(self) -> None:
        """After a plain `sleep(0)`, every long task would get a slice in each of those rounds."""
        # Python counts allocations less releases, so it misses how a second check fills the nursery.
        gc.collect(1)
        async with self._queue:
            for _ in range(_ROUNDS):
                await asyncio.sleep(0)
