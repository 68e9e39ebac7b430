"""Runs jobs in a worker under caps on time and memory, and replaces the worker when it dies or hangs."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from fip_lsp.analysis.jobs.outcomes import Cancelled, Crashed, Outcome, OutOfTime, OverLimit
from fip_lsp.analysis.jobs.protocol import DONE, STARTED, Request, Traced
from fip_lsp.host.interface import Died, Host, Worker
from fip_lsp.text.limits import MAX_MEMORY, Limit
from fip_lsp.text.tasks import never
from fip_lsp.text.terminal import visible

if TYPE_CHECKING:  # So that a worker can be started before this process loads the checker.
    from fip_lsp.analysis.jobs.job import Job
    from fip_lsp.analysis.jobs.snapshot import Snapshot, Source

POLL = 0.02  # Seconds between two looks at a worker that has sent nothing.
_GRACE = 1.0  # How long a job may take to stop before its worker is killed.
_MAX_REMEMBERED_FILES = 32  # By a worker, unless one file needs more.
SERVICE = "fip_lsp.analysis.jobs.service:JobService"


@dataclass(slots=True)
class _Batch:
    """The jobs of one call, and how far they have come."""

    snapshot: Snapshot
    jobs: Sequence[Job]
    budget: float
    shared: bool
    is_cancelled: Callable[[], object]
    finished: int = 0
    spent: float = 0.0

    @property
    def time_left(self) -> float:
        return max(0.0, self.budget - self.spent) if self.shared else self.budget


def _to_standard_error(text: str) -> None:
    print("\n".join(map(visible, text.split("\n"))), file=sys.stderr, flush=True)


class Executor:
    """Runs one batch of jobs at a time. Its worker remembers files and values from batch to batch."""

    def __init__(
        self,
        host: Host,
        max_memory: int = MAX_MEMORY,
        on_message: Callable[[], object] = never,
        on_trace: Callable[[str], object] = _to_standard_error,
    ) -> None:
        """Any thread may call `on_message`, whenever `poll` has something new to yield.

        `on_trace` is given each message of the library's `trace`.
        """
        self._on_trace = on_trace
        self.worker: Worker | None = None
        self._host, self._max_memory, self._on_message = host, max_memory, on_message
        self._sent: dict[str, Source] = {}  # What the worker holds, the least recently used first.
        self._is_preloading = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Kill the worker. The next job starts another."""
        worker, self.worker = self.worker, None
        if worker:
            worker.kill()

    def start(self) -> None:
        """Start the worker ahead of need, without waiting for it. A failure shows in the first outcome."""
        if self.worker is None:
            try:
                self.worker = self._host.start_worker(SERVICE, self._max_memory, self._on_message)
            except OSError:
                return
            self._sent = {}

    def preload(self, snapshot: Snapshot) -> None:
        """Have the idle worker check a file until it gets its next job, which may then start sooner."""
        self.start()
        if self.worker:
            self._send(self.worker, _Batch(snapshot, (), math.inf, False, never))

    def run(
        self,
        snapshot: Snapshot,
        jobs: Sequence[Job],
        *,
        budget: float | None = None,
        shared: bool = False,
        is_cancelled: Callable[[], object] = never,
    ) -> Iterator[Outcome]:
        """Yield the outcome of each job in order, waiting for each.

        `budget` is in seconds for each job or, if `shared`, for all together. Once `is_cancelled` holds, or
        a shared budget is spent, the remaining jobs come out `Cancelled`.
        """
        batch = _Batch(snapshot, jobs, budget or math.inf, shared, is_cancelled)
        return filter(None, self._outcomes(batch, POLL))

    def poll(
        self,
        snapshot: Snapshot,
        jobs: Sequence[Job],
        budget: float | None,
        is_cancelled: Callable[[], object],
        *,
        shared: bool = False,
    ) -> Generator[Outcome | None]:
        """Yield the outcome of each job in order, and None where `run` would wait.

        Closing the generator early kills the worker.
        """
        return self._outcomes(_Batch(snapshot, jobs, budget or math.inf, shared, is_cancelled), 0)

    def _outcomes(self, batch: _Batch, wait: float) -> Generator[Outcome | None]:
        over = False
        try:
            while batch.finished < len(batch.jobs):
                for outcome in [Cancelled()] if over or batch.is_cancelled() else self._attempt(batch, wait):
                    if isinstance(outcome, OutOfTime):  # The worker knows only what was left of the budget.
                        outcome, over = OutOfTime(batch.budget), batch.shared
                    batch.finished += outcome is not None
                    yield outcome
        except BaseException:  # The worker is in mid-answer.
            self.close()
            raise

    def _attempt(self, batch: _Batch, wait: float) -> Iterator[Outcome | None]:
        """Send the remaining jobs, and yield their outcomes until the worker is done or gone."""
        was_idle = self.worker is not None  # If it died while idle, no job is to blame.
        self.start()
        if (worker := self.worker) is None:
            yield Crashed("the evaluation process could not be started")
            return
        self._send(worker, batch)
        started: float | None = None  # When the current job's budget began to run.
        interrupted = math.inf
        while True:
            if interrupted == math.inf and batch.is_cancelled():
                worker.interrupt()
                interrupted = time.monotonic()
            message = worker.receive(wait)
            if message == DONE:
                return
            if message == STARTED:
                started, was_idle = time.monotonic(), False
            elif isinstance(message, Traced):
                self._on_trace(message.text)
            elif isinstance(message, Outcome):
                batch.spent += time.monotonic() - (started or time.monotonic())
                started = None
                yield message
            elif isinstance(message, Died):
                batch.spent += time.monotonic() - (started or time.monotonic())
                self.close()
                try_again = was_idle or message.cause == "full from earlier jobs"
                if not try_again and batch.finished < len(batch.jobs):
                    yield Cancelled() if batch.is_cancelled() else self._outcome_of(message)
                return
            elif started and _is_hung(started, batch.time_left, interrupted):
                self.close()
                yield Cancelled() if batch.is_cancelled() else OutOfTime(batch.budget)
                return
            else:
                yield None

    def _send(self, worker: Worker, batch: _Batch) -> None:
        if self._is_preloading:
            worker.interrupt()
        worker.send(self._request(batch))
        self._is_preloading = not batch.jobs

    def _request(self, batch: _Batch) -> Request:
        """Return the request for the remaining jobs, with only the sources that the worker lacks."""
        snapshot, sent = batch.snapshot, self._sent
        changed, dropped = [], [file for file in snapshot.absent if sent.pop(file, None)]
        for source in snapshot.sources:
            before = sent.pop(source.file, None)
            sent[source.file] = source
            if before != source:
                changed.append(source)
                if before and before.folder != source.folder:
                    dropped.append(source.file)
        for file in list(sent)[: -max(_MAX_REMEMBERED_FILES, len(snapshot.sources))]:
            dropped.append(sent.pop(file).file)
        changes = snapshot._replace(sources=tuple(changed))
        return Request(changes, dropped, batch.jobs[batch.finished :], batch.time_left, batch.shared)

    def _outcome_of(self, death: Died) -> Outcome:
        if death.cause == "out of memory":
            return OverLimit(Limit("worker memory", (death.max_memory or self._max_memory) // 2**20))
        if death.cause == "out of stack":
            return OverLimit(Limit("browser stack"))
        return Crashed(f"the evaluation process {death.description}")


def _is_hung(started: float, seconds: float, interrupted: float) -> bool:
    """Whether a job has failed to stop, after its time was up or it was interrupted."""
    due = min(started + seconds, max(started, interrupted))
    return time.monotonic() > due + _GRACE
