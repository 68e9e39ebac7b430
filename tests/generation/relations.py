"""Subtyping and disjointness on the generator's types. Each says yes only where the language surely does."""

from tests.generation.types import (
    BOT,
    TOP,
    And,
    Array,
    Arrow,
    Fix,
    Forall,
    Or,
    Record,
    Trait,
    Var,
    fields,
    instantiate,
    mentions,
    split,
    unfolded,
)


def is_subtype(a, b):
    if b in (a, TOP):
        return True
    if halves := split(b):
        return all(is_subtype(a, half) for half in halves)
    if isinstance(a, Or):
        return is_subtype(a.left, b) and is_subtype(a.right, b)
    if isinstance(b, Or) and (is_subtype(a, b.left) or is_subtype(a, b.right)):
        return True
    match a, b:
        case And(), _:
            return is_subtype(a.left, b) or is_subtype(a.right, b)
        case Record(), Record():
            return a.label is b.label and is_subtype(a.result, b.result)
        case (Arrow(), Arrow()) | (Trait(), Trait()):
            return is_subtype(b.param, a.param) and is_subtype(a.result, b.result)
        case Array(), Array():
            return is_subtype(a.result, b.result)
        case Forall(), Forall() if a.variable.constraint == b.variable.constraint:
            return is_subtype(instantiate(a, b.variable), b.result)
        case Fix(), Fix():
            return b.link in (None, a.link) and is_subtype(a.fields, b.fields)
    return False


def is_same(a, b):
    """Whether either may stand for the other. The order of a union's arms matters, as a cast follows it."""
    return a == b or (not mentions(And(a, b), Or) and is_subtype(a, b) and is_subtype(b, a))


def is_disjoint(a, b, assumed=()):
    """`assumed` has the pairs of recursive types that are being compared already."""
    if TOP in (a, b) or (a, b) in assumed:
        return True
    for one, other in ((a, b), (b, a)):
        if isinstance(one, And | Or):
            return is_disjoint(one.left, other, assumed) and is_disjoint(one.right, other, assumed)
    match a, b:
        case (Var(), _) | (_, Var()):
            return _avoids(a, b) or _avoids(b, a)
        case Record(), Record():
            return a.label is not b.label or is_disjoint(a.result, b.result, assumed)
        case Arrow() | Trait(), Arrow() | Trait():
            return is_disjoint(a.result, b.result, assumed)
        case Forall(), Forall():
            return is_disjoint(instantiate(a, b.variable), b.result, assumed) and (
                a.variable.constraint == b.variable.constraint
            )
        case Fix(), Fix():
            return is_disjoint(unfolded(a), unfolded(b), (*assumed, (a, b)))
        case (Fix(), Record()) | (Record(), Fix()):  # A projection sees the fields of a fold.
            return fields(a).keys().isdisjoint(fields(b))
        case Array(), Array():
            return False
    return a != b and BOT not in (a, b)


def _avoids(x, b):
    return isinstance(x, Var) and not mentions(And(x.constraint, b), Or) and is_subtype(x.constraint, b)


def lacks(a, label):
    """Whether `a` can't have the label, whatever its variables stand for."""
    return is_disjoint(a, Record(label, BOT))
