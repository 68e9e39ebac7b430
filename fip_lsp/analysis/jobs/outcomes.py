"""What can come of a job."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fip_lsp.calculus.failures import Cause
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.limits import Limit
from fip_lsp.text.spans import Location


@dataclass(frozen=True, slots=True)
class Value:
    """The printed value of an item."""

    text: str
    string: str | None = None  # Without quotes and escapes, if it is a string. Only a small limit cuts it.
    cut: bool = False  # Whether `text` leaves something out.


@dataclass(frozen=True, slots=True)
class Folding:
    """How an editor shows a derivation."""

    text: str  # Each subderivation stands once in it.
    open_levels: int | None = None  # Of premises. None if the derivation is too short to fold.
    first_levels: str = ""  # Those levels alone, for an editor that can't fold.


@dataclass(frozen=True, slots=True)
class Listing:
    """A trace, a core term or a derivation."""

    text: str
    holds: bool = True  # False for the derivation of a judgement that fails.
    folding: Folding | None = None
    data: Mapping[str, object] | None = None  # In place of the text, for a client that draws it itself.


@dataclass(frozen=True, slots=True)
class Diagnosed:
    """The diagnostics of a file."""

    diagnostics: list[Diagnostic]


@dataclass(frozen=True, slots=True)
class Failed:
    """A run-time error. Its source may be another item, or another file."""

    cause: Cause
    location: Location | None


@dataclass(frozen=True, slots=True)
class Rejected:
    """What was asked makes no sense, such as a judgement that doesn't parse."""

    message: str


@dataclass(frozen=True, slots=True)
class OutOfTime:
    """The job used up its budget."""

    seconds: float


@dataclass(frozen=True, slots=True)
class OverLimit:
    """The job went too deep, made something too large, or ran out of memory."""

    limit: Limit


@dataclass(frozen=True, slots=True)
class Crashed:
    """The worker was killed, or has a bug."""

    message: str
    traceback: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Cancelled:
    """The job was interrupted, or never began because its request ended first."""


@dataclass(frozen=True, slots=True)
class NotRunnable:
    """The item to evaluate is no term, or it or something that it uses has an error."""


Outcome = (
    Value
    | Listing
    | Diagnosed
    | Failed
    | Rejected
    | OutOfTime
    | OverLimit
    | Crashed
    | Cancelled
    | NotRunnable
)
