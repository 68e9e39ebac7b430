"""Signatures with a sort: implement them with method patterns, compose them, and call a method on a tree."""

from typing import NamedTuple

from tests.generation import forms
from tests.generation.generator import synthesis_rule
from tests.generation.random_types import base_type
from tests.generation.rules.traits import SUPER, self_clause, with_self
from tests.generation.scope import Signature
from tests.generation.tree import APPLICATION, ATOM, OPEN, node
from tests.generation.types import TOP, Record, intersect


class Method(NamedTuple):
    """A method to implement for every constructor. It may call `needs` on the children and on self."""

    signature: Signature
    record: Record
    needs: object = TOP

    @property
    def node_type(self):
        return intersect([self.needs, self.record])


def interface(g, scope, method):
    name, output = method.signature.name, g.write(scope, method.record)
    if method.needs == TOP:
        return node("sort argument", APPLICATION, "%0<%9>", name, output)
    return node("dependency", APPLICATION, "%0<%9 => %9>", name, g.write(scope, method.needs), output)


def _self(g, scope, method):
    name = g.term_name()
    clause = self_clause(g, scope, name, method.node_type, bare=g.chance(0.6))
    return clause, with_self(scope, name, method.node_type, method.needs)


def _method_pattern(g, scope, method, constructor, depth):
    params = []
    for a in method.signature.constructors[constructor]:
        params.append(name := g.term_name(unlike=params))
        scope = scope.bind(name, a or method.node_type)
    head = node("method pattern", ATOM, "(%0" + " %0" * len(params) + ")", constructor, *params)
    if g.chance(0.3):
        clause, scope = _self(g, scope, method)
        head = node("pattern with self", ATOM, "%0@%0", clause, head)
    return _pattern(g, scope, head, method, depth)


def default_pattern(g, scope, method, depth):
    head = node("default pattern", ATOM, "_")
    if g.chance(0.5):
        clause, scope = _self(g, scope, method)
        head = node("default pattern with self", ATOM, "%0", clause)
    return _pattern(g, scope, head, method, depth)


def _pattern(g, scope, head, method, depth):
    body = g.synthesize(scope, method.record.result, depth)
    return node("pattern", ATOM, "%0.%0 = %9", head, method.record.label, body)


def _implementation(g, scope, method, depth, parent=None):
    """A trait that gives the method to every constructor. `parent` gives them other methods."""
    clauses = [forms.implements(interface(g, scope, method)), *([forms.inherits(parent)] if parent else [])]
    inner, constructors = scope.hide(SUPER) if parent else scope, list(method.signature.constructors)
    explicit = g.some(constructors)
    if not parent and depth >= 0 and g.chance(0.25):
        clauses.append(forms.inherits(_implementation(g, scope, method, -1)))
        patterns = [_method_pattern(g, scope.hide(SUPER), method, each, depth) for each in explicit]
        return forms.trait(clauses, forms.record([forms.override(pattern) for pattern in patterns]))
    patterns = [_method_pattern(g, inner, method, each, depth) for each in explicit]
    if explicit == constructors:
        return forms.trait(clauses, forms.record(patterns))
    default = default_pattern(g, inner, method, depth)
    if g.chance(0.15):
        return forms.trait(clauses, forms.merge(forms.record(patterns), forms.record([default])))
    return forms.trait(clauses, forms.record([*patterns, default]))


def tree(g, scope, signature, height):
    """Nested constructor calls."""
    constructor, params = g.pick(
        (name, params) for name, params in signature.constructors.items() if height or None not in params
    )
    arguments = [g.synthesize(scope, a, -1) if a else tree(g, scope, signature, height - 1) for a in params]
    # Always in brackets, since `new` is applied to the whole call.
    return node("constructor call", ATOM, "(%0" + " %1" * len(arguments) + ")", constructor, *arguments)


@synthesis_rule(2.5)
def method_call(g, scope, goal, depth):
    signature, (label, other) = g.pick(scope.all(Signature)), g.sample(g.labels, 2)
    main = Method(signature, Record(label, goal))
    if g.chance(0.3):
        provided, traits = main.record, _implementation(g, scope, main, depth)
    else:
        helper = Method(signature, Record(other, base_type(g)))
        main = main._replace(needs=g.choice([TOP, helper.record, helper.record]))
        provided = intersect([helper.record, main.record])
        first = _implementation(g, scope, helper, depth - 1)
        if g.chance(0.3):
            traits = _implementation(g, scope, main, depth, first)
        else:
            traits = forms.merge(first, _implementation(g, scope, main, depth))
    if g.chance(0.4):
        return forms.projection(_through_self(g, scope, signature, provided, traits), label)
    call = forms.projection(tree(g, scope, signature, 2), label)
    return forms.open_(forms.new(traits), call)


def _through_self(g, scope, signature, provided, traits):
    """A tree that a trait builds from the constructors of its self, whatever their sort stands for."""
    sort, self, label = g.type_name(unlike=[signature.name]), g.term_name(), g.label()
    body = forms.record([forms.field(label, tree(g, scope.hide(sort, self), signature, 2))])
    template = "/\\%0. trait [%0 : %0<%0>] => %0"
    user = node("family polymorphism", OPEN, template, sort, self, signature.name, sort, body)
    whole = forms.merge(forms.type_application(g, scope, user, provided), traits)
    return forms.projection(forms.new(whole), label)
