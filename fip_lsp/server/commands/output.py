"""Makes a command's answer from what came of its jobs, as text or as data."""

from fip_lsp.analysis.jobs.job import Query
from fip_lsp.analysis.jobs.outcomes import Cancelled, Listing, Outcome, OutOfTime, OverLimit, Rejected, Value
from fip_lsp.ide.information.lenses import describe
from fip_lsp.messages.limits import word_limit
from fip_lsp.server.commands.answers import Answer
from fip_lsp.server.commands.plans import Plan
from fip_lsp.server.protocol.jsonrpc import Refused

MAX_TRACED = 1_000_000  # The characters of the `trace` messages in one answer.


class Output:
    """The outcomes of a command's jobs, and the messages of `trace` between them."""

    def __init__(self) -> None:
        self.outcomes: list[Outcome] = []
        self._events: list[Outcome | str] = []
        self._room = MAX_TRACED

    def add_outcome(self, outcome: Outcome) -> None:
        self.outcomes.append(outcome)
        self._events.append(outcome)

    def add_trace(self, text: str) -> None:
        if self._room >= 0:
            self._room -= len(text) + 1
            self._events.append(text if self._room >= 0 else "(the later traces are left out)")

    def as_json(self) -> list[dict[str, str]]:
        return [
            {"kind": "trace", "text": each}
            if isinstance(each, str)
            else {"kind": "value" if isinstance(each, Value) else "failure", "text": describe(each)}
            for each in self._events
        ]


def answer_of(plan: Plan, output: Output, *, as_data: bool) -> Answer:
    """Return the answer, or refuse the command if its listing could not be made."""
    outcomes = output.outcomes
    answer = _listing(plan, outcomes[0]) if isinstance(plan.jobs[0], Query) else _values(plan, outcomes)
    if not as_data:
        return answer
    if not isinstance(plan.jobs[0], Query):
        answer = answer._replace(text="", data={"output": output.as_json()})
    is_finished = not any(isinstance(each, OutOfTime | Cancelled) for each in outcomes)
    return answer._replace(data={**(plan.about or {}), **(answer.data or {}), "finished": is_finished})


def _values(plan: Plan, outcomes: list[Outcome]) -> Answer:
    values = [outcome for outcome in outcomes if isinstance(outcome, Value)]
    string = values[0].string if values and len(outcomes) == 1 else None
    return Answer(
        plan.title,
        "\n".join(map(describe, outcomes)),
        plan.language if values == outcomes else "text",
        string,
    )


def _listing(plan: Plan, outcome: Outcome) -> Answer:
    match outcome:
        case Listing():
            return Answer(plan.title, outcome.text, plan.language, folding=outcome.folding, data=outcome.data)
        case OutOfTime() | Cancelled():
            return Answer(plan.title, describe(outcome), "text")
        case OverLimit():
            raise Refused(word_limit(outcome.limit))
        case Rejected():
            raise Refused(outcome.message)
    raise RuntimeError(f"the job failed: {outcome}")
