"""Checks and runs a whole file, as the command line and the Python API do."""

from collections.abc import Iterator

from fip_lsp.analysis.expectations import expects_open_folds
from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.analysis.jobs.job import Check, Evaluate
from fip_lsp.analysis.jobs.outcomes import Crashed, Diagnosed, OverLimit, Value
from fip_lsp.analysis.jobs.snapshot import snapshot_of
from fip_lsp.analysis.module import Module
from fip_lsp.analysis.outcome_problems import outcome_problems
from fip_lsp.messages.file_problems import CheckCrashed, CheckOverLimit, word_file_problem
from fip_lsp.messages.run_problems import word_run_problem
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.spans import Span


def check_in_worker(executor: Executor, module: Module, needs_facts: bool = False) -> list[Diagnostic]:
    """Return a file's diagnostics from the worker, whose later jobs then needn't check it again."""
    [outcome] = executor.run(snapshot_of(module), [Check(needs_facts)])
    if isinstance(outcome, Diagnosed):
        return outcome.diagnostics
    if isinstance(outcome, OverLimit):
        return [word_file_problem(CheckOverLimit(Span(0, 0), outcome.limit))]
    assert isinstance(outcome, Crashed)
    return [word_file_problem(CheckCrashed(Span(0, 0), outcome.message))]


def run_file(
    executor: Executor,
    module: Module,
    timeout: float | None,
    *,
    only_to_test: bool = False,
    node: str | None = None,
) -> Iterator[Value | Diagnostic]:
    """Yield the values of a file without errors, and what goes wrong. Only a timeout stops later items.

    With `only_to_test`, folds that no `-->` comment looks into stay closed, as their fields may never end.
    With `node`, that program evaluates the file in place of the Python engine.
    """
    items = module.expressions
    jobs = [
        Evaluate(item.index, opens_folds=not only_to_test or expects_open_folds(item), node=node)
        for item in items
    ]
    for done, outcome in enumerate(executor.run(snapshot_of(module), jobs, budget=timeout, shared=True), 1):
        if isinstance(outcome, Value):
            yield outcome
        yield from map(word_run_problem, outcome_problems(items[done - 1], outcome, len(items) - done))
