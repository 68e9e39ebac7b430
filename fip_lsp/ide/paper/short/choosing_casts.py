"""Tells the casts that choose between the sides of a merge from those that only change an annotation."""

from collections.abc import Mapping

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import arms, conjuncts, distribute, fields, ordinary_parts, top_like, unfold
from fip_lsp.calculus.signatures import signature
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import (
    Anno,
    App,
    Fix,
    Global,
    Highlighted,
    Let,
    Lit,
    Merge,
    Prim,
    Proj,
    TApp,
    Term,
    TopValue,
    Unfold,
    Variable,
)
from fip_lsp.calculus.types import BOT, TOP, And, Array, Arrow, Forall, Or, Record, Type, intersect


def chooses(a: Type | None, b: Type, label: str | None = None) -> bool:
    """Whether a cast from `a` to `b` drops a part of a value. With a `label`, only that field counts."""
    if a is None:
        return False
    if label is not None and (found := fields(a.bare, label)):
        a = intersect(found)
    return a.bare is not b.bare and _drops(a.bare, b.bare)


@memoized
def _drops(a: Type, b: Type) -> bool:
    if type(a) is Or:
        return any(_drops(arm, b) for arm in arms(a))
    given = dict.fromkeys([part for part in ordinary_parts(a) if not top_like(part) and part is not BOT])
    kept = set()
    for wanted in _taken_parts(a, b):
        part = wanted if wanted in given else next((p for p in given if is_subtype(p, wanted)), None)
        if not (type(part) is Array and type(wanted) is Array and _drops(part.element, wanted.element)):
            kept.add(part)
    return not kept.issuperset(given)


def _taken_parts(a: Type, b: Type) -> list[Type]:
    """The ordinary parts of `b` that take something from an `a`, with each union as the arm that it takes."""
    taken = []
    for part in ordinary_parts(b):
        arm = next((arm for arm in arms(part) if is_subtype(a, arm)), None) if type(part) is Or else None
        taken += _taken_parts(a, arm) if arm else [] if top_like(part) else [part]
    return taken


def type_of(e: Term, gamma: Mapping[str, Type]) -> Type | None:
    """The type of a well-typed term, read off its head without checking it. None if it only checks."""
    match e:
        case Lit() | Anno() | Fix() | Global():
            return e.type
        case TopValue():
            return TOP
        case Variable():
            return gamma.get(e.name)
        case Prim():
            return signature(e.operator, e.type)[1]
        case Merge():
            a, b = type_of(e.left, gamma), type_of(e.right, gamma)
            return And(a, b) if a and b else None
        case Let():
            return type_of(e.body, {**gamma, e.name: e.type})
        case Highlighted():
            return type_of(e.term, gamma)
        case Unfold():
            return unfold(a) if (a := type_of(e.term, gamma)) else None
        case App(head) | TApp(head) | Proj(head) if a := type_of(head, gamma):
            match distribute(a), e:
                case Arrow(_, result) | Record(_, result), _:
                    return result
                case Forall() as quantifier, TApp(_, argument):
                    return instantiate(quantifier, argument)
    return None


def takes_an_arm(a: Type) -> bool:
    """Whether a cast to `a` goes to a union, so that an earlier cast may have decided its result."""
    return a.unions and any(type(part) is Or for part in conjuncts(a))
