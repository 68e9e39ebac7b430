"""Keeps track of columns while an item's lines are broken, from its first token to its last.

`printing.documents` can't do this: it renders lazily, so it knows neither the column nor what comes next.
"""

from itertools import accumulate
from operator import add

from fip_lsp.formatting.gaps import Gap
from fip_lsp.formatting.spacing import CLOSERS, Spacing
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.terminal import columns_of

WIDTH = 100
INDENT = 2
_MAX_INDENT = 60  # Or the text of deeply nested code would grow with the square of its depth.
_NEVER_FITS = 1_000_000  # The width of a gap that must break, and of all but a token's first line.
_NO_COMMENTS = Gap()


class Lines:
    """An item's tokens, on one line until `break_before` says otherwise.

    A running total of widths tells in constant time whether any range of tokens fits. Questions and breaks
    come in the order of the text. A gap that must break, and is passed without that, gets a hanging indent.
    """

    def __init__(self, spacing: Spacing, newline: str, column: int) -> None:
        self._spacing, self._newline = spacing, newline
        self._kinds, self._texts = spacing.code.kinds, spacing.code.texts
        self._spaces = spacing.spaces.copy()
        measure = len if spacing.code.text.isascii() else columns_of
        self._widths = list(map(measure, self._texts))
        steps = list(map(add, map(measure, self._spaces), self._widths))
        # Where a line ends whatever the layout, last first: `2 * i` in gap `i`, and `2 * i + 1` in token `i`.
        self._line_ends = [2 * index for index in spacing.breaks]
        for index in spacing.breaks:
            steps[index] += _NEVER_FITS
        if LINE_END.search("".join(self._texts)):
            self._measure_long_tokens(steps)
        self._line_ends.sort(reverse=True)
        self._ends = [0, *accumulate(steps)]  # The width of the first so many tokens.
        self._origin = -column  # What to subtract from one of `_ends` to get a column.
        self._hanging_indent = INDENT
        self._line_start = 0  # The index of the current line's first token.
        # The breaks made so far that would be required if the new text were formatted again.
        self.lasting_breaks: set[int] = set()
        self.indent = 0  # What forms that start on the current line are indented from.

    def _measure_long_tokens(self, steps: list[int]) -> None:
        """Count only the first line of a token that has several, and let nothing fit after it."""
        steps.append(0)
        for index, text in enumerate(self._texts):
            if line_end := LINE_END.search(text):
                excess = self._widths[index] - columns_of(text[: line_end.start()])
                self._widths[index] -= excess
                steps[index] -= excess
                steps[index + 1] += _NEVER_FITS
                self._line_ends.append(2 * index + 1)

    def text(self) -> str:
        self.reach(len(self._texts) - 1)
        return "".join(map(add, self._spaces, self._texts))

    def width(self, first: int, end: int) -> int:
        """The width on one line of the tokens from `first` up to `end`."""
        return self._ends[end] - self._ends[first + 1] + self._widths[first]

    def fits(self, first: int, end: int, tail: int) -> bool:
        """Whether these tokens, the gap before them and `tail` more columns fit on the current line."""
        if self._line_ends:
            self._pass(2 * first - 1)
        return self._ends[end] - self._origin + tail <= WIDTH

    def fits_at(self, indent: int, first: int, end: int, tail: int) -> bool:
        """Whether these tokens and `tail` more columns would fit on a new line."""
        return self._column_after_break(first, indent) + self.width(first, end) + tail <= WIDTH

    def must_break(self, index: int) -> bool:
        return index in self._spacing.breaks

    def keeps_lines(self, index: int) -> bool:
        """Whether a gap has a blank line, or a comment that ends a line."""
        return index in self._spacing.gaps and index in self._spacing.breaks

    def starts_line(self, index: int) -> bool:
        return index == self._line_start

    def is_on_line(self, index: int) -> bool:
        """Whether no line has started since a token."""
        return index >= self._line_start

    def reach(self, index: int) -> None:
        """Move on to a token, so that the gap before it is settled."""
        if self._line_ends:
            self._pass(2 * index)

    def break_before(self, index: int, indent: int, semicolon: bool = False) -> None:
        """Start a line with a token. A `semicolon` ends the code before it."""
        line_ends = self._line_ends
        if line_ends:
            self._pass(2 * index - 1)
            if line_ends and line_ends[-1] == 2 * index:
                line_ends.pop()
        self._start_line(index, indent, semicolon)
        self._hanging_indent = self.indent + INDENT

    def continue_line(self, first: int, end: int, tail: int) -> bool:
        """Keep tokens on this line if they fit, even where a rule asks for a break. Say whether they fit."""
        self._pass(2 * first - 1)
        waived = _NEVER_FITS if self.must_break(first) and not self.keeps_lines(first) else 0
        if not self.fits(first, end, tail - waived):
            return False
        if waived:
            self._line_ends.pop()
            self._origin += waived
        return True

    def _start_line(self, index: int, indent: int, semicolon: bool = False) -> None:
        self.indent = indent = min(indent, _MAX_INDENT)
        if gap := self._spacing.gaps.get(index):
            comment_indent = indent + INDENT * (self._kinds[index] in CLOSERS)
            space = gap.broken(self._newline, comment_indent, indent)
            indent = self._column_after_break(index, indent)
            if gap.trailing:
                self.lasting_breaks.add(index)
        else:
            space = self._newline + " " * indent
        self._spaces[index] = ";" + space if semicolon else space
        self._origin = self._ends[index + 1] - self._widths[index] - indent
        self._line_start = index

    def _column_after_break(self, index: int, indent: int) -> int:
        leading = self._spacing.gaps.get(index, _NO_COMMENTS).leading
        return min(indent, _MAX_INDENT) + (columns_of(leading) + 1 if leading else 0)

    def _pass(self, position: int) -> None:
        """Take the line ends that are not the layout's choice, up to a position as in `_line_ends`."""
        line_ends = self._line_ends
        while line_ends and line_ends[-1] <= position:
            index, is_in_token = divmod(line_ends.pop(), 2)
            if is_in_token:
                last_line = LINE_END.split(self._texts[index])[-1]
                self._origin = self._ends[index + 1] + _NEVER_FITS - columns_of(last_line)
            else:
                self._start_line(index, self._hanging_indent)
