"""What can come of evaluating an item, and how that crosses the pipe."""

from dataclasses import dataclass, fields
from typing import Any, get_args

from fip_lsp.text.spans import Location, Span


@dataclass(frozen=True, slots=True)
class Value:
    text: str
    string: str | None = None  # Without quotes and escapes, if it is a string. Only a small limit cuts it.
    cut: bool = False  # Whether `text` leaves something out.


@dataclass(frozen=True, slots=True)
class Failed:
    """A run-time error. Its source may be another item, or another file."""

    message: str
    location: Location | None


@dataclass(frozen=True, slots=True)
class OutOfTime:
    seconds: float

    @property
    def message(self) -> str:
        return f"the evaluation did not finish in {self.seconds:g} s"


@dataclass(frozen=True, slots=True)
class Limit:
    """Too deep, too large, or out of memory."""

    message: str


@dataclass(frozen=True, slots=True)
class Crashed:
    """The worker was killed, or has a bug."""

    message: str


@dataclass(frozen=True, slots=True)
class Cancelled:
    """Interrupted, or never begun because the request ended first."""


@dataclass(frozen=True, slots=True)
class Unsound:
    """The item is no term, or it or something that it uses has an error."""


Outcome = Value | Failed | OutOfTime | Limit | Crashed | Cancelled | Unsound

_KINDS: dict[str, type[Outcome]] = {kind.__name__: kind for kind in get_args(Outcome)}


def encode(outcome: Outcome) -> list[Any]:
    return [type(outcome).__name__, *[getattr(outcome, field.name) for field in fields(outcome)]]


def decode(data: list[Any]) -> Outcome:
    kind, *parts = data
    if kind == Failed.__name__:
        message, at = parts
        return Failed(message, at and Location(at[0], Span(*at[1])))
    return _KINDS[kind](*parts)
