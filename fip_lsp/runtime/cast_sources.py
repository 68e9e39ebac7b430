"""Which conjuncts of a value a cast takes each part of its result from."""

from collections import deque

from fip_lsp.calculus.shapes import by_head, candidates_for, ordinary_parts, split, top_like
from fip_lsp.calculus.subtyping import is_subtype, takes_all
from fip_lsp.calculus.types import TOP, And, Arrow, Forall, Record, Type, intersect


def cast_sources(a: Type, b: Type) -> dict[Type, Type]:
    """The conjuncts of `a` that its supertype `b` needs, each with the type that it is needed at.

    `b` is one conjunct, but may split, and then its parts may come from different places. A part with a
    union in it may come from an intersection of conjuncts.
    """
    candidates = [part for part in candidates_for(by_head(a), b) if part is not TOP]
    if len(candidates) == 1:
        return {candidates[0]: b}
    if b.unions or any(part.unions for part in candidates):  # Then even a parameter's type matters.
        return _assign(deque(candidates), b)
    if _merges_traits(candidates, b):
        return {part: part for part in candidates if not top_like(part)}
    found = _assign(deque(candidates), b)
    return {part: part if _nothing_dropped(part, needed) else needed for part, needed in found.items()}


def _merges_traits(candidates: list[Type], b: Type) -> bool:
    """Whether `b` just joins the results of `candidates`. This spares splitting `b`, which may be wide."""
    arrows = [part for part in candidates if type(part) is Arrow]
    return (
        type(b) is Arrow
        and len(arrows) == len(candidates)
        and intersect([arrow.result for arrow in arrows]) is b.result
        and all(is_subtype(b.param, arrow.param) for arrow in arrows)
    )


def _assign(candidates: deque[Type], b: Type) -> dict[Type, Type]:
    if top_like(b):
        return {}
    if halves := split(b):
        found = _assign(candidates, halves[0])
        for part, needed in _assign(candidates, halves[1]).items():
            found[part] = _unsplit(found[part], needed) if part in found else needed
        return found
    if b.unions:
        if exact := next((part for part in candidates if b in ordinary_parts(part)), None):
            return {exact: b}
        # Cast-dist: the arm is chosen for all the parts together, whatever their order.
        able = intersect([part for part in dict.fromkeys(candidates) if takes_all(part, b)])
        if is_subtype(able, b):
            return {able: b}
    index = next(index for index, part in enumerate(candidates) if is_subtype(part, b))
    candidates.rotate(-index)  # Parts tend to come in the order of their sources.
    return {candidates[0]: b}


def _unsplit(a: Type, b: Type) -> Type:
    """A type that splits into `a` and `b`."""
    match a, b:
        case Arrow() as f, Arrow() as g if f.param is g.param:
            return Arrow(f.param, _unsplit(f.result, g.result))
        case Record() as r, Record() as s if r.label == s.label:
            return Record(r.label, _unsplit(r.field, s.field))
        case Forall() as p, Forall() as q if p.constraint is q.constraint:
            return Forall(p.constraint, _unsplit(p.body, q.body))
    return And(a, b)


def _nothing_dropped(a: Type, b: Type) -> bool:
    """Whether `a` differs from its supertype `b` in parameters alone, so that it can be used as it is."""
    match a, b:
        case Arrow() as f, Arrow() as g:
            return _nothing_dropped(f.result, g.result)
        case Record() as r, Record() as s:
            return _nothing_dropped(r.field, s.field)
    return a is b
