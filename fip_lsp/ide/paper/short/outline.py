"""Chooses which calculations to sum up in one step, so that a long trace reaches its end within the limit."""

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


class AtLimit(Exception):
    """An evaluation has taken all the steps that it may."""


class Outline(NamedTuple):
    """The calculations below `depth` are summed up, but for those that a failure leaves `unfinished`."""

    depth: int
    unfinished: frozenset[int]

    def sums_up(self, calculation: Calculation, depth: int) -> bool:
        return depth > self.depth and calculation.number not in self.unfinished


def outline(reducer: SharingReducer, program: Term, a: Type, limit: int) -> Outline | None:
    """Evaluate `program` to find an outline. None if it needs none, or if none would reach the end."""
    counter = _StepCounter(reducer, program, LOOKAHEAD * limit)
    try:
        with suppress(Failure, Endless):
            counter.evaluator.run(a)
    except (AtLimit, Stuck, LimitExceeded):
        return None
    if counter.total <= limit or counter.steps[0] + 2 * counter.calculations[1] > limit:
        return None
    depth, shown = 0, counter.steps[0]
    while (shown := shown + counter.steps[depth + 1]) + 2 * counter.calculations[depth + 2] <= limit // 4:
        depth += 1
    return Outline(depth, frozenset([each.number for each in counter.evaluator.calculations]))


class _StepCounter(NamingObserver):
    """Counts the steps, and the calculations that have any, by depth."""

    def __init__(self, reducer: SharingReducer, program: Term, limit: int) -> None:
        super().__init__(reducer, program)
        self.limit, self.total, self.depth = limit, 0, 0  # The depth is of the innermost one with a step.
        self.steps, self.calculations = Counter[int](), Counter[int]()

    def before_step(self, rule: str) -> None:
        self.depth = len(self.evaluator.calculations) - 1
        self.steps[self.depth] += 1
        self.total += 1
        if self.total > self.limit:
            raise AtLimit

    def end_calculation(self) -> bool:
        if self.depth < len(self.evaluator.calculations) - 1:
            return False
        self.calculations[self.depth] += 1
        self.depth -= 1
        return True
