"""Keeps each test from paying for those before it."""

import gc
import sys

import pytest

from fip_lsp.host import gc_policy


@pytest.fixture(autouse=True)
def _usual_interpreter():
    """Collect as a worker does, and undo any raised recursion limit, which endless programs would fill."""
    frames = sys.getrecursionlimit()
    gc.set_threshold(*gc_policy.WORKER)
    yield
    sys.setrecursionlimit(frames)
