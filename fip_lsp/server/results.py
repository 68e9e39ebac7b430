"""What is known of each expression's value, and whether it still holds after an edit."""

from dataclasses import dataclass, field, replace

from fip_lsp.analysis.expectations import expectations_of
from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.outcome_diagnostics import outcome_diagnostics
from fip_lsp.analysis.worker.outcomes import Failed, Outcome, OutOfTime, Value
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.spans import Location, Span

MAX_VALUE = 20_000  # Characters kept of a value, for its lens and its `-->` comment.


@dataclass(slots=True)
class Result:
    outcome: Outcome | None = None  # The latest, which a lens shows even while it is out of date.
    current: bool = False
    tried: float = 0.0  # The longest time that proved too short for the current text.
    crashed: bool = False
    source: tuple[Item, Span] | None = None  # Of a run-time error. The item may move.
    agreed: list[str] = field(default_factory=list)  # The `-->` comments that the value was found to meet.


class Results:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._results: dict[Item, Result] = {}

    def of(self, item: Item) -> Result:
        return self._results.get(item) or self._results.setdefault(item, Result())

    def value(self, item: Item) -> Value | None:
        result = self.of(item)
        return result.outcome if result.current and isinstance(result.outcome, Value) else None

    def record(self, item: Item, outcome: Outcome) -> None:
        """`outcome` is of the texts that the workspace now holds."""
        if isinstance(outcome, Value):
            long = len(outcome.text) > 2 * MAX_VALUE
            outcome = Value(outcome.text[:MAX_VALUE] + "…", cut=True) if long else outcome
        result = self._results[item] = Result(outcome, current=True)
        if isinstance(outcome, Failed) and outcome.location:
            file, span = outcome.location
            if source := self._workspace.modules[file].item_at(min(span.start + 1, span.end)):
                result.source = source, span.shift(-source.start)

    def expire(self) -> None:
        """Call this between a change and the next check, while the items that it may affect are stale."""
        self._results = {
            item: Result(result.outcome) if item.stale else result
            for item, result in self._results.items()
            if item.id in self._workspace.items
        }

    def forget_timeouts(self) -> None:
        for result in self._results.values():
            result.current = result.current and not isinstance(result.outcome, OutOfTime)

    def diagnostics(self, module: Module) -> list[Diagnostic]:
        """Run-time errors and wrong `-->` comments. Items that fail at one place share a diagnostic."""
        found: dict[tuple[Span, str], Diagnostic] = {}
        for item, result in self._results.items():
            if result.current and item.module is module:
                for new in _diagnostics(item, result):
                    old = found.setdefault((new.span, new.message), new)
                    if old is not new:
                        found[new.span, new.message] = replace(old, related=(old.related + new.related)[:5])
        return sorted(found.values(), key=lambda diagnostic: diagnostic.span)


def _diagnostics(item: Item, result: Result) -> list[Diagnostic]:
    outcome = result.outcome
    assert outcome
    if isinstance(outcome, Value):
        expected = [each.value for each in expectations_of(item)]
        if expected == result.agreed:
            return []
        if not (wrong := outcome_diagnostics(item, outcome)):
            result.agreed = expected
        return wrong
    if isinstance(outcome, Failed) and result.source:
        source, span = result.source
        outcome = Failed(outcome.message, Location(source.module.file, span.shift(source.start)))
    found = outcome_diagnostics(item, outcome)
    if isinstance(outcome, OutOfTime):  # The program may be right, and merely slow.
        cure = "click its lens to run it without a limit, or raise the setting `fip.evaluation.budget`"
        return [replace(each, severity="warning", help=cure) for each in found]
    return found
