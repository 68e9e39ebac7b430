"""Keeps each test from paying for those before it, and each process from compiling the package."""

import compileall
import gc
import sys

import pytest

from fip_lsp.host import gc_policy
from tests.support import ROOT

USUAL_FRAMES = sys.getrecursionlimit()  # Read now, since a fixture of a whole module may raise it.


def pytest_configure():
    gc.set_threshold(*gc_policy.WORKER)
    if sys.dont_write_bytecode:  # The tests start hundreds of processes, and each would compile all it loads.
        compileall.compile_dir(ROOT / "fip_lsp", quiet=1)


def pytest_sessionfinish():
    gc.freeze()  # Spares the exit its collections of all that the tests have left.


@pytest.fixture(autouse=True)
def _usual_interpreter():
    """Collect as a worker does, and undo what a command leaves behind.

    That is frozen objects, and a raised recursion limit, which a later test's endless program would fill.
    """
    gc.set_threshold(*gc_policy.WORKER)
    yield
    sys.setrecursionlimit(USUAL_FRAMES)
    gc.unfreeze()
