"""Finds the fields of a type, also those inside recursive types, and elaborates projections."""

from typing import NamedTuple

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import by_head, conjuncts, fields, unfold
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import And, Mu, Record, Type, intersect
from fip_lsp.checking.conflicts import MAX_UNFOLDINGS, conflict
from fip_lsp.text.limits import LimitExceeded
from fip_lsp.text.spans import Site


class Projection(NamedTuple):
    """The core term and type of `e.l`, and where the label was declared."""

    term: Term
    type: Type
    sites: tuple[Site, ...]


def project(e: Term, a: Type, label: str, unfoldings: int = 0) -> Projection | None:
    """Elaborate `e.l`: cast `e` to its parts labelled `l`, unfolding on the way, and apply Typ-proj."""
    recursive = recursive_part(a) if unfoldings < MAX_UNFOLDINGS else None
    if recursive is None:
        return _project_record(e, a, label)
    folded, unfolded = recursive
    shared = terms.Variable("projected")  # It can capture nothing, since its scope has no other variable.
    plain = _project_record(shared, a, label)
    whole = shared if plain else e
    opened = terms.Unfold(whole if folded is a else terms.Anno(whole, folded))
    inside = project(opened, unfolded, label, unfoldings + 1)
    if not plain:
        return inside
    if not inside or conflict(plain.type, inside.type):  # No merge gives that, so the two are one value.
        return _project_record(e, a, label)
    both = terms.Let(shared.name, a, e, terms.Merge(plain.term, inside.term))
    return Projection(both, And(plain.type, inside.type), plain.sites + inside.sites)


def _project_record(e: Term, a: Type, label: str) -> Projection | None:
    records = fields(a, label)
    if not records:
        return None
    parts = e if len(records) == len(conjuncts(a)) else terms.Anno(e, intersect(records))
    sites = tuple(dict.fromkeys([record.site for record in records if record.site]))
    return Projection(terms.Proj(parts, label), intersect([record.field for record in records]), sites)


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
        recursive = recursive_part(a) if unfoldings < MAX_UNFOLDINGS else None
    except LimitExceeded:  # Then so is every projection.
        return {}
    for label, records in labels_of(recursive[1], unfoldings + 1).items() if recursive else ():
        labels.setdefault(label, records)
    return labels
