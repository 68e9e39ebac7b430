"""Works out from types which conjuncts a cast reads, and when casts or calls can be fused into one."""

from itertools import combinations

from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.part_selection import has_one_fit, select_parts
from fip_lsp.calculus.shapes import (
    by_head,
    conjuncts,
    distribute,
    ends_in_union,
    ordinary_parts,
    split,
    top_like,
)
from fip_lsp.calculus.substitution import fresh, instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import ANY_HEAD, TOP, And, Array, Arrow, Forall, Mu, Record, Type, intersect

Sources = dict[tuple[Type, ...], Type]
"""The conjuncts that a cast reads, each with the type needed of it. Only Cast-dist groups several."""


def source_conjuncts(a: Type, b: Type) -> Sources:
    """The conjuncts of `a`, none of which is a union, that a cast to its supertype `b` needs.

    `b` is one conjunct, but may split, and then its parts may come from different places.
    """
    candidates = [part for part in by_head(a).get(b.head, ()) if not top_like(part)]
    if ends_in_union(b):
        return _sources_by_part(intersect(candidates), b)
    if len(candidates) == 1:
        return {(candidates[0],): b}
    if _only_joins_results(candidates, b):
        return {(part,): part for part in candidates}
    sources = _sources_by_part(intersect(candidates), b)
    if has_one_fit(intersect(candidates)):  # Then a conjunct that is used whole needs no cast of its own.
        for (part,), needed in sources.items():
            if used_part(part, needed) is part:
                sources[part,] = part
    return sources


def _only_joins_results(candidates: list[Type], b: Type) -> bool:
    """Whether `b` just joins the results of `candidates`. This spares splitting `b`, which may be wide."""
    arrows = [part for part in candidates if type(part) is Arrow]
    if type(b) is not Arrow or intersect([arrow.result for arrow in arrows]) is not b.result:
        return False
    if not all(is_subtype(b.param, arrow.param) for arrow in arrows):
        return False
    if len({arrow.param for arrow in arrows}) == 1:
        return True
    # Of two functions with a result in common, only the one that is selected may run.
    results = [part for part in ordinary_parts(b.result) if not top_like(part)]
    return len(set(results)) == len(results)


def _sources_by_part(a: Type, b: Type) -> Sources:
    """Split `b`, and select the source of each ordinary part."""
    if top_like(b):
        return {}
    if halves := split(b):
        found = _sources_by_part(a, halves[0])
        for group, needed in _sources_by_part(a, halves[1]).items():
            found[group] = _unsplit(found[group], needed) if group in found else needed
        return found
    chosen, owners = select_parts(a, b), _conjunct_of_each_part(a)
    assert chosen is not None, "a value is cast to a type that is not above it"
    return {tuple(dict.fromkeys([owners[position] for position in chosen])): b}


@memoized
def _conjunct_of_each_part(a: Type) -> list[Type]:
    """For each ordinary part of `a`, the conjunct that it is a part of."""
    return [conjunct for conjunct in conjuncts(a) for _ in ordinary_parts(conjunct)]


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


def used_part(a: Type, b: Type) -> Type:
    """The conjunct `a` without the ordinary parts that a cast to `b` drops. It is `a` if none is."""
    parts = ordinary_parts(a)
    used = {
        index for part in ordinary_parts(b) if not top_like(part) for index in select_parts(a, part) or ()
    }
    kept = [parts[index] for index in sorted(used)]
    if not kept or all(top_like(part) for part in set(parts) - set(kept)):
        return a
    while len(kept) > 1:  # In pairs, so that a wide type is not a deep one.
        kept = [*map(_unsplit, kept[::2], kept[1::2]), *kept[len(kept) // 2 * 2 :]]
    return kept[0]


@memoized
def is_unambiguous(a: Type) -> bool:
    """Whether no cast from `a`, or from a type inside it, has a choice: it has no union, and no overlap."""
    match a:
        case _ if a.unions:
            return False
        case And():
            parts, groups = dict.fromkeys(conjuncts(a)), by_head(a)
            comparable = (
                [parts] if ANY_HEAD in groups else [dict.fromkeys(group) for group in groups.values()]
            )
            pairs = (pair for group in comparable for pair in combinations(group, 2))
            return all(map(is_unambiguous, parts)) and all(is_disjoint(*pair) for pair in pairs)
        case Arrow():
            return is_unambiguous(a.param) and is_unambiguous(a.result)
        case Record(_, inner) | Array(inner):
            return is_unambiguous(inner)
        case Forall() | Mu():
            return is_unambiguous(instantiate(a, fresh(a.constraint if type(a) is Forall else TOP, a)))
    return True


@memoized
def fused_call_type(origin: Type, a: Type, b: Type) -> Type | None:
    """The type at which one call of an `origin` gives the results of its casts to `a` and `b`, if any."""
    match distribute(origin), a, b:
        case Arrow(own), Arrow() as f, Arrow() as g:
            both = f.param if f.param is g.param else And(f.param, g.param)
            if f.param is not g.param and (own.unions or not is_unambiguous(both)):
                return None  # The two may get different arguments.
            joined: Type = Arrow(both, And(f.result, g.result))
        case Forall(), Forall() as p, Forall() as q if p.constraint is q.constraint:
            joined = Forall(p.constraint, And(p.body, q.body))
        case _:
            return None
    return joined if is_subtype(origin, joined) else None
