"""The messages between the executor and its worker.

For each job of a `Request`, the worker sends `STARTED` whenever it begins work that counts against the
budget, then any `Traced`, and then an `Outcome`. It ends with `DONE`, early if it is interrupted or a shared
budget is spent. A request without jobs has the worker check its file, and gets no answer.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from fip_lsp.analysis.jobs.job import Job
    from fip_lsp.analysis.jobs.snapshot import Snapshot

STARTED = "started"
DONE = "done"


class Traced(NamedTuple):
    """A message of the library's `trace`."""

    text: str


class Request(NamedTuple):
    """Some jobs about one file, and the changes that bring the worker's files up to date for them."""

    snapshot: Snapshot  # Without the sources that the worker already has.
    dropped: Sequence[str]  # The files that the worker must forget first.
    jobs: Sequence[Job]
    budget: float  # In seconds, for each job or, if `shared`, for all together.
    shared: bool
