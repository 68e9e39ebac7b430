"""Type abstraction and application, with disjointness constraints."""

from tests.generation import forms
from tests.generation.choices import require
from tests.generation.generator import checking_rule, synthesis_rule
from tests.generation.random_types import can_merge, halves
from tests.generation.tree import OPEN, node
from tests.generation.types import BOT, TOP, And, Arrow, Forall, Or, Record, Var, instantiate, mentions
from tests.generation.written_types import type_parameter


@synthesis_rule(10, basic=True)
def type_abstraction(g, scope, goal, depth):
    require(isinstance(goal, Forall))
    x, param = type_parameter(g, scope, goal.variable.constraint)
    body = g.synthesize(scope.add(x), instantiate(goal, x), depth)
    return node("type abstraction", OPEN, "/\\%0. %9", param, body)


@checking_rule(8, basic=True)
def checked_type_abstraction(g, scope, goal, depth):
    require(isinstance(goal, Forall))
    x = Var(g.type_name(), goal.variable.constraint)
    body = g.check(scope.add(x), instantiate(goal, x), depth)
    return node("bare type abstraction", OPEN, "/\\%0. %9", x.name, body)


@synthesis_rule(1.5)
def instantiation(g, scope, goal, depth):
    """A function that extends or passes on a value whose type it doesn't know."""
    unknown, known = halves(g, goal) if isinstance(goal, And) else (goal, TOP)
    require(not mentions(known, Or | Var))
    x = Var(g.type_name(), known)
    function = g.synthesize(scope, Forall(x, Arrow(x, x if known == TOP else And(x, known))), depth + 1)
    instance = forms.type_application(g, scope, function, unknown)
    return forms.application(instance, g.check(scope, unknown, depth))


@synthesis_rule(0.7)
def polymorphic_merge(g, scope, goal, depth):
    left, right = halves(g, goal)
    require(can_merge(left, right))
    a, x = g.type_name(), g.term_name()
    b, y = g.type_name(unlike=[a]), g.term_name(unlike=[x])
    template = "/\\%0 (%0 * %0). \\(%0 : %0) (%0 : %0) -> %9"
    e = node("polymorphic merge", OPEN, template, a, b, a, x, a, y, b, forms.merge(x, y))
    e = forms.type_application(g, scope, forms.type_application(g, scope, e, left), right)
    return forms.application(forms.application(e, g.check(scope, left, depth)), g.check(scope, right, depth))


def top_like_instance(g, scope, *, through_union=False):
    """The identity on a variable that is disjoint from `Bot`, applied to `{}`."""
    a = g.choice([TOP, Record(g.label(), TOP), Arrow(TOP, TOP)])
    (x, param), y = type_parameter(g, scope, BOT), g.term_name()
    identity = node("Bot constraint", OPEN, "/\\%0. \\(%0 : %0) -> %0", param, y, x.name, y)
    instance = forms.type_application(g, scope, identity, Or(a, TOP) if through_union else a)
    return forms.application(instance, g.synthesize(scope, TOP, 0))
