"""Builds the function behind `==` for each type of data. It stops at the first difference.

Data may be as deep as a linked list is long, so the comparisons that are left to do wait on a stack.
"""

from collections.abc import Callable, Iterator
from functools import cache

from fip_lsp.calculus.data import MAX_NESTED_FOLDS
from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import arms
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.types import Array, Mu, Or, Record, Type
from fip_lsp.runtime.casts import slot_getter
from fip_lsp.runtime.representation import Value, force, slot_count, slots
from fip_lsp.runtime.ropes import flatten
from fip_lsp.text.limits import LimitExceeded

_Comparison = Callable[[Value, Value, "_Pending"], bool]
"""Whether two values agree so far. It pushes the comparisons of what they hold."""


class _Pending(list[tuple[_Comparison, Value, Value]]):
    """The comparisons that are left to do, with the next one last."""

    open_folds = 0


def equality(a: Type) -> Callable[[Value, Value], bool]:
    """The comparison of two values of the bare type `a`."""
    first = _of_value(a)

    def equal(left: Value, right: Value) -> bool:
        pending = _Pending([(first, left, right)])
        while pending:
            compare, left, right = pending.pop()
            if not compare(left, right, pending):
                return False
        return True

    return equal


@memoized
def _of_value(a: Type) -> _Comparison:
    last_first = [(slot_getter(a, slot), _of_slot(slot)) for slot in reversed(dict.fromkeys(slots(a)))]

    def compare(left: Value, right: Value, pending: _Pending) -> bool:
        for get, of_slot in last_first:
            pending.append((of_slot, get(left), get(right)))
        return True

    return compare


def _of_lazy(a: Type) -> _Comparison:
    compare = _of_value(a)
    if not slot_count(a):
        return compare
    return lambda left, right, pending: compare(force(left), force(right), pending)


def _of_slot(a: Type) -> _Comparison:
    match a:
        case Record():
            return _of_lazy(a.field)
        case Array():
            return _of_arrays(_of_lazy(a.element))
        case Or():
            by_arm = [_of_value(arm) for arm in arms(a)]
            return lambda left, right, pending: (
                left[0] == right[0] and by_arm[left[0]](left[1], right[1], pending)
            )
        case Mu():
            return _of_folds(a)
    return lambda left, right, _: bool(flatten(left) == flatten(right))


def _of_arrays(of_element: _Comparison) -> _Comparison:
    def compare_next(xs: Iterator[Value], ys: Iterator[Value], pending: _Pending) -> bool:
        for x in xs:
            pending.append((compare_next, xs, ys))
            return of_element(x, next(ys), pending)
        return True

    return lambda left, right, pending: (
        len(left) == len(right) and compare_next(iter(flatten(left)), iter(flatten(right)), pending)
    )


def _of_folds(a: Mu) -> _Comparison:
    of_unfolding = cache(lambda: _of_lazy(instantiate(a, a)))  # Built when needed, as it refers to itself.

    def compare(left: Value, right: Value, pending: _Pending) -> bool:
        if pending.open_folds == MAX_NESTED_FOLDS:
            raise LimitExceeded("recursion depth")
        pending.open_folds += 1
        pending.append((_close_fold, None, None))
        return of_unfolding()(left, right, pending)

    return compare


def _close_fold(_left: None, _right: None, pending: _Pending) -> bool:
    pending.open_folds -= 1
    return True
