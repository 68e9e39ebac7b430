"""Wherever the paper's reducer reaches a value, the evaluator gives the same one."""

import pytest

from fip_lsp.calculus import terms as t
from fip_lsp.calculus.failures import Failure
from fip_lsp.calculus.literals import show_literal
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.calculus.shapes import arms, distribute, ordinary_parts, top_like, unfold
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import INT, And, Array, Base, Mu, Or
from fip_lsp.compiler import lifting
from fip_lsp.compiler.definitions import Definition
from fip_lsp.printing.terms import show_term
from fip_lsp.runtime.top_level import show_value
from fip_lsp.text.limits import LimitExceeded
from tests.calculus.random_choices import Choices
from tests.calculus.random_terms import Scope, Terms
from tests.calculus.random_types import seeds


class Partial(Terms):
    """Programs with failures in them, which only an evaluator that is too eager would reach."""

    def synthesize(self, scope, depth):
        e, a = super().synthesize(scope, depth)
        return (t.Prim("undefined", a, ()) if self.chance(0.06) else e), a

    def composed(self):
        """Records or functions that are cast into one, and then cast again."""
        form = self.random.choice("λΛl")
        e, a = self.merge(Scope(), 3, lambda: self.introduce(Scope(), self.random.randint(0, 3), form))
        joined = distribute(a)
        e, a = (t.Anno(e, joined), joined) if is_subtype(a, joined) else (e, a)
        return self.widen(Scope(), e, a)

    def observations(self, e, a, depth=4):
        """Terms of base types that look into `e`."""
        for part in ordinary_parts(a)[:6] if depth else ():
            cast = t.Anno(e, part)
            if isinstance(part, Base):
                yield cast, part
            elif isinstance(part, Array):
                first = t.Prim("!!", part.element, (cast, t.Lit(0, INT)))
                yield from self.observations(first, part.element, depth - 1)
            elif isinstance(part, Mu):
                yield from self.observations(t.Unfold(cast), unfold(part), depth - 1)
            elif isinstance(part, Or):
                cases = tuple((arm, t.Lit(number, INT)) for number, arm in enumerate(arms(part)))
                yield t.Anno(t.Switch(cast, "x", cases), INT), INT
            elif not top_like(part) and distribute(part):
                yield from self.observations(*self.use(Scope(), 1, cast, part), depth - 1)


class ProbedChoices(Choices):
    observations = Partial.observations


def reduced(e):
    """The value of `e`, or None if it fails or takes long."""
    reducer = Reducer(work=4_000)
    try:
        while step := reducer.step(e):
            e = step.after
    except (Failure, LimitExceeded, RecursionError):
        return None
    return e


def compare(terms, e, a):
    """Run both evaluators on the probes into `e`, and return how many of them the reducer finished.

    About half of a `Partial` program's probes fail or loop, so each test asserts how many it compared.
    """
    count = 0
    for probe, b in terms.observations(e, a):
        if value := reduced(probe):
            shown = show_value(Definition(probe, {}), b, 1000).text
            assert shown == show_literal(value.value, b), show_term(probe)
            count += 1
    return count


@pytest.mark.parametrize("forms", [{}, {"added": True}, {"added": True, "unions": True}], ids=str)
def test_random_programs(forms):
    sources = [Partial(random, **forms) for random in seeds(200)]
    assert sum(compare(terms, *terms.program()) for terms in sources) >= 180


def test_programs_in_which_casts_have_a_choice():
    sources = [ProbedChoices(random) for random in seeds(300)]
    assert sum(compare(terms, *terms.program()) for terms in sources) >= 500


@pytest.mark.parametrize("unions", [False, True])
def test_casts_of_casts(unions):
    count = 0
    for random in seeds(80):
        terms = Partial(random, added=True, unions=unions)
        e, a = terms.composed()
        b = terms.supertype(a)
        count += compare(terms, *((t.Anno(e, And(b, a)), And(b, a)) if is_subtype(a, b) else (e, a)))
    assert count >= 100


def test_moving_deep_terms_to_functions_changes_nothing(monkeypatch):
    count = 0
    for random in seeds(50):
        terms = Partial(random, added=True)
        monkeypatch.setattr(lifting, "MAX_NESTING", random.randint(0, 2))
        count += compare(terms, *terms.program())
    assert count >= 50
