"""Turns a failed evaluation, or a value that differs from its `-->` comment, into problems to report."""

from fip_lsp.analysis.expectations import agrees, comment_for, expectations_of
from fip_lsp.analysis.jobs.outcomes import Crashed, Failed, Outcome, OutOfTime, OverLimit, Value
from fip_lsp.analysis.module import Item
from fip_lsp.messages.run_problems import (
    OverRunLimit,
    RunFailure,
    RunProblem,
    TimedOut,
    WorkerCrash,
    WrongExpectation,
)
from fip_lsp.text.spans import Location


def outcome_problems(item: Item, outcome: Outcome, skipped: int = 0) -> list[RunProblem]:
    """Return the problems of an item's outcome, which must be from the workspace's current texts.

    `skipped` is the number of expressions that don't run if this one ran out of time.
    """
    assert item.parsed.node
    at = Location(item.module.file, item.parsed.node.span.shift(item.start))
    match outcome:
        case Value():
            wrong = [each for each in expectations_of(item) if not agrees(each.value, outcome)]
            return [
                WrongExpectation(each.span, each.value, outcome.text, at, comment_for(outcome))
                for each in wrong
            ]
        case Failed():
            return [RunFailure(at.span, at.file, outcome.cause, outcome.location or at)]
        case OutOfTime():
            return [TimedOut(at.span, outcome.seconds, skipped)]
        case OverLimit():
            return [OverRunLimit(at.span, outcome.limit)]
        case Crashed():
            return [WorkerCrash(at.span, outcome.message)]
    return []
