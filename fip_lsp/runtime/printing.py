"""Evaluates a value fully, and writes it as text that reads back.

Only the parts that are shown are evaluated. A descriptor of its type says how to read the value.
`javascript/support/printing.mjs` does the same for the other engine, so change both together.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from fip_lsp.calculus.data import MAX_NESTED_FOLDS
from fip_lsp.calculus.failures import Undefined
from fip_lsp.calculus.literals import show_literal
from fip_lsp.calculus.primitives import MAX_STRING_LENGTH, compute
from fip_lsp.calculus.types import STRING, Base, Or, Type
from fip_lsp.compiler.descriptors import MAX_FOLDS, Descriptor, Part
from fip_lsp.runtime.errors import RunError
from fip_lsp.runtime.parts import Load, arm_of, slot_of
from fip_lsp.runtime.ropes import flatten
from fip_lsp.runtime.thunks import Value, force
from fip_lsp.text.limits import LimitExceeded


class Shown(NamedTuple):
    """A value as text."""

    text: str
    string: str | None  # The value itself, if it is just a string.
    cut: bool  # Whether `text` stops short, with `…`.


def show(value: Value, a: Descriptor, limit: int, opens_folds: bool, load: Load) -> Shown:
    """Write `value` in at most `limit` characters and an ellipsis. What doesn't fit is not evaluated."""
    value, a = _outside_union(value, a)
    text, cut = _Display(max(limit, 0), opens_folds, load).text(value, a)
    return Shown(text + "…" * cut, flatten(value) if a.type.bare is STRING else None, cut)


def show_data(value: Value, a: Descriptor, load: Load) -> Value:
    """`toString` on data, which is written whole. A string that is all of it gets no quotes."""
    value, a = _outside_union(value, a)
    if type(a.type.bare) is Base:
        return compute("toString", a.type, [flatten(value)])
    text, cut = _Writer(MAX_STRING_LENGTH, load).text(value, a)
    if cut:
        raise LimitExceeded("string length", MAX_STRING_LENGTH)
    return text


class _Writer:
    """Writes one value, and evaluates it as it goes.

    Data may be as deep as a linked list is long, so what is left to write waits on a stack.
    """

    def __init__(self, limit: int, load: Load) -> None:
        self.limit, self.load = limit, load
        self.open_folds = 0
        self.pending: list[str | tuple[Callable[[Value, Any], None], Value, Any]] = []  # The next is last.

    def text(self, value: Value, a: Descriptor) -> tuple[str, bool]:
        """The text of `value` up to the limit, and whether there is more."""
        pending, pieces, room = self.pending, [], self.limit
        self.value(value, a)
        while pending and room >= 0:
            if isinstance(task := pending.pop(), str):
                pieces.append(task)
                room -= len(task)
            else:
                push_parts, value, detail = task
                push_parts(value, detail)
        return "".join(pieces)[: self.limit], room < 0

    def value(self, value: Value, a: Descriptor) -> None:
        for part in reversed(a.parts):
            if part.after:
                self.pending.append(part.after)
            self.pending.append((self.slot, slot_of(value, part, self.load), part))
            if part.before:
                self.pending.append(part.before)

    def lazy(self, lazy: Value, a: Descriptor) -> None:
        if type(base := a.type) is Base:  # The usual case, which needs no splitting into parts.
            self.literal(force(lazy), base)
        else:
            self.value(force(lazy) if a.has_slots else None, a)

    def literal(self, value: Value, a: Base) -> None:
        self.pending.append(show_literal(flatten(value)[: self.limit] if a is STRING else value, a))

    def slot(self, slot: Value, part: Part) -> None:
        match part.kind:
            case "field":
                self.lazy(slot, part.inner[0])
            case "array":
                self.pending += "]", (self.next_element, enumerate(flatten(slot)), part.inner[0]), "["
            case "union":
                self.value(*arm_of(slot, part))
            case "fold":
                self.fold(slot, part)
            case "opaque":
                self.pending.append(part.opening)
            case name:
                self.literal(slot, Base(name))

    def next_element(self, elements: Iterator[tuple[int, Value]], a: Descriptor) -> None:
        if numbered := next(elements, None):
            index, element = numbered
            self.pending += (self.next_element, elements, a), (self.lazy, element, a), "; " if index else ""

    def fold(self, slot: Value, part: Part) -> None:
        if self.open_folds == MAX_NESTED_FOLDS:
            raise LimitExceeded("recursion depth")
        self.open_folds += 1
        self.pending += (self.close_fold, slot, part), (self.lazy, slot, part.inner[0]), part.opening

    def close_fold(self, slot: Value, part: Part) -> None:
        self.open_folds -= 1
        self.pending.append(part.closing)


class _Display(_Writer):
    """Writes a value for the user to see. Inside a fold, nothing fails and all data has an end."""

    def __init__(self, limit: int, opens_folds: bool, load: Load) -> None:
        super().__init__(limit, load)
        self.opens_folds = opens_folds
        self.around: set[tuple[int, Type]] = set()  # The open folds, to find cycles.
        self.folds_left = MAX_FOLDS
        self.has_diverged = False

    def lazy(self, lazy: Value, a: Descriptor) -> None:
        if self.open_folds and a.has_slots and (stand_in := self.evaluate(lazy)):
            self.pending.append(stand_in)
        else:
            super().lazy(lazy, a)

    def evaluate(self, lazy: Value) -> str | None:
        """Force a part of a fold, and return what to write in its place if it has no value."""
        if self.has_diverged:  # Finding that out takes long, so it is done once.
            return "…"
        try:
            force(lazy)
        except RunError as error:
            return "undefined" if isinstance(error.cause, Undefined) else "<error>"
        except (LimitExceeded, RecursionError):
            self.has_diverged = True
            return "…"
        return None

    def fold(self, slot: Value, part: Part) -> None:
        if not self.opens_folds:
            self.pending.append("<fold>")
            return
        key = id(slot), part.inner[0].type.bare
        if not self.open_folds:
            self.folds_left, self.has_diverged = MAX_FOLDS, False
        elif key in self.around or not self.folds_left:
            self.pending.append("…")
            return
        self.folds_left -= 1
        self.around.add(key)
        super().fold(slot, part)

    def close_fold(self, slot: Value, part: Part) -> None:
        self.around.remove((id(slot), part.inner[0].type.bare))
        super().close_fold(slot, part)


def _outside_union(value: Value, a: Descriptor) -> tuple[Value, Descriptor]:
    """The value of the arm, if `value` is just a union."""
    return arm_of(value, a.parts[0]) if type(a.type.bare) is Or else (value, a)
