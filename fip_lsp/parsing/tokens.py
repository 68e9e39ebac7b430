"""Tokens, and the base class that they share with the nodes of the surface tree."""

from dataclasses import dataclass

from fip_lsp.text.spans import Span

END = "$END"
"""The kind of the token that follows the last one."""


@dataclass(slots=True, eq=False)
class Node:
    """A range of an item's text."""

    start: int
    end: int

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


@dataclass(slots=True, eq=False)
class Token(Node):
    """A word, symbol, literal or comment. `kind` is a terminal of the grammar, `COMMENT` or `SKIPPED`.

    The span gives it as it was written. `text` is how it is read: a name is in NFC, and a look-alike
    character is the one that was meant.
    """

    kind: str
    text: str

    @property
    def tail(self) -> Span:
        """The span to underline for what is due after this token. Of a document's text, only the end."""
        return Span(self.end - 1, self.end) if self.kind == "TEXT" else self.span
