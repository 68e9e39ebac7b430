"""Evaluates expressions for their lenses. Each gets a short attempt before any gets a long one."""

import time
from collections import deque
from typing import NamedTuple

from lsprotocol import types

from fip_lsp.analysis.jobs.job import Evaluate
from fip_lsp.analysis.jobs.outcomes import Cancelled, Crashed, Outcome, OutOfTime
from fip_lsp.analysis.results import MAX_LENS_VALUE_LENGTH
from fip_lsp.ide.facade import Analysis
from fip_lsp.server.background.async_executor import AsyncExecutor
from fip_lsp.server.background.condition import Condition
from fip_lsp.server.background.publisher import Publisher
from fip_lsp.server.protocol.language_server import Server
from fip_lsp.server.state.documents import Document, Documents
from fip_lsp.server.state.settings import Settings

FIRST_ATTEMPT = 0.04  # Seconds. Each further attempt is longer by `GROWTH`, up to the budget.
GROWTH = 5
# For a client that must get the values with its answer, in seconds.
WAIT_FOR_FIRST_ATTEMPTS = 8.0
WAIT_FOR_SLOW_ITEMS = 1.5
WAIT_FOR_FEW_SLOW_ITEMS = 4.0  # If their budgets add up to at most half of it, so that all will end.


class _Round(NamedTuple):
    """An attempt each at some expressions of one document, which have all had the same time so far."""

    document: Document
    revision: int | None
    indices: list[int]
    had: float  # Seconds. It is 0 for a first attempt.
    budget: float


class LensEvaluator:
    """Chooses which expressions to evaluate next and for how long, and records their outcomes."""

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
        self._budget = Settings().budget
        self._last_first_attempt = 0.0  # When it ended.

    def set_budget(self, budget: float) -> None:
        if budget != self._budget:
            self._budget = budget
            self._analysis.forget_timeouts()

    def record(self, document: Document, index: int, outcome: Outcome) -> None:
        """Take the outcome of an item's current text to its lens and its diagnostics."""
        if self._analysis.record(document.file, index, outcome):
            self._server.refresh(types.WORKSPACE_CODE_LENS_REFRESH)
        self._publisher.note_outcome(document)

    def stop(self) -> None:
        """Give up on the expressions that have no value yet, until they or what they use change."""
        for document in self._documents:
            for index in self._due(document):
                self.record(document, index, Cancelled())

    async def wait_for_values(self, document: Document) -> None:
        """Wait for a document's values, but only briefly for the slow ones."""

        def is_known() -> bool:
            return document not in self._documents or self._publisher.is_published(document)

        await self._changed.until(  # Each expression that is still due has had a first attempt.
            lambda: is_known() and all(self._due(document).values()), WAIT_FOR_FIRST_ATTEMPTS
        )
        few = len(self._due(document)) * self._budget <= WAIT_FOR_FEW_SLOW_ITEMS / 2
        deadline = self._last_first_attempt + (WAIT_FOR_FEW_SLOW_ITEMS if few else WAIT_FOR_SLOW_ITEMS)
        await self._changed.until(
            lambda: is_known() and not self._due(document), max(0, deadline - time.monotonic())
        )

    async def evaluate_next(self, executor: AsyncExecutor) -> None:
        """Wait until some expressions are due, and make one attempt at each.

        Meanwhile the worker checks a newly opened document, at the same time as the server does.
        """
        executor.start()  # Ahead of need, also after a job has ended its worker.
        await self._changed.until(lambda: self._plan() or self._publisher.opening)
        planned, opening, self._publisher.opening = self._plan(), self._publisher.opening, None
        if planned is None:
            assert opening
            executor.preload(opening)
            return
        # The only expression that is due holds up no other, so its second attempt gets the whole budget.
        is_alone = planned.had and len(self._due(planned.document)) == 1 and not self._due_elsewhere(planned)
        seconds = planned.budget if is_alone else min(planned.budget, planned.had * GROWTH or FIRST_ATTEMPT)
        indices = deque(planned.indices)  # Those without an outcome yet.

        def is_needless() -> object:
            """Whether `stop` or a command has given the remaining expressions their outcomes."""
            return indices and all(self._analysis.is_evaluated(planned.document.file, i) for i in indices)

        def should_stop() -> object:
            has_newcomers = planned.had and not all(self._due_elsewhere(planned))
            return has_newcomers or self._is_outdated(planned) or is_needless()

        await executor.run(
            self._analysis.snapshot(planned.document.file),
            [Evaluate(index, MAX_LENS_VALUE_LENGTH) for index in planned.indices],
            lambda outcome: self._take(planned, indices.popleft(), outcome),
            seconds,
            should_stop,
        )

    def _due(self, document: Document) -> dict[int, float]:
        """Return the time so far of each expression that needs evaluating, once the document is checked."""
        return self._analysis.unevaluated(document.file) if self._publisher.is_checked(document) else {}

    def _plan(self) -> _Round | None:
        """Choose the expressions that have had the least time."""
        due = {document: self._due(document) for document in self._documents}
        times = [(had, document) for document, of_document in due.items() for had in of_document.values()]
        if not times:
            return None
        least, document = min(times, key=lambda pair: pair[0])
        indices = [index for index, had in due[document].items() if had == least]
        return _Round(document, self._analysis.revision(document.file), indices, least, self._budget)

    def _is_outdated(self, planned: _Round) -> bool:
        now = self._analysis.revision(planned.document.file), self._budget
        return planned.document not in self._documents or now != (planned.revision, planned.budget)

    def _due_elsewhere(self, planned: _Round) -> list[float]:
        others = (other for other in self._documents if other is not planned.document)
        return [had for other in others for had in self._due(other).values()]

    def _take(self, planned: _Round, index: int, outcome: Outcome) -> None:
        """Act on the outcome of an attempt: keep it, or have the expression tried again."""
        analysis, file = self._analysis, planned.document.file
        if isinstance(outcome, Cancelled) or self._is_outdated(planned) or analysis.is_evaluated(file, index):
            return
        if not planned.had:
            self._last_first_attempt = time.monotonic()
        may_retry = isinstance(outcome, Crashed) or (
            isinstance(outcome, OutOfTime) and outcome.seconds < planned.budget
        )
        if not (may_retry and analysis.postpone(file, index, outcome)):
            self.record(planned.document, index, outcome)
        self._changed.notify()
