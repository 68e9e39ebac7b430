"""Random types that have values: the conjuncts of each are disjoint, and no part is top-like."""

from dataclasses import replace

from tests.generation.choices import DeadEnd, require
from tests.generation.relations import is_disjoint
from tests.generation.scope import Alias
from tests.generation.types import (
    BOOL,
    DOUBLE,
    INT,
    STRING,
    TOP,
    UNIT,
    And,
    Array,
    Arrow,
    Fix,
    Forall,
    Or,
    Record,
    Trait,
    Var,
    arms,
    conjuncts,
    intersect,
    is_optional,
    split,
)


def base_type(g):
    return g.choice([INT, INT, INT, INT, STRING, STRING, DOUBLE, BOOL])


def random_type(g, scope, size=2):
    if size <= 0 or g.chance(0.2):
        return base_type(g)
    if (aliases := scope.all(Alias)) and g.chance(0.25):
        return g.choice(aliases).type
    forms = {record_type: 6, _intersection: 3, _function: 3, trait_type: 2, union_type: 2, recursive_type: 2}
    forms |= {_array: 0.5, polymorphic_type: 1, _trait_and_record: 1}
    try:
        return g.choices(list(forms), forms.values())[0](g, scope, size - 1)
    except DeadEnd:
        return base_type(g)


def record_type(g, scope, size=1):
    labels = g.sample(g.labels, g.choice([1, 1, 2, 2, 3]))
    return intersect([Record(label, random_type(g, scope, size)) for label in labels])


def named_parameters(g, scope, size=0):
    parts = conjuncts(record_type(g, scope, size))
    return intersect(
        [
            Record(part.label, Or(part.result, UNIT))
            if g.chance(0.6) and not isinstance(part.result, Or)
            else part
            for part in parts
        ]
    )


def trait_type(g, scope, size=0):
    return Trait(record_type(g, scope, 0) if g.chance(0.6) else TOP, record_type(g, scope, size))


def union_type(g, scope, size=0):
    a = random_type(g, scope, size)
    return Or(a, disjoint_type(g, scope, a, size))


def recursive_type(g, scope, size=0):
    link, *labels = g.sample(g.labels, g.randint(2, 3))
    own = intersect([Record(label, random_type(g, scope, size)) for label in labels])
    return Fix(own, link if g.chance(0.5) else None)


def _intersection(g, scope, size):
    a = random_type(g, scope, size)
    return And(a, disjoint_type(g, scope, a, size))


def _trait_and_record(g, scope, _size):
    a = record_type(g, scope, 0)
    return And(Trait(TOP, a), a)


def _function(g, scope, size):
    param = named_parameters(g, scope) if g.chance(0.3) else random_type(g, scope, size)
    return Arrow(param, random_type(g, scope, size))


def _array(g, scope, size):
    return Array(random_type(g, scope, size))


def polymorphic_type(g, scope, _size=0):
    constraint = g.choice([base_type(g), record_type(g, scope, 0)])
    x = Var(g.type_name(), constraint)
    return Forall(x, Arrow(x, g.choice([x, And(x, constraint), Record(g.label(), x), base_type(g)])))


def can_merge(a, b):
    """Whether a merge of the two has their intersection as its type. Two traits would become one."""
    traits = [part for part in conjuncts(And(a, b)) if isinstance(part, Trait)]
    return len(traits) < 2 and is_disjoint(a, b)


def disjoint_type(g, scope, a, size=1, make=random_type):
    for _ in range(8):
        if can_merge(a, b := make(g, scope, size)):
            return b
    raise DeadEnd


def halves(g, a):
    """Two types whose merge has the type `a`. Where there is one conjunct, they compose inside it."""
    parts = g.shuffled(conjuncts(a))
    if len(parts) > 1:
        cut = g.randrange(1, len(parts))
        return intersect(parts[:cut]), intersect(parts[cut:])
    require(split(a) and not isinstance(a, And))  # `A & Top` has one conjunct, but no inside.
    return [replace(a, result=half) for half in halves(g, a.result)]


def subtype(g, scope, a):
    """A type below `a`, which has values if `a` does."""
    match a:
        case Or():
            both = not is_optional(a) and can_merge(a.left, a.right) and g.chance(0.4)
            return And(*g.shuffled([a.left, a.right])) if both else g.choice(arms(a))
        case Record() | Array() if g.chance(0.5):
            return replace(a, result=subtype(g, scope, a.result))
        case Arrow() if g.chance(0.7):
            return Arrow(supertype(g, scope, a.param), a.result)
        case Trait():
            return Trait(TOP, And(a.result, disjoint_type(g, scope, a.result, 0, record_type)))
    return intersect(g.shuffled([a, disjoint_type(g, scope, a)]))


def supertype(g, scope, a):
    match a:
        case And():
            return intersect(g.some(conjuncts(a)))
        case Record() | Array() if g.chance(0.7):
            return replace(a, result=supertype(g, scope, a.result))
        case Arrow() if g.chance(0.7):
            return Arrow(subtype(g, scope, a.param), a.result)
        case Trait():
            needs = intersect([a.param, disjoint_type(g, scope, a.param, 0, record_type)])
            return Trait(needs, intersect(g.some(conjuncts(a.result))))
        case Fix():
            return Fix(intersect(g.some(conjuncts(a.fields))), g.choice([a.link, None]))
    return Or(*g.shuffled([a, disjoint_type(g, scope, a, 0)]))
