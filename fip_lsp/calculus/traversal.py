"""Walks over core terms. Reduction copies arguments by reference, so a term is a graph: each walk here
visits a shared part once."""

from collections.abc import Callable, Iterator

from fip_lsp.calculus.terms import (
    Anno,
    App,
    Elements,
    Fix,
    Fold,
    Global,
    If,
    Lam,
    Let,
    Lit,
    Merge,
    Prim,
    Proj,
    Rcd,
    Switch,
    TApp,
    Term,
    TLam,
    Unfold,
    Variable,
)
from fip_lsp.calculus.types import Type


def children(e: Term) -> tuple[Term, ...]:
    match e:
        case Anno() | Fold() | Unfold():
            return (e.term,)
        case Merge():
            return e.left, e.right
        case App():
            return e.function, e.argument
        case Lam() | TLam() | Fix():
            return (e.body,)
        case Rcd():
            return (e.field,)
        case Proj():
            return (e.record,)
        case TApp():
            return (e.function,)
        case Prim():
            return e.operands
        case Let():
            return e.value, e.body
        case If():
            return e.condition, e.then, e.otherwise
        case Switch():
            return e.subject, *[body for _, body in e.cases]
        case Elements():
            return e.elements
    return ()


def annotations(e: Term) -> tuple[Type, ...]:
    """The types written in `e` itself, not in its children."""
    match e:
        case Anno() | Lam() | Fix() | Let() | Prim():
            return (e.type,)
        case TApp():
            return (e.argument,)
        case Switch():
            return tuple([a for a, _ in e.cases])
    return ()


def rebuild(e: Term, parts: tuple[Term, ...], types: tuple[Type, ...] | None = None) -> Term:
    """`e` with other `children`, and perhaps other `annotations`."""
    types = annotations(e) if types is None else types
    match e:
        case Anno():
            return Anno(parts[0], types[0])
        case Merge() | App() | If() | Fold() | Unfold():
            return type(e)(*parts)
        case Lam() | Fix():
            return type(e)(e.name, types[0], parts[0])
        case TLam():
            return TLam(e.variable, parts[0])
        case Rcd():
            return Rcd(e.label, parts[0])
        case Proj():
            return Proj(parts[0], e.label)
        case TApp():
            return TApp(parts[0], types[0])
        case Prim():
            return Prim(e.operator, types[0], parts, e.item, e.span)
        case Let():
            return Let(e.name, types[0], parts[0], parts[1])
        case Switch():
            return Switch(parts[0], e.name, tuple(zip(types, parts[1:], strict=True)))
        case Elements():
            return Elements(parts)
    return e


def binds(e: Term, index: int) -> str | None:
    """The term variable that `e` binds in its child number `index`."""
    if isinstance(e, Lam | Fix) or (index and isinstance(e, Let | Switch)):
        return e.name
    return None


def subterms(e: Term, below: Callable[[Term], tuple[Term, ...]] = children) -> Iterator[Term]:
    seen, pending = {e}, [e]
    while pending:
        part = pending.pop()
        yield part
        for child in below(part):
            if child not in seen:
                seen.add(child)
                pending.append(child)


def same_term(e1: Term, e2: Term) -> bool:
    """Whether the two are copies of one term. Types are compared without the names that users gave them."""
    seen: set[tuple[Term, Term]] = set()
    pending = [(e1, e2)]
    while pending:
        pair = a, b = pending.pop()
        if a is not b and pair not in seen:
            if _own_fields(a) != _own_fields(b):
                return False
            seen.add(pair)
            pending += zip(children(a), children(b), strict=True)
    return True


def _own_fields(e: Term) -> tuple[object, ...]:
    own: object = None
    match e:
        case Variable() | Lam() | Fix() | Let() | Switch():
            own = e.name
        case Rcd() | Proj():
            own = e.label
        case Lit():
            own = e.type, e.value.hex() if isinstance(e.value, float) else e.value  # NaN equals itself.
        case TLam():
            own = e.variable.level
        case Global():
            own = e.item
        case Prim():
            own = e.operator
    return type(e), own, len(children(e)), [a.bare for a in annotations(e)]
