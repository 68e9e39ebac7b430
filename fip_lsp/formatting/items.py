"""Formats one item: the comments before it, its code, its `;`, and the comments that end its line."""

from typing import Literal

from fip_lsp.formatting.code import Code
from fip_lsp.formatting.gaps import Gap, after_code, read_gap
from fip_lsp.formatting.layout import Layout
from fip_lsp.formatting.lines import INDENT, Lines
from fip_lsp.formatting.spacing import Spacing
from fip_lsp.parsing.comments import first_line_expectation
from fip_lsp.parsing.tree import Expr, Node, ParsedItem
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.terminal import columns_of

_MAX_PASSES = 10  # Most items take one. Few take more than two.

Start = Literal["file", "line", "after code"]
"""Where an item's text starts."""


def format_item(item: ParsedItem, start: Start, newline: str, *, is_last: bool) -> str:
    """The new text of an item without errors. It ends its line unless the next item shares that line."""
    before = _gap_before(item, start)
    if item.node is None:  # The comments at the end of a file.
        lines = (*before.between, before.leading) if before.leading else before.between
        return _written(Gap(before.trailing, lines).without_last_blank(), start, newline)
    code = Code(item)
    text = _code_text(code, item.node, newline, columns_of(before.leading) + 1 if before.leading else 0)
    ending = _ending(item, code.tokens[-1].end, newline, is_last=is_last)
    return _written(before, start, newline) + text + ending


def _code_text(code: Code, root: Node, newline: str, column: int) -> str:
    """Lay out the code, and again while that makes breaks that a later run would take for the user's.

    A list that has been spread over lines stays so, and that can change the layout around it.
    """
    spacing = Spacing(code, root)
    for _ in range(_MAX_PASSES):
        lines = Lines(spacing, newline, column)
        Layout(code, lines).place(root, len(";"))
        text = lines.text()
        if lines.lasting_breaks <= spacing.breaks:
            break
        spacing.breaks |= lines.lasting_breaks
    return text


def _gap_before(item: ParsedItem, start: Start) -> Gap:
    end = item.tokens[0].start if item.tokens else len(item.text)
    comments = [comment for comment in item.comments if comment.start < end]
    gap = read_gap(item.text, 0, end, comments, starts_line=start != "after code")
    if gap.is_one_line and item.node is None:
        return Gap(trailing=gap.leading)
    if start != "file":
        return gap
    # On the first line, a `-->` comment would be about the last expression.
    becomes_expectation = "-->" in "".join(gap.between[:2]) and not first_line_expectation(item)
    return gap if becomes_expectation else gap.without_first_blank()


def _written(gap: Gap, start: Start, newline: str) -> str:
    return gap.broken(newline, 0, 0) if start == "after code" else gap.new_lines(newline, 0, 0)


def _ending(item: ParsedItem, code_end: int, newline: str, *, is_last: bool) -> str:
    """All after an item's code. A last expression needs no `;`, and gets none, since CP-next allows none."""
    text, last = item.text, item.tokens[-1]
    has_semicolon = last.kind == ";"
    semicolon = ";" if has_semicolon or not isinstance(item.node, Expr) else ""
    line_end = newline if is_last or text.endswith(("\n", "\r")) else ""
    comments = [comment for comment in item.comments if comment.start >= code_end]
    if not comments:
        return semicolon + line_end
    early = [comment for comment in comments if comment.start < last.start]
    inside = read_gap(text, code_end, max(code_end, last.start), early).without_last_blank()
    outside = read_gap(text, last.end, len(text), comments[len(early) :])
    trailing = outside.trailing or outside.leading
    if inside.is_one_line or not early:
        return after_code(inside.leading) + semicolon + after_code(trailing) + line_end
    if not (trailing or inside.between or inside.leading or LINE_END.search(inside.trailing)):
        return semicolon + after_code(inside.trailing) + newline
    # Moving the `;` would give a comment to the next item, or change which `-->` comment counts.
    return inside.broken(newline, INDENT, 0) + semicolon + after_code(trailing) + line_end
