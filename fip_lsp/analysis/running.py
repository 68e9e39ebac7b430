"""Checking and running a whole file, as the command line and the Python API do."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from fip_lsp.analysis.module import Module
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.english import plural
from fip_lsp.text.limits import on_deep_stack

if TYPE_CHECKING:
    from fip_lsp.analysis.worker.client import Worker
    from fip_lsp.analysis.worker.outcomes import Value


def problems(module: Module) -> list[Diagnostic]:
    """Errors and warnings. Hints are for editors."""
    return [found for found in on_deep_stack(lambda: diagnostics(module)) if found.severity != "hint"]


def has_errors(found: Iterable[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in found)


def run_file(
    worker: "Worker",
    module: Module,
    timeout: float | None,
    on_value: Callable[["Value"], object],
    on_diagnostic: Callable[[Diagnostic], object],
) -> None:
    """Evaluate the expression items of a file without errors. Only running out of time stops the rest."""
    # Checking alone needs none of these, and should start quickly.
    from fip_lsp.analysis.outcome_diagnostics import outcome_diagnostics
    from fip_lsp.analysis.worker.outcomes import Outcome, OutOfTime, Value
    from fip_lsp.analysis.worker.snapshot import snapshot_of

    indices = [item.index for item in module.items if item.is_expression]

    def report(index: int, outcome: Outcome) -> None:
        if isinstance(outcome, Value):
            on_value(outcome)
        for found in outcome_diagnostics(module.items[index], outcome):
            if isinstance(outcome, OutOfTime) and (rest := len(indices) - indices.index(index) - 1):
                found = replace(found, notes=(f"{plural(rest, 'later expression')} did not run",))
            on_diagnostic(found)

    worker.evaluate(snapshot_of(module), indices, budget=timeout, shared=True, on_outcome=report)
