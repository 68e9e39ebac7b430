"""The three forms of an error: a `Problem` is data, a `Message` words it, and a `Diagnostic` places it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Generic, Literal, NamedTuple, TypeVar, dataclass_transform

from fip_lsp.text.spans import Edit, Location, Site, Span

Severity = Literal["error", "warning", "hint"]
Change = Literal["nothing", "dead code", "values"]
Place = TypeVar("Place")
T = TypeVar("T")

_MAX_UNDERLINE = 200


@dataclass_transform(eq_default=False)
def problem_class(cls: type[T]) -> type[T]:
    """Make a kind of `Problem` a dataclass with only an `__init__`. Each method would slow start-up."""
    return dataclass(eq=False, repr=False)(cls)


@problem_class
class Problem:
    """Something wrong with a program. Each kind is a subclass, which holds data and no prose.

    The `messages` layer words it as a `Message`.
    """

    code: ClassVar[str]
    severity: ClassVar[Severity] = "error"

    span: Span


class Fix(NamedTuple):
    """A quick fix: its title, and the edits that it makes.

    For a warning or a hint, `changes` says how far it may go. By default it is held to keep the core term.
    One that changes "dead code" keeps every value all the same. One that changes "values" is no quick fix.
    """

    title: str
    edits: tuple[Edit, ...]
    changes: Change = "nothing"


@dataclass(frozen=True)
class Report(Generic[Place]):
    """A problem in words, with related places of type `Place`.

    Code in any of the texts stands between backticks. Fixes come best first.
    """

    code: str
    message: str
    span: Span
    label: str = ""  # Shown at the span.
    related: tuple[tuple[Place, str], ...] = ()
    notes: tuple[str, ...] = ()
    help: str = ""
    fixes: tuple[Fix, ...] = ()
    severity: Severity = "error"


Message = Report[Span | Site]
"""A problem in words. Its spans are relative to its item."""

Diagnostic = Report[Location]
"""A problem placed in its file. Those of severity `hint` are all about unused code."""


def first_line_span(text: str, span: Span) -> Span:
    """Cut `span` down to the code on its first line, so that a diagnostic underlines little."""
    start = text[span.start : min(span.end, span.start + _MAX_UNDERLINE)]
    first = start.split("\n")[0].split("\r")[0].rstrip()
    return Span(span.start, span.start + len(first)) if first else span


def has_errors(found: Iterable[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in found)


def without_hints(found: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Return the errors and warnings. Only editors show hints."""
    return [diagnostic for diagnostic in found if diagnostic.severity != "hint"]
