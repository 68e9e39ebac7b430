"""Turns the outcome of an evaluation into diagnostics."""

from fip_lsp.analysis.expectations import Expected, abbreviated, agrees, comment_for, expectations_of
from fip_lsp.analysis.module import Item
from fip_lsp.analysis.worker.outcomes import Crashed, Failed, Limit, Outcome, OutOfTime, Value
from fip_lsp.text.diagnostics import Diagnostic, Fix, Report
from fip_lsp.text.spans import Edit, Location

_IN_MESSAGE = 60


def outcome_diagnostics(item: Item, outcome: Outcome) -> list[Diagnostic]:
    """All are in the item's file. The outcome must be from the texts that the workspace now holds."""
    assert item.parsed.node
    span = item.parsed.node.span.shift(item.start)
    match outcome:
        case Value():
            wrong = [each for each in expectations_of(item) if not agrees(each.value, outcome)]
            return [_wrong(each, outcome, Location(item.module.file, span)) for each in wrong]
        case Failed():
            return [_failure(outcome, Location(item.module.file, span))]
        case OutOfTime() | Limit():
            return [Report("evaluation-limit", outcome.message, span, "while evaluating this")]
        case Crashed():
            return [Report("internal-error", outcome.message, span, "while evaluating this")]
    return []


def _wrong(expected: Expected, value: Value, at: Location) -> Diagnostic:
    got, wanted = abbreviated(value.text, _IN_MESSAGE), abbreviated(expected.value, _IN_MESSAGE)
    claim = f"the comment expects `{wanted}`" if wanted else "the comment gives no value"
    notes: tuple[str, ...] = ()
    if got == wanted:
        pairs = enumerate(zip(value.text, expected.value, strict=False))
        common = next((index for index, (a, b) in pairs if a != b), min(len(value.text), len(expected.value)))
        here, there = (
            abbreviated(text[max(0, common - 10) :], _IN_MESSAGE) for text in (value.text, expected.value)
        )
        notes = (f"further on, the value has `…{here}` where the comment has `…{there}`",)
    return Report(
        "wrong-expectation",
        f"the value is `{got}`, but {claim}",
        expected.span,
        "expected here",
        ((at, f"this gives `{got}`"),),
        notes,
        fixes=(Fix(f"Expect `{abbreviated(value.text, 40)}`", (Edit(expected.span, comment_for(value)),)),),
        severity="warning",
    )


def _failure(failed: Failed, at: Location) -> Diagnostic:
    source = failed.location or at
    if source.file != at.file:
        related = ((source, "it fails here"),)
        return Report("runtime-error", failed.message, at.span, "while evaluating this", related)
    inside = at.span.start <= source.span.start and source.span.end <= at.span.end
    related_item = () if inside else ((at, "while evaluating this"),)
    return Report("runtime-error", failed.message, source.span, "it fails here", related_item)
