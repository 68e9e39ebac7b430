"""Works out from types which conjuncts a cast reads, and when casts or calls can be fused into one."""

from collections.abc import Sequence
from itertools import combinations

from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.part_selection import has_one_fit, select_parts
from fip_lsp.calculus.shapes import (
    by_head,
    conjuncts,
    ends_in_union,
    ordinary_parts,
    split,
    top_like,
)
from fip_lsp.calculus.substitution import fresh, instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import ANY_HEAD, TOP, And, Array, Arrow, Forall, Mu, Record, Type, intersect
from fip_lsp.compiler.ir import Origin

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


def may_share_a_call(parts: Sequence[Type]) -> bool:
    """Whether the functions `parts` get the same argument, as far as each can see it."""
    params = list(dict.fromkeys([part.param for part in parts if type(part) is Arrow]))
    return len(params) <= 1 or is_unambiguous(intersect(params))


def argument_route(origin: Origin) -> Type | None:
    """What decides the argument that an adapter passes on, if its casts have a choice.

    Two adapters of one function can share a call of it if they have the same route.
    """
    source, target = intersect(origin.parts), origin.target
    if type(target) is not Arrow or (is_unambiguous(source) and is_unambiguous(target.param)):
        return None
    return Arrow(target.param, source)
