"""Runs a query in the worker for a command."""

from collections.abc import Callable

from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.analysis.jobs.job import Query
from fip_lsp.analysis.jobs.outcomes import Crashed, Listing, OverLimit, Rejected
from fip_lsp.analysis.jobs.snapshot import snapshot_of
from fip_lsp.analysis.module import Module
from fip_lsp.cli.console import Status, print_error, report_internal_error, say
from fip_lsp.messages.limits import word_limit
from fip_lsp.text.tasks import never


def _print(listing: Listing) -> None:
    if listing.text:
        say(listing.text)


def run_query(
    executor: Executor,
    module: Module,
    query: Query,
    is_cancelled: Callable[[], object] = never,
    write: Callable[[Listing], None] = _print,
) -> Status:
    """Run a query in the worker, and write its listing or say why there is none."""
    [outcome] = executor.run(snapshot_of(module), [query], is_cancelled=is_cancelled)
    match outcome:
        case Listing():
            write(outcome)
            return Status.OK if outcome.holds else Status.ERRORS
        case Rejected(message):
            print_error(message)
            return Status.USAGE_ERROR
        case OverLimit(limit):
            print_error(word_limit(limit), "too-complex")
            return Status.ERRORS
        case Crashed(message, traceback):
            return report_internal_error(message, traceback)
    return Status.INTERRUPTED
