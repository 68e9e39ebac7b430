"""Builds the function behind `==` for each type of data. It stops at the first difference."""

from collections.abc import Callable
from functools import cache
from operator import eq

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import arms
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.types import STRING, Array, Mu, Or, Record, Type
from fip_lsp.runtime.casts import slot_getter
from fip_lsp.runtime.representation import Value, force, slot_count, slots
from fip_lsp.runtime.ropes import flatten

Equality = Callable[[Value, Value], bool]


@memoized
def equality(a: Type) -> Equality:
    """The comparison of two values of the bare type `a`."""
    parts = [(slot_getter(a, slot), _of_slot(slot)) for slot in dict.fromkeys(slots(a))]

    def equal(left: Value, right: Value) -> bool:
        for get, same in parts:  # noqa: SIM110 - Recursion through `all` would use up the C stack.
            if not same(get(left), get(right)):
                return False
        return True

    return equal


def _of_lazy(a: Type) -> Equality:
    if not slot_count(a):
        return lambda _left, _right: True
    equal = equality(a)
    return lambda left, right: equal(force(left), force(right))


def _of_slot(a: Type) -> Equality:
    match a:
        case Record():
            return _of_lazy(a.field)
        case Array():
            return _of_arrays(_of_lazy(a.element))
        case Or():
            by_arm = [equality(arm) for arm in arms(a)]
            return lambda left, right: left[0] == right[0] and by_arm[left[0]](left[1], right[1])
        case Mu() as mu:  # Planned when it is needed, since the plan refers to itself.
            plan = cache(lambda: _of_lazy(instantiate(mu, mu)))
            return lambda left, right: plan()(left, right)
    return (lambda left, right: flatten(left) == flatten(right)) if a is STRING else eq


def _of_arrays(same: Equality) -> Equality:
    def equal(left: Value, right: Value) -> bool:
        if len(left) != len(right):
            return False
        for x, y in zip(flatten(left), flatten(right), strict=True):  # noqa: SIM110 - As above.
            if not same(x, y):
                return False
        return True

    return equal
