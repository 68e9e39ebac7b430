"""Records, merges, and the operators that take parts out of a value or of a trait's output."""

from dataclasses import replace

from tests.generation import forms
from tests.generation.choices import require
from tests.generation.generator import checking_rule, synthesis_rule
from tests.generation.random_types import disjoint_type, halves, random_type, record_type
from tests.generation.relations import is_disjoint, lacks
from tests.generation.rules.functions import parameter
from tests.generation.scope import Remover
from tests.generation.tree import ANY, ATOM, MERGE, node
from tests.generation.types import (
    TOP,
    And,
    Arrow,
    Record,
    Trait,
    Var,
    conjuncts,
    fields,
    has_distinct_labels,
    intersect,
    made_of,
    mentions,
)


def member(g, scope, part, depth, *, expected=False):
    """The field for the record type `part`. An `expected` one gets its parameter's type from an interface."""
    a = part.result
    if isinstance(a, Arrow) and g.chance(0.7):
        param, inner = parameter(g, scope, a.param, depth, expected=expected)
        return node("method", ATOM, "%0 %0 = %9", part.label, param, g.synthesize(inner, a.result, depth))
    return forms.field(part.label, g.synthesize(scope, a, depth))


@synthesis_rule(8, basic=True)
def record(g, scope, goal, depth):
    require(made_of(goal, Record))
    return forms.record([member(g, scope, part, depth) for part in conjuncts(goal)])


@checking_rule(4, basic=True)
def checked_record(g, scope, goal, depth):
    require(made_of(goal, Record) and has_distinct_labels(goal))
    return forms.record([forms.field(label, g.check(scope, a, depth)) for label, a in fields(goal).items()])


@synthesis_rule(6, basic=True)
def merge(g, scope, goal, depth):
    left, right = halves(g, goal)
    if isinstance(goal, Trait) and g.chance(0.5):  # Merged traits have both inputs.
        left = Trait(TOP, left.result)
    sides = [g.synthesize(scope, half, depth + g.chance(0.5)) for half in g.shuffled([left, right])]
    return forms.merge(*sides, g.choice([",", ",", ",,"]))


@synthesis_rule(0.2)
def merge_with_top(g, scope, goal, depth):
    return forms.merge(*g.shuffled([g.synthesize(scope, goal, depth), g.synthesize(scope, TOP, -2)]))


def _output(a):
    """What the operators act on."""
    return a.result if isinstance(a, Trait) else a


def _with_output(a, output):
    return replace(a, result=output) if isinstance(a, Trait) else output


@synthesis_rule(3)
def biased_merge(g, scope, goal, depth):
    winner, loser = halves(g, goal)
    if isinstance(winner, Trait) == isinstance(loser, Trait):
        lost = [part for part in g.some(conjuncts(_output(winner))) if not isinstance(part, Trait)]
        loser = _with_output(loser, intersect([_output(loser), *lost]))
    left, right = g.synthesize(scope, winner, depth), g.synthesize(scope, loser, depth)
    return forms.merge(left, right, "+,") if g.chance(0.5) else forms.merge(right, left, ",+")


def _extended(g, scope, goal, extra, depth):
    return g.synthesize(scope, _with_output(goal, And(_output(goal), extra)), depth)


@synthesis_rule(1)
def removal(g, scope, goal, depth):
    require(goal != TOP and lacks(_output(goal), label := g.label()))
    e = _extended(g, scope, goal, Record(label, random_type(g, scope, 1)), depth)
    return node("removal", MERGE, "%1 \\ %0", e, label)


@synthesis_rule(1.2)
def difference(g, scope, goal, depth):
    extra = disjoint_type(g, scope, _output(goal), 1, record_type if isinstance(goal, Trait) else random_type)
    require(not isinstance(extra, Trait))
    e = _extended(g, scope, goal, extra, depth)
    if g.chance(0.5):
        return node("difference", MERGE, "%1 \\\\ %0", e, g.write(scope, extra))
    return node("subtraction", MERGE, "%3 \\- %2", e, g.synthesize(scope, extra, 0))


@synthesis_rule(3)
def difference_by_alias(g, scope, goal, depth):
    remover = g.pick(scope.all(Remover))
    require(made_of(goal, Record) and not mentions(goal, Var) and is_disjoint(goal, remover.removed))
    whole = And(goal, remover.removed)
    e = g.synthesize(scope, whole, depth)
    return node("applied alias", ANY, "%3 : %0 %0", e, remover.name, g.write(scope, whole))


@synthesis_rule(2)
def update(g, scope, goal, depth):
    part = g.pick(part for part in conjuncts(goal) if isinstance(part, Record))
    e, value = g.synthesize(scope, goal, depth), g.synthesize(scope, part.result, depth)
    return node("update", ATOM, "{%2 with %0 = %9}", e, part.label, value)


@synthesis_rule(2.5)
def renaming(g, scope, goal, depth):
    new = g.pick(part.label for part in conjuncts(_output(goal)) if isinstance(part, Record))
    old = g.label()

    def before(a):
        require(lacks(a, old))
        return intersect([_relabelled(part, new, old) for part in conjuncts(a)])

    a = Trait(before(goal.param), before(goal.result)) if isinstance(goal, Trait) else before(goal)
    require(lacks(_output(a), new))
    construct = "trait renaming" if isinstance(goal, Trait) else "renaming"
    return node(construct, MERGE, "%1 [%0 <- %0]", g.synthesize(scope, a, depth), old, new)


def _relabelled(a, label, other):
    return Record(other, a.result) if isinstance(a, Record) and a.label is label else a
