"""Finds where a broken item or field ends, by indentation. Code that parses never depends on this."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from fip_lsp.parsing.comments import end_with_comments
from fip_lsp.parsing.lexer import Lexer
from fip_lsp.parsing.tokens import Token
from fip_lsp.parsing.vocabulary import (
    CLOSER_OF,
    CLOSERS,
    INLINE_BLANK,
    OPERAND_ENDS,
    TYPE_KEYWORDS,
    comment_end,
    inline_blanks_end,
    skip,
)

_NEXT_LINE = re.compile(rf"[\r\n]({INLINE_BLANK}*+)(?=\S)(?!--)")
_REST_OF_LINE = re.compile(r"[^\r\n]*+(?:\r\n|\r|\n)?")
_INDENTED_BLANKS = re.compile(rf"(?:{INLINE_BLANK}++(?:\r\n|\r|\n|\Z))*+")
_EMPTY_LINE = re.compile(rf"(?:\n|\r(?!\n)){INLINE_BLANK}*+[\r\n]")
# An operator, a closing bracket or a keyword that only goes on with the line above.
_STARTS_CONTINUATION = re.compile(
    r"[)\]}+*%&|^,:=<>.;@→]|/(?!\\)|(?:in|then|else|case|with|as|implements|inherits|extends)(?![\w'])"
)
# `type T`, `interface T`, `open name;`, or a header up to an `=` that belongs to no `let` or operator.
_STARTS_DEFINITION = re.compile(
    rf"(?:type|interface){INLINE_BLANK}+[A-Z]|open{INLINE_BLANK}+[\w']+;"
    r"""|(?=[\w(\[])(?:(?!\b(?:let|letrec|if)\b)[^\r\n=;`"\\]|=>){1,300}+(?<![<>!:])=(?!=)"""
)
_ENDS_PHRASE = OPERAND_ENDS | TYPE_KEYWORDS | {";", ">", "undefined"}
# After a line that ends with one of these, a line that is not indented further starts something new.
_ENDS_UNCONTINUED_LINE = _ENDS_PHRASE | {*CLOSER_OF, ".", "@"}
# Any other backtick is likelier to open a document.
_CLOSING_BACKTICK = re.compile(rf"`{INLINE_BLANK}*+(?:[;)\]}},.]|\Z)")
_MAX_UNBRACED_LINES = 300
_LOOK_BACK = 200  # Characters above a line in which a `;` before it is sought.


class Line(NamedTuple):
    """A line that holds code."""

    code: int  # The offset after the indentation.
    indent: int


def indent_width(text: str, offset: int, start: int) -> int:
    """The columns of indentation on the line that holds `offset`. Nothing before `start` is read."""
    line = max(text.rfind("\n", start, offset), text.rfind("\r", start, offset), start - 1) + 1
    return _width(text[line : inline_blanks_end(text, line, offset)])


def _width(blanks: str) -> int:
    return len(blanks.lstrip("\ufeff").expandtabs(4))


def lines_after(text: str, position: int, end: int) -> Iterator[Line]:
    """The lines below `position` that are neither empty nor comments."""
    while found := _NEXT_LINE.search(text, position, end):
        position = found.end()
        closed = comment_end(text, position, end) if text.startswith("{-", position, end) else None
        if closed is None:
            yield Line(position, _width(found[1]))
        else:
            position = closed


def line_end(text: str, position: int, end: int) -> int:
    """The offset after the line that holds `position`, with its line break."""
    return skip(_REST_OF_LINE, text, position, end)


def has_passed_next_item(lexer: Lexer, start: int) -> bool:
    """Whether the lexer has gone over a line that could start the next item or field."""
    if not lexer.tokens:
        return False
    layout = Layout(lexer, start, None)
    lines = lines_after(lexer.text, layout.first, lexer.position)
    return any(line.indent <= layout.indent and layout.starts_another(line, lexer.position) for line in lines)


