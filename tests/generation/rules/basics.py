"""Literals, operators, arrays, annotations, and the forms that bind a name or branch."""

from tests.generation import forms
from tests.generation.choices import require
from tests.generation.generator import checking_rule, synthesis_rule, two_mode_rule
from tests.generation.random_types import disjoint_type, random_type, record_type, subtype
from tests.generation.relations import lacks
from tests.generation.tree import APPLICATION, ATOM, OPEN, OPERATION, joined, node
from tests.generation.types import BOOL, DOUBLE, INT, STRING, TOP, UNIT, And, Array, Arrow, Record


@synthesis_rule(2, basic=True)
def literal(g, _scope, goal, _depth):
    require(goal in (INT, DOUBLE, STRING, BOOL, UNIT, TOP))
    n = next(g.numbers)
    texts = {INT: str(n), DOUBLE: f"{n}.5", STRING: f'"s{n}"', BOOL: g.choice(["true", "false"])}
    return node("literal", ATOM, (texts | {UNIT: "()", TOP: "{}"})[goal])


@synthesis_rule(6)
def operation(g, scope, goal, depth):
    require(goal in (INT, DOUBLE, STRING, BOOL))
    if goal == STRING and g.chance(0.4):
        return node("toString", APPLICATION, "toString %1", g.synthesize(scope, INT, depth))
    operator = g.choice({STRING: ["++"], BOOL: ["<"]}.get(goal, "+-*"))
    a = INT if goal == BOOL else goal
    left, right = g.synthesize(scope, a, depth - 1), g.synthesize(scope, a, depth + g.chance(0.3))
    if g.chance(0.2):  # Without its `let`, this operand would need brackets.
        name = g.term_name()
        right = forms.let(name, g.synthesize(scope, INT, -1), operation(g, scope.hide(name), a, -1))
    return node("operation", OPERATION, f"%2 {operator} %7", left, right)


@synthesis_rule(3)
def annotation(g, scope, goal, depth):
    return forms.annotation(g, scope, g.check(scope, goal, depth + 1), goal)


@checking_rule(4, basic=True)
def subsumption(g, scope, goal, depth):
    return g.synthesize(scope, subtype(g, scope, goal), depth)


def useful_type(g, scope, goal):
    """A type for a new variable, from which the goal can often be reached."""
    other = random_type(g, scope, 1)
    return g.choice([goal, other, other, Record(g.label(), goal), Arrow(other, goal)])


@two_mode_rule(3)
def let(g, scope, goal, depth, part):
    name, a = g.term_name(), useful_type(g, scope, goal)
    body = part(scope.bind(name, a), goal, depth + g.chance(0.5))
    if g.chance(0.7):
        return forms.let(name, g.synthesize(scope, a, depth), body)
    value = g.check(scope, a, depth)
    return node("typed let", OPEN, "let %0 : %9 = %9 in %9", name, g.write(scope, a), value, body)


@two_mode_rule(2)
def open_(g, scope, goal, depth, part):
    a = record_type(g, scope) if g.chance(0.5) else random_type(g, scope)
    if lacks(a, label := g.label()):
        a = And(a, Record(label, goal))
    return forms.open_(g.synthesize(scope, a, depth), part(scope.open(a), goal, depth))


@two_mode_rule(0.7)
def conditional(g, scope, goal, depth, part):
    branches = part(scope, goal, depth), part(scope, goal, depth - 1)
    return node("if", OPEN, "if %9 then %9 else %9", g.synthesize(scope, BOOL, 0), *g.shuffled(branches))


@synthesis_rule(3, basic=True)
def array(g, scope, goal, depth):
    require(isinstance(goal, Array))
    elements = [g.synthesize(scope, goal.result, depth) for _ in range(g.randint(1, 2))]
    return joined("array", ATOM, "[…]", "; ", elements)


@checking_rule(3, basic=True)
def checked_array(g, scope, goal, depth):
    require(isinstance(goal, Array))
    return joined("array", ATOM, "[…]", "; ", [g.check(scope, goal.result, depth) for _ in range(2)])


@synthesis_rule(1)
def projection(g, scope, goal, depth):
    a = Record(label := g.label(), goal)
    require(lacks(other := disjoint_type(g, scope, a), label))
    return forms.projection(g.synthesize(scope, g.choice([a, And(a, other)]), depth), label)
