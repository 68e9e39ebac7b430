"""Diagnostics as data, which the terminal and the editor each render."""

from dataclasses import dataclass
from typing import ClassVar, Generic, Literal, NamedTuple, TypeVar

from fip_lsp.text.spans import Edit, Location, Site, Span

Severity = Literal["error", "warning", "hint"]
Place = TypeVar("Place")


@dataclass(eq=False)
class Problem:
    """Something wrong with a program. Each kind is a subclass, which holds data and no prose.

    The `messages` layer words it as a `Message`.
    """

    code: ClassVar[str]
    severity: ClassVar[Severity] = "error"

    span: Span


class Fix(NamedTuple):
    title: str
    edits: tuple[Edit, ...]


@dataclass(frozen=True)
class Report(Generic[Place]):
    """Code in any of the texts stands between backticks. Fixes come best first."""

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
"""A problem placed in its file. The hints are all about unused code."""
