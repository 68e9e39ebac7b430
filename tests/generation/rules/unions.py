"""Values of union types, and `switch`."""

from tests.generation import forms
from tests.generation.choices import require
from tests.generation.generator import synthesis_rule, two_mode_rule
from tests.generation.random_types import base_type, disjoint_type, subtype, union_type
from tests.generation.tree import ATOM, OPEN, node
from tests.generation.types import And, Arrow, Base, Or, arms


@synthesis_rule(8, basic=True)
def injection(g, scope, goal, depth):
    require(isinstance(goal, Or))
    return forms.annotation(g, scope, g.synthesize(scope, subtype(g, scope, goal), depth), goal)


def _switch(g, scope, subject, a, goal, depth, part):
    name, cases = g.term_name(), []
    for arm in g.shuffled(arms(a)):
        body = part(scope.bind(name, arm), goal, depth)
        cases.append(node("case", ATOM, "case %3 => %3", g.write(scope, arm), body))
    return node("switch", OPEN, "switch %2 as %0" + " %0" * len(cases), subject, name, *cases)


@two_mode_rule(1.5)
def switch(g, scope, goal, depth, part):
    a = union_type(g, scope, 1)
    return _switch(g, scope, g.synthesize(scope, a, depth), a, goal, depth, part)


@synthesis_rule(1.2)
def union_parameter(g, scope, goal, depth):
    """A function on a union, cast to an arrow for each arm, and applied to a value that has both."""
    require(isinstance(goal, Base))
    a, x = base_type(g), g.term_name()
    b = disjoint_type(g, scope, a, 0)
    body = _switch(g, scope.bind(x, Or(a, b)), x, Or(a, b), goal, depth, g.synthesize)
    function = node("union parameter", OPEN, "\\(%0 : %9) -> %9", x, g.write(scope, Or(a, b)), body)
    arrows = g.choice([And(Arrow(a, goal), Arrow(b, goal)), Arrow(b, goal)])
    e = forms.application(forms.annotation(g, scope, function, arrows), g.synthesize(scope, And(a, b), 0))
    return forms.annotation(g, scope, e, goal)
