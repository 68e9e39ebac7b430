"""What eager code needs as it runs. `compiler/speculation.py` describes it."""

from collections.abc import Callable
from typing import NoReturn

from fip_lsp.compiler.speculation import MAX_PAUSE
from fip_lsp.runtime.thunks import Thunk, Value


class GaveUp(Exception):
    """Ends a speculation."""


class Fuel:
    """How many calls the current speculation may still make."""

    __slots__ = ("left",)
    left: int


class Backoff:
    """How many thunks a site makes before it speculates again."""

    __slots__ = ("last_pause", "pause")

    def __init__(self) -> None:
        self.pause = self.last_pause = 0

    def note_failure(self) -> None:
        self.pause = self.last_pause = min(2 * self.last_pause + 1, MAX_PAUSE)


def give_up() -> NoReturn:
    raise GaveUp


def peek_global(thunk: Thunk, eager: Callable[[Value], Value]) -> Value:
    if thunk[0] is not None:
        thunk[:] = None, eager(None)
    return thunk[1]
