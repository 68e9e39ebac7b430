"""Wherever the reducer reaches a value, the fast evaluator gives the same one."""

import pytest

from fip_lsp.calculus.failures import Failure
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.compiler.definitions import Definition
from fip_lsp.printing.terms import show_term
from fip_lsp.runtime.top_level import show_value
from fip_lsp.text.limits import LimitExceeded
from tests.calculus.observing import observed, same_as_observed
from tests.calculus.random_choices import Choices
from tests.calculus.random_terms import Terms
from tests.calculus.random_types import seeds

GENERATORS = {
    "paper": Terms,
    "added": lambda random: Terms(random, added=True),
    "unions": lambda random: Terms(random, added=True, unions=True),
    "choices": Choices,
}


@pytest.mark.parametrize("forms", GENERATORS)
def test_the_fast_evaluator_agrees_with_the_reducer(forms):
    programs = [GENERATORS[forms](random).program() for random in seeds(250)]
    compared = 0
    for e, a in programs:
        try:
            expected = observed(Reducer(work=1_500), e, a)
        except (Failure, LimitExceeded):  # Some programs divide by zero, or loop.
            continue
        assert same_as_observed(show_value(Definition(e, {}), a, 10**6).text, expected), show_term(e)
        compared += 1
    assert compared >= 0.75 * len(programs)
