"""The document algebra in which everything is printed, and its renderer.

It follows Wadler's *A prettier printer*. A document is one of:

    a string         a token, whose class gives its kind; a plain `str` is punctuation or a space
    `Line`           a place where the line may break
    `Nest`           parts whose line breaks are indented further
    `Group`          parts whose own lines all break, or none of them
    an iterable      its parts, one after another

A generator is a lazy document: it runs only as far as the text is shown, and can be rendered once. Rendering
is one pass with a stack of its own, so it takes linear time and any depth.
"""

import sys
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TypeAlias

Document: TypeAlias = "str | Line | Nest | Group | Iterable[Document]"

UNLIMITED = sys.maxsize
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
"""The digits that tell apart the variables of one name in a short trace."""
_MAX_INDENT = 60


class Name(str):
    """A variable, a label, or the name of a type or constant."""

    __slots__ = ()


class Keyword(str):
    __slots__ = ()


class Number(str):
    __slots__ = ()


class Quoted(str):
    """A string or character literal, with its quotes."""

    __slots__ = ()


class Highlight(str):
    """The start or end of a highlighted part, such as a redex. Its characters are its plain-text form."""

    __slots__ = ()


HIGHLIGHT_START, HIGHLIGHT_END = Highlight("«"), Highlight("»")


class Line:
    """The text `flat`, or in a group that breaks, a new line between `before` and `after`.

    A `forced` line breaks every group around it.
    """

    __slots__ = ("after", "before", "flat", "forced")

    def __init__(self, flat: str = " ", *, before: str = "", after: str = "", forced: bool = False) -> None:
        self.flat, self.before, self.after, self.forced = flat, before, after, forced


LINE = Line()


class Nest:
    """Parts whose line breaks are indented further."""

    __slots__ = ("indent", "parts")

    def __init__(self, indent: int, *parts: Document) -> None:
        self.indent, self.parts = indent, parts


class Group:
    """Parts whose own lines all break if they don't fit on one, and else stay flat.

    A group has the width less its indentation, but always at least half, so that deep groups don't all break.
    """

    __slots__ = ("parts",)

    def __init__(self, parts: Iterable[Document]) -> None:
        self.parts = parts


class Text(str):
    """A rendered document that remembers its tokens. It can be part of other documents, many times over."""

    __slots__ = ("is_cut", "pieces")
    pieces: list[str]
    is_cut: bool

    def tokens(self) -> Iterator[str]:
        for piece in self.pieces:
            if isinstance(piece, Text):
                yield from piece.tokens()
            else:
                yield piece


def render(document: Document, limit: int = UNLIMITED, width: int = 0) -> Text:
    """Render `document`, cut with `…` if it passes `limit` characters. With no `width`, no line breaks."""
    pieces, is_cut = _lay_out(document, limit, width)
    if is_cut:
        _shorten(pieces, limit - 1)
    text = Text("".join(pieces))
    text.pieces, text.is_cut = pieces, is_cut
    return text


def _lay_out(document: Document, limit: int, width: int = 0) -> tuple[list[str], bool]:
    """Return the pieces of `document` up to the first that passes `limit`, and whether one did."""
    pieces: list[str] = []
    length = 0  # With every line flat.
    breaker = _LineBreaker(pieces, width) if width else None
    parts: Iterator[Document | _BlockEnd] = iter((document,))
    suspended: list[Iterator[Document | _BlockEnd]] = []
    while True:
        for part in parts:
            if isinstance(part, str):
                pieces.append(part)
                length += len(part)
            elif isinstance(part, Line):
                if breaker:
                    breaker.note(part)
                pieces.append(part.flat)
                length += len(part.flat)
            elif isinstance(part, _BLOCKS):
                suspended.append(parts)
                parts = chain(part.parts, [breaker.enter(part, length)]) if breaker else iter(part.parts)
                break
            elif isinstance(part, _BlockEnd):
                assert breaker
                breaker.leave(part, length)
            else:
                suspended.append(parts)
                parts = iter(part)
                break
            if length > limit:
                return pieces, True
        else:
            if not suspended:
                return pieces, False
            parts = suspended.pop()


_BLOCKS = (Nest, Group)


class _BlockEnd:
    """The end of a `Nest` or `Group`, with the state of the layout at its start."""

    __slots__ = ("block", "forced", "indent", "length", "lines")

    def __init__(self, block: Nest | Group, length: int, indent: int, lines: int, forced: int) -> None:
        self.block, self.length, self.indent, self.lines, self.forced = block, length, indent, lines, forced


class _LineBreaker:
    """Breaks the lines of a group once its end shows how long it is, which takes no lookahead."""

    def __init__(self, pieces: list[str], width: int) -> None:
        self.pieces, self.width = pieces, width
        self.indent = 0
        self.lines: list[tuple[Line, int, int]] = []  # Of the open groups, with their piece and indentation.
        self.forced = 0  # How many forced lines there have been.

    def note(self, line: Line) -> None:
        self.lines.append((line, len(self.pieces), self.indent))
        self.forced += line.forced

    def enter(self, block: Nest | Group, length: int) -> _BlockEnd:
        end = _BlockEnd(block, length, self.indent, len(self.lines), self.forced)
        if isinstance(block, Nest):
            self.indent += block.indent
        return end

    def leave(self, end: _BlockEnd, length: int) -> None:
        self.indent = end.indent
        if len(self.lines) > end.lines and isinstance(end.block, Group):
            room = max(self.width - end.indent, self.width // 2)
            if length - end.length > room or self.forced > end.forced:
                for line, index, indent in self.lines[end.lines :]:
                    self.pieces[index] = f"{line.before}\n{' ' * min(indent, _MAX_INDENT)}{line.after}"
            del self.lines[end.lines :]


def _shorten(pieces: list[str], length: int) -> None:
    """Keep at most `length` characters of `pieces`, add `…`, and close the highlights that are left open."""
    whole = "".join(pieces)
    excess = len(whole) - len(whole[:length].rstrip())
    while excess > 0:
        last = pieces.pop()
        if len(last) <= excess:
            excess -= len(last)
        elif isinstance(last, Text):
            pieces += last.pieces
        else:
            pieces.append(type(last)(last[:-excess]))
            break
    highlights = [piece for piece in pieces if type(piece) is Highlight]
    pieces += ["…", *[HIGHLIGHT_END] * (highlights.count(HIGHLIGHT_START) - highlights.count(HIGHLIGHT_END))]
