"""Diagnostics as data, which the terminal and the editor each render."""

from dataclasses import dataclass
from typing import Generic, Literal, NamedTuple, TypeVar

from fip_lsp.text.spans import Edit, Location, Site, Span

Severity = Literal["error", "warning", "hint"]
Place = TypeVar("Place")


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


Problem = Report[Span | Site]
"""What the parser and the checker say of an item. Spans are relative to it."""

Diagnostic = Report[Location]
"""A problem placed in its file. The hints are all about unused code."""
