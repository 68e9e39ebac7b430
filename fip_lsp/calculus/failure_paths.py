"""Finds where inside two types subtyping or disjointness fails, so that a message can point there.

The relations decide. These functions only follow their verdicts down, on types as the user wrote them.
"""

from typing import Literal, NamedTuple

from fip_lsp.calculus.disjointness import is_disjoint, overlaps_itself
from fip_lsp.calculus.shapes import arms, as_constraint, by_head, candidates_for, conjuncts, unfold
from fip_lsp.calculus.substitution import fresh, instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import (
    BOT,
    TOP,
    And,
    Array,
    Arrow,
    Forall,
    Mu,
    Or,
    Record,
    Type,
    intersect,
    unalias,
)

_MAX_PER_FIELD = 200  # Failures under one label. A type that doubles has more than anyone can list.


class PathStep(NamedTuple):
    """One step down from two types of the same form, into the same part of each."""

    into: Literal["field", "result", "parameter", "body", "constraint", "element"]
    left: Type
    right: Type


Path = tuple[PathStep, ...]


class Overlap(NamedTuple):
    """`left * right` fails, at the end of `path`."""

    path: Path
    left: Type
    right: Type

    @property
    def shared(self) -> Type | None:
        """A common supertype that isn't top-like. None if that depends on what a variable becomes."""
        if self.left is BOT or is_subtype(self.left, self.right):
            return self.right
        if is_subtype(self.right, self.left):
            return self.left
        return Array(TOP) if type(self.left) is type(self.right) is Array else None


class Mismatch(NamedTuple):
    """`left ≤ right` fails. Each parameter or constraint on the path has swapped the two sides."""

    path: Path
    left: Type
    right: Type


def overlap(a: Type, b: Type) -> Overlap | None:
    """The first place where `A * B` fails."""
    return _overlap(a, b, (), set())


def _overlap(a: Type, b: Type, path: Path, unfolded: set[tuple[Type, Type]]) -> Overlap | None:
    """Search the conjuncts of both types, skipping the pairs of recursive types already `unfolded`."""
    index = by_head(b)
    for left in conjuncts(a):
        for right in candidates_for(index, left):
            if not is_disjoint(left, right) and (found := _overlap_inside(left, right, path, unfolded)):
                return found
    return None


def _overlap_inside(a: Type, b: Type, path: Path, unfolded: set[tuple[Type, Type]]) -> Overlap | None:
    if isinstance(a, Or) or isinstance(b, Or):  # D-orl, D-orr
        found = (_overlap(left, right, path, unfolded) for left in arms(a) for right in arms(b))
        return next(filter(None, found), None)
    match a, b:
        case Record() as r, Record() as s:  # D-rcdEq
            return _overlap(r.field, s.field, (*path, PathStep("field", a, b)), unfolded)
        case Arrow() as f, Arrow() as g:  # D-arrow
            return _overlap(f.result, g.result, (*path, PathStep("result", a, b)), unfolded)
        case Forall() as p, Forall() as q:  # D-all
            x = fresh(And(p.constraint, q.constraint), a, b, name=p.name)
            return _overlap(instantiate(p, x), instantiate(q, x), (*path, PathStep("body", a, b)), unfolded)
        case Mu() as m, Mu() as n:
            if (m.bare, n.bare) in unfolded:  # D-hyp
                return None
            unfolded.add((m.bare, n.bare))
            found_inside = _overlap(instantiate(m, m), instantiate(n, n), path, unfolded)  # D-fix
            if found_inside or not overlaps_itself(m, n):
                return found_inside
    return Overlap(path, a, b)


def mismatches(a: Type, b: Type, path: Path = (), *, folding: bool = False) -> list[Mismatch]:
    """A failure for each part of `b` that `a` is not below. With `folding`, `a` may yet be folded."""
    if is_subtype(a, b):
        return []
    wanted = unalias(b)
    if isinstance(wanted, And):  # S-and
        found = mismatches(a, wanted.left, path, folding=folding)
        if path and len(found) >= _MAX_PER_FIELD:
            return found
        return found + mismatches(a, wanted.right, path, folding=folding)
    if isinstance(unalias(a), Or):  # S-or
        return mismatches(next(arm for arm in arms(a) if not is_subtype(arm, b)), b, path)
    if isinstance(wanted, Or):  # If just one arm has the right form, that one was meant.
        alike = [arm for arm in arms(wanted) if not by_head(a).keys().isdisjoint(by_head(arm))]
        return (mismatches(a, alike[0], path) if len(alike) == 1 else []) or [Mismatch(path, a, b)]
    parts = by_head(a).get(wanted.head)
    if not parts and folding and (unfolded := unfold(b)) and Mu.head not in by_head(unfolded):
        return mismatches(a, unfolded, path, folding=True)
    return (_mismatches_inside(parts, wanted, path, folding) if parts else []) or [Mismatch(path, a, b)]


def _mismatches_inside(parts: list[Type], b: Type, path: Path, folding: bool) -> list[Mismatch]:
    """The failures inside `b`, where `parts` are the conjuncts of the subtype that have its form."""
    match b:
        case Record():  # S-rcd
            records = [part for part in parts if isinstance(part, Record)]
            field = intersect([record.field for record in records])
            found = mismatches(field, b.field, (*path, PathStep("field", records[0], b)), folding=folding)
            return [_blame_record(records, len(path), failure) for failure in found]
        case Arrow():  # S-arrow
            arrows = [part for part in parts if isinstance(part, Arrow)]
            result = intersect([arrow.result for arrow in arrows])
            found = mismatches(result, b.result, (*path, PathStep("result", arrows[0], b)), folding=folding)
            too_narrow = [arrow for arrow in arrows if not is_subtype(b.param, arrow.param)]
            if found or not too_narrow:
                return found
            culprit = next((arrow for arrow in too_narrow if not is_disjoint(arrow, b)), too_narrow[0])
            return mismatches(b.param, culprit.param, (*path, PathStep("parameter", culprit, b)))
        case Forall():  # S-all
            quantifiers = [part for part in parts if isinstance(part, Forall)]
            x = fresh(b.constraint, b, *parts, name=b.name)
            body = intersect([instantiate(part, x) for part in quantifiers])
            found = mismatches(
                body, instantiate(b, x), (*path, PathStep("body", parts[0], b)), folding=folding
            )
            for part in quantifiers:
                found = found or mismatches(
                    as_constraint(b.constraint),
                    as_constraint(part.constraint),
                    (*path, PathStep("constraint", part, b)),
                )
            return found
        case Array() if isinstance(parts[0], Array):  # S-array
            return mismatches(parts[0].element, b.element, (*path, PathStep("element", parts[0], b)))
        case Mu() if isinstance(parts[0], Mu) and len(parts) == 1:  # S-fix
            x = fresh(TOP, b, parts[0], name=b.name)
            return mismatches(instantiate(parts[0], x), instantiate(b, x), path)
    return []


def _blame_record(records: list[Record], depth: int, failure: Mismatch) -> Mismatch:
    """Make the path name the one of `records`, which share a label, that holds the failing part."""
    path = failure.path
    if len(path) > depth + 1:
        for record in records:
            if path[depth + 1].left in conjuncts(record.field):
                return failure._replace(
                    path=(*path[:depth], path[depth]._replace(left=record), *path[depth + 1 :])
                )
    return failure
