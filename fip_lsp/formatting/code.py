"""An item's code as the formatter sees it: its tokens in a row, and the gaps between them."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fip_lsp.formatting.gaps import Gap, read_gap
from fip_lsp.parsing.tree import Node, ParsedItem, Token
from fip_lsp.text.lines import LINE_END

_BLANK_LINE = re.compile(r"(?:\r\n?+|\n)[^\S\r\n]*+[\r\n]")
_LIST_ENDS = ("}", "]")


class Code:
    """The tokens of an item without errors. Gap `i` is before token `i`.

    A whole document is one token. The item's `;` is left out, and so is the optional one that ends a list.
    """

    def __init__(self, item: ParsedItem) -> None:
        self.text = text = item.text
        self.tokens = tokens = required_tokens(item.tokens)
        if "`" in text:
            self.tokens = tokens = list(_with_whole_documents(text, tokens))
        self.starts = [token.start for token in tokens]
        self.kinds = [token.kind for token in tokens]
        # A token's own text is normalised, and the user's is kept.
        self.texts = [text[token.start : token.end] for token in tokens]
        self.gaps: dict[int, Gap] = {}  # Those inside the code that have a comment or a blank line.
        if len(tokens) > 1:
            self._read_gaps(item.comments)

    def first(self, node: Node) -> int:
        """The index of a node's first token."""
        return bisect_left(self.starts, node.start)

    def end(self, node: Node) -> int:
        """The index after a node's last token."""
        return bisect_left(self.starts, node.end)

    def ends_line(self, index: int) -> bool:
        """Whether the user ended a line between the token `index` and the next."""
        return bool(LINE_END.search(self.text, self.tokens[index].end, self.starts[index + 1]))

    def _read_gaps(self, all_comments: Sequence[Token]) -> None:
        """Fill `gaps`. A `;` moves up to the code that it ends, so its gap joins the one after it."""
        text, tokens, starts, gaps = self.text, self.tokens, self.starts, self.gaps
        comments: dict[int, list[Token]] = {}
        for blank in _BLANK_LINE.finditer(text, starts[0], starts[-1]):
            comments[bisect_left(starts, blank.start())] = []
        for comment in all_comments:
            index = bisect_left(starts, comment.start)
            if 0 < index < len(tokens) and tokens[index - 1].end <= comment.start:  # Not in a document.
                comments.setdefault(index, []).append(comment)
        for index in sorted(comments):
            if index in gaps:
                continue
            start = tokens[index - 1].end
            gap = read_gap(text, start, starts[index], comments[index])
            if self.kinds[index] == ";" and not gap.is_one_line:
                both = comments[index] + comments.get(index + 1, [])
                gaps[index + 1] = read_gap(text, start, starts[index + 1], both)
            else:
                gaps[index] = gap


def required_tokens(tokens: Sequence[Token]) -> list[Token]:
    """An item's tokens, without its last `;` and those that end its lists."""
    kept = [token for token, after in pairwise(tokens) if token.kind != ";" or after.kind not in _LIST_ENDS]
    return kept if not tokens or tokens[-1].kind == ";" else [*kept, tokens[-1]]


def _with_whole_documents(text: str, tokens: list[Token]) -> Iterator[Token]:
    depth = start = 0
    for token in tokens:
        if token.kind == "DOCUMENT_START":
            depth, start = depth + 1, start if depth else token.start
        elif token.kind == "DOCUMENT_END":
            depth -= 1
            if not depth:
                yield Token(start, token.end, "DOCUMENT", text[start : token.end])
        elif not depth:
            yield token
