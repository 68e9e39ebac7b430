"""A reduction trace as plain data, whether full or short."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fip_lsp.calculus.failures import Failure, Stuck
from fip_lsp.messages.limits import word_limit
from fip_lsp.printing.documents import Highlight, Text
from fip_lsp.printing.failures import Sentence, explain_cause, explain_stuck
from fip_lsp.text.limits import LimitExceeded


class Line(NamedTuple):
    """A term of a trace, with its next redex highlighted.

    A short trace works out a named term apart, one level deeper. The first line of that has the `name`. The
    line after its last has no name, rules or steps, and takes up the term that needed the value.
    """

    term: Text
    rules: tuple[str, ...] = ()  # Of the step that gave the term.
    depth: int = 0
    name: str = ""
    where: tuple[tuple[str, Text], ...] = ()  # The names that are new in this line, and what they stand for.
    summed_steps: int = 0  # In place of `rules`, how many steps gave the term, if those are left out.


@dataclass(slots=True)
class Trace:
    """One reduction. Its first line is the term that it starts from."""

    lines: list[Line] = field(default_factory=list)
    stopped: Sentence = ()  # Why the last term is no value.


def stopped_after(steps: int, why: Failure | Stuck | LimitExceeded | str) -> Sentence:
    """Say why a trace ends before a value."""
    after = f"after {steps:,} step{'' if steps == 1 else 's'}"
    match why:
        case Failure():
            return f"run-time error {after}: ", *explain_cause(why.cause)
        case Stuck():
            return f"stopped {after}: ", *explain_stuck(why.term)
        case LimitExceeded():
            return (f"stopped {after}: {word_limit(why.limit)}",)
    return (f"stopped {after}: {why}",)


def with_highlights(tokens: Iterable[str], highlights: Mapping[str, str]) -> str:
    """Join `tokens`, with other text for the start and the end of a highlight if `highlights` has it."""
    return "".join([highlights.get(token, token) if type(token) is Highlight else token for token in tokens])
