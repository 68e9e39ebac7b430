"""Random types, and random derivations of declarative subtyping."""

import os
from random import Random

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from fip_lsp.calculus.shapes import bottom_like
from fip_lsp.calculus.substitution import abstract, forall, instantiate
from fip_lsp.calculus.types import BOOL, BOT, INT, STRING, TOP, And, Array, Arrow, Forall, Mu, Or, Record, Var
from tests.calculus.declarative import Proof, below_bot, distributed, refl, top_axiom, trans

LABELS = "lm"
SCALE = int(os.environ.get("FIP_THEOREM_SCALE", "1"))


def seeds(examples):
    """Sources of randomness like those of `seeded`, for a test that adds up what it finds."""
    return map(Random, range(examples * SCALE))


def seeded(examples):
    """Run a test on this many sources of randomness, the same ones each time. A long run scales it."""
    quick = settings(
        max_examples=examples * SCALE,
        derandomize=True,
        deadline=None,
        database=None,
        report_multiple_bugs=False,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    return lambda test: quick(given(random=st.randoms(use_true_random=True))(test))


class Types:
    """The paper's types. `added` brings arrays and recursive types, and `unions` brings unions."""

    def __init__(self, random, added=False, unions=False):
        self.random, self.added, self.unions = random, added, unions

    def chance(self, probability):
        return self.random.random() < probability

    def variable(self, delta):
        return Var(len(delta), BOT if self.chance(0.1) else self.type(1, delta))

    def delta(self):
        delta = ()
        while len(delta) < 3 and self.chance(0.6):
            delta += (self.variable(delta),)
        return delta

    def type(self, depth, delta=()):
        choose = self.random.choice
        if depth <= 0 or self.chance(0.15):
            return BOT if self.chance(0.04) else choose([INT, INT, BOOL, BOOL, STRING, TOP, *delta, *delta])

        def part():
            return self.type(depth - 1, delta)

        match choose("&&&>>{{∀" + "[μ" * self.added + "||" * self.unions):
            case "&":
                return And(part(), part())
            case "|":
                return Or(part(), part())
            case ">":
                return Arrow(part(), part())
            case "{":
                return Record(choose(LABELS), part())
            case "[":
                return Array(part())
            case "μ":
                x = Var(len(delta))
                return Mu(abstract(x, And(Record("l", part()), Record("m", choose([x, Arrow(x, INT)])))))
        x = self.variable(delta)
        return forall(x, self.type(depth - 1, (*delta, x)))

    def up(self, a, delta=(), depth=3):
        """A derivation of `a <: B`, for some `B`."""

        def again(b, context=delta):
            return self.up(b, context, depth - 1)

        if depth <= 0 or self.chance(0.1):
            return refl(a)
        if self.chance(0.2):
            first = again(a)
            return trans(first, again(first.b))
        if self.chance(0.2):
            left, right = again(a), again(a)
            return Proof("DS-and", a, And(left.b, right.b), (left, right))
        if self.chance(0.08):
            return Proof("DS-top", a, TOP)
        match a:
            case And():
                rule, part = self.random.choice([("DS-andl", a.left), ("DS-andr", a.right)])
                return distributed(a) or Proof(rule, a, part)
            case Arrow():
                param, result = self.down(a.param, delta), again(a.result)
                return Proof("DS-arrow", a, Arrow(param.a, result.b), (param, result))
            case Record():
                field = again(a.field)
                return Proof("DS-rcd", a, Record(a.label, field.b), (field,))
            case Forall():
                constraint = self.down(a.constraint, delta)
                x = Var(len(delta), constraint.a)
                body = again(instantiate(a, x), (*delta, x))
                return Proof("DS-all", a, forall(x, body.b), (constraint, body), x)
        if a is BOT:
            return Proof("DS-bot", a, self.type(2, delta))
        if a is not TOP:
            return refl(a)
        for x in delta:
            if bottom_like(x.constraint):
                return Proof("DS-topVar", TOP, x, (below_bot(x.constraint),))
        return top_axiom(self.type(1, delta))

    def down(self, b, delta=()):
        """A derivation of `A <: b`, for some `A`."""
        other = self.type(1, delta)
        left, right = Proof("DS-andl", And(b, other), b), Proof("DS-andr", And(other, b), b)
        return (
            Proof("DS-bot", BOT, b)
            if self.chance(0.05)
            else self.random.choice([refl(b), refl(b), left, right])
        )

    def supertype(self, a, delta=()):
        if self.unions and self.chance(0.25):
            arms = [self.supertype(a, delta), self.type(1, delta)]
            return Or(*self.random.sample(arms, 2))
        if self.added and self.chance(0.7):
            match a:
                case Array():
                    return Array(self.supertype(a.element, delta))
                case Record():
                    return Record(a.label, self.supertype(a.field, delta))
                case Arrow():
                    return Arrow(self.down(a.param, delta).a, self.supertype(a.result, delta))
                case And():
                    return And(self.supertype(a.right, delta), self.supertype(a.left, delta))
                case Or():
                    return Or(a.right, self.supertype(a.left, delta))
                case Mu(And(Record("l") as first)) if not first.loose:
                    return Mu(self.supertype(first, delta))
        return self.up(a, delta).b
