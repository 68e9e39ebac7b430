"""Evaluates a value fully, and writes it as text that reads back.

Only the parts that are shown are evaluated. The type says how to read the value.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from fip_lsp.calculus.data import MAX_NESTED_FOLDS, named_arms, operand_brackets, written_parts
from fip_lsp.calculus.failures import Undefined
from fip_lsp.calculus.literals import show_literal
from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.primitives import MAX_STRING_LENGTH, compute
from fip_lsp.calculus.shapes import unfold
from fip_lsp.calculus.types import STRING, Array, Arrow, Base, Forall, Or, Record, Type
from fip_lsp.printing.types import fold_type
from fip_lsp.runtime.casts import Cast, slot_getter
from fip_lsp.runtime.errors import RunError
from fip_lsp.runtime.representation import Value, force, slot_count
from fip_lsp.runtime.ropes import flatten
from fip_lsp.text.limits import LimitExceeded

MAX_FOLDS = 1_000
"""How many folds are shown of one folded value, which may be endless."""


class Shown(NamedTuple):
    """A value as text."""

    text: str
    string: str | None  # The value itself, if it is just a string.
    cut: bool  # Whether `text` stops short, with `…`.


def show(value: Value, a: Type, limit: int, opens_folds: bool) -> Shown:
    """Write `value` in at most `limit` characters and an ellipsis. What doesn't fit is not evaluated."""
    value, a = _arm(value, a) if type(a.bare) is Or else (value, a)
    text, cut = _Display(max(limit, 0), opens_folds).text(value, a)
    return Shown(text + "…" * cut, flatten(value) if a.bare is STRING else None, cut)


def to_string(value: Value, a: Type) -> Value:
    """`toString` on data, which is written whole. A string that is all of it gets no quotes."""
    value, a = _arm(value, a) if type(a.bare) is Or else (value, a)
    if type(a) is Base:
        return compute("toString", a, [flatten(value)])
    text, cut = _Writer(MAX_STRING_LENGTH).text(value, a)
    if cut:
        raise LimitExceeded("string length", MAX_STRING_LENGTH)
    return text


class _Writer:
    """Writes one value, and evaluates it as it goes.

    Data may be as deep as a linked list is long, so what is left to write waits on a stack.
    """

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.open_folds = 0
        self.pending: list[str | tuple[Callable[[Value, Any], None], Value, Any]] = []  # The next is last.

    def text(self, value: Value, a: Type) -> tuple[str, bool]:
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

    def value(self, value: Value, a: Type) -> None:
        for before, part, get, after in reversed(_parts(a)):
            if after:
                self.pending.append(after)
            self.pending.append((self.slot, get(value) if get else None, part))
            if before:
                self.pending.append(before)

    def lazy(self, lazy: Value, a: Type) -> None:
        if type(a) is Base:  # The usual case, which needs no splitting into parts.
            self.slot(force(lazy), a)
        else:
            self.value(force(lazy) if slot_count(a.bare) else None, a)

    def slot(self, slot: Value, a: Type) -> None:
        match a:
            case Base():
                self.pending.append(show_literal(flatten(slot)[: self.limit] if a is STRING else slot, a))
            case Record():
                self.lazy(slot, a.field)
            case Array():
                self.pending += "]", (self.next_element, enumerate(flatten(slot)), a.element), "["
            case Or():
                self.value(*_arm(slot, a))
            case Arrow() if a.trait:
                self.pending.append("<trait>")
            case Arrow() | Forall():
                self.pending.append("<function>")
            case _ if form := _fold_form(a):
                self.fold(slot, form)
            case _:
                self.pending.append("{}")

    def next_element(self, elements: Iterator[tuple[int, Value]], a: Type) -> None:
        if numbered := next(elements, None):
            index, element = numbered
            self.pending += (self.next_element, elements, a), (self.lazy, element, a), "; " if index else ""

    def fold(self, slot: Value, form: "_FoldForm") -> None:
        if self.open_folds == MAX_NESTED_FOLDS:
            raise LimitExceeded("recursion depth")
        self.open_folds += 1
        self.pending += (self.close_fold, slot, form), (self.lazy, slot, form.unfolding), form.before

    def close_fold(self, slot: Value, form: "_FoldForm") -> None:
        self.open_folds -= 1
        self.pending.append(form.after)


class _Display(_Writer):
    """Writes a value for the user to see. Inside a fold, nothing fails and all data has an end."""

    def __init__(self, limit: int, opens_folds: bool) -> None:
        super().__init__(limit)
        self.opens_folds = opens_folds
        self.around: set[tuple[int, Type]] = set()  # The open folds, to find cycles.
        self.folds_left = MAX_FOLDS
        self.has_diverged = False

    def lazy(self, lazy: Value, a: Type) -> None:
        if self.open_folds and slot_count(a.bare) and (stand_in := self.evaluate(lazy)):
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

    def fold(self, slot: Value, form: "_FoldForm") -> None:
        if not self.opens_folds:
            self.pending.append("<fold>")
            return
        key = id(slot), form.unfolding.bare
        if not self.open_folds:
            self.folds_left, self.has_diverged = MAX_FOLDS, False
        elif key in self.around or not self.folds_left:
            self.pending.append("…")
            return
        self.folds_left -= 1
        self.around.add(key)
        super().fold(slot, form)

    def close_fold(self, slot: Value, form: "_FoldForm") -> None:
        self.around.remove((id(slot), form.unfolding.bare))
        super().close_fold(slot, form)


@memoized
def _parts(a: Type) -> list[tuple[str, Type, Cast | None, str]]:
    """The `written_parts` of `a`, each with the function that gets its slot, if it has one."""
    return [
        (before, part, slot_getter(a.bare, part.bare) if slot_count(part.bare) else None, after)
        for before, part, after in written_parts(a)
    ]


class _FoldForm(NamedTuple):
    """The text around the unfolding of a recursive type."""

    before: str
    unfolding: Type
    after: str


@memoized
def _fold_form(a: Type) -> _FoldForm | None:
    if (unfolding := unfold(a)) is None:
        return None
    opening, closing = operand_brackets(unfolding)
    return _FoldForm(f"fold @{fold_type(a)} {opening}", unfolding, closing)


def _arm(slot: Value, union: Type) -> tuple[Value, Type]:
    """The value in a union, with its type. A top-like union has no slot, and all values fit its first arm."""
    number, value = slot if slot_count(union.bare) else (0, None)
    return value, named_arms(union)[number]
