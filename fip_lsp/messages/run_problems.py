"""The problems that only running a file shows, as data and in words. Their spans count from its start."""

from fip_lsp.calculus.failures import Cause
from fip_lsp.messages.limits import word_limit
from fip_lsp.printing.failures import show_cause
from fip_lsp.text.diagnostics import Diagnostic, Fix, Problem, Report, problem_class
from fip_lsp.text.english import abbreviated, plural
from fip_lsp.text.limits import Limit
from fip_lsp.text.spans import Edit, Location

_MAX_VALUE_LENGTH = 60
_MAX_LENGTH_IN_TITLE = 40
_EVALUATING = "while evaluating this"
_FAILS = "it fails here"


@problem_class
class RunFailure(Problem):
    """The expression at `span` in `file` ended in a run-time error, which arose at `source`."""

    code = "runtime-error"

    file: str
    cause: Cause
    source: Location


@problem_class
class TimedOut(Problem):
    """An expression used up its time, so that `skipped` later ones did not run."""

    code = "evaluation-limit"

    seconds: float
    skipped: int = 0


class SlowLens(TimedOut):
    """An expression used up the editor's budget. The program may be right, and merely slow."""

    severity = "warning"


@problem_class
class OverRunLimit(Problem):
    """An expression went too deep, made something too large, or ran out of memory."""

    code = "evaluation-limit"

    limit: Limit


@problem_class
class WorkerCrash(Problem):
    """The worker was killed, or has a bug."""

    code = "internal-error"

    reason: str


@problem_class
class WrongExpectation(Problem):
    """The `-->` comment at `span` disagrees with the value of `expression`. `correction` would agree."""

    code = "wrong-expectation"
    severity = "warning"

    expected: str
    value: str
    expression: Location
    correction: str


class StrayExpectation(Problem):
    """A `-->` comment belongs to no expression."""

    code = "stray-expectation"
    severity = "warning"


RunProblem = RunFailure | TimedOut | OverRunLimit | WorkerCrash | WrongExpectation | StrayExpectation


def word_run_problem(problem: RunProblem) -> Diagnostic:
    """Word a problem that running found."""
    code, span, severity = problem.code, problem.span, problem.severity
    match problem:
        case RunFailure():
            return _run_failure(problem)
        case WrongExpectation():
            return _wrong_expectation(problem)
        case TimedOut():
            text = f"the evaluation did not finish in {problem.seconds:g} s"
            notes = (f"{plural(problem.skipped, 'later expression')} did not run",) if problem.skipped else ()
            cure = "click its lens to run it without a limit, or raise the setting `fip.evaluation.budget`"
            help = cure if isinstance(problem, SlowLens) else ""
            return Report(code, text, span, _EVALUATING, notes=notes, help=help, severity=severity)
        case OverRunLimit():
            return Report(code, word_limit(problem.limit), span, _EVALUATING)
        case WorkerCrash():
            return Report(code, problem.reason, span, _EVALUATING)
        case StrayExpectation():
            text = "this comment follows no expression, so it is not tested"
            help = "put it on the last line of an expression that stands as an item"
            return Report(code, text, span, help=help, severity=severity)


def _run_failure(problem: RunFailure) -> Diagnostic:
    """Underline where the error arose, or else the expression if that is in another file."""
    text, span, source = show_cause(problem.cause), problem.span, problem.source
    if source.file != problem.file:
        return Report(problem.code, text, span, _EVALUATING, ((source, _FAILS),))
    is_inside = span.start <= source.span.start and source.span.end <= span.end
    related = () if is_inside else ((Location(problem.file, span), _EVALUATING),)
    return Report(problem.code, text, source.span, _FAILS, related)


def _wrong_expectation(problem: WrongExpectation) -> Diagnostic:
    value, expected = problem.value, problem.expected
    got, wanted = abbreviated(value, _MAX_VALUE_LENGTH), abbreviated(expected, _MAX_VALUE_LENGTH)
    claim = f"the comment expects `{wanted}`" if wanted else "the comment gives no value"
    notes: tuple[str, ...] = ()
    if got == wanted:
        pairs = enumerate(zip(value, expected, strict=False))
        common = next((index for index, (a, b) in pairs if a != b), min(len(value), len(expected)))
        here, there = (
            abbreviated(text[max(0, common - 10) :], _MAX_VALUE_LENGTH) for text in (value, expected)
        )
        notes = (f"further on, the value has `…{here}` where the comment has `…{there}`",)
    fix = Fix(
        f"Expect `{abbreviated(value, _MAX_LENGTH_IN_TITLE)}`", (Edit(problem.span, problem.correction),)
    )
    text, related = f"the value is `{got}`, but {claim}", ((problem.expression, f"this gives `{got}`"),)
    return Report(
        problem.code, text, problem.span, "expected here", related, notes, "", (fix,), problem.severity
    )
