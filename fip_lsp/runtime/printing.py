"""Evaluates a value fully, and writes it as text that reads back.

The type leads the way, and a fold is not opened, so even cyclic data has an end.
"""

from itertools import groupby
from typing import NamedTuple

from fip_lsp.calculus.primitives import show_literal
from fip_lsp.calculus.shapes import arms, conjuncts
from fip_lsp.calculus.types import STRING, Array, Arrow, Base, Forall, Mu, Or, Record, Type, unalias
from fip_lsp.runtime.layout import Value, boxed, force, positions, width
from fip_lsp.runtime.ropes import flatten


class Shown(NamedTuple):
    text: str
    string: str | None  # The value itself, if it is just a string.
    cut: bool  # Whether `text` stops short, with `…`.


class _Full(Exception):
    """The text has reached its limit."""


def show(value: Value, a: Type, limit: int) -> Shown:
    """Write `value` in at most `limit` characters and an ellipsis. What doesn't fit is not evaluated."""
    while type(a := unalias(a)) is Or:
        a, value = arms(a)[value[0]], value[1]
    printer, cut = _Printer(limit), False
    try:
        printer.value(value, a)
    except _Full:
        cut = True
    return Shown("".join(printer.pieces) + "…" * cut, flatten(value) if a is STRING else None, cut)


class _Printer:
    def __init__(self, room: int) -> None:
        self.pieces: list[str] = []
        self.room = max(room, 0)

    def write(self, text: str) -> None:
        self.pieces.append(text[: self.room])
        self.room -= len(text)
        if self.room < 0:
            raise _Full

    def lazy(self, lazy: Value, a: Type) -> None:
        self.value(force(lazy) if width(a.bare) else None, a)

    def value(self, value: Value, a: Type) -> None:
        if type(a) is Base:
            self.slot(value, a)
            return
        held, places = value if boxed(a.bare) else (value,), positions(a.bare)
        distinct = {part.bare: part for part in conjuncts(a)}  # Repeated conjuncts have one value.
        parts = [(held[places[bare]] if bare in places else None, part) for bare, part in distinct.items()]
        separator = ""
        for are_fields, run in groupby(parts, lambda pair: type(pair[1]) is Record):
            for index, (slot, part) in enumerate(run):
                self.write(("; " if index else separator + "{ ") if are_fields else separator)
                self.slot(slot, part)
                separator = " ,, "
            self.write(" }" if are_fields else "")

    def slot(self, slot: Value, a: Type) -> None:
        match a:
            case Base():
                self.write(show_literal(flatten(slot)[: self.room] if a is STRING else slot, a))
            case Record():
                self.write(f"{a.label} = ")
                self.lazy(slot, a.field)
            case Array():
                self.write("[")
                for index, element in enumerate(flatten(slot)):
                    self.write("; " if index else "")
                    self.lazy(element, a.element)
                self.write("]")
            case Or():
                self.value(slot[1], arms(a)[slot[0]])
            case Arrow() if a.trait:
                self.write("<trait>")
            case Arrow() | Forall():
                self.write("<function>")
            case Mu():
                self.write("<fold>")
            case _:
                self.write("{}")
