"""Evaluates expressions for their lenses. Each gets a short turn before any gets a long one."""

import time
from collections.abc import Callable
from typing import NamedTuple

from lsprotocol import types

from fip_lsp.analysis.jobs.job import Evaluate
from fip_lsp.analysis.jobs.outcomes import Cancelled, Crashed, Outcome, OutOfTime
from fip_lsp.analysis.results import MAX_VALUE, Result
from fip_lsp.ide.facade import Analysis
from fip_lsp.server.background.async_executor import AsyncExecutor
from fip_lsp.server.background.publisher import Publisher
from fip_lsp.server.protocol.language_server import Server
from fip_lsp.server.state.condition import Condition
from fip_lsp.server.state.documents import Document, Documents

FIRST_TURN = 0.04  # Seconds. Each further turn is longer by `GROWTH`, up to the budget.
GROWTH = 5
# For a client that must get the values with its answer, in seconds.
WAIT_FOR_FIRST_TURNS = 8.0
WAIT_FOR_SLOW_ITEMS = 1.5
WAIT_FOR_FEW_SLOW_ITEMS = 4.0  # If their budgets add up to at most half of it, so that all will end.


class _Round(NamedTuple):
    """A turn each for some expressions of one document, which have all had the same time."""

    document: Document
    revision: int | None
    results: dict[int, Result]  # By the item's index.
    tried: float
    budget: float


class Scheduler:
    def __init__(
        self,
        server: Server,
        analysis: Analysis,
        documents: Documents,
        publisher: Publisher,
        changed: Condition,
    ) -> None:
        self._server, self._analysis, self._documents = server, analysis, documents
        self._publisher, self._changed = publisher, changed
        self._budget = 1.0
        self._last_first_turn = 0.0  # When it ended.

    def set_budget(self, budget: float) -> None:
        if budget != self._budget:
            self._budget = budget
            self._analysis.forget_timeouts()

    def record(self, document: Document, index: int, outcome: Outcome) -> None:
        """Take the outcome of an item's current text to its lens and its diagnostics."""
        if self._analysis.record(document.file, index, outcome):
            self._server.refresh(types.WORKSPACE_CODE_LENS_REFRESH)
        self._publisher.note_outcome(document)

    async def wait_for_values(self, document: Document) -> None:
        """Wait for a document's values, but only briefly for the slow ones."""

        def all_due(are: Callable[[Result], object]) -> bool:
            is_known = document not in self._documents or self._publisher.is_published(document)
            return is_known and all(map(are, self._due(document).values()))

        await self._changed.until(lambda: all_due(lambda result: result.tried), WAIT_FOR_FIRST_TURNS)
        few = len(self._due(document)) * self._budget <= WAIT_FOR_FEW_SLOW_ITEMS / 2
        deadline = self._last_first_turn + (WAIT_FOR_FEW_SLOW_ITEMS if few else WAIT_FOR_SLOW_ITEMS)
        await self._changed.until(lambda: all_due(lambda _: False), max(0, deadline - time.monotonic()))

    async def run(self, executor: AsyncExecutor) -> None:
        """Evaluate for ever whatever is due."""
        with executor:
            while True:
                await self._changed.until(self._plan)
                planned = self._plan()
                assert planned
                await self._evaluate(executor, planned)

    def _due(self, document: Document) -> dict[int, Result]:
        """Return the expressions that need evaluating. There are none until the document is checked."""
        return self._analysis.unevaluated(document.file) if self._publisher.is_checked(document) else {}

    def _plan(self) -> _Round | None:
        """Choose the expressions that have had the least time."""
        due = {document: self._due(document) for document in self._documents}
        times = [(result.tried, each) for each, results in due.items() for result in results.values()]
        if not times:
            return None
        tried, document = min(times, key=lambda pair: pair[0])
        results = {index: result for index, result in due[document].items() if result.tried == tried}
        return _Round(document, self._analysis.revision(document.file), results, tried, self._budget)

    async def _evaluate(self, executor: AsyncExecutor, planned: _Round) -> None:
        is_alone = (
            planned.tried and len(self._due(planned.document)) == 1 and not self._due_elsewhere(planned)
        )
        turn = planned.budget if is_alone else min(planned.budget, planned.tried * GROWTH or FIRST_TURN)
        indices = iter(planned.results)

        def should_stop() -> object:
            has_newcomers = planned.tried and any(not each.tried for each in self._due_elsewhere(planned))
            return has_newcomers or self._is_outdated(planned)

        await executor.run_async(
            self._analysis.snapshot(planned.document.file),
            [Evaluate(index, MAX_VALUE) for index in planned.results],
            lambda outcome: self._take(planned, turn, next(indices), outcome),
            turn,
            should_stop,
        )

    def _is_outdated(self, planned: _Round) -> bool:
        now = self._analysis.revision(planned.document.file), self._budget
        return planned.document not in self._documents or now != (planned.revision, planned.budget)

    def _due_elsewhere(self, planned: _Round) -> list[Result]:
        others = (other for other in self._documents if other is not planned.document)
        return [result for other in others for result in self._due(other).values()]

    def _take(self, planned: _Round, turn: float, index: int, outcome: Outcome) -> None:
        """Act on the outcome of a turn: keep it, or have the expression tried again."""
        result = planned.results[index]
        if isinstance(outcome, Cancelled) or self._is_outdated(planned) or result.current:
            return
        if not planned.tried:
            self._last_first_turn = time.monotonic()
        if isinstance(outcome, OutOfTime) and turn < planned.budget:
            result.tried = turn
        elif isinstance(outcome, Crashed) and not result.crashed:  # The item may not be to blame.
            result.crashed = True
        else:
            self.record(planned.document, index, outcome)
        self._changed.notify()
