"""Disjointness and difference as CP needs them: they see the fields of a fold.

In the calculus a record and a recursive type are always disjoint, since no cast turns one into the other. But
CP's projection unfolds by itself, so a label that both have would be ambiguous.
"""

from collections.abc import Sequence

from fip_lsp.calculus import terms
from fip_lsp.calculus.difference import Inseparable, difference
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.failure_paths import Overlap, Path, PathStep, overlap
from fip_lsp.calculus.shapes import by_head, candidates_for, conjuncts, meet, unfold
from fip_lsp.calculus.substitution import fresh, instantiate
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import ANY_HEAD, TOP, And, Arrow, Forall, Mu, Or, Record, Type, Var, intersect
from fip_lsp.text.limits import MAX_RELATION_STEPS, LimitExceeded

MAX_UNFOLDINGS = 8  # In a row. `fix X. X` would unfold for ever.


def conflict(a: Type, b: Type) -> bool:
    """Whether values of these types can't be merged."""
    return not is_disjoint(a, b) or folded_overlap(a, b) is not None


def first_overlap(a: Type, b: Type) -> Overlap | None:
    """Find the first place where the two types conflict."""
    return overlap(a, b) or folded_overlap(a, b)


def conflict_candidates(index: dict[str, list[Type]], b: Type) -> Sequence[Type]:
    """List the conjuncts in `index` that could conflict with `b`, which is no intersection."""
    if type(b) is Mu:
        return [part for parts in index.values() for part in parts]
    folds = index.get(Mu.head) if type(b) is Record else None
    return [*candidates_for(index, b), *folds] if folds else candidates_for(index, b)


def folded_overlap(a: Type, b: Type) -> Overlap | None:
    """Find a field of each type that overlap, where only one of the two is inside a fold."""
    if not (a.recursive or b.recursive):
        return None
    pending, seen = [Overlap((), a, b)], set()
    while pending:
        path, a, b = pending.pop()
        if not (a.recursive or b.recursive) or (a.bare, b.bare) in seen:
            continue
        seen.add((a.bare, b.bare))
        if len(seen) > MAX_RELATION_STEPS:
            raise LimitExceeded("relation steps", MAX_RELATION_STEPS)
        for right in conjuncts(b):
            for left in conflict_candidates(by_head(a), right):
                inner = _merged_inside(path, left, right)
                for pair in inner if {type(left), type(right)} == {Mu, Record} else ():
                    if found := overlap(pair.left, pair.right):
                        return found._replace(path=path + found.path)
                pending += inner
    return None


def _merged_inside(path: Path, a: Type, b: Type) -> list[Overlap]:
    """List the pairs of types that one use of a merge of `a` and `b` merges in turn. They may overlap."""
    match a, b:
        case Or(left, right), _:
            return [Overlap(path, left, b), Overlap(path, right, b)]
        case _, Or(left, right):
            return [Overlap(path, a, left), Overlap(path, a, right)]
        case Record(_, c), Record(_, d):
            return [Overlap((*path, PathStep("field", a, b)), c, d)]
        case Arrow(_, c), Arrow(_, d):
            return [Overlap((*path, PathStep("result", a, b)), c, d)]
        case Forall() as p, Forall() as q:
            x = fresh(And(p.constraint, q.constraint), a, b, name=p.name)
            return [Overlap((*path, PathStep("body", a, b)), instantiate(p, x), instantiate(q, x))]
        case Mu() as m, Mu() as n:
            return [Overlap(path, instantiate(m, m), instantiate(n, n))]
        case Mu(), Record(label):
            return [Overlap(path, part, b) for part in _folded_fields(a) if part.head in (label, ANY_HEAD)]
        case Record(label), Mu():
            return [Overlap(path, a, part) for part in _folded_fields(b) if part.head in (label, ANY_HEAD)]
    return []


def _folded_fields(a: Type) -> list[Type]:
    """List the fields inside the recursive conjuncts of `a`, and the variables, which may become fields."""
    found: list[Type] = []
    for _ in range(MAX_UNFOLDINGS):
        a = unfold(intersect(by_head(a).get(Mu.head, ()))) or TOP
        if a is TOP:
            break
        found += [part for part in conjuncts(a) if type(part) in (Record, Var)]
    return found


def remainder(a: Type, removed: Type) -> Type:
    """Return `A \\ removed`, also without the fields that `removed` has in a fold, or raise `Inseparable`."""
    rest = difference(a, removed)
    if folded_overlap(rest, removed):
        rest = difference(rest, intersect(_folded_fields(removed)))
        if folded_overlap(rest, removed):
            raise Inseparable(rest, removed)
    return rest


def unfold_conflicting(e: Term, a: Type, removed: Type) -> tuple[Term, Type]:
    """Unfold those parts of `e ⇐ a` whose fields conflict with fields of `removed`, so that they can go."""
    folds = by_head(a).get(Mu.head, [])
    if not folds:
        return e, a
    records = intersect([part for part in conjuncts(removed) if type(part) is Record])
    chosen = [part for part in folds if folded_overlap(part, records)]
    if any(conflict(part, intersect(chosen)) for part in folds if part not in chosen):
        chosen = folds  # Only together do they unfold to one value, as a child interface and its parent do.
    unfolded = unfold(intersect(chosen))
    if unfolded is None:
        return e, a
    rest = remainder(intersect([part for part in conjuncts(a) if part not in chosen]), unfolded)
    whole = terms.Variable("folded")  # It can capture nothing, since its scope has no other variable.
    inside = terms.Unfold(terms.Anno(whole, intersect(chosen)))
    return terms.Let(whole.name, a, e, terms.Merge(terms.Anno(whole, rest), inside)), meet([rest, unfolded])
