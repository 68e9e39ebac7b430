"""Definitions that may be ambiguous. The checker may reject one, or else it must mean one thing."""

from dataclasses import replace

from tests.generation import forms
from tests.generation.items import observed, plain_definition
from tests.generation.observations import agreement
from tests.generation.random_types import base_type, disjoint_type, random_type, subtype, supertype
from tests.generation.rules.polymorphism import top_like_instance
from tests.generation.rules.sorts import Method, default_pattern, interface, tree
from tests.generation.rules.traits import SUPER
from tests.generation.scope import Binding, Signature, variable
from tests.generation.tree import ATOM, OPEN, node
from tests.generation.types import INT, TOP, And, Array, Arrow, Fix, Or, Record, Trait, Var


def _overlapping(g, scope):
    """Two types that share a part, often only once they are unfolded."""
    label, link = g.sample(g.labels, 2)
    shared, a = Record(label, base_type(g)), random_type(g, scope, 1)
    pairs = [
        lambda: (a, g.choice([subtype, supertype])(g, scope, a)),
        lambda: (Fix(shared, g.choice([None, link])), shared),
        lambda: (Fix(shared, link), Fix(Record(link, Fix(shared)))),
        lambda: (Fix(shared, link), Fix(Record(link, Fix(Record(link, Fix(shared)))))),
        lambda: (Or(a, disjoint_type(g, scope, a)), a),
        lambda: (Array(a), Array(disjoint_type(g, scope, a))),
    ]
    left, right = g.shuffled(g.choice(pairs)())
    wrap = g.choice([None, None, None, Record(g.label(), TOP), Arrow(INT, TOP)])
    return (replace(wrap, result=left), replace(wrap, result=right)) if wrap else (left, right)


def overlapping_merge(g, scope):
    a, b = _overlapping(g, scope)
    e = forms.merge(g.synthesize(scope, a, 1), g.synthesize(scope, b, 1))
    return observed(g, scope, plain_definition(g, e), And(a, b))


def overlapping_traits(g, scope):
    a, b = [Trait(TOP, Record(g.labels[0], each)) for each in _overlapping(g, scope)]
    e = forms.new(forms.merge(g.synthesize(scope, a, 1), g.synthesize(scope, b, 1)))
    return observed(g, scope, plain_definition(g, e), And(a.result, b.result))


def overlapping_type_argument(g, scope):
    a, b = _overlapping(g, scope)
    x, name = Var(g.type_name(), b), g.term_name()
    body = forms.merge(name, g.synthesize(scope.add(x).hide(name), b, 0))
    template = "/\\(%0 * %9). \\(%0 : %0) -> %9"
    function = node("type abstraction", OPEN, template, x.name, g.write(scope, b), name, x.name, body)
    e = forms.application(forms.type_application(g, scope, function, a), g.synthesize(scope, a, 0))
    return observed(g, scope, plain_definition(g, e), And(a, b))


def inherited_fold(g, scope):
    """A trait defines a field again that its parent has inside a fold."""
    part = Record(g.label(), base_type(g))
    a = Fix(part)

    def body(inner):
        return forms.record([forms.field(part.label, g.synthesize(inner, part.result, 0))])

    parent = forms.trait([forms.implements(g.write(scope, a))], body(scope))
    e = forms.new(forms.trait([forms.inherits(parent)], body(scope.hide(SUPER))))
    return observed(g, scope, plain_definition(g, e), And(a, part))


def biased_fold(g, scope):
    """The side with the `+` must win, also where one of the sides is a fold."""
    part = Record(g.label(), base_type(g))
    winner, loser = g.shuffled([Fix(part), part])
    first = plain_definition(g, g.synthesize(scope, winner, 0))
    name = first.children[0]
    scope = scope.hide(name)
    e = forms.merge(variable(name), g.synthesize(scope, loser, 0), "+,")
    sides = [forms.projection(side, part.label) for side in (e, variable(name))]
    return [(first, Binding(name)), (agreement(g, scope, *sides, part.result), None)]


def two_defaults(g, scope):
    signature = g.pick(scope.all(Signature))
    method = Method(signature, Record(g.label(), INT))
    body = forms.record([default_pattern(g, scope, method, 0) for _ in range(2)])
    language = forms.new(forms.trait([forms.implements(interface(g, scope, method))], body))
    call = forms.projection(tree(g, scope, signature, 1), method.record.label)
    return observed(g, scope, plain_definition(g, forms.open_(language, call)), INT)


def top_like_union(g, scope):
    return [(node("observation", ATOM, "%2", top_like_instance(g, scope, through_union=True)), None)]


def error_beside_warning(g, scope):
    """A field of the wrong type, next to a needless `override`."""
    (label, other), a = g.sample(g.labels, 2), base_type(g)
    wrong = forms.annotation(g, scope, g.synthesize(scope, disjoint_type(g, scope, a, 0), -2), a)
    members = forms.override(forms.field(other, g.synthesize(scope, INT, 0))), forms.field(label, wrong)
    e = forms.new(forms.merge(*[forms.trait([], forms.record([each])) for each in members]))
    return observed(g, scope, plain_definition(g, e), And(Record(other, INT), Record(label, a)))


NEAR_MISSES = {
    overlapping_merge: 6,
    overlapping_traits: 2,
    overlapping_type_argument: 2,
    inherited_fold: 1,
    biased_fold: 1,
    two_defaults: 2,
    top_like_union: 0.5,
    error_beside_warning: 2,
}
"""The makers, with their weights."""
