"""A short trace is a true account: on generated programs, each of its terms has the full reducer's result."""

import re
from collections import Counter

import pytest

from fip_lsp.calculus.failures import Failure
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.ide.paper.short.layout import WIDTH, short_text
from fip_lsp.ide.paper.short.recording import Recorder
from fip_lsp.ide.paper.short.sharing import SharingReducer
from fip_lsp.ide.paper.steps import unfolder
from fip_lsp.printing.types import fold_type
from fip_lsp.text.limits import LimitExceeded
from tests.calculus.observing import observed
from tests.calculus.random_choices import Choices
from tests.calculus.random_terms import Terms
from tests.calculus.random_types import seeds
from tests.generation.programs import generate
from tests.support import module_of, on_deep_stack

WORK = 2_000  # For the full reducer, which can take far longer than reduction by need.
SAMPLED_STEPS = 6


class Witness(Recorder):
    """Also keeps the whole core term behind each line."""

    def __init__(self, definition, program):
        super().__init__(SharingReducer(definition, 20 * WORK), program, 100, None)
        self.terms = []

    def before_step(self, rule):
        e = self.evaluator.focus
        for calculation in reversed(self.evaluator.calculations):
            for frame in reversed(calculation.frames):
                e = frame.plug(e)
        self.terms.append(e)
        super().before_step(rule)


def result(definition, e, a):
    """What the full reducer makes of `e`, or None if that is too much work."""
    try:
        return observed(Reducer(definition, WORK, fold_type), e, a)
    except Failure:
        return "fails"
    except LimitExceeded:
        return None


def compare(definition, program, a, tally):
    """Check the short trace of `program`."""
    expected, witness = result(definition, program, a), Witness(definition, program)
    trace = witness.record(a)
    text = short_text(trace, {})
    assert max(map(len, text.splitlines())) <= WIDTH
    if expected is None or (trace.stopped and "<fold>" in expected):  # It goes on into folds.
        return
    assert bool(trace.stopped) == (expected == "fails"), text
    # A stand-in lacks some of the casts that decide arms. The value is computed with them.
    terms = [] if witness.reducer.exact else witness.terms[:: 1 + len(witness.terms) // SAMPLED_STEPS]
    for e in terms if trace.stopped else [*terms, witness.evaluator.focus]:
        found = result(definition, e, a)
        assert found in (expected, None), text
        tally["terms"] += found is not None
    tally["programs"] += 1
    tally.update({rule for line in trace.lines for rule in line.rules})
    if not trace.stopped and not re.search("<fold>|<function>|<trait>", expected):
        assert _plain(trace.lines[-1].term) == _plain(expected), text
        tally["texts"] += 1


def _plain(value):
    return re.sub("[ ()]", "", value.replace("⊤", "{}"))


GENERATORS = {
    "the paper's": Terms,
    "added forms": lambda random: Terms(random, added=True, unions=random.random() < 0.5),
    "choices of arms": Choices,
}


@pytest.mark.parametrize("generator", GENERATORS)
def test_core_terms(generator):
    tally = Counter()
    for random in seeds(120):
        program, a = GENERATORS[generator](random).program()
        on_deep_stack(lambda: compare(Reducer().definition, program, a, tally))  # noqa: B023
    assert tally["programs"] > 90
    assert min(tally["terms"], 4 * tally["texts"]) > 150
    assert min(tally[rule] for rule in ("Step-papp", "Step-pproj", "Cast-mergel", "Cast-merger")) > 2


def test_programs():
    tally = Counter()

    def check(texts):
        main = module_of(texts.pop("main"), {f"{name}.fip": text for name, text in texts.items()})
        for item in main.items:
            if item.is_expression:
                checked = main.checked(item)
                compare(unfolder(main), checked.core, checked.type, tally)

    for random in seeds(25):
        program = generate(random.randrange(10**6))
        if not program.near_miss:
            on_deep_stack(lambda: check(program.texts()))  # noqa: B023
    assert tally["texts"] > 30
    assert min(tally[rule] for rule in ("Step-fix", "Step-let", "Step-prim", "Step-switch")) > 2
