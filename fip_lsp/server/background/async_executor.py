"""Runs jobs in a worker without blocking the event loop."""

import asyncio
import contextlib
from collections.abc import Callable, Iterator, Sequence

from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.analysis.jobs.job import Job
from fip_lsp.analysis.jobs.outcomes import Outcome
from fip_lsp.analysis.jobs.snapshot import Snapshot
from fip_lsp.host.interface import Host
from fip_lsp.server.background.condition import Condition
from fip_lsp.server.background.task_runner import TaskRunner
from fip_lsp.text.tasks import Task, never

_MAX_WAIT = 0.1  # Seconds between two looks at whether a silent worker has hung.


class AsyncExecutor:
    """An `Executor` for coroutines."""

    def __init__(
        self, host: Host, runner: TaskRunner, changed: Condition, on_trace: Callable[[str], object]
    ) -> None:
        """`changed` is notified when the worker sends a message. The caller notifies it to cancel a job."""
        loop = asyncio.get_running_loop()

        def wake() -> None:
            with contextlib.suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(changed.notify)

        self._executor = Executor(host, on_message=wake, on_trace=on_trace)
        self._runner, self._changed = runner, changed

    def start(self) -> None:
        self._executor.start()

    def preload(self, snapshot: Snapshot) -> None:
        self._executor.preload(snapshot)

    def close(self) -> None:
        self._executor.close()

    async def run(
        self,
        snapshot: Snapshot,
        jobs: Sequence[Job],
        on_outcome: Callable[[Outcome], object],
        budget: float | None = None,
        is_cancelled: Callable[[], object] = never,
        *,
        shared: bool = False,
    ) -> None:
        """Pass on the outcome of each job in order. Cancelling the coroutine kills the worker."""
        outcomes = self._executor.poll(snapshot, jobs, budget, is_cancelled, shared=shared)
        with contextlib.closing(outcomes):
            while not await self._runner.run(_passing_on(outcomes, on_outcome)):
                await self._changed.wait(_MAX_WAIT)


def _passing_on(outcomes: Iterator[Outcome | None], on_outcome: Callable[[Outcome], object]) -> Task[bool]:
    """Pass on the outcomes that have arrived, and say whether that was all of them."""
    for outcome in outcomes:
        if outcome is None:
            return False
        on_outcome(outcome)
        yield
    return True
