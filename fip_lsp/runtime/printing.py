"""Evaluates a value fully, and writes it as text that reads back.

Only the parts that are shown are evaluated. The type says how to read the value.
"""

from contextlib import suppress
from typing import NamedTuple

from fip_lsp.calculus.data import named_arms, operand_brackets, written_parts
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


def show(value: Value, a: Type, limit: int) -> Shown:
    """Write `value` in at most `limit` characters and an ellipsis. What doesn't fit is not evaluated."""
    value, a = _arm(value, a) if type(a.bare) is Or else (value, a)
    text, cut = _Display(max(limit, 0)).text(value, a)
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


class _Full(Exception):
    """The text has passed its limit."""


class _Writer:
    """Writes one value. It recurses through plain calls only, since it evaluates as it goes."""

    def __init__(self, limit: int) -> None:
        self.limit = self.room = limit
        self.pieces: list[str] = []

    def text(self, value: Value, a: Type) -> tuple[str, bool]:
        """The text of `value` up to the limit, and whether there is more."""
        with suppress(_Full):
            self.value(value, a)
        return "".join(self.pieces)[: self.limit], self.room < 0

    def write(self, text: str) -> None:
        self.pieces.append(text)
        self.room -= len(text)
        if self.room < 0:
            raise _Full

    def value(self, value: Value, a: Type) -> None:
        for before, part, get, after in _parts(a):
            if before:
                self.write(before)
            self.slot(get(value) if get else None, part)
            if after:
                self.write(after)

    def lazy(self, lazy: Value, a: Type) -> None:
        self.value(force(lazy) if slot_count(a.bare) else None, a)

    def slot(self, slot: Value, a: Type) -> None:
        match a:
            case Base():
                self.write(show_literal(flatten(slot)[: self.limit] if a is STRING else slot, a))
            case Record():
                self.lazy(slot, a.field)
            case Array():
                self.write("[")
                for index, element in enumerate(flatten(slot)):
                    if index:
                        self.write("; ")
                    self.lazy(element, a.element)
                self.write("]")
            case Or():
                self.value(*_arm(slot, a))
            case Arrow() if a.trait:
                self.write("<trait>")
            case Arrow() | Forall():
                self.write("<function>")
            case _ if form := _fold_form(a):
                self.fold(slot, form)
            case _:
                self.write("{}")

    def fold(self, slot: Value, form: "_FoldForm") -> None:
        self.write(form.before)
        self.lazy(slot, form.unfolding)
        self.write(form.after)


class _Display(_Writer):
    """Writes a value for the user to see. Inside a fold, nothing fails and all data has an end."""

    def __init__(self, limit: int) -> None:
        super().__init__(limit)
        self.around: set[tuple[int, Type]] = set()  # The folds that are being written.
        self.folds_left = MAX_FOLDS
        self.has_diverged = False

    def lazy(self, lazy: Value, a: Type) -> None:
        if self.around and slot_count(a.bare) and (stand_in := self.evaluate(lazy)):
            self.write(stand_in)
        else:
            self.value(force(lazy) if slot_count(a.bare) else None, a)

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
        key = id(slot), form.unfolding.bare
        if not self.around:
            self.folds_left, self.has_diverged = MAX_FOLDS, False
        elif key in self.around or not self.folds_left:
            self.write("…")
            return
        self.folds_left -= 1
        self.around.add(key)
        super().fold(slot, form)
        self.around.remove(key)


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
