"""The generator's own types, so that a mistake in the product's relations can't steer it."""

from dataclasses import dataclass, replace
from functools import reduce

from tests.generation.tree import Name


@dataclass(frozen=True)
class Base:
    name: str


INT, STRING, DOUBLE, BOOL, UNIT, TOP, BOT = map(Base, ("Int", "String", "Double", "Bool", "()", "Top", "Bot"))


@dataclass(frozen=True)
class And:
    left: object
    right: object


@dataclass(frozen=True)
class Or:
    left: object
    right: object


@dataclass(frozen=True)
class Record:
    label: Name
    result: object


@dataclass(frozen=True)
class Arrow:
    param: object
    result: object


@dataclass(frozen=True)
class Trait:
    """Its result is made of records, so that it needs its self only when a field is used."""

    param: object
    result: object


@dataclass(frozen=True)
class Array:
    """No generated array is empty."""

    result: object


@dataclass(frozen=True)
class Var:
    name: Name
    constraint: object


@dataclass(frozen=True)
class Forall:
    variable: Var
    result: object


@dataclass(frozen=True)
class Fix:
    """`fix X. fields & { link : X }`, or without a link, `fix X. fields`."""

    fields: object
    link: Name | None = None


def conjuncts(a):
    if isinstance(a, And):
        return conjuncts(a.left) + conjuncts(a.right)
    return [] if a == TOP else [a]


def arms(a):
    return arms(a.left) + arms(a.right) if isinstance(a, Or) else [a]


def intersect(parts):
    parts = [part for part in parts if part != TOP]
    return reduce(And, parts) if parts else TOP


def split(a):
    """Two types whose intersection is `a`, or None if it is ordinary."""
    if isinstance(a, And):
        return a.left, a.right
    if isinstance(a, Record | Arrow | Trait | Forall) and (halves := split(a.result)):
        return replace(a, result=halves[0]), replace(a, result=halves[1])
    return None


def unfolded(a):
    """`a` with its recursive conjuncts unfolded once."""
    parts = []
    for part in conjuncts(a):
        if isinstance(part, Fix):
            parts += conjuncts(part.fields) + ([Record(part.link, part)] if part.link else [])
        else:
            parts.append(part)
    return intersect(parts)


def fields(a):
    """The type of each label that can be projected from `a`."""
    found = {}
    for part in conjuncts(unfolded(a)):
        if isinstance(part, Record):
            found.setdefault(part.label, []).append(part.result)
    return {label: intersect(types) for label, types in found.items()}


def made_of(a, form):
    return a != TOP and all(isinstance(part, form) for part in conjuncts(a))


def has_distinct_labels(a):
    parts = unfolded(a)
    return made_of(parts, Record) and len(fields(a)) == len(conjuncts(parts))


def is_optional(a):
    return isinstance(a, Or) and a.right == UNIT


def _children(a):
    if isinstance(a, Base | Var):
        return {}
    return {key: child for key, child in vars(a).items() if child and not isinstance(child, Name)}


def mentions(a, form):
    return isinstance(a, form) or any(mentions(child, form) for child in _children(a).values())


def is_data(a):
    """Whether printing a value of this type shows all of it."""
    return not mentions(a, Arrow | Trait | Forall | Fix)


def instantiate(a, argument):
    def substitute(b):
        if b == a.variable:
            return argument
        if isinstance(b, Forall) and b.variable == a.variable:
            return b
        return replace(b, **{key: substitute(child) for key, child in _children(b).items()})

    return substitute(a.result)
