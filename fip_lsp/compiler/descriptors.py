"""Describes how to read a value of a type, so that an engine can print and compare it without types."""

from typing import NamedTuple

from fip_lsp.calculus.data import operand_brackets, written_arms, written_parts
from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import unfold
from fip_lsp.calculus.types import Array, Arrow, Base, Forall, Or, Record, Type
from fip_lsp.compiler.builder import function_with
from fip_lsp.compiler.casts import plan_slot
from fip_lsp.compiler.ir import Function
from fip_lsp.compiler.layout import slot_count
from fip_lsp.printing.types import fold_type

MAX_FOLDS = 1_000
"""How many folds are shown of one folded value, which may be endless."""

WHOLE = -1
"""The `access` of a slot that is the whole value."""


class Part(NamedTuple):
    """One conjunct of a type, with the text around its value."""

    before: str
    after: str
    access: int | Function | None  # The slot's position, or the function that gets it. None without a slot.
    kind: str  # The name of a base type, "field", "array", "union", "fold" or "opaque".
    inner: "tuple[Descriptor, ...]" = ()  # The field, the element, the arms or the unfolding.
    opening: str = ""  # The text before a fold's unfolding, or all the text of an opaque part.
    closing: str = ""


class Descriptor:
    """A type, as its `parts`. They are worked out when needed, as a recursive type leads back to itself."""

    def __init__(self, a: Type) -> None:
        self.type = a
        self.has_slots = slot_count(a.bare) > 0
        self._parts: list[Part] | None = None

    @property
    def parts(self) -> list[Part]:
        if self._parts is None:  # Not `cached_property`, whose lock an interruption could leave held.
            self._parts = [
                Part(before, after, _access(self.type.bare, a.bare), *_form(a))
                for before, a, after in written_parts(self.type)
            ]
        return self._parts


@memoized
def descriptor(a: Type) -> Descriptor:
    """Describe the closed type `a`, under the aliases that it was written with."""
    return Descriptor(a)


def _access(a: Type, slot: Type) -> int | Function | None:
    if not slot_count(slot):
        return None
    plan = plan_slot(a, slot)
    if plan.convert:
        return function_with("plain", 1, plan.get)
    return WHOLE if plan.position is None else plan.position


def _form(a: Type) -> tuple[str, tuple[Descriptor, ...], str, str]:
    match a:
        case Base():
            return a.name, (), "", ""
        case Record():
            return "field", (descriptor(a.field),), "", ""
        case Array():
            return "array", (descriptor(a.element),), "", ""
        case Or():
            return "union", tuple(map(descriptor, written_arms(a))), "", ""
        case Arrow() if a.trait:
            return "opaque", (), "<trait>", ""
        case Arrow() | Forall():
            return "opaque", (), "<function>", ""
        case _ if unfolding := unfold(a):
            opening, closing = operand_brackets(unfolding)
            return "fold", (descriptor(unfolding),), f"fold @{fold_type(a)} {opening}", closing
    return "opaque", (), "{}", ""
