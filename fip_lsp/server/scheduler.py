"""Evaluating the open files' expressions in the worker. Each gets a short turn before any gets a long one."""

import asyncio
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from fip_lsp.analysis.module import Item
from fip_lsp.analysis.worker.client import Worker
from fip_lsp.analysis.worker.outcomes import Cancelled, Crashed, Outcome, OutOfTime
from fip_lsp.analysis.worker.snapshot import snapshot_of
from fip_lsp.server.documents import Document, Documents
from fip_lsp.server.publisher import Publisher
from fip_lsp.server.pulse import Pulse
from fip_lsp.server.results import MAX_VALUE, Results

FIRST_TURN = 0.04  # Seconds. Each further turn is longer by `GROWTH`, up to the budget.
GROWTH = 5
# For a client that must get the values with its answer, in seconds.
WAIT_FOR_FIRST_TURNS = 8.0
WAIT_FOR_SLOW_ITEMS = 1.5
WAIT_FOR_FEW_SLOW_ITEMS = 4.0  # If their budgets add up to at most half of it, so that all will end.


class _Round(NamedTuple):
    document: Document
    revision: int
    items: list[Item]
    tried: float
    budget: float


class Scheduler:
    def __init__(
        self,
        documents: Documents,
        results: Results,
        publisher: Publisher,
        pulse: Pulse,
        announce: Callable[[Document, Item, Outcome], None],
    ) -> None:
        self._documents, self._results, self._publisher, self._pulse = documents, results, publisher, pulse
        self._announce = announce
        self._budget = 1.0
        self._expressions: dict[Document, tuple[int, list[Item]]] = {}
        self._slow_since = 0.0  # When the last first turn ended.

    def set_budget(self, budget: float) -> None:
        if budget != self._budget:
            self._budget = budget
            self._results.forget_timeouts()

    async def settle(self, document: Document) -> None:
        """Wait for a document's values, but only briefly for the slow ones."""

        def has_tried(every: Callable[[Item], object]) -> bool:
            if document not in self._documents:
                return True
            return self._publisher.is_checked(document) and all(map(every, self._due(document)))

        await self._pulse.until(
            lambda: has_tried(lambda item: self._results.of(item).tried), WAIT_FOR_FIRST_TURNS
        )
        slow = (
            len(self._due(document))
            if document in self._documents and self._publisher.is_checked(document)
            else 0
        )
        few = slow * self._budget <= WAIT_FOR_FEW_SLOW_ITEMS / 2
        left = self._slow_since + (WAIT_FOR_FEW_SLOW_ITEMS if few else WAIT_FOR_SLOW_ITEMS) - time.monotonic()
        await self._pulse.until(lambda: has_tried(lambda _: False), max(0, left))

    async def run(self) -> None:
        with Worker() as worker:
            while True:
                await self._pulse.until(self._plan)
                planned = self._plan()
                assert planned
                await self._evaluate(worker, planned)

    def _due(self, document: Document) -> list[Item]:
        """The expressions of a checked document that may run and have no current outcome."""
        module = self._documents.workspace.modules[document.file]
        revision, expressions = self._expressions.get(document, (None, []))
        if revision != module.revision:
            expressions = [item for item in module.items if item.is_expression and item.sound]
            self._expressions = {
                key: kept for key, kept in self._expressions.items() if key in self._documents
            }
            self._expressions[document] = module.revision, expressions
        return [item for item in expressions if not item.stale and not self._results.of(item).current]

    def _plan(self) -> _Round | None:
        """The items that have had the least time, of one document."""
        due = {each: self._due(each) for each in self._documents if self._publisher.is_checked(each)}
        times = [(self._results.of(item).tried, each) for each, items in due.items() for item in items]
        if not times:
            return None
        tried, document = min(times, key=lambda pair: pair[0])
        items = [item for item in due[document] if self._results.of(item).tried == tried]
        return _Round(document, items[0].module.revision, items, tried, self._budget)

    async def _evaluate(self, worker: Worker, planned: _Round) -> None:
        alone = (
            planned.tried and self._due(planned.document) == planned.items[:1] and not self._rival(planned)
        )
        turn = planned.budget if alone else min(planned.budget, planned.tried * GROWTH or FIRST_TURN)
        items = {item.index: item for item in planned.items}
        loop, cancel = asyncio.get_running_loop(), threading.Event()

        def arrived(index: int, outcome: Outcome) -> None:
            if not isinstance(outcome, Cancelled):
                loop.call_soon_threadsafe(self._take, planned, turn, items[index], outcome)

        snapshot = snapshot_of(planned.items[0].module)
        job = loop.run_in_executor(
            None,
            lambda: worker.evaluate(
                snapshot, [*items], budget=turn, limit=MAX_VALUE, on_outcome=arrived, cancel=cancel
            ),
        )
        job.add_done_callback(lambda _: self._pulse.beat())
        await self._pulse.until(
            lambda: (
                job.done() or self._is_stale(planned) or (planned.tried and self._rival(planned, urgent=True))
            )
        )
        cancel.set()
        await job

    def _is_stale(self, planned: _Round) -> bool:
        module = self._documents.workspace.modules.get(planned.document.file)
        current = planned.document in self._documents and module and module.revision == planned.revision
        return not current or planned.budget != self._budget

    def _rival(self, planned: _Round, *, urgent: bool = False) -> bool:
        """Whether another document has items to run or, if `urgent`, some that have had no turn yet."""
        return any(
            not (urgent and self._results.of(item).tried)
            for other in self._documents
            if other is not planned.document and self._publisher.is_checked(other)
            for item in self._due(other)
        )

    def _take(self, planned: _Round, turn: float, item: Item, outcome: Outcome) -> None:
        if self._is_stale(planned) or (result := self._results.of(item)).current:
            return
        if not planned.tried:
            self._slow_since = time.monotonic()
        if isinstance(outcome, OutOfTime) and turn < planned.budget:
            result.tried = turn
        elif isinstance(outcome, Crashed) and not result.crashed:  # The item may not be to blame.
            result.crashed = True
        else:
            self._announce(planned.document, item, outcome)
        self._pulse.beat()
