"""Use a name in scope, by projecting, applying and instantiating it until it has the goal's type."""

from functools import partial

from tests.generation import forms
from tests.generation.generator import synthesis_rule
from tests.generation.relations import is_disjoint, is_same, is_subtype
from tests.generation.rules.functions import argument
from tests.generation.scope import Binding
from tests.generation.tree import OPERATION, node
from tests.generation.types import (
    BOOL,
    INT,
    STRING,
    Array,
    Arrow,
    Forall,
    Trait,
    conjuncts,
    fields,
    instantiate,
)


@synthesis_rule(9, basic=True)
def use(g, scope, goal, depth):
    uses = [each for binding in scope.all(Binding) for each in binding.uses]
    most_steps = 3 if depth >= -1 else 0  # An argument could otherwise need an argument, without end.
    routes = [(e, *route) for e, a in uses for route in _routes(g, scope, a, goal, most_steps)]
    e, steps, a = g.pick(routes[-4:] if g.chance(0.6) else routes)
    for step in steps:
        e = step(e, min(depth, 0) - 1)
    return e if is_same(a, goal) else forms.annotation(g, scope, e, goal)


def _routes(g, scope, a, goal, most_steps):
    """Each sequence of steps from `a` to a subtype of `goal`, with that subtype."""
    if is_subtype(a, goal):
        yield (), a
    elif most_steps:
        for step, b in eliminations(g, scope, a):
            for steps, c in _routes(g, scope, b, goal, most_steps - 1):
                yield (step, *steps), c


def eliminations(g, scope, a):
    """Each way to take apart a value of type `a`: a function of an expression and a depth, and its type."""
    for label, b in fields(a).items():
        yield (lambda e, _depth, label=label: forms.projection(e, label)), b
    for part in conjuncts(a):
        step = partial(_eliminate, g, scope, a, part)
        if isinstance(part, Arrow | Trait | Array):
            yield step, part.result
        elif isinstance(part, Forall):
            for b in [b for b in (INT, STRING, BOOL) if is_disjoint(b, part.variable.constraint)][:1]:
                yield partial(step, type_argument=b), instantiate(part, b)


def _eliminate(g, scope, a, part, e, depth, type_argument=None):
    if part != a:
        e = forms.annotation(g, scope, e, part)
    match part:
        case Arrow():
            return forms.application(e, argument(g, scope, part.param, depth))
        case Trait():
            return forms.forwarding(e, g.check(scope, part.param, depth))
        case Array():
            return node("index", OPERATION, "%2 !! 0", e)
    return forms.type_application(g, scope, e, type_argument)
