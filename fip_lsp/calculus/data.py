"""Data: the types that `==` and `toString` take, and the parts in which their values are written."""

from typing import NamedTuple

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import (
    arms,
    bottom_like,
    by_head,
    conjuncts,
    meet,
    named_operands,
    top_like,
    unfold,
)
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import And, Array, Arrow, Forall, Mu, Or, Record, Ref, Type, Var, unalias

MAX_NESTED_FOLDS = 1_000_000
"""How deep `==` and `toString` go when a program runs, since data may be endless."""


def non_data(a: Type) -> Type | None:
    """The first part of `a` that keeps it from being data, if there is one."""
    pending, seen = [a], set()
    while pending:
        part = pending.pop()
        if part in seen:
            continue
        seen.add(part)
        match inner := unalias(part):
            case Arrow() | Forall() | Ref() | Var():
                return part
            case And() | Or():
                pending += inner.right, inner.left
            case Record():
                pending.append(inner.field)
            case Array():
                pending.append(inner.element)
            case Mu():
                pending.append(inner.body)
    return None


def dropped_part(a: Type, b: Type) -> Type | None:
    """A part of the data `a` that a cast to its supertype `b` drops, if there is one."""
    pending, seen = [(a, b)], set()
    while pending:
        a, b = pending.pop()
        if a.bare is b.bare or bottom_like(a) or (a.bare, b.bare) in seen:
            continue
        seen.add((a.bare, b.bare))
        if len(arms(a)) > 1:
            pending += [(arm, b) for arm in arms(a)]
            continue
        kept = by_head(next((arm for arm in arms(b) if is_subtype(a, arm)), b))
        for part in conjuncts(a):
            if part.head not in kept and not top_like(part):
                return part
            if part.head in kept and isinstance(part, Record | Array | Mu):
                pending.append((_contents(part), meet(map(_contents, kept[part.head]))))
    return None


def _contents(a: Type) -> Type:
    """The field of a record, the element of an array or the unfolding of a recursive type."""
    return a.field if type(a) is Record else a.element if type(a) is Array else unfold(a) or a


class WrittenPart(NamedTuple):
    """One conjunct of a type, with the text around its value. A recursive type keeps its alias."""

    before: str  # The separator, and a field's brace and label.
    type: Type
    after: str


@memoized
def written_parts(a: Type) -> list[WrittenPart]:
    """The conjuncts of `a` in order. Repeated ones have one value, and neighbouring fields share braces."""
    parts = list({part.bare: part for part in _written_operands(a, And)}.values())
    written = []
    for previous, part, following in zip([None, *parts], parts, [*parts[1:], None], strict=False):
        before, after = " ,, " if previous else "", ""
        if type(part) is Record:
            before = ("; " if type(previous) is Record else before + "{ ") + f"{part.label} = "
            after = "" if type(following) is Record else " }"
        written.append(WrittenPart(before, part, after))
    return written


@memoized
def written_arms(a: Type) -> list[Type]:
    """The `arms` of a union, under the aliases that a fold in them may need."""
    return _written_operands(a, Or)


def _written_operands(a: Type, operator: type[And] | type[Or]) -> list[Type]:
    """The operands of `&` or `|`. Only a recursive type keeps its alias, which `fold @T` is written with."""
    return [part if type(part.bare) is Mu else unalias(part) for part in named_operands(a, operator)]


@memoized
def operand_brackets(a: Type) -> tuple[str, str]:
    """What stands around a value of type `a` after `fold @T`, so that it is always in brackets."""
    parts = conjuncts(a)
    has_own = all(type(part) is Record for part in parts) or (len(parts) == 1 and type(parts[0]) is Array)
    return ("", "") if has_own else ("(", ")")
