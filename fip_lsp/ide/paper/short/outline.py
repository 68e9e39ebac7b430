"""Chooses which steps to sum up in one, so that a long trace reaches its end within the limit."""

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from fip_lsp.calculus.failures import Failure, Stuck
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import Type
from fip_lsp.ide.paper.short.evaluation import Calculation, Endless
from fip_lsp.ide.paper.short.naming import NamingObserver
from fip_lsp.ide.paper.short.sharing import SharingReducer
from fip_lsp.text.limits import LimitExceeded

LOOKAHEAD = 10
"""How many times the limit of steps a program may take, to be shown in outline."""

_LAST_STEPS = 5  # Of the outermost term, which are shown after a gap.


class AtLimit(Exception):
    """An evaluation has taken all the steps that it may."""


class Outline(NamedTuple):
    """The calculations below `depth` are summed up, but for those that a failure leaves `unfinished`.

    So are the steps whose numbers are in `gap`, which starts and stops in the outermost term.
    """

    depth: int
    unfinished: frozenset[int]
    gap: range = range(0)

    def sums_up(self, calculation: Calculation, depth: int) -> bool:
        return depth > self.depth and calculation.number not in self.unfinished


def outline(reducer: SharingReducer, program: Term, a: Type, limit: int) -> Outline | None:
    """Evaluate `program` to find an outline. None if it needs none, or if it takes too long."""
    counter = _StepCounter(reducer, program, LOOKAHEAD * limit)
    try:
        with suppress(Failure, Endless):
            counter.evaluator.run(a)
    except (AtLimit, Stuck, LimitExceeded):
        return None
    if counter.evaluator.steps <= limit:
        return None
    unfinished = frozenset([each.number for each in counter.evaluator.calculations])
    if counter.steps[0] + 2 * counter.calculations[1] > limit:
        outermost = counter.outermost
        first, last = limit // 8, len(outermost) - min(_LAST_STEPS, 1 + limit // 8)
        return Outline(0, unfinished, range(outermost[first], outermost[last])) if first + 1 < last else None
    depth, shown = 0, counter.steps[0]
    while (shown := shown + counter.steps[depth + 1]) + 2 * counter.calculations[depth + 2] <= limit // 4:
        depth += 1
    return Outline(depth, unfinished)


class _StepCounter(NamingObserver):
    """Counts the steps, and the calculations that have any, by depth."""

    def __init__(self, reducer: SharingReducer, program: Term, limit: int) -> None:
        super().__init__(reducer, program)
        self.limit = limit
        self.outermost: list[int] = []  # The numbers of the steps at depth 0.
        self.steps, self.calculations = Counter[int](), Counter[int]()

    def before_step(self, rule: str) -> None:
        if self.evaluator.steps >= self.limit:
            raise AtLimit
        depth = len(self.evaluator.calculations) - 1
        self.steps[depth] += 1
        if not depth:
            self.outermost.append(self.evaluator.steps)

    def end_calculation(self) -> None:
        self.calculations[len(self.evaluator.calculations) - 1] += 1
