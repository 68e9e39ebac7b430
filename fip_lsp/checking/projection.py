"""Finds the fields of a type, also those inside recursive types, and elaborates projections."""

from typing import NamedTuple

from fip_lsp.calculus import terms
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.shapes import by_head, conjuncts, fields, unfold
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import And, Mu, Record, Type, intersect
from fip_lsp.text.limits import TooComplex
from fip_lsp.text.spans import Site

_MOST_UNFOLDINGS = 8  # `fix X. X` would unfold for ever.


class Projection(NamedTuple):
    """The core term and type of `e.l`, and where the label was declared."""

    term: Term
    type: Type
    sites: tuple[Site, ...]


def project(e: Term, a: Type, label: str, unfoldings: int = 0) -> Projection | None:
    """Elaborate `e.l`: cast `e` to its parts labelled `l`, unfolding on the way, and apply Typ-proj."""
    found = None
    if records := fields(a, label):
        whole = len(records) == len(conjuncts(a))
        parts = e if whole else terms.Anno(e, intersect(records))
        sites = tuple(dict.fromkeys([record.site for record in records if record.site]))
        found = Projection(terms.Proj(parts, label), intersect([record.field for record in records]), sites)
    if unfoldings < _MOST_UNFOLDINGS and (recursive := recursive_part(a)):
        folded, unfolded = recursive
        inside = project(
            terms.Unfold(e if folded is a else terms.Anno(e, folded)), unfolded, label, unfoldings + 1
        )
        if not found:
            return inside
        if inside and is_disjoint(found.type, inside.type):
            merged = terms.Merge(found.term, inside.term)
            return Projection(merged, And(found.type, inside.type), found.sites + inside.sites)
    return found


def recursive_part(a: Type) -> tuple[Type, Type] | None:
    """Return the recursive conjuncts of `a` and their unfolding, or None if it has none."""
    parts = by_head(a).get(Mu.head)
    if not parts:
        return None
    folded = a if len(parts) == len(conjuncts(a)) else intersect(parts)
    unfolded = unfold(folded)
    return (folded, unfolded) if unfolded else None


def labels_of(a: Type, unfoldings: int = 0) -> dict[str, list[Record]]:
    """Map each label that can be projected from a value of type `a` to the parts that have it."""
    labels: dict[str, list[Record]] = {}
    for part in conjuncts(a):
        if type(part) is Record:
            labels.setdefault(part.label, []).append(part)
    try:
        recursive = recursive_part(a) if unfoldings < _MOST_UNFOLDINGS else None
    except TooComplex:  # Then so is every projection.
        return {}
    for label, records in labels_of(recursive[1], unfoldings + 1).items() if recursive else ():
        labels.setdefault(label, records)
    return labels
