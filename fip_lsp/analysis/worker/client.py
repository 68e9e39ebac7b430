"""Evaluating items in the worker, and replacing the worker when it must be."""

import math
import queue
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

from fip_lsp.analysis.worker import protocol
from fip_lsp.analysis.worker.child import Child
from fip_lsp.analysis.worker.outcomes import Cancelled, Crashed, Limit, Outcome, OutOfTime, decode
from fip_lsp.analysis.worker.protocol import WHOLE

if TYPE_CHECKING:  # So that a command can start the worker first, and load the checker meanwhile.
    from fip_lsp.analysis.worker.snapshot import Snapshot, Source

__all__ = ["MAX_MEMORY", "WHOLE", "Worker"]

MAX_MEMORY = 2 * 2**30

_GRACE = 1.0  # How long an evaluation may take to stop before its process is killed.
_POLL = 0.02
_REMEMBERED_FILES = 32


@dataclass(slots=True)
class _Job:
    snapshot: "Snapshot"
    indices: Sequence[int]
    budget: float | None
    shared: bool
    limit: int
    on_outcome: Callable[[int, Outcome], object] | None
    cancel: threading.Event
    outcomes: list[Outcome] = field(default_factory=list)
    spent: float = 0.0
    over: bool = False

    @property
    def time_left(self) -> float | None:
        return max(0.0, self.budget - self.spent) if self.budget and self.shared else self.budget

    def record(self, outcome: Outcome) -> None:
        if isinstance(outcome, OutOfTime):
            outcome = OutOfTime(self.budget or 0)
            self.over = self.shared
        self.outcomes.append(outcome)
        if self.on_outcome:
            self.on_outcome(self.indices[len(self.outcomes) - 1], outcome)


class Worker:
    """Any thread may call any method. Calls of `evaluate` take turns."""

    def __init__(self, max_memory: int = MAX_MEMORY) -> None:
        self.max_memory = max_memory
        self._turn = threading.Lock()
        self._state = threading.Lock()  # Guards `_child` and `_closed`.
        self._child: Child | None = None
        self._closed = False
        self._job: _Job | None = None
        self._sent: dict[str, Source] = {}  # What the child holds, the least recently used first.

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def pid(self) -> int | None:
        child = self._child
        return child.process.pid if child else None

    def start(self) -> None:
        """Start the process ahead of need, without waiting for it."""
        with self._state:
            if self._child is None and not self._closed:
                try:
                    self._child, self._sent = Child(self.max_memory), {}
                except OSError:
                    self._child = None  # `evaluate` reports it.

    def evaluate(
        self,
        snapshot: "Snapshot",
        indices: Sequence[int],
        *,
        budget: float | None = None,
        shared: bool = False,
        limit: int = WHOLE,
        on_outcome: Callable[[int, Outcome], object] | None = None,
        cancel: threading.Event | None = None,
    ) -> list[Outcome]:
        """An outcome for each of these items of the snapshot's file, in order.

        `budget` is in seconds of evaluation for each item or, if `shared`, for all together. `on_outcome`
        gets each index and outcome as it arrives. Setting `cancel`, even beforehand, is like `interrupt`.
        """
        job = _Job(snapshot, indices, budget, shared, limit, on_outcome, cancel or threading.Event())
        with self._turn:
            self._job = job
            try:
                while len(job.outcomes) < len(indices):
                    if job.over or job.cancel.is_set() or self._closed:
                        job.record(Cancelled())
                    else:
                        self._attempt(job)
            except BaseException:  # The child is in mid-answer.
                self._discard()
                raise
            finally:
                self._job = None
        return job.outcomes

    def interrupt(self) -> None:
        """End the current `evaluate`, whose remaining items come out `Cancelled`. It doesn't wait."""
        if job := self._job:
            job.cancel.set()

    def close(self) -> None:
        with self._state:
            self._closed = True
        self.interrupt()
        self._discard()

    def _discard(self) -> None:
        with self._state:
            child, self._child = self._child, None
        if child:
            child.end()

    def _attempt(self, job: _Job) -> None:
        """Ask for what remains of the job, and follow it until the worker is done or gone."""
        may_be_dead = self._child is not None  # If it died while idle, no item is to blame.
        self.start()
        child = self._child
        if child is None:
            job.record(
                Cancelled() if self._closed else Crashed("the evaluation process could not be started")
            )
            return
        child.send(self._request(job))
        started: float | None = None  # When the current item's evaluation began.
        interrupted = math.inf
        while True:
            if job.cancel.is_set() and interrupted == math.inf:
                child.send(protocol.INTERRUPT)
                interrupted = time.monotonic()
            try:
                message = child.messages.get(timeout=_POLL)
            except queue.Empty:
                if started is not None and _is_overdue(started, job.time_left, interrupted):
                    self._discard()
                    job.record(Cancelled() if job.cancel.is_set() else OutOfTime(0))
                    return
                continue
            if message == protocol.DONE:
                return
            if message == protocol.STARTED:
                started, may_be_dead = time.monotonic(), False
                continue
            if started is not None:
                job.spent += time.monotonic() - started
            if message is None:
                code = child.process.wait()
                self._discard()
                if not (may_be_dead or code == protocol.CROWDED or len(job.outcomes) == len(job.indices)):
                    job.record(Cancelled() if job.cancel.is_set() else self._death(code, child.last_words))
                return
            started = None
            job.record(decode(message))

    def _request(self, job: _Job) -> protocol.Request:
        snapshot, sent = job.snapshot, self._sent
        changed, dropped = [], [file for file in snapshot.absent if sent.pop(file, None)]
        for source in snapshot.sources:
            before = sent.pop(source.file, None)
            sent[source.file] = source
            if before != source:
                changed.append(source)
                if before and before.folder != source.folder:
                    dropped.append(source.file)
        for file in list(sent)[: -max(_REMEMBERED_FILES, len(snapshot.sources))]:
            dropped.append(sent.pop(file).file)
        indices = list(job.indices[len(job.outcomes) :])
        return protocol.Request(
            snapshot.file, changed, dropped, snapshot.open_self, indices, job.time_left, job.shared, job.limit
        )

    def _death(self, code: int, last_words: str) -> Outcome:
        if code == protocol.OUT_OF_MEMORY:
            return Limit(
                f"the evaluation ran out of memory (it may use at most {self.max_memory // 2**20:,} MiB)"
            )
        how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        return Crashed(f"the evaluation process {how}" + (f": {last_words}" if last_words else ""))


def _is_overdue(started: float, budget: float | None, interrupted: float) -> bool:
    deadline = math.inf if budget is None else started + budget
    return time.monotonic() > min(deadline, max(started, interrupted)) + _GRACE
