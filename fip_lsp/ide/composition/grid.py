"""Lays a composition out as plain data: constructors by methods, then plain fields, then unmet needs."""

from dataclasses import dataclass, replace
from typing import Literal

from fip_lsp.calculus.shapes import meet, of_form, top_like
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import Record, Type
from fip_lsp.ide.composition.members import Key
from fip_lsp.ide.composition.places import Place
from fip_lsp.ide.composition.provenance import Origin, Provenance, Provision, Requirement
from fip_lsp.ide.composition.tracing import trace
from fip_lsp.printing.types import show_type

_MAX_TYPE = 80

Status = Literal["provided", "clash", "mismatch", "missing", "needed", "gap"]
"""The last three have no provider. A `missing` member is an error, at a `new` or a written type. A `needed`
one may still come from another trait, and nothing asks for a `gap`."""


@dataclass(frozen=True, slots=True)
class Provider:
    """A trait that provides a member."""

    origin: Origin
    is_default: bool  # Whether it does so by a default pattern.
    overrides: tuple[Origin, ...]  # Those that it replaced, the nearest first.
    renamed_from: str | None


@dataclass(frozen=True, slots=True)
class Cell:
    """One method of one constructor, or a plain field."""

    status: Status
    providers: tuple[Provider, ...]
    removed: tuple[Origin, ...]  # If there is no provider: those whose member was taken out on the way.


@dataclass(frozen=True, slots=True)
class Row:
    constructor: str
    cells: tuple[Cell, ...]  # One for each method.


@dataclass(frozen=True, slots=True)
class Field:
    label: str  # Empty for a part that is no record, such as a type variable.
    type: str  # Empty if the field was removed.
    cell: Cell


@dataclass(frozen=True, slots=True)
class Need:
    """A field, or a method of some constructors, that is asked for and not provided as it is asked for."""

    label: str  # Empty for a part that is no record.
    type: str
    constructors: tuple[str, ...]  # Empty for a plain field.
    status: Status  # `mismatch`, `missing` or `needed`.
    asked_by: tuple[Origin, ...]
    is_promised: bool  # Whether `implements` or a written type asks for it, and not a self.


@dataclass(frozen=True, slots=True)
class Grid:
    """What a composition provides, and what it still needs."""

    title: str
    methods: tuple[str, ...]
    rows: tuple[Row, ...]
    fields: tuple[Field, ...]
    needs: tuple[Need, ...]
    unknown: tuple[Origin, ...]  # The parts whose members an error hides.


def grid_of(place: Place) -> Grid:
    """Return the grid of a composition, whose item must have been checked."""
    found = trace(place)
    provided: dict[Key, list[Provision]] = {}
    for each in found.provisions:
        provided.setdefault(each.member.key, []).append(each)
    removed: dict[Key, list[Origin]] = {}
    for key, origin in found.removed:
        removed.setdefault(key, []).append(origin)
    unmet = _unmet(found, provided)
    faults: dict[Key, Status] = {}
    for member, _, asker in unmet:
        is_due = place.is_object or asker == "interface" or faults.get(member.key) == "missing"
        faults[member.key] = "mismatch" if member.key in provided else "missing" if is_due else "needed"

    def cell(key: Key) -> Cell:
        provisions = provided.get(key, [])
        clashes = any(each.clashes for each in provisions)
        status = "clash" if clashes else faults.get(key, "provided" if provisions else "gap")
        providers = [Provider(p.origin, p.is_default, p.overrides, p.renamed_from) for p in provisions]
        return Cell(status, tuple(dict.fromkeys(providers)), () if providers else tuple(removed.get(key, ())))

    keys = [*provided, *faults, *removed]
    named = {key.constructor for key in keys}
    constructors = [
        name
        for name in dict.fromkeys([*found.provided, *[key.constructor for key in keys]])
        if name and name in named
    ]
    columns = dict.fromkeys((key.label, key.is_labelled) for key in keys if key.constructor)
    return Grid(
        place.title,
        tuple(label for label, _ in columns),
        tuple(Row(name, tuple(cell(Key(name, *column)) for column in columns)) for name in constructors),
        tuple(
            Field(_label(key), _shown([each.member.own_type for each in provided.get(key, [])]), cell(key))
            for key in {**provided, **removed}
            if not key.constructor
        ),
        _needs(unmet, provided, faults),
        tuple(found.unknown),
    )


def _unmet(found: Provenance, provided: dict[Key, list[Provision]]) -> list[Requirement]:
    """List the requirements that the provided members don't meet."""

    def fits(wanted: Requirement, *, whole: bool) -> bool:
        members = [each.member for each in provided.get(wanted.member.key, [])]
        if not members:
            return top_like(wanted.member.own_type)
        if wanted.asker == "interface" and wanted.member.type.recursive:  # `implements` may fold it.
            return True
        if whole:
            return wanted.asker == "constructor" or is_subtype(
                meet(m.type for m in members), wanted.member.type
            )
        return is_subtype(meet(m.own_type for m in members), wanted.member.own_type)

    # A missing method also spoils the parameters of every constructor that depends on it. That is no news.
    unmet = [each for each in found.required if not fits(each, whole=False)]
    return unmet or [each for each in found.required if not fits(each, whole=True)]


def _needs(
    unmet: list[Requirement], provided: dict[Key, list[Provision]], faults: dict[Key, Status]
) -> tuple[Need, ...]:
    """Make one need of a method for all the constructors of which the same traits ask it."""
    askers: dict[tuple[Key, str, bool], dict[str, Origin]] = {}
    promises = {(member.key, origin.name) for member, origin, asker in unmet if asker == "interface"}
    for member, origin, asker in unmet:
        if asker == "constructor" and (member.key, origin.name) in promises:  # It is listed as a promise.
            continue
        is_whole = member.key in provided and is_subtype(
            meet(each.member.own_type for each in provided[member.key]), member.own_type
        )
        a = _shown([part.field for part in of_form(member.type, Record)] if is_whole else [member.own_type])
        askers.setdefault((member.key, a, asker == "interface"), {}).setdefault(origin.name, origin)
    needs: dict[tuple[object, ...], Need] = {}
    for (key, a, is_promised), origins in askers.items():
        status = faults[key]
        group = (bool(key.constructor), key.label, key.is_labelled, a, is_promised, status, *origins)
        need = needs.get(group) or Need(_label(key), a, (), status, tuple(origins.values()), is_promised)
        needs[group] = replace(need, constructors=(*need.constructors, *filter(None, [key.constructor])))
    return tuple(needs.values())


def _label(key: Key) -> str:
    return key.label if key.is_labelled else ""


def _shown(types: list[Type]) -> str:
    return show_type(meet(types), _MAX_TYPE) if types else ""
