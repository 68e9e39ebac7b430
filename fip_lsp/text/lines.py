"""Converts offsets to lines and columns and back, and reads the indentation and the ends of lines."""

import re
from bisect import bisect_right
from copy import copy
from itertools import accumulate
from typing import Literal

Encoding = Literal["utf-8", "utf-16", "utf-32"]

# As in LSP. `str.splitlines` would also split at form feeds and U+2028.
LINE_END = re.compile(r"\r\n|\r|\n")


def units(text: str, encoding: Encoding) -> int:
    """The length of `text` in the code units of `encoding`."""
    if encoding == "utf-32" or text.isascii():
        return len(text)
    if encoding == "utf-8":
        return len(text.encode("utf-8", "surrogatepass"))
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def indent_at(text: str, offset: int) -> str:
    """Return the indentation of the line that holds `offset`."""
    line = _line_before(text, offset)
    return line[: len(line) - len(line.lstrip(" \t"))]


def starts_line(text: str, offset: int) -> bool:
    """Whether only white space stands before `offset` on its line."""
    return not _line_before(text, offset).strip()


def _line_before(text: str, offset: int) -> str:
    return text[max(text.rfind("\n", 0, offset), text.rfind("\r", 0, offset)) + 1 : offset]


def line_end_of(text: str) -> str:
    """Return the kind of line end that `text` has first."""
    found = LINE_END.search(text)
    return found[0] if found else "\n"


class LineIndex:
    """Converts between offsets and positions, which count from 0. Whatever is out of range is clamped."""

    def __init__(self, text: str) -> None:
        self.text = text
        if "\r" in text:
            self.starts = [0, *map(re.Match.end, LINE_END.finditer(text))]
        else:  # The same, without a match object for each line.
            self.starts = [0, *accumulate([len(line) + 1 for line in text.split("\n")[:-1]])]

    def edited(self, text: str, start: int, end: int) -> "LineIndex":
        """The index of `text`, which is this one's with something else between `start` and `end`."""
        starts, growth = self.starts, len(text) - len(self.text)
        # With a margin, since an edit may join or part a CR and an LF.
        first, last = max(0, self.line_of(start) - 1), bisect_right(starts, end + 1)
        stop = starts[last] + growth if last < len(starts) else len(text)
        inside = map(re.Match.end, LINE_END.finditer(text, starts[first], stop))
        new = copy(self)
        new.text = text
        new.starts = [*starts[: first + 1], *inside, *[each + growth for each in starts[last + 1 :]]]
        return new

    def line_of(self, offset: int) -> int:
        return max(0, bisect_right(self.starts, offset) - 1)

    def line(self, number: int) -> str:
        """The text of a line, without its end."""
        end = self.starts[number + 1] if number + 1 < len(self.starts) else len(self.text)
        return self.text[self.starts[number] : end].rstrip("\r\n")

    def position(self, offset: int, encoding: Encoding = "utf-32") -> tuple[int, int]:
        line = self.line_of(offset)
        return line, units(self.text[self.starts[line] : max(0, offset)], encoding)

    def offset(self, line: int, column: int, encoding: Encoding = "utf-32") -> int:
        if line >= len(self.starts):
            return len(self.text)
        line, column = max(0, line), max(0, column)
        text = self.line(line)
        if encoding == "utf-32" or text.isascii():
            return self.starts[line] + min(column, len(text))
        for index, character in enumerate(text):
            column -= units(character, encoding)
            if column < 0:
                return self.starts[line] + index
        return self.starts[line] + len(text)
