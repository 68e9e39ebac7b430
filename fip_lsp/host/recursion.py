"""Raises Python's recursion limit for a while."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def recursion_limit(frames: int) -> Iterator[None]:
    """Allow at least `frames` Python frames inside the block. The stack must be deep enough for them."""
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(max(frames, usual))
    try:
        yield
    finally:
        sys.setrecursionlimit(usual)
