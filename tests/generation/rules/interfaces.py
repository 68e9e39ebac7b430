"""Values of recursive types, folded explicitly or by `implements`."""

from tests.generation import forms
from tests.generation.choices import require
from tests.generation.generator import synthesis_rule
from tests.generation.rules.records import member
from tests.generation.tree import APPLICATION, OPEN, node
from tests.generation.types import (
    Fix,
    Record,
    Var,
    conjuncts,
    has_distinct_labels,
    made_of,
    mentions,
    unfolded,
)


def _fold(g, scope, a, e):
    return node("fold", APPLICATION, "fold @%0 %1", g.write(scope, a), e)


@synthesis_rule(6, basic=True)
def fold(g, scope, goal, depth):
    require(isinstance(goal, Fix))
    if not goal.link or (depth >= 0 and g.chance(0.5)):
        return _fold(g, scope, goal, g.check(scope, unfolded(goal), depth))
    name = g.term_name()
    members = [member(g, scope.hide(name), part, depth) for part in conjuncts(goal.fields)]
    e = _fold(g, scope, goal, forms.record([*members, forms.field(goal.link, name)]))
    return node("fix", OPEN, "fix %0 : %0. %2", name, g.write(scope, goal), e)


def implementation(g, scope, a, depth):
    """A `new` of a trait that implements `a`, with one field for each distinct part of its unfolding."""
    parts = dict.fromkeys(conjuncts(unfolded(a)))
    body = forms.record([member(g, scope, part, depth, expected=True) for part in parts])
    return node("implicit fold", OPEN, "new %8", forms.trait([forms.implements(g.write(scope, a))], body))


@synthesis_rule(8)
def implicit_fold(g, scope, goal, depth):
    require(made_of(goal, Fix | Record) and not made_of(goal, Record) and has_distinct_labels(goal))
    return implementation(g, scope, goal, depth)


@synthesis_rule(1)
def unfold(g, scope, goal, depth):
    require(made_of(goal, Record) and has_distinct_labels(goal) and not mentions(goal, Var))
    a = Fix(goal)
    return node("unfold", APPLICATION, "unfold @%0 %1", g.write(scope, a), g.check(scope, a, depth))
