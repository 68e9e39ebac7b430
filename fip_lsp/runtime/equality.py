"""`==` on data. It stops at the first difference.

Data may be as deep as a linked list is long, so the comparisons that are left to do wait on a stack.
Forcing a part may recurse deeply, so it is reached only by plain calls: one with `*` takes C stack.
`javascript/support/equality.mjs` does the same for the other engine, so change both together.
"""

from collections.abc import Callable, Iterator
from typing import Any

from fip_lsp.calculus.data import MAX_NESTED_FOLDS
from fip_lsp.compiler.descriptors import Descriptor, Part
from fip_lsp.runtime.parts import Load, slot_of
from fip_lsp.runtime.ropes import flatten
from fip_lsp.runtime.thunks import Value, force
from fip_lsp.text.limits import LimitExceeded

_Pending = tuple[Callable[[Value, Value, Any], bool], Value, Value, Any]
"""A method of `_Comparison`, and its arguments."""


def equal_data(left: Value, right: Value, a: Descriptor, load: Load) -> bool:
    comparison = _Comparison(load)
    comparison.values(left, right, a)
    while comparison.pending:
        agree, left, right, detail = comparison.pending.pop()
        if not agree(left, right, detail):
            return False
    return True


class _Comparison:
    """Each method says whether two things agree so far, and pushes the comparisons of what they hold."""

    def __init__(self, load: Load) -> None:
        self.load = load
        self.pending: list[_Pending] = []  # The next is last.
        self.open_folds = 0

    def values(self, left: Value, right: Value, a: Descriptor) -> bool:
        for part in reversed(a.parts):
            if part.access is not None:
                x, y = slot_of(left, part, self.load), slot_of(right, part, self.load)
                self.pending.append((self.slots, x, y, part))
        return True

    def lazies(self, left: Value, right: Value, a: Descriptor) -> bool:
        return not a.has_slots or self.values(force(left), force(right), a)

    def slots(self, left: Value, right: Value, part: Part) -> bool:
        match part.kind:
            case "field":
                return self.lazies(left, right, part.inner[0])
            case "array":
                return len(left) == len(right) and self.next_elements(
                    iter(flatten(left)), iter(flatten(right)), part.inner[0]
                )
            case "union":
                return left[0] == right[0] and self.values(left[1], right[1], part.inner[left[0]])
            case "fold":
                return self.folds(left, right, part.inner[0])
        return bool(flatten(left) == flatten(right))

    def next_elements(self, xs: Iterator[Value], ys: Iterator[Value], a: Descriptor) -> bool:
        for x in xs:
            self.pending.append((self.next_elements, xs, ys, a))
            return self.lazies(x, next(ys), a)
        return True

    def folds(self, left: Value, right: Value, unfolding: Descriptor) -> bool:
        if self.open_folds == MAX_NESTED_FOLDS:
            raise LimitExceeded("recursion depth")
        self.open_folds += 1
        self.pending.append((self.close_fold, None, None, None))
        return self.lazies(left, right, unfolding)

    def close_fold(self, *_: None) -> bool:
        self.open_folds -= 1
        return True
