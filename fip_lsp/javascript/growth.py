"""Bounds the code for a generic function that may be applied to ever larger types.

Such a program needs endless code, though a run often uses little of it. The linker takes the code that has
grown least first, and what is past these bounds becomes code that says so.
"""

from collections.abc import Mapping
from typing import NamedTuple

from fip_lsp.compiler.ir import Source

_MAX_GROWTH = 64  # How many times the type arguments may grow.
_USUAL_GROWTH = 3  # As when a generic function is used on its own results. This much is always compiled.
_MAX_GROWN_FUNCTIONS = 3_000  # In a module, past the usual growth.
_MAX_GROWN_SIZE = 2_000  # Of the type arguments of one of those.

_Level = tuple[int, int]
"""An item, and a number of nested `Λ`s in it. To get the next of several type arguments is not to grow."""


class Growth(NamedTuple):
    """How type arguments have grown on the way to some code."""

    times: int = 0  # The most for any level.
    by_level: Mapping[_Level, tuple[int, int]] = {}  # The largest size so far, and how often that was passed.

    def entering(self, source: Source | None) -> "Growth":
        """Return the growth once the code from `source` is reached too."""
        if source is None or not source.type_arguments:
            return self
        size, level = _size(source), (source.item, len(source.type_arguments))
        largest, times = self.by_level.get(level, (0, -1))
        if size <= largest:
            return self
        return Growth(max(self.times, times + 1), {**self.by_level, level: (size, times + 1)})


class GrowthBudget:
    """Decides which of the functions that have grown are compiled."""

    def __init__(self) -> None:
        self._functions_left = _MAX_GROWN_FUNCTIONS

    def admits(self, source: Source | None, growth: Growth) -> bool:
        """Count one more function, and return whether it is to be compiled."""
        if growth.times <= _USUAL_GROWTH:
            return True
        self._functions_left -= 1
        if source is None or not source.type_arguments:  # Other code may need it, and it leads to no growth.
            return True
        return growth.times <= _MAX_GROWTH and self._functions_left > 0 and _size(source) <= _MAX_GROWN_SIZE


def _size(source: Source) -> int:
    return sum([a.size for a in source.type_arguments])
