"""How values are laid out. They carry no tags: their closed, bare type says what they are.

A value has a *slot* for each conjunct of its type that is not top-like:

    Int, Bool, ...    the engine's own value
    A → B             a closure from a lazy `A` to a `B`
    ∀X*A. B           a closure from a closed type to a `B` at that type
    {l : A}           a lazy `A`
    fix X. A          a lazy unfolding
    [A]               a sequence of lazy elements
    A | B             a pair: the number of an arm, and a value of that arm

A *lazy* value is a value or a thunk. So a value is *boxed*, as the tuple of its slots, unless it has just one
and that one can't be a thunk. A value with no slots may be anything at all: nothing looks at it or forces it,
which makes a cast to a top-like type free.
"""

from collections.abc import Sequence
from typing import NamedTuple

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import conjuncts, top_like
from fip_lsp.calculus.types import And, Mu, Record, Type
from fip_lsp.compiler.builder import Builder
from fip_lsp.compiler.ir import NOTHING, Atom

WIDE = 8
"""A value with more slots is not taken apart in line, which would make code grow with the size of types."""


class Typed(NamedTuple):
    """A value in the code that is being written."""

    atom: Atom
    type: Type


@memoized
def slot_count(a: Type) -> int:
    """How many slots `a` has. Each link of a chain of merges takes constant time."""
    return slot_count(a.left) + slot_count(a.right) if type(a) is And else int(not top_like(a))


@memoized
def slots(a: Type) -> tuple[Type, ...]:
    """The conjuncts of `a` that have a slot, in order."""
    return tuple([part for part in conjuncts(a) if not top_like(part)])


@memoized
def slot_positions(a: Type) -> dict[Type, int]:
    """The index at which each slot of `a` first occurs."""
    return {part: index for index, part in reversed(list(enumerate(slots(a))))}


def boxed(a: Type) -> bool:
    """Whether a value of type `a` is the tuple of its slots."""
    count = slot_count(a)
    return count > 1 or (count == 1 and isinstance(slots(a)[0], Record | Mu))


def from_slots(out: Builder, atoms: Sequence[Atom], a: Type) -> Atom:
    """The value of type `a` that has these slots."""
    if boxed(a):
        return out.tuple(atoms)
    return atoms[0] if atoms else NOTHING


def to_slots(out: Builder, value: Typed) -> list[Atom]:
    count = slot_count(value.type)
    return (
        [out.select(value.atom, index) for index in range(count)]
        if boxed(value.type)
        else [value.atom] * count
    )


def force(out: Builder, lazy: Atom, a: Type) -> Typed:
    """The value of a lazy `a`."""
    return Typed(out.force(lazy) if slot_count(a) else NOTHING, a)


def merge(out: Builder, parts: Sequence[Typed]) -> Atom:
    """Step-merge: put the slots of `parts` together."""
    parts = [part for part in parts if slot_count(part.type)]
    if len(parts) <= 1:
        return parts[0].atom if parts else NOTHING
    tuples: list[Atom] = []
    items: list[Atom] = []
    for part in parts:
        if slot_count(part.type) <= WIDE:
            items += to_slots(out, part)
        else:
            tuples += [out.tuple(items), part.atom] if items else [part.atom]
            items = []
    tuples += [out.tuple(items)] if items else []
    return out.emit("concatenate", *tuples) if len(tuples) > 1 else tuples[0]
