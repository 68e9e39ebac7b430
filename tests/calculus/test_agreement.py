"""Wherever the reducer reaches a value, the fast evaluator gives the same one."""

import pytest
from hypothesis import assume, note

from fip_lsp.analysis.value_comparison import same_value
from fip_lsp.calculus.failures import Failure
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.printing.terms import show_term
from fip_lsp.runtime.evaluator import Definition, show_value
from fip_lsp.text.limits import TooComplex
from tests.calculus.observing import OneArm, TwoArms, observed
from tests.calculus.random_terms import Terms
from tests.calculus.random_types import seeded


@pytest.mark.parametrize("forms", [(), ("added",), ("added", "unions")], ids=["paper", "added", "unions"])
@seeded(250)
def test_the_fast_evaluator_agrees_with_the_reducer(forms, random):
    e, a = Terms(random, **dict.fromkeys(forms, True)).program()
    note(show_term(e))
    reducer = Reducer(work=1_500)
    reducer.casts = OneArm(reducer.spend)
    try:
        expected = observed(reducer, e, a)
    except (Failure, TooComplex, TwoArms):
        assume(False)
    assert same_value(show_value(Definition(e, {}), a, 10**6).text, expected)
