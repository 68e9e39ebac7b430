"""Evaluates a value fully, and writes it as text that reads back.

The document of a value is lazy, so only the parts that are shown are evaluated. The type says how to read the
value, and a fold is not opened, so even cyclic data has an end.
"""

from collections.abc import Iterator
from typing import NamedTuple

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import arms, conjuncts
from fip_lsp.calculus.types import STRING, Array, Arrow, Base, Forall, Mu, Or, Record, Type, unalias
from fip_lsp.printing.documents import Document, lay_out
from fip_lsp.printing.literals import show_literal
from fip_lsp.runtime.casts import Cast, slot_getter
from fip_lsp.runtime.representation import Value, force, slot_count
from fip_lsp.runtime.ropes import flatten


class Shown(NamedTuple):
    """A value as text."""

    text: str
    string: str | None  # The value itself, if it is just a string.
    cut: bool  # Whether `text` stops short, with `…`.


def show(value: Value, a: Type, limit: int) -> Shown:
    """Write `value` in at most `limit` characters and an ellipsis. What doesn't fit is not evaluated."""
    while type(union := unalias(a)) is Or:
        value, a = _arm(value, union)
    limit = max(limit, 0)
    pieces, cut = lay_out(_value(value, a, limit), limit)
    return Shown("".join(pieces)[:limit] + "…" * cut, flatten(value) if a is STRING else None, cut)


class _PrintedConjunct(NamedTuple):
    """How one conjunct of a type is printed."""

    before: str  # The separator, and a field's brace and label.
    type: Type
    get: Cast | None  # Gets its slot from the whole value, if it has one.
    after: str


@memoized
def _printed_conjuncts(a: Type) -> list[_PrintedConjunct]:
    """The conjuncts of `a` in order. Repeated ones have one value, and neighbouring fields share braces."""
    parts = list({part.bare: part for part in conjuncts(a)}.values())
    printed = []
    for previous, part, following in zip([None, *parts], parts, [*parts[1:], None], strict=False):
        before, after = " ,, " if previous else "", ""
        if type(part) is Record:
            before = ("; " if type(previous) is Record else before + "{ ") + f"{part.label} = "
            after = "" if type(following) is Record else " }"
        get = slot_getter(a.bare, part.bare) if slot_count(part.bare) else None
        printed.append(_PrintedConjunct(before, part, get, after))
    return printed


def _value(value: Value, a: Type, limit: int) -> Iterator[Document]:
    for before, part, get, after in _printed_conjuncts(a):
        yield before
        yield _slot(get(value) if get else None, part, limit)
        yield after


def _forced(lazy: Value, a: Type, limit: int) -> Document:
    """Evaluate a field or an element. Call this only after yielding the text that comes before it."""
    if type(a) is Base:
        return _slot(force(lazy), a, limit)
    return _value(force(lazy) if slot_count(a.bare) else None, a, limit)


def _slot(slot: Value, a: Type, limit: int) -> Document:
    match a:
        case Base():
            return show_literal(flatten(slot)[:limit] if a is STRING else slot, a)
        case Record():
            return _forced(slot, a.field, limit)
        case Array():
            return _array(slot, a.element, limit)
        case Or():
            return _value(*_arm(slot, a), limit)
        case Arrow() if a.trait:
            return "<trait>"
        case Arrow() | Forall():
            return "<function>"
        case Mu():
            return "<fold>"
    return "{}"


def _arm(slot: Value, union: Or) -> tuple[Value, Type]:
    """The value in a union, with its type. A top-like union has no slot, and all values fit its first arm."""
    number, value = slot if slot_count(union.bare) else (0, None)
    return value, arms(union)[number]


def _array(array: Value, element: Type, limit: int) -> Iterator[Document]:
    yield "["
    for index, lazy in enumerate(flatten(array)):
        if index:
            yield "; "
        yield _forced(lazy, element, limit)
    yield "]"
