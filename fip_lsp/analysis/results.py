"""What is known of each expression's value, and whether it still holds after an edit."""

from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

from fip_lsp.analysis.expectations import expectations_of
from fip_lsp.analysis.jobs.outcomes import Failed, Outcome, OutOfTime, Value
from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.outcome_problems import outcome_problems
from fip_lsp.messages.run_problems import RunProblem, SlowLens, TimedOut, word_run_problem
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.spans import Location, Span

MAX_LENS_VALUE_LENGTH = 20_000  # Characters kept of a value, for its lens and its `-->` comment.
_MAX_RELATED = 5  # Places, in a diagnostic that several items share.


@dataclass(slots=True, eq=False)
class Progress:
    """How far the evaluation of one version of an expression has come."""

    verified_at: int  # The item's own `verified_at`, as of that version.
    outcome: Outcome | None = None  # The latest, which a lens shows even while it is out of date.
    current: bool = False
    timed_out_after: float = 0.0  # The longest time that proved too short.
    crashed: bool = False  # Whether a worker has crashed on it.
    source: tuple[int, Span] | None = None  # The item's id and the span of a run-time error, as it may move.
    met: list[str] = field(default_factory=list)  # The `-->` comments that the value was found to meet.


class Results:
    """The result of each expression. Ask only about items that are checked."""

    def __init__(self) -> None:
        self._results: WeakKeyDictionary[Item, Progress] = WeakKeyDictionary()

    def of(self, item: Item) -> Progress:
        """Return how far the item's current version has come. A new version keeps only the last outcome."""
        result = self._results.get(item)
        if result is None or result.verified_at != item.verified_at:
            result = self._results[item] = Progress(item.verified_at, result.outcome if result else None)
        return result

    def value(self, item: Item) -> Value | None:
        """Return the item's value, if it is known for the current text."""
        result = self.of(item)
        return result.outcome if result.current and isinstance(result.outcome, Value) else None

    def record(self, item: Item, outcome: Outcome) -> None:
        """Keep an outcome of the texts that the workspace now holds."""
        if isinstance(outcome, Value) and len(outcome.text) > 2 * MAX_LENS_VALUE_LENGTH:
            outcome = Value(outcome.text[:MAX_LENS_VALUE_LENGTH] + "…", cut=True)
        result = self.of(item)
        result.outcome, result.current, result.source, result.met = outcome, True, None, []
        if isinstance(outcome, Failed) and outcome.location:
            file, span = outcome.location
            if source := item.module.workspace.modules[file].item_at(min(span.start + 1, span.end)):
                result.source = source.id, span.shift(-source.start)

    def postpone(self, item: Item, outcome: Outcome) -> bool:
        """Leave an item that timed out or crashed to be tried again. Refuse after a second crash."""
        result = self.of(item)
        if isinstance(outcome, OutOfTime):
            result.timed_out_after = outcome.seconds
            return True
        is_first, result.crashed = not result.crashed, True
        return is_first

    def forget_timeouts(self) -> None:
        """Have the expressions that ran out of time tried again."""
        for result in self._results.values():
            if result.current and isinstance(result.outcome, OutOfTime):
                result.current, result.timed_out_after = False, 0.0

    def diagnostics(self, module: Module) -> list[Diagnostic]:
        """Return the run-time errors and wrong `-->` comments. Items that fail at one place share one."""
        found: dict[object, Diagnostic] = {}
        for item, result in self._results.items():
            if (
                item.module is module
                and not item.stale
                and result.current
                and result.verified_at == item.verified_at
            ):
                for new in map(word_run_problem, _problems(item, result)):
                    key = new.span, result.outcome.cause if isinstance(result.outcome, Failed) else None
                    old = found.setdefault(key, new)
                    if old is not new:
                        found[key] = replace(old, related=(old.related + new.related)[:_MAX_RELATED])
        return sorted(found.values(), key=lambda diagnostic: diagnostic.span)


def _problems(item: Item, result: Progress) -> list[RunProblem]:
    outcome = result.outcome
    assert outcome
    if isinstance(outcome, Value):
        expected = [each.value for each in expectations_of(item)]
        if expected == result.met:
            return []
        if not (wrong := outcome_problems(item, outcome)):
            result.met = expected
        return wrong
    if isinstance(outcome, Failed) and result.source:
        source, span = item.module.workspace.items[result.source[0]], result.source[1]
        outcome = Failed(outcome.cause, Location(source.module.file, span.shift(source.start)))
    found = outcome_problems(item, outcome)
    return [SlowLens(each.span, each.seconds) if isinstance(each, TimedOut) else each for each in found]
