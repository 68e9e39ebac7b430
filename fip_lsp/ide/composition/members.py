"""Splits the type of a trait or an object into members: plain fields, and the methods of constructors."""

from collections.abc import Iterator
from typing import NamedTuple

from fip_lsp.calculus.shapes import conjuncts, of_form
from fip_lsp.calculus.substitution import forall, fresh, instantiate
from fip_lsp.calculus.types import TOP, UNKNOWN, Arrow, Forall, Mu, Record, Type, intersect
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import signatures
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.printing.types import show_type
from fip_lsp.text.spans import Site

_MAX_LABEL = 40


class Key(NamedTuple):
    """Names a cell of the grid, or a plain field."""

    constructor: str | None  # None for a plain field.
    label: str
    is_labelled: bool = True  # A part that is no record, such as a type variable, goes by its type.

    @property
    def outer_label(self) -> str | None:
        """The label that `override`, removal and renaming act on."""
        return self.constructor or (self.label if self.is_labelled else None)


class Member(NamedTuple):
    """One part of a type."""

    key: Key
    type: Type  # The whole part, such as `{ Lit : Int -> Trait<{ eval : Int }> }`.
    own_type: Type  # Only that of the method or the field, such as `Int`.
    site: Site | None

    def renamed(self, old: str, new: str) -> "Member":
        if self.key.outer_label != old:
            return self
        key = self.key._replace(constructor=new) if self.key.constructor else Key(None, new)
        parts = [Record(new, part.field) for part in of_form(self.type, Record)]
        return self._replace(key=key, type=intersect(parts))


def traits_in(a: Type) -> list[Arrow]:
    """List the conjuncts of `a` that are traits. Unlike `as_trait`, it lets an error stand beside them."""
    return [part for part in of_form(a, Arrow) if part.trait]


def output_of(a: Type) -> Type:
    """Return `a` with each trait in it replaced by what that provides."""
    parts = conjuncts(a)
    return intersect([part.result if isinstance(part, Arrow) and part.trait else part for part in parts])


def members_of(a: Type) -> list[Member]:
    """List the members of an object's type, in order. The fields of a fold count too."""
    found = []
    for member in _parts(a):
        record = member.type
        methods = _methods(record.field) if isinstance(record, Record) and _is_constructor(record) else ()
        found += [
            Member(
                key._replace(constructor=member.key.label), Record(member.key.label, whole), own_type, site
            )
            for key, whole, own_type, site in methods
        ] or [member]
    return found


def needs_of(a: Type) -> list[Member]:
    """List what the self of each trait in `a` must have."""
    return [member for trait in traits_in(a) for member in members_of(trait.param)]


def needs_of_constructors(a: Type) -> list[Member]:
    """List the methods that the constructors of an object's type need on the selves of what they build."""
    return [
        member._replace(key=member.key._replace(constructor=label), type=record)
        for label, records in labels_of(a).items()
        for record in filter(_is_constructor, records)
        for trait in built_traits(record.field)
        for member in _parts(trait.param)
    ]


def _is_constructor(record: Record) -> bool:
    return is_capitalised(record.label) and bool(signatures(record.field))


def _parts(a: Type) -> list[Member]:
    """List the fields of `a`, whole, and then its parts that have no label."""
    labels = labels_of(a)
    found = [
        Member(Key(None, label), record, record.field, record.site)
        for label, records in labels.items()
        for record in records
    ]
    return found + [
        Member(Key(None, show_type(part, _MAX_LABEL), is_labelled=False), part, part, None)
        for part in conjuncts(a)
        if part not in (TOP, UNKNOWN)
        and not isinstance(part, Record)
        and not (isinstance(part, Mu) and labels)
    ]


def _methods(a: Type) -> Iterator[Member]:
    """Yield each method of a constructor of type `a`, with the type of a constructor that has only that."""
    for part in conjuncts(a):
        if isinstance(part, Forall):
            x = fresh(part.constraint, part, name=part.name)
            for method in _methods(instantiate(part, x)):
                yield method._replace(type=forall(x, method.type))
        elif isinstance(part, Arrow):
            for method in _parts(part.result) if part.trait else _methods(part.result):
                yield method._replace(type=Arrow(part.param, method.type, part.trait))


def built_traits(a: Type) -> Iterator[Arrow]:
    """Yield the traits that a function of type `a` gives, once it has all its arguments."""
    for part in conjuncts(a):
        if isinstance(part, Forall):
            yield from built_traits(instantiate(part, fresh(part.constraint, part, name=part.name)))
        elif isinstance(part, Arrow):
            yield from [part] if part.trait else built_traits(part.result)
