import gc
import weakref
from types import SimpleNamespace

import pytest

from fip_lsp.host import gc_policy
from fip_lsp.host.gc_policy import FullCollections


@pytest.mark.parametrize(
    ("text", "blocks", "idle", "due"),
    [
        pytest.param(1_000, 120, True, False, id="a little growth"),
        pytest.param(1_000, 200, True, True, id="growth with no more text"),
        pytest.param(1_000, 200, False, False, id="the same while the user types"),
        pytest.param(1_000, 400, False, True, id="growth that can't wait"),
        pytest.param(9_000, 900, True, False, id="a large file was opened"),
        pytest.param(100, 100, True, True, id="a large file was closed"),
    ],
)
def test_when_a_full_collection_is_due(text, blocks, idle, due):
    heap = FullCollections()
    assert not heap.is_collection_due(1_000, 100, idle=True)
    assert heap.is_collection_due(text, blocks, idle) == due


class Cycle:
    def __init__(self):
        self.itself = self


def test_the_server_collects_young_objects_and_leaves_old_ones():
    with gc_policy.collecting(gc_policy.SERVER):
        old = Cycle()
        gc.collect()
        old, kept = weakref.ref(old), []
        for _ in range(20):
            kept += [Cycle() for _ in range(6_000)]
            young = weakref.ref(Cycle())
            gc_policy.collect_young()
            assert young() is None
        is_kept = old() is not None
    gc.unfreeze()
    assert is_kept


def test_garbage_is_noticed_where_python_counts_no_blocks(monkeypatch):
    monkeypatch.setattr("sys.getallocatedblocks", lambda: 0)
    monkeypatch.setattr(gc_policy, "time", SimpleNamespace(monotonic=lambda: 0.0))
    with gc_policy.collecting(gc_policy.BATCH):
        heap = FullCollections()
        heap.collect_if_due(1_000, idle=True)
        garbage = [weakref.ref(Cycle()) for _ in range(6_000)]
        heap.collect_if_due(1_000, idle=True)
        is_freed = garbage[0]() is None
    gc.unfreeze()
    assert is_freed


def test_a_slow_count_of_the_objects_is_made_seldom(monkeypatch):
    now, counted_at = 0, []

    def list_objects():
        nonlocal now
        counted_at.append(now)
        now += 1
        return [None]

    monkeypatch.setattr("sys.getallocatedblocks", lambda: 0)
    monkeypatch.setattr(gc_policy, "gc", SimpleNamespace(get_objects=list_objects))
    monkeypatch.setattr(gc_policy, "time", SimpleNamespace(monotonic=lambda: now))
    heap = FullCollections()
    while now < 250:
        heap.collect_if_due(1_000, idle=True)
        now += 1
    assert counted_at == [0, 100, 200]
