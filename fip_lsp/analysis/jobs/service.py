"""What runs inside a worker: it keeps a workspace of its own, and runs each job against it."""

import contextlib
import time
import traceback
from collections.abc import Callable
from typing import TypeVar

from fip_lsp.analysis.jobs.evaluation import Evaluator
from fip_lsp.analysis.jobs.job import Evaluate, Job
from fip_lsp.analysis.jobs.outcomes import Cancelled, Crashed, Outcome, OutOfTime, OverLimit
from fip_lsp.analysis.jobs.protocol import DONE, STARTED, Request, Traced
from fip_lsp.analysis.jobs.snapshot import SnapshotHost
from fip_lsp.analysis.module import Module
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.host.gc_policy import FullCollections
from fip_lsp.host.interface import Stopped, Supervisor
from fip_lsp.messages.limits import TRACES_LEFT_OUT
from fip_lsp.text.english import abbreviated
from fip_lsp.text.limits import MAX_TRACE_LENGTH, MAX_TRACES, Limit, LimitExceeded
from fip_lsp.text.tasks import Abandoned, Task, finish

T = TypeVar("T")


class JobService:
    """The `Service` that the executor asks its host to start."""

    def __init__(self, supervisor: Supervisor) -> None:
        self._supervisor = supervisor
        self._host = SnapshotHost()
        self._workspace = Workspace(self._host, keeps_facts=False)
        self._evaluator = Evaluator(self._workspace, supervisor, self._supervised, self._trace)
        self._collections = FullCollections()
        self._traced = 0  # In the current job.

    def __call__(self, request: Request) -> Task[None]:
        module, left = self._update(request), request.budget
        if not request.jobs:
            with contextlib.suppress(Exception):  # A job that needs the same work will report its fault.
                finish(module.checking_all(), lambda: self._supervisor.interrupted)
            return
        self._evaluator.expect([module.items[job.index] for job in request.jobs if isinstance(job, Evaluate)])
        for job in request.jobs:
            if self._supervisor.interrupted:
                break
            began, self._traced = time.monotonic(), 0
            outcome = self._run(job, module, left, request.shared)
            self._supervisor.send(outcome)
            if request.shared:
                if isinstance(outcome, OutOfTime):
                    break
                left -= time.monotonic() - began
            yield
        self._evaluator.expect([])
        self._supervisor.send(DONE)
        # Compiled code has cycles, which keep the values of edited definitions alive.
        text = sum(len(each.text) for each in self._workspace.modules.values())
        self._collections.collect_if_due(text, idle=False)

    def _update(self, request: Request) -> Module:
        """Bring the workspace up to date with the request's snapshot, and return the module of its file."""
        workspace, snapshot = self._workspace, request.snapshot
        self._host.snapshot = snapshot
        keeps_facts = workspace.keeps_facts or any(job.needs_facts for job in request.jobs)
        workspace.configure(open_self=snapshot.open_self, keeps_facts=keeps_facts)
        workspace.strict = snapshot.strict
        for file in request.dropped:
            workspace.close(file)
        workspace.set_keys(snapshot.keys)
        for source in snapshot.sources:
            workspace.set_text(*source)
        return workspace.modules[snapshot.file]

    def _run(self, job: Job, module: Module, seconds: float, shared: bool) -> Outcome:
        try:
            if isinstance(job, Evaluate):
                item = module.items[job.index]
                finish(module.checking(item), lambda: self._supervisor.interrupted)  # Not on the budget.
                return self._evaluator.evaluate(item, job, seconds, shared)
            return self._supervised(lambda: job.run(module), seconds)
        except Abandoned:
            return Cancelled()
        except LimitExceeded as error:
            return OverLimit(error.limit)
        except RecursionError:
            return OverLimit(Limit("listing depth"))
        except MemoryError:  # Only the host can give the memory back.
            raise
        except Exception as error:
            return Crashed(f"{error!r:.300}", "".join(traceback.format_exception(error, limit=-20)))

    def _trace(self, text: str) -> None:
        self._traced += 1
        if self._traced <= MAX_TRACES:
            self._supervisor.send(Traced(abbreviated(text, MAX_TRACE_LENGTH)))
        elif self._traced == MAX_TRACES + 1:
            self._supervisor.send(Traced(TRACES_LEFT_OUT))

    def _supervised(self, work: Callable[[], T], seconds: float) -> T | Cancelled | OutOfTime:
        """Do work that counts against the budget, unless it is stopped."""
        self._supervisor.send(STARTED)
        try:
            return self._supervisor.run(work, seconds)
        except Stopped:
            return Cancelled() if self._supervisor.interrupted else OutOfTime(seconds)
