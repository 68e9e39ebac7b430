"""The comments and blank lines between two tokens, and how they are written back."""

from collections.abc import Sequence
from typing import NamedTuple

from fip_lsp.parsing.tokens import Token
from fip_lsp.text.lines import LINE_END


class Gap(NamedTuple):
    """What stands between two tokens, line by line. Comments that share a line are one string."""

    trailing: str = ""  # On the line of the token before.
    between: tuple[str, ...] = ()  # On lines of their own. An empty one stands for a run of blank lines.
    leading: str = ""  # On the line of the token after.
    is_one_line: bool = False  # Whether both tokens are on one line. Its comments are then `leading`.

    @property
    def has_comment_lines(self) -> bool:
        """Whether a comment ends a line, which must therefore end there in any layout."""
        return bool(self.trailing) or any(self.between)

    def without_first_blank(self) -> "Gap":
        return self._replace(between=self.between[1:]) if self.between[:1] == ("",) else self

    def without_last_blank(self) -> "Gap":
        return self._replace(between=self.between[:-1]) if self.between[-1:] == ("",) else self

    def broken(self, newline: str, comment_indent: int, indent: int) -> str:
        """Write the gap so that it ends the line, and the next token starts one at `indent`."""
        return after_code(self.trailing) + newline + self.new_lines(newline, comment_indent, indent)

    def new_lines(self, newline: str, comment_indent: int, indent: int) -> str:
        """Write all that comes after the gap's first line end."""
        lines = [line and " " * comment_indent + line for line in self.between]
        return newline.join([*lines, " " * indent + (self.leading and self.leading + " ")])


def read_gap(text: str, start: int, end: int, comments: Sequence[Token], *, starts_line: bool = False) -> Gap:
    """Read `text[start:end]`, which holds `comments` and no code, but perhaps a `;` that moves or goes."""
    rows: list[list[str]] = [[], []] if starts_line else [[]]
    for comment in comments:
        _add_rows(rows, len(LINE_END.findall(text, start, comment.start)))
        written = comment_text(comment)
        rows[-1].append(after_code(written) if rows[-1] else written)
        start = comment.end
    _add_rows(rows, len(LINE_END.findall(text, start, end)))
    lines = ["".join(row) for row in rows]
    if lines[-1] and (LINE_END.search(lines[-1]) or comments[-1].text.startswith("--")):
        lines.append("")  # No code follows such a comment on its line.
    if len(lines) == 1:
        return Gap(leading=lines[0], is_one_line=True)
    return Gap(lines[0], tuple(lines[1:-1]), lines[-1])


def _add_rows(rows: list[list[str]], line_ends: int) -> None:
    """Start a row of comments for each line end, but leave no more than one blank."""
    is_blank = len(rows) > 1 and not rows[-1]
    rows += [[] for _ in range(min(line_ends, 1 if is_blank else 2))]


def comment_text(comment: Token) -> str:
    """A comment as it is kept: without the spaces at the end of its line."""
    return comment.text.rstrip(" \t")


def after_code(comments: str) -> str:
    """Put before `comments` the spaces that part them from what they follow on a line."""
    return comments and ("  " if comments.startswith("--") else " ") + comments
