"""What a benchmark is given, what it gives, and the table that shows it."""

import math
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal, NamedTuple


class Setup(NamedTuple):
    folder: Path  # For scratch files.
    is_tiny: bool = False  # Whether the run is only to see that it all works.
    lines: int = 10_000
    width: int = 100
    repeats: int = 5
    edits: int = 200
    session: int = 5_000  # The edits after which memory is measured.
    elements: int = 300_000  # Of the arrays that the library works on.


class Figure(NamedTuple):
    measure: str
    value: float
    unit: Literal["seconds", "s", "ms", "times", "MB"] = "seconds"
    most: float | None = None  # The target. For "seconds" it is in U, as is the peer's time.
    peer: float | None = None
    headline: bool = False  # Whether it is one of the few that matter most to a user.


class Wrong(Exception):
    """The product gave a wrong answer, so its speed means nothing."""


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        raise Wrong(f"{what}: expected {wanted!r:.200}, found {found!r:.200}")


def p95(samples: Sequence[float]) -> float:
    return sorted(samples)[math.ceil(len(samples) * 0.95) - 1]


def _fib(n: int) -> int:
    return n if n < 2 else _fib(n - 1) + _fib(n - 2)


def unit() -> float:
    """1 U in seconds: the best time of `fib(24)` in plain Python."""
    best = math.inf
    for _ in range(20):
        start = time.perf_counter()
        _fib(24)
        best = min(best, time.perf_counter() - start)
    return best


def tables(figures: Sequence[Figure], u: float) -> str:
    """The headline figures in one table, and the others in a second."""
    groups = [[each for each in figures if each.headline == headline] for headline in (True, False)]
    return "\n\n".join(table(group, u) for group in groups if group)


def table(figures: Iterable[Figure], u: float) -> str:
    rows = [("Measure", "Result", "Target", "Met", "Against the peer"), ("---",) * 5]
    rows += [_cells(figure, u) for figure in figures]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _cells(figure: Figure, u: float) -> tuple[str, ...]:
    measure, value, kind, most, peer, _ = figure
    amount, suffix = (value / u, "U") if kind == "seconds" else (value, kind)
    result = f"{_short(amount)} {suffix}" + (f" ({_short(value * 1000)} ms)" if kind == "seconds" else "")
    target = ("", "") if most is None else (f"{most:.3g} {suffix}", "yes" if amount <= most else "**no**")
    return measure, result, *target, f"{_short(peer / amount)} times faster" if peer and amount else ""


def _short(number: float) -> str:
    return f"{number:,.{0 if number >= 20 else 1 if number >= 2 else 2}f}"
