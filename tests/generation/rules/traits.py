"""Traits, inheritance and `new`.

Objects terminate because their fields come in two groups: the first doesn't use self, and the second uses
only the first.
"""

from tests.generation import forms
from tests.generation.choices import require
from tests.generation.generator import checking_rule, synthesis_rule
from tests.generation.random_types import halves, random_type, record_type
from tests.generation.rules.records import member
from tests.generation.scope import Binding, binding, variable
from tests.generation.tree import ATOM, Name, node
from tests.generation.types import (
    TOP,
    Record,
    Trait,
    conjuncts,
    fields,
    has_distinct_labels,
    intersect,
    made_of,
)

SUPER = Name("super", "fixed")


def self_clause(g, scope, name, a, *, bare=False):
    if bare:
        return node("bare self", ATOM, "[%0]", name)
    return node("self type", ATOM, "[%0 : %9]", name, g.write(scope, a))


def with_self(scope, name, a, usable):
    """The scope under a self of type `a`, which is opened. Only the labels of `usable` may be used."""
    projections = tuple((forms.projection(variable(name), label), b) for label, b in fields(usable).items())
    self = binding(name, a) if usable == a else Binding(name, projections)
    return scope.add(self).hide(*fields(a)).open(usable)


def _body(g, members):
    if len(members) > 1 and g.chance(0.25):
        return forms.merge(forms.record(members[:1]), forms.record(members[1:]))
    return forms.record(members)


def _trait(g, scope, goal, depth, *, bare):
    require(isinstance(goal, Trait))
    clauses, outside, inside, own, overridden = [], scope, scope, conjuncts(goal.result), []
    if goal.param != TOP or g.chance(0.2):
        name = g.term_name()
        clauses.append(self_clause(g, scope, name, goal.param, bare=bare))
        outside, inside = scope.hide(name), with_self(scope, name, goal.param, goal.param)
    later, interface = [], TOP
    if g.chance(0.4):
        interface = intersect(g.some(own))
        later.append(forms.implements(g.write(scope, interface)))
    if depth >= 0 and g.chance(0.6):
        own, overridden, inherited = _divide(g, scope, own)
        parent = g.synthesize(outside, Trait(g.choice([TOP, goal.param]), inherited), depth)
        later.append(forms.inherits(parent))
        # The language doesn't say which wins if the self, or one of its labels, is called `super`.
        contested = inside.meanings.get("super") is not scope.meanings.get("super")
        inside = inside.hide(SUPER) if contested else inside.bind(SUPER, inherited)
    elif g.chance(0.15):
        overridden = [own[0].label]  # A needless `override`, which has a quick fix.
    members = []
    for part in own:
        expected = has_distinct_labels(goal.result) and part in conjuncts(interface)
        e = member(g, inside, part, depth, expected=expected)
        members.append(forms.override(e) if part.label in overridden else e)
    return forms.trait(clauses + g.shuffled(later), _body(g, members))


def _divide(g, scope, parts):
    """The parts that a trait defines, the labels that it overrides, and the output of its parent."""
    own = g.some(parts)
    kept = [part for part in parts if part not in own]
    overridable = [part for part in own if part.label not in fields(intersect(kept))]
    replaced = list({part.label: part for part in overridable if not kept or g.chance(0.6)}.values())
    old = [part if g.chance(0.7) else Record(part.label, random_type(g, scope, 1)) for part in replaced]
    return own, [part.label for part in replaced], intersect(kept + old)


@synthesis_rule(12, basic=True)
def trait(g, scope, goal, depth):
    return _trait(g, scope, goal, depth, bare=False)


@checking_rule(8, basic=True)
def checked_trait(g, scope, goal, depth):
    return _trait(g, scope, goal, depth, bare=True)


@synthesis_rule(4)
def new(g, scope, goal, depth):
    require(made_of(goal, Record))
    return forms.new(g.synthesize(scope, Trait(TOP, goal), depth + 1))


@synthesis_rule(4)
def new_composition(g, scope, goal, depth):
    require(made_of(goal, Record))
    first, second = halves(g, goal)
    provider = g.synthesize(scope, Trait(TOP, first), depth)
    user = g.synthesize(scope, Trait(first, second), depth + 1)
    return forms.new(forms.merge(*g.shuffled([provider, user])))


@synthesis_rule(4)
def new_with_self(g, scope, goal, depth):
    """An object that uses its own fields."""
    require(made_of(goal, Record) and has_distinct_labels(goal) and len(conjuncts(goal)) > 1)
    (first, second), name, bare = halves(g, goal), g.term_name(), g.chance(0.4)
    members = [
        member(g, with_self(scope, name, goal, usable), part, depth, expected=bare)
        for group, usable in ((first, TOP), (second, first))
        for part in conjuncts(group)
    ]
    clauses = [self_clause(g, scope, name, goal, bare=bare)]
    if not bare:
        return forms.new(forms.trait(clauses, _body(g, members)))
    e = forms.trait([*clauses, forms.implements(g.write(scope, goal))], _body(g, members))
    t = g.term_name()  # Under a `let`, no expected type can reach the bare self.
    return forms.let(t, e, forms.new(t))


@synthesis_rule(2)
def forwarding(g, scope, goal, depth):
    require(made_of(goal, Record))
    self = record_type(g, scope)
    return forms.forwarding(g.synthesize(scope, Trait(self, goal), depth + 1), g.check(scope, self, depth))
