"""When Python's cycle collector runs. A full collection over a large file is a visible pause."""

import gc
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

# The incremental collector has one young generation. Any collection but `gc.collect(0)` also scans old
# objects, at times all of them, and so does each one that Python starts by itself.
IS_INCREMENTAL = (3, 14, 0) <= sys.version_info < (3, 14, 5)

# Thresholds for `gc.set_threshold`, by what the process does.
BATCH = (10_000_000,)  # Nine in ten objects that checking makes stay in use, and 10,000 lines make 700,000.
PROMPT = (200_000, 30, 30)
WORKER = (100_000, 50, 20)  # Programs allocate fast. `FullCollections` frees the code of earlier jobs.
# Python collects only young objects, in a few milliseconds, or nothing if its collector is incremental.
# `collect_young` and `FullCollections` do the rest.
SERVER = (0,) if IS_INCREMENTAL else (5_000, 1, 2**31 - 1)

_MAX_COUNTING_SHARE = 0.01  # Of all time, for listing the objects where Python keeps no count of them.


def collect_from_now(thresholds: tuple[int, ...]) -> None:
    """Use these thresholds, and never collect the objects that exist already."""
    gc.freeze()
    gc.set_threshold(*thresholds)


@contextmanager
def collecting(thresholds: tuple[int, ...]) -> Iterator[None]:
    """Use these thresholds inside the block, and never collect the objects that exist before it."""
    usual = gc.get_threshold()
    collect_from_now(thresholds)
    try:
        yield
    finally:
        collect_from_now(usual)  # Spares the exit a collection of all that was checked.


def collect_young() -> None:
    """Collect young objects now.

    Checking again frees as much as it allocates, so Python's own count would never start a collection.
    """
    gc.collect(0 if IS_INCREMENTAL else 1)


def collect_all() -> None:
    """Run a full collection now, when nobody waits and much has become garbage."""
    gc.collect()


class FullCollections:
    """Decides on full collections, by telling growth that more text explains from growth that is garbage."""

    def __init__(self) -> None:
        self._text = self._blocks = 0
        self._next_count = 0.0  # The earliest time for it.

    def collect_if_due(self, text: int, idle: bool) -> None:
        """Run a full collection if it is worth the pause. `text` is the number of characters loaded."""
        if time.monotonic() >= self._next_count and self.is_collection_due(text, self._heap_size(), idle):
            gc.collect()
            self._text, self._blocks = text, self._heap_size()

    def is_collection_due(self, text: int, blocks: int, idle: bool) -> bool:
        """Whether `blocks` allocated blocks are too many for `text`, against the last baseline.

        Much more text sets a new baseline. The threshold is lower while the user is idle.
        """
        if not self._blocks or text > 1.25 * self._text:
            self._text, self._blocks = text, blocks
        if idle:
            return text < 0.75 * self._text or blocks > 1.5 * self._blocks
        return blocks > 3 * self._blocks

    def _heap_size(self) -> int:
        """Count the allocated blocks or, where Python doesn't, as in Pyodide, the objects, which is slow."""
        if blocks := sys.getallocatedblocks():
            return blocks
        began = time.monotonic()
        objects = len(gc.get_objects())
        self._next_count = began + (time.monotonic() - began) / _MAX_COUNTING_SHARE
        return objects
