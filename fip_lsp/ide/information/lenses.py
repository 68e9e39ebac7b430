"""The lenses above expressions and definitions: what they say, and what a click on each does."""

from collections import Counter
from collections.abc import Callable
from typing import Literal, NamedTuple

from fip_lsp.analysis.jobs.outcomes import Cancelled, Crashed, Failed, Outcome, OutOfTime, OverLimit, Value
from fip_lsp.analysis.module import Item
from fip_lsp.calculus.types import And, Array, Arrow, Base, Bound, Forall, Mu, Or, Record, Type
from fip_lsp.ide.composition.places import KIND, places_in
from fip_lsp.ide.paper.pure_calculus import is_pure_calculus
from fip_lsp.messages.limits import word_limit
from fip_lsp.parsing import tree
from fip_lsp.printing.failures import show_cause
from fip_lsp.text.english import abbreviated

MAX_TITLE = 120
_MAX_SUBJECT = 24


class Lens(NamedTuple):
    item: int  # Its id.
    offset: int
    title: str
    action: Literal["evaluate", "steps", "core", "explain"]
    kind: str | None = None  # Of the explanation, or of the trace.


def lenses(item: Item, outcome_of: Callable[[Item], Outcome | None], *, steps: bool) -> list[Lens]:
    """Return the item's lenses. It has none if it, or anything that it uses, has an error."""
    module, node = item.module, item.parsed.node
    if node and defines_data(item) and item.sound:
        return [Lens(item.id, item.start + node.start, "Evaluate", "evaluate")]
    if not (isinstance(node, tree.Expr) and module.is_sound(item)):
        return []
    offset = item.start + node.start
    found = [Lens(item.id, offset, title(outcome_of(item)), "evaluate")]
    if steps:
        found.append(Lens(item.id, offset, "Steps", "steps", "short"))
        if not is_pure_calculus(item):  # Else its Steps are the full ones too.
            found.append(Lens(item.id, offset, "Full steps", "steps"))
        found.append(Lens(item.id, offset, "Core", "core"))
    return found


def composition_lenses(item: Item) -> list[Lens]:
    """Return a lens for each composition, at an offset in the item. Those that share a line say which."""
    places = places_in(item)
    lines = [item.module.lines.line_of(item.start + place.start) for place in places] if places[1:] else [0]
    counts = Counter(lines)
    titles = [
        _printable(f"Composition of {abbreviated(place.title, _MAX_SUBJECT)}")
        if counts[line] > 1
        else "Composition"
        for place, line in zip(places, lines, strict=False)
    ]
    return [
        Lens(item.id, place.start, text, "explain", KIND) for place, text in zip(places, titles, strict=True)
    ]


def title(outcome: Outcome | None) -> str:
    """Return the one line that a lens shows for an outcome."""
    text = describe(outcome)
    if isinstance(outcome, Value):
        text = f"= {text}"
    elif isinstance(outcome, OutOfTime):
        text += " (click to run it without a limit)"
    elif isinstance(outcome, Cancelled):
        text = "stopped (click to run it)"
    return _printable(abbreviated(text, MAX_TITLE))


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else _escaped(each) for each in text)


def _escaped(character: str) -> str:
    return " " if character.isspace() else character.encode("unicode_escape").decode()


def describe(outcome: Outcome | None) -> str:
    """Return a value's text, or say why there is none."""
    match outcome:
        case Value():
            return outcome.text
        case Failed():
            return f"run-time error: {show_cause(outcome.cause)}"
        case OutOfTime():
            return f"out of time after {outcome.seconds:g} s"
        case OverLimit():
            return f"stopped: {word_limit(outcome.limit)}"
        case Crashed():
            return f"internal error: {outcome.message}"
        case Cancelled():
            return "not run to its end"
    return "evaluating…"


def defines_data(item: Item) -> bool:
    """Whether an item is a definition whose value prints whole."""
    return isinstance(item.parsed.node, tree.Definition) and _is_plain_data(item.module.checked(item).type)


def _is_plain_data(a: Type) -> bool:
    """Whether a value of this type prints whole: it holds no function, trait or reference."""
    if isinstance(a.bare, Arrow | Forall):  # Most definitions, and several times quicker to tell.
        return False
    pending, seen = [a.bare], set()
    while pending:
        part = pending.pop()
        if part not in seen:
            seen.add(part)
            match part:
                case And(left, right) | Or(left, right):
                    pending += [left, right]
                case Record(_, inner) | Array(inner) | Mu(inner):
                    pending.append(inner)
                case _ if not isinstance(part, Base | Bound):
                    return False
    return True
