"""Finds the comments that end an item's last line, and the `--> value` among them."""

import re
from collections.abc import Sequence

from fip_lsp.parsing.tree import Expectation, ParsedItem, Token
from fip_lsp.parsing.vocabulary import comment_end, inline_blanks_end
from fip_lsp.text.lines import LINE_END

_REST_OF_LINE = re.compile(r"(--[^\r\n]*)?(?:\r\n|\r|\n|\Z)")


def end_with_comments(text: str, position: int) -> tuple[int, int]:
    """Return the end of an item whose code stops at `position`, and how far the text was read to find it.

    The item takes the rest of the line if that holds only comments.
    """
    after = inline_blanks_end(text, position, len(text))
    while text.startswith("{-", after):
        closed = comment_end(text, after, len(text))
        if closed is None or LINE_END.search(text, after, closed):
            return position, closed or len(text) + 1
        after = inline_blanks_end(text, closed, len(text))
    rest = _REST_OF_LINE.match(text, after)
    if rest is None:
        return position, after + (2 if text[after] in "-{" else 1)
    return rest.end(), rest.end() + (not rest[0].endswith("\n"))


def item_expectation(text: str, tokens: Sequence[Token], comments: Sequence[Token]) -> Expectation | None:
    """The `--> value` comment after an item's last token, or else between its code and its `;`."""
    found = _expectation_after(text, comments, tokens[-1].end) if tokens else None
    if found is None and len(tokens) > 1 and tokens[-1].kind == ";":
        return _expectation_after(text, comments, tokens[-2].end)
    return found


def first_line_expectation(first: ParsedItem) -> Expectation | None:
    """The `--> value` comment that starts a file's `first` item. It is about the last expression."""
    return _expectation_after(first.text, first.comments, 0)


def _expectation_after(text: str, comments: Sequence[Token], position: int) -> Expectation | None:
    """The `--> value` comment that follows `position` on its line with no code between."""
    for comment in comments:
        if comment.start < position:
            continue
        if comment.start != inline_blanks_end(text, position, len(text)) or LINE_END.search(comment.text):
            break
        if text.startswith("-->", comment.start):
            return Expectation(
                comment.start, comment.start + len(comment.text.rstrip()), comment.text[3:].strip()
            )
        position = comment.end
    return None
