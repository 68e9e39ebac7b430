"""Expression items that show what a definition holds, as data that every evaluator prints alike."""

from tests.generation import forms
from tests.generation.rules.uses import eliminations
from tests.generation.tree import ATOM, OPEN, OPERATION, node
from tests.generation.types import Base, Fix, Or, arms, conjuncts, fields, is_data, mentions

EXPRESSIONS = ("observation", "agreement")
"""The constructs of expression items. The value of an agreement must be `true`."""


def observations(g, scope, e, a):
    shown = _shown(g, scope, e, a, 4)
    items = [node("observation", ATOM, "%2", each) for each in g.sample(shown, min(len(shown), 4))]
    return items + _agreements(g, scope, e, a)[:2]


def _shown(g, scope, e, a, most_steps):
    if is_data(a):
        return [e]
    if not most_steps:
        return []
    found = []
    for step, b in eliminations(g, scope, a):
        found += _shown(g, scope, step(e, -1), b, most_steps - 1)
    for part in conjuncts(a):
        if isinstance(part, Base):
            found.append(forms.annotation(g, scope, e, part))
        elif isinstance(part, Or):
            found.append(_switch(g, scope, forms.annotation(g, scope, e, part), part, most_steps - 1))
    return found


def _switch(g, scope, e, a, most_steps):
    name, cases = g.term_name(), []
    for index, arm in enumerate(arms(a)):
        inside = _shown(g, scope.hide(name), name, arm, most_steps)[:1]
        text = " ++ toString %1" if inside and isinstance(arm, Base) and arm.name != "()" else ""
        children = [g.write(scope, arm), *inside[: bool(text)]]
        cases.append(node("case", ATOM, f'case %3 => "arm {index} "{text}', *children))
    return node("switch", OPEN, "switch %2 as %0" + " %0" * len(cases), e, name, *cases)


def agreement(g, scope, left, right, a):
    """An item that says that two expressions have one value of the base type `a`."""
    sides = [forms.annotation(g, scope, side, a) for side in (left, right)]
    return node("agreement", OPERATION, "%0 == %0", *sides)


def _agreements(g, scope, e, a):
    """A field is the same whether or not the value is first cast to a part that has it."""
    parts = conjuncts(a) if len(conjuncts(a)) > 1 and mentions(a, Fix) else []
    found = []
    for part in g.shuffled(parts):
        sides = e, forms.annotation(g, scope, e, part)
        for label, b in fields(part).items():
            if isinstance(b, Base):
                found.append(agreement(g, scope, *[forms.projection(side, label) for side in sides], b))
    return found
