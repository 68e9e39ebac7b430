"""Values and pre-values: principal types, consistency, and isomorphic subtyping.

Each relation answers with the rule that concludes it, or None.
"""

from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.shapes import split
from fip_lsp.calculus.terms import (
    Anno,
    Elements,
    Fold,
    If,
    Lam,
    Let,
    Lit,
    Merge,
    Rcd,
    Switch,
    Term,
    TLam,
    TopValue,
)
from fip_lsp.calculus.traversal import same_term
from fip_lsp.calculus.types import TOP, And, Type, unalias

CHECKABLE = (Lam, TLam, Rcd, Elements, Fold)
"""The forms `p`."""


def only_checks(e: Term) -> bool:
    """Whether `e` has no type of its own."""
    while type(e) is Let:
        e = e.body
    return isinstance(e, (*CHECKABLE, If, Switch))


def merged(e: Term) -> list[Term]:
    """The operands of the outermost merges, in order."""
    parts, pending = [], [e]
    while pending:
        part = pending.pop()
        if type(part) is Merge:
            pending += (part.right, part.left)
        else:
            parts.append(part)
    return parts


def principal_type(u: Term) -> Type | None:
    """`u : A`, or None if `u` is no pre-value."""
    match u:
        case TopValue():  # PT-top
            return TOP
        case Lit() | Anno():  # PT-int, PT-anno
            return u.type
        case Merge() if (a := principal_type(u.left)) and (b := principal_type(u.right)):  # PT-merge
            return And(a, b)
    return None


def consistent(u1: Term, u2: Term) -> str | None:
    """`u1 ≈ u2`"""
    a, b = principal_type(u1), principal_type(u2)
    if a is None or b is None:
        return None
    if is_disjoint(a, b):
        return "C-disjoint"
    match u1, u2:
        case Merge(left, right), _:
            return "C-mergel" if consistent(left, u2) and consistent(right, u2) else None
        case _, Merge(left, right):
            return "C-merger" if consistent(u1, left) and consistent(u1, right) else None
        case Lit(), Lit() if same_term(u1, u2):
            return "C-lit"
        case Anno(e1), Anno(e2) if same_term(e1, e2):
            return "C-anno"
    return None


def isomorphic_subtype(a: Type, b: Type) -> str | None:
    """`A ≲ B`"""
    if a.bare is b.bare:
        return "IS-refl"
    a, parts = unalias(a), split(b)
    if type(a) is And and parts and isomorphic_subtype(a.left, parts[0]):
        return "IS-and" if isomorphic_subtype(a.right, parts[1]) else None
    return None
