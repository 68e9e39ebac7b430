"""Strings and arrays that are appended without being copied.

A document is thousands of `++`s, and sharing keeps every intermediate result alive. With copies, it would
take time and memory quadratic in its length.
"""

from itertools import chain
from typing import Any

from fip_lsp.calculus.primitives import MAX_STRING_LENGTH
from fip_lsp.text.limits import MAX_ARRAY_LENGTH, LimitExceeded

_MAX_COPIED = 256
"""Up to this length copying is cheaper, so a rope is always longer."""


class Rope:
    """The concatenation of `parts`, which is only carried out when its contents are needed."""

    __slots__ = ("length", "parts")

    def __init__(self, left: Any, right: Any, length: int) -> None:
        self.parts: tuple[Any, ...] = left, right
        self.length = length

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: int) -> Any:
        """The element at a valid index. Looking at what was just appended copies nothing."""
        return self.parts[-1][index - self.length] if self.is_in_last_part(index) else flatten(self)[index]

    def is_in_last_part(self, index: int) -> bool:
        """Whether the element at a valid index can be had without joining the parts."""
        last = self.parts[-1]
        return type(last) is not Rope and index >= self.length - len(last)


def append_strings(left: Any, right: Any) -> Any:
    length = len(left) + len(right)
    if length > MAX_STRING_LENGTH:
        raise LimitExceeded("string length", MAX_STRING_LENGTH)
    return left + right if length <= _MAX_COPIED else Rope(left, right, length)


def append_arrays(left: Any, right: Any) -> Any:
    length = len(left) + len(right)
    if length > MAX_ARRAY_LENGTH:
        raise LimitExceeded("array length", MAX_ARRAY_LENGTH)
    return left + right if length <= _MAX_COPIED else Rope(left, right, length)


def flatten(sequence: Any) -> Any:
    """A string or an array, as a plain `str` or `tuple`."""
    if type(sequence) is not Rope:
        return sequence
    if len(sequence.parts) > 1:
        leaves: list[Any] = []
        pending = [sequence]
        while pending:
            part = pending.pop()
            if type(part) is Rope:
                pending += part.parts[::-1]
            else:
                leaves.append(part)
        sequence.parts = ("".join(leaves) if type(leaves[0]) is str else tuple(chain.from_iterable(leaves)),)
    return sequence.parts[0]
