"""Lambdas, named parameters, applications and recursion."""

from tests.generation import forms
from tests.generation.choices import require
from tests.generation.generator import checking_rule, synthesis_rule
from tests.generation.random_types import can_merge, disjoint_type, halves, named_parameters, random_type
from tests.generation.scope import variable
from tests.generation.tree import ATOM, OPEN, Name, joined, node
from tests.generation.types import (
    BOOL,
    DOUBLE,
    INT,
    And,
    Arrow,
    Record,
    conjuncts,
    has_distinct_labels,
    intersect,
    is_optional,
    made_of,
)


def parameter(g, scope, a, depth, *, expected=False):
    """A parameter of type `a`, and the scope under it. If that type is `expected`, it may go unwritten."""
    if made_of(a, Record) and has_distinct_labels(a) and g.chance(0.7):
        return _named(g, scope, a, depth, expected)
    name = g.term_name()
    if expected:
        return node("bare parameter", ATOM, "%0", name), scope.bind(name, a)
    return node("parameter", ATOM, "(%0 : %9)", name, g.write(scope, a)), scope.bind(name, a)


def _named(g, scope, a, depth, expected):
    parts = conjuncts(a)
    listed = g.some(parts) if expected else parts
    inner, params = scope.open(a), []
    for part in listed:
        if is_optional(part.result):  # A default sees only the outer scope.
            default = g.synthesize(scope, part.result.left, min(depth, 0))
            params.append(node("default", ATOM, "%0 = %9", part.label, default))
            inner = inner.bind(part.label, part.result.left)
        else:
            params.append(node("named parameter", ATOM, "%0 : %9", part.label, g.write(scope, part.result)))
    if len(listed) < len(parts):
        params.append(node("wildcard", ATOM, ".."))
    return joined("named parameters", ATOM, "{…}", "; ", params), inner


def argument(g, scope, a, depth):
    """An argument for a parameter of type `a`, which may leave out optional fields."""
    parts = conjuncts(a)
    given = [p for p in parts if not (isinstance(p, Record) and is_optional(p.result) and g.chance(0.5))]
    if len(given) == len(parts) or not (made_of(a, Record) and has_distinct_labels(a)):
        return g.check(scope, a, depth)
    return node("omitted argument", ATOM, "%0", g.synthesize(scope, intersect(given), depth))


@synthesis_rule(10, basic=True)
def lambda_(g, scope, goal, depth):
    require(isinstance(goal, Arrow))
    param, inner = parameter(g, scope, goal.param, depth)
    return node("lambda", OPEN, "\\%0 -> %9", param, g.synthesize(inner, goal.result, depth))


@checking_rule(8, basic=True)
def checked_lambda(g, scope, goal, depth):
    require(isinstance(goal, Arrow))
    param, inner = parameter(g, scope, goal.param, depth, expected=True)
    return node("lambda", OPEN, "\\%0 -> %9", param, g.check(inner, goal.result, depth))


@synthesis_rule(2.5)
def application(g, scope, goal, depth):
    a = named_parameters(g, scope) if g.chance(0.5) else random_type(g, scope, 1)
    return forms.application(g.synthesize(scope, Arrow(a, goal), depth), argument(g, scope, a, depth))


@synthesis_rule(0.7)
def named_application(g, scope, goal, depth):
    """A function whose annotation gives it named parameters, so that it needn't list them all."""
    a = Arrow(named_parameters(g, scope), goal)
    function = forms.annotation(g, scope, checked_lambda(g, scope, a, depth), a)
    return forms.application(function, argument(g, scope, a.param, depth))


@synthesis_rule(1)
def merged_application(g, scope, goal, depth):
    """Two functions with different parameters are applied together."""
    a = random_type(g, scope, 1)
    b, (left, right) = disjoint_type(g, scope, a), halves(g, goal)
    require(can_merge(left, right))
    functions = g.synthesize(scope, And(Arrow(a, left), Arrow(b, right)), depth)
    return forms.application(functions, g.synthesize(scope, And(a, b), depth))


def overloaded_lambda(g, scope, types):
    """A lambda that checks against `A -> A` for each of `types`."""
    x, y = g.term_name(), g.term_name()
    bodies = [variable(x), forms.let(y, variable(x), variable(y))]
    condition = g.synthesize(scope.hide(x), BOOL, 0)
    bodies.append(node("if", OPEN, "if %9 then %0 else %0", condition, x, x))
    if set(types) <= {INT, DOUBLE}:  # Zero is the number that equals its double, at either type.
        bodies += [node("operation", OPEN, "if %0 + %0 == %0 then %0 else %0 / %0 + %0", *[x] * 7)] * 3
    return node("overloaded lambda", OPEN, "\\%0 -> %9", x, g.choice(bodies))


@synthesis_rule(0.7)
def overloaded_application(g, scope, goal, depth):
    types = g.shuffled([goal, disjoint_type(g, scope, goal)])
    arrows = intersect([Arrow(a, a) for a in types])
    function = forms.annotation(g, scope, overloaded_lambda(g, scope, types), arrows)
    chosen = forms.annotation(g, scope, function, Arrow(goal, goal))
    return forms.application(chosen, g.check(scope, goal, depth))


@synthesis_rule(0.4)
def recursion(g, scope, goal, depth):
    f = g.term_name()
    n = g.term_name(unlike=[f])
    last = g.check(scope.hide(f).bind(n, INT), goal, depth)
    template = "letrec %0 (%0 : Int) : %9 = if %0 < 1 then %9 else %0 (%0 - 1) in %0 1"
    return node("letrec", OPEN, template, f, n, g.write(scope, goal), n, last, f, n, f)


@synthesis_rule(0.4)
def recursion_with_default(g, scope, goal, depth):
    """The default sees only the outer scope, where the function's name may mean something else."""
    f = g.term_name()
    n = g.pick(label for label in g.labels if label.text != f.text)
    outer = Name(f.text, f.kind, g.getrandbits(32))
    last = g.check(scope.hide(f).bind(n, INT), goal, depth)
    template = "letrec %0 {%0 = %0} : %9 = if %0 == 0 then %9 else %0 {%0 = 0} in %0 {}"
    e = node("letrec with a default", OPEN, template, f, n, outer, g.write(scope, goal), n, last, f, n, f)
    return forms.let(outer, g.synthesize(scope, INT, 0), e)
