"""Make an expression for a given type, by trying the rules in `rules/` in a random order.

A rule takes the generator, a scope, the goal type and the depth left for its parts. It returns a node, or
raises `DeadEnd` if it doesn't apply.
"""

from dataclasses import replace
from functools import wraps
from typing import NamedTuple

from tests.generation.choices import Choices, DeadEnd, require
from tests.generation.written_types import written

MAX_STEPS = 600  # For one item, however much it backtracks.


class Rule(NamedTuple):
    make: object
    weight: float
    basic: bool  # Whether it needs only parts of the goal, so that it can end the recursion.


_SYNTHESIS, _CHECKING = [], []


def _registrar(rules):
    def rule(weight, *, basic=False):
        def register(make):
            rules.append(Rule(make, weight, basic))
            rules.sort(key=lambda each: each.make.__name__)  # A seed mustn't depend on the order of imports.
            return make

        return register

    return rule


synthesis_rule = _registrar(_SYNTHESIS)
"""Registers a rule whose expression synthesizes just the goal, whatever type is expected of it."""

checking_rule = _registrar(_CHECKING)
"""Registers a rule whose expression needs the goal as its expected type."""


def two_mode_rule(weight):
    """Register a form that passes an expected type on. Its rule also takes the way to make those parts."""

    def register(make):
        synthesis_rule(weight)(wraps(make)(lambda g, *rest: make(g, *rest, g.synthesize)))
        checking_rule(weight / 4)(wraps(make)(lambda g, *rest: make(g, *rest, g.check)))
        return make

    return register


class Generator(Choices):
    steps = 0

    def synthesize(self, scope, goal, depth):
        return replace(self._by_any(_SYNTHESIS, scope, goal, depth), synthesizes=True)

    def check(self, scope, goal, depth):
        """An expression for a place where `goal` is expected."""
        if depth >= 0 and self.chance(0.7):
            try:
                return self._by_any(_CHECKING, scope, goal, depth)
            except DeadEnd:
                pass
        return self.synthesize(scope, goal, depth)

    def write(self, scope, a):
        return written(self, scope, a)

    def _by_any(self, rules, scope, goal, depth):
        self.steps += 1
        usable = [rule for rule in rules if depth > 0 or rule.basic]
        for rule in sorted(usable, key=lambda rule: self.expovariate(rule.weight)):
            require(self.steps < MAX_STEPS)
            try:
                e = rule.make(self, scope, goal, depth - 1)
            except DeadEnd:
                continue
            return e if e.type else replace(e, type=goal, scope=scope, seed=self.getrandbits(32))
        raise DeadEnd
