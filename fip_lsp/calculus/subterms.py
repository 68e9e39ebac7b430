"""Lists, replaces and compares the subterms of a core term, whatever its form.

Reduction copies arguments by reference, so a term is a graph. Each traversal visits a shared part once.
"""

from collections.abc import Callable, Iterator
from typing import Any

from fip_lsp.calculus.terms import (
    Anno,
    App,
    Elements,
    Fix,
    Fold,
    Global,
    Highlighted,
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

_CHILDREN: dict[type[Term], Callable[[Any], tuple[Term, ...]]] = {
    **dict.fromkeys((Anno, Fold, Unfold, Highlighted), lambda e: (e.term,)),
    **dict.fromkeys((Lam, TLam, Fix), lambda e: (e.body,)),
    Merge: lambda e: (e.left, e.right),
    App: lambda e: (e.function, e.argument),
    TApp: lambda e: (e.function,),
    Rcd: lambda e: (e.field,),
    Proj: lambda e: (e.record,),
    Prim: lambda e: e.operands,
    Let: lambda e: (e.value, e.body),
    If: lambda e: (e.condition, e.then, e.otherwise),
    Switch: lambda e: (e.subject, *[body for _, body in e.cases]),
    Elements: lambda e: e.elements,
}
_BUILDERS: dict[type[Term], Callable[[Any, tuple[Term, ...], tuple[Type, ...] | None], Term]] = {
    **dict.fromkeys((Merge, App, If, Fold, Unfold), lambda e, parts, _: type(e)(*parts)),
    **dict.fromkeys(
        (Lam, Fix, Let), lambda e, parts, new: type(e)(e.name, new[0] if new else e.type, *parts)
    ),
    Anno: lambda e, parts, new: Anno(parts[0], new[0] if new else e.type),
    TLam: lambda e, parts, _: TLam(e.variable, parts[0]),
    TApp: lambda e, parts, new: TApp(parts[0], new[0] if new else e.argument),
    Rcd: lambda e, parts, _: Rcd(e.label, parts[0]),
    Proj: lambda e, parts, _: Proj(parts[0], e.label),
    Prim: lambda e, parts, new: Prim(e.operator, new[0] if new else e.type, parts, e.item, e.span),
    Switch: lambda e, parts, new: Switch(
        parts[0], e.name, tuple(zip(new or annotations(e), parts[1:], strict=True))
    ),
    Elements: lambda _e, parts, _: Elements(parts),
}


def children(e: Term) -> tuple[Term, ...]:
    """The terms directly inside `e`, from left to right."""
    get = _CHILDREN.get(type(e))
    return get(e) if get else ()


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
    build = _BUILDERS.get(type(e))
    return build(e, parts, types) if build else e


def binds(e: Term, index: int) -> str | None:
    """The term variable that `e` binds in its child number `index`."""
    if isinstance(e, Lam | Fix) or (index and isinstance(e, Let | Switch)):
        return e.name
    return None


def bound_variable(e: Term, index: int) -> str | int | None:
    """What `e` binds in its child number `index`: a term variable's name, or a type variable's level."""
    return e.variable.level if type(e) is TLam else binds(e, index)


def subterms(e: Term) -> Iterator[Term]:
    """`e` and all the terms inside it, each once."""
    seen, pending = {e}, [e]
    while pending:
        part = pending.pop()
        yield part
        for child in children(part):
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
            if _outermost_form(a) != _outermost_form(b):
                return False
            seen.add(pair)
            pending += zip(children(a), children(b), strict=True)
    return True


def _outermost_form(e: Term) -> tuple[object, ...]:
    return type(e), own_fields(e), len(children(e)), [a.bare for a in annotations(e)]


def own_fields(e: Term) -> object:
    """What tells `e` from another term of its form, apart from its `children` and `annotations`."""
    match e:
        case Variable() | Lam() | Fix() | Let() | Switch():
            return e.name
        case Rcd() | Proj():
            return e.label
        case Lit():
            return e.type, e.value.hex() if isinstance(e.value, float) else e.value  # NaN equals itself.
        case TLam():
            return e.variable.level
        case Global():
            return e.item
        case Prim():
            return e.operator
    return None
