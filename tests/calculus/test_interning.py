"""Types are interned, and the table that does it keeps none of them alive."""

import gc
import weakref
from itertools import pairwise

import pytest

from fip_lsp.calculus.memo import CAPACITY, SWEPT_AT_ONCE, WeakTable
from fip_lsp.calculus.types import INT, Alias, And, Array, Arrow, Forall, Mu, Record, Var

AROUND = {
    "arrow": lambda a: Arrow(a, a),
    "intersection": lambda a: And(a, a),
    "record": lambda a: Record("l", a),
    "array": Array,
    "quantifier": lambda a: Forall(a, a, "X"),
    "recursive type": Mu,
    "variable": lambda a: Var(0, a),
    "alias": lambda a: Alias("T", 0, (a,), a),
}


@pytest.mark.parametrize("form", AROUND)
def test_equal_types_are_one_object(form):
    around = AROUND[form]
    assert around(Record("a", INT)) is around(Record("a", INT))
    assert around(Record("a", INT)) is not around(Record("b", INT))


def test_one_collection_frees_every_level_of_an_unused_type():
    a = Record("in no other test", INT)
    innermost = weakref.ref(a)
    for around in AROUND.values():
        a = around(a)
    del a
    gc.collect()
    assert innermost() is None


class Value:
    """Something that a weak reference can point to."""


def test_a_sweep_drops_dead_entries_a_few_at_a_time():
    table, sizes = WeakTable(), []
    for key in range(4 * CAPACITY):
        table.add(key, Value())
        sizes.append(len(table))
    assert max(sizes) == CAPACITY
    assert max(before - after for before, after in pairwise(sizes)) <= SWEPT_AT_ONCE


def test_sweeps_keep_every_live_entry():
    table, kept = WeakTable(), [Value() for _ in range(2 * CAPACITY)]
    for key, value in enumerate(kept):
        table.add(key, value)
    for key in range(len(kept), 10 * CAPACITY):
        table.add(key, Value())
    assert all(table[key]() is value for key, value in enumerate(kept))
    assert len(table) < 2 * len(kept)