class Layout:
    """The lines of an item or field, and the tokens that a first pass found on them."""

    def __init__(self, lexer: Lexer, start: int, failure: Token | None) -> None:
        self.lexer = lexer
        self.text = lexer.text
        self.failure = failure  # The first token that the grammar rejects.
        self.first = lexer.origin + (lexer.tokens or lexer.comments[-1:])[0].start
        self.indent = indent_width(self.text, self.first, start)
        self.reach = self.first  # How far the text was read.

    def end(self, stopped: bool, balanced: bool, margin: int | None = None) -> int:
        """Find where the item or field ends.

        `stopped` says that the lexer found an end, and `balanced` that the brackets around the code match.
        A field has a `margin`: a line that is indented no further is outside its block.
        """
        lexer = self.lexer
        balanced = balanced and stopped and lexer.balanced
        split = self._split_within_line(stopped)
        limit = split or (lexer.position if balanced else lexer.end)
        bracketed = self._bracketed() if balanced else set()
        last = self.first
        for line in self._lines(last, limit):
            if line.code - lexer.origin not in bracketed and self._ends_before(line, margin):
                return self._end_of_line(last)
            last = line.code
        if split:
            return split
        if not balanced or limit == lexer.end:
            return self._end_of_line(last)
        return limit

    def end_with_unbraced_fields(self, end: int, margin: int | None = None) -> int:
        """Extend `end` over the lines below it, if they are the rest of a block that has lost its `{`."""
        last = None
        for line in islice(self._lines(end - 1, self.lexer.end), _MAX_UNBRACED_LINES):
            closes = self.text[line.code] in ")]}" or _CLOSING_BACKTICK.match(self.text, line.code)
            if margin is not None and line.indent <= margin:
                break
            if line.indent <= (0 if margin is None else self.indent) and not closes:
                break
            last = line.code
            if closes and line.indent <= self.indent:
                if _closes_too_many(self.text[end : last + 1]):
                    break
                if line.indent < self.indent:
                    return end
        further = end if last is None else line_end(self.text, last, self.lexer.end)
        return further if _closes_too_many(self.text[end:further]) else end

    def _lines(self, position: int, limit: int) -> Iterator[Line]:
        """Yield the lines between `position` and `limit`, and record how far the text was read."""
        for line in lines_after(self.text, position, self.lexer.end):
            unclosed = self.text.startswith("{-", line.code)
            seen = self.lexer.end if unclosed else line_end(self.text, line.code, self.lexer.end)
            self.reach = max(self.reach, seen + 1)
            if line.code >= limit:
                return
            yield line
        self.reach = self.lexer.end + 1

    def _end_of_line(self, last: int) -> int:
        """The end of the line at `last`, with the indented empty lines where the cursor may be."""
        return skip(_INDENTED_BLANKS, self.text, line_end(self.text, last, self.lexer.end), self.lexer.end)

    def _ends_before(self, line: Line, margin: int | None) -> bool:
        if margin is not None and line.indent <= margin and not self._token_across(self.lexer.comments, line):
            return True
        return line.indent <= self.indent and self.starts_another(line, self.lexer.end)

    def starts_another(self, line: Line, end: int) -> bool:
        """Whether `line` looks like the start of another item or field."""
        text, offset = self.text, line.code - self.lexer.origin
        comment = self._token_across(self.lexer.comments, line)
        long_token = self._token_across(self.lexer.tokens, line)  # A string, or a document's text.
        if comment and not (self.lexer.unclosed and comment is self.lexer.comments[-1]):
            return False
        if _STARTS_CONTINUATION.match(text, line.code, end):
            return False
        if _STARTS_DEFINITION.match(text, line.code, end) or text.startswith("{-", line.code, end):
            return True
        above = text[max(self.first, line.code - _LOOK_BACK) : line.code]
        if above.rstrip().endswith(";"):
            return True
        if comment or long_token or text[line.code] == "`":
            return False
        previous = self._token_before(self.lexer.tokens, line)
        if previous is None or line.code > self.lexer.position or previous.kind in _ENDS_UNCONTINUED_LINE:
            return True
        rejected = self.failure is not None and self.failure.start == offset
        return rejected or bool(_EMPTY_LINE.search(text, self.lexer.origin + previous.end, line.code))

    def _token_before(self, tokens: list[Token], line: Line) -> Token | None:
        index = bisect_left(tokens, line.code - self.lexer.origin, key=attrgetter("start"))
        return tokens[index - 1] if index else None

    def _token_across(self, tokens: list[Token], line: Line) -> Token | None:
        """The one of `tokens` that starts above `line` and runs on into its code, if any."""
        token = self._token_before(tokens, line)
        return token if token and token.end > line.code - self.lexer.origin else None

    def _bracketed(self) -> set[int]:
        """The offsets of the tokens within brackets."""
        offsets, depth = set(), 0
        for token in self.lexer.tokens:
            if depth > 0:
                offsets.add(token.start)
            depth += (token.kind in CLOSER_OF) - (token.kind in CLOSERS)
        return offsets

    def _split_within_line(self, stopped: bool) -> int | None:
        """Where another item or field starts with no new line: `a = 1 b = 2`, or `a = (1; b = 2`."""
        tokens, origin, text = self.lexer.tokens, self.lexer.origin, self.text
        failed = self.failure.start if self.failure else self.lexer.end
        opened: list[str] = []
        for index, token in enumerate(tokens):
            if token.kind in CLOSER_OF:
                opened.append(token.kind)
            elif token.kind in CLOSERS and opened:
                opened.pop()
            elif token is self.failure and token.kind == "=" and not opened and index > 3:
                before, name = tokens[index - 2 : index]
                defined = any(earlier.kind == "=" for earlier in tokens[:index])
                if defined and name.kind == "NAME" and before.kind in _ENDS_PHRASE - {"NAME"}:
                    return origin + before.end
            elif token.kind == ";" and token.start >= failed and set(opened) <= {"("}:
                after = origin + token.end
                code = inline_blanks_end(text, after, self.lexer.end)
                last = stopped and token is tokens[-1]
                code_follows = after < self.lexer.end and end_with_comments(text, after)[0] == after
                splits = code_follows and (last or _STARTS_DEFINITION.match(text, code, self.lexer.end))
                return after if splits else None
        return None


def _closes_too_many(text: str) -> bool:
    """Whether more brackets close than open, or a document closes that didn't open."""
    if text.count("`") % 2:
        if _CLOSING_BACKTICK.match(text, text.rindex("`")):
            return True
        text = text[: text.rindex("`")]
    code = "".join(text.split("`")[::2])
    return sum(map(code.count, ")]}")) > sum(map(code.count, "([{"))
