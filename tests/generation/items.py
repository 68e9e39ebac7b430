"""Top-level items. Each maker returns a list of items, paired with what they define, if anything."""

from tests.generation import forms
from tests.generation.observations import observations
from tests.generation.random_types import (
    base_type,
    disjoint_type,
    polymorphic_type,
    random_type,
    record_type,
    recursive_type,
)
from tests.generation.rules.functions import overloaded_lambda, parameter
from tests.generation.rules.interfaces import implementation
from tests.generation.rules.polymorphism import top_like_instance
from tests.generation.rules.records import difference_by_alias
from tests.generation.scope import Alias, Binding, Remover, Signature, binding, variable
from tests.generation.tree import ATOM, OPERATION, joined, node
from tests.generation.types import DOUBLE, INT, And, Arrow, Fix, Record, instantiate
from tests.generation.written_types import interface_body, type_parameter


def observed(g, scope, item, a):
    """The definition `item`, of type `a`, and some expressions that show its value."""
    name = item.children[0]
    shown = observations(g, scope.bind(name, a), variable(name), a)
    return [(item, binding(name, a)), *[(each, None) for each in shown]]


def plain_definition(g, e):
    return node("definition", ATOM, "%0 = %9", g.term_name("top-level"), e)


def definition(g, scope):
    a, depth = random_type(g, scope), g.choice([1, 2, 2, 3])
    if g.chance(0.5):
        return observed(g, scope, plain_definition(g, g.synthesize(scope, a, depth)), a)
    name = g.term_name("top-level")
    inner = scope.hide(name)  # A result type makes the definition recursive.
    if g.chance(0.5):
        item = node("result type", ATOM, "%0 : %9 = %9", name, g.write(scope, a), g.check(inner, a, depth))
        return observed(g, scope, item, a)
    b = random_type(g, scope, 1)
    param, inner = parameter(g, inner, b, 0)
    item = node("function", ATOM, "%0 %0 : %9 = %9", name, param, g.write(scope, a), g.check(inner, a, depth))
    return observed(g, scope, item, Arrow(b, a))


def polymorphic_definition(g, scope):
    name, a = g.term_name("top-level"), polymorphic_type(g, scope)
    x, type_param = type_parameter(g, scope, a.variable.constraint)
    arrow = instantiate(a, x)
    param, inner = parameter(g, scope.add(x), arrow.param, 0)
    body = g.synthesize(inner, arrow.result, 2)
    item = node("polymorphic definition", ATOM, "%0 %0 %0 = %9", name, type_param, param, body)
    return observed(g, scope, item, a)


def _alias(name, written, a):
    return node("alias", ATOM, "type %0 = %9", name, written), Alias(name, a)


def alias(g, scope):
    a = random_type(g, scope)
    return [_alias(g.type_name("top-level"), g.write(scope, a), a)]


def remover(g, scope):
    name, param, removed = g.type_name("top-level"), g.type_name(), Record(g.label(), base_type(g))
    written = g.write(scope.hide(param), removed)
    item = node("alias with a parameter", ATOM, "type %0 %0 = %0 \\ %0", name, param, param, written)
    meaning, a = Remover(name, removed), record_type(g, scope, 0)
    use = difference_by_alias(g, scope.add(meaning), a, 0)
    return [(item, meaning), (node("observation", ATOM, "%2", use), None)]


def _interface(g, scope, a, parent=None):
    name = g.type_name("top-level")
    body = interface_body(g, scope, name, a)
    if not parent:
        return node("interface", ATOM, "interface %0 %0", name, body), Alias(name, a)
    item = node("extends", ATOM, "interface %0 extends %0 %0", name, g.write(scope, parent), body)
    return item, Alias(name, And(parent, a))


def interface(g, scope):
    a = recursive_type(g, scope, 1)
    if g.chance(0.5):
        return [_interface(g, scope, a)]
    return [_interface(g, scope, a, disjoint_type(g, scope, a, 0, g.choice([recursive_type, record_type])))]


def repeated_field(g, scope):
    """An interface that repeats a field of its parent, and an object that implements it."""
    shared, own = [Record(label, base_type(g)) for label in g.sample(g.labels, 2)]
    a, b = Fix(shared), Fix(And(shared, own))
    scope = scope.add((parent := _interface(g, scope, a))[1])
    scope = scope.add((child := _interface(g, scope, b, a))[1])
    e = node("repeated field", ATOM, "%0", implementation(g, scope, And(a, b), 0))
    (item, meaning), *shown = observed(g, scope, plain_definition(g, e), And(a, b))
    # The child's type has overlapping conjuncts, so it must not become a goal.
    return [parent, (child[0], Binding(child[1].name)), (item, Binding(meaning.name)), *shown]


def _constructor_types(g, scope, sort, constructors):
    members = []
    for constructor, params in constructors.items():
        types = [g.write(scope.hide(sort), a) if a else sort for a in params]
        template = "%0 : " + "%3 -> " * len(types) + "%0"
        members.append(node("constructor", ATOM, template, constructor, *types, sort))
    return joined("record type", ATOM, "{…}", "; ", members)


def _constructor_params(g):
    return g.choice([[], [None], [None, None], [INT, None]])


def signature(g, scope):
    name, sort = g.type_name("top-level"), g.type_name()
    leaf, *others = g.sample(g.constructors, g.randint(2, 3))
    constructors = {leaf: [base_type(g)]} | {other: _constructor_params(g) for other in others}
    body = _constructor_types(g, scope, sort, constructors)
    return [(node("signature", ATOM, "type %0<%0> = %0", name, sort, body), Signature(name, constructors))]


def extended_signature(g, scope):
    """A signature that passes its sort on to another, and adds a constructor."""
    parent = g.pick(scope.all(Signature))
    name, sort = g.type_name("top-level"), g.type_name(unlike=[parent.name])
    own = {g.pick(each for each in g.constructors if each not in parent.constructors): _constructor_params(g)}
    body = _constructor_types(g, scope, sort, own)
    item = node("extended signature", ATOM, "type %0<%0> = %0<%0> & %0", name, sort, parent.name, sort, body)
    return [(item, Signature(name, parent.constructors | own))]


def overloaded_definition(g, scope):
    """A lambda that is checked against two arrows, whose parameter types may have the same name."""
    types, items, arrows = g.shuffled([INT, DOUBLE]), [], []
    for a in types:
        name = g.type_name("top-level", unlike=arrows)
        arrow = g.type_name("top-level", unlike=arrows)
        items.append(_alias(name, g.write(scope, a), a))
        items.append(_alias(arrow, node("function type", OPERATION, "%0 -> %0", name, name), Arrow(a, a)))
        scope = scope.add(*[meaning for _, meaning in items])
        arrows.append(arrow)
    name = g.term_name("top-level")
    e = overloaded_lambda(g, scope.hide(name), types)
    item = node("result type", ATOM, "%0 : %0 & %0 = %9", name, *arrows, e)
    return items + observed(g, scope, item, And(*[Arrow(a, a) for a in types]))


def top_like(g, scope):
    e = forms.merge(top_like_instance(g, scope), g.synthesize(scope, INT, 0))
    return [(node("observation", ATOM, "%2", forms.annotation(g, scope, e, INT)), None)]


TYPE_ITEMS = {alias: 3, interface: 3, signature: 4, extended_signature: 6, remover: 1}
TERM_ITEMS = {
    definition: 40,
    polymorphic_definition: 3,
    repeated_field: 0.5,
    overloaded_definition: 1,
    top_like: 0.5,
}
"""The makers, with their weights."""
