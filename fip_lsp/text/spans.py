"""Places in source text. Offsets count code points."""

from typing import NamedTuple


class Span(NamedTuple):
    """A half-open range: relative to its item below the analysis layer, and to its file from there up."""

    start: int
    end: int

    def shift(self, offset: int) -> "Span":
        return Span(self.start + offset, self.end + offset)

    def touches(self, offset: int) -> bool:
        return self.start <= offset <= self.end


class Location(NamedTuple):
    file: str
    span: Span


class Site(NamedTuple):
    """A declaration: the `ordinal`th of `name` in an item.

    It holds no offset, so a type that mentions it stays the same while the item's body is edited.
    """

    item: int
    name: str
    ordinal: int
    owner: str = ""  # The name that the item defines, if any.


class Edit(NamedTuple):
    span: Span
    text: str

    def shift(self, offset: int) -> "Edit":
        return Edit(self.span.shift(offset), self.text)


def apply_edits(text: str, edits: "list[Edit] | tuple[Edit, ...]") -> str:
    """Apply edits that don't overlap, all given in offsets of the original text."""
    pieces, done = [], 0
    for span, replacement in sorted(edits, key=lambda edit: edit.span):
        pieces += [text[done : span.start], replacement]
        done = span.end
    return "".join(pieces) + text[done:]
