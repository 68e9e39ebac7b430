"""Equality and printing of data, and strings as sequences."""

from tests.generation import forms
from tests.generation.choices import require
from tests.generation.generator import synthesis_rule
from tests.generation.random_types import random_type
from tests.generation.tree import OPERATION, node
from tests.generation.types import BOOL, INT, STRING, TOP, And, Array, Base, Or, Record


def is_comparable(a):
    """Whether `==` and `toString` surely take this type."""
    match a:
        case And() | Or():
            return is_comparable(a.left) and is_comparable(a.right)
        case Record() | Array():
            return is_comparable(a.result)
    return isinstance(a, Base) and a != TOP


@synthesis_rule(8)
def equality(g, scope, goal, depth):
    """Half of the comparisons are of a value with itself, since random values are seldom equal."""
    require(goal == BOOL)
    a = g.pick(a for a in [random_type(g, scope) for _ in range(6)] if is_comparable(a))
    name, operator = g.term_name(), g.choice(["==", "!="])
    value, other = g.synthesize(scope, a, depth), g.synthesize(scope.hide(name), a, depth - 1)
    compared = node("equality", OPERATION, f"%0 {operator} %2", name, g.choice([name, other]))
    return forms.let(name, value, compared)


@synthesis_rule(4)
def same_text(g, scope, goal, depth):
    """The text itself would depend on the labels' names and order, which other properties change."""
    require(goal == BOOL)
    a = g.pick(a for a in [random_type(g, scope) for _ in range(6)] if is_comparable(a))
    name = g.term_name()
    compared = node("text of data", OPERATION, "toString %0 == toString %0", name, name)
    return forms.let(name, g.synthesize(scope, a, depth), compared)


@synthesis_rule(2)
def string_operation(g, scope, goal, depth):
    require(goal in (INT, STRING))
    template = "#%1" if goal == INT else "toString (%1 !! 0)"
    return node("string operation", OPERATION, template, g.synthesize(scope, STRING, depth))
