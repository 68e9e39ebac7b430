"""What the two sides say to each other: a JSON array a line.

The parent sends a `Request`, or `INTERRUPT` to end the current one. For each item the worker sends
`STARTED` once it is checked (unless it needs no evaluation) and then an outcome. It ends with `DONE`.
"""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

WHOLE = 10_000_000  # The size limit for a value that is to be shown whole, in characters.

INTERRUPT = ["interrupt"]
STARTED = ["started"]
DONE = ["done"]

# Exit codes. Ending the process is the one sure way to give memory back.
OUT_OF_MEMORY = 71
CROWDED = 72  # Out of memory, but earlier items hold most of it, so this one deserves a fresh worker.


class Request(NamedTuple):
    file: str
    changed: Sequence[tuple[str, str, str | None]]  # Each is a `Source`.
    dropped: Sequence[str]
    open_self: bool
    indices: Sequence[int]
    budget: float | None
    shared: bool
    limit: int


def line(message: Sequence[Any]) -> bytes:
    return json.dumps(message).encode("ascii") + b"\n"
