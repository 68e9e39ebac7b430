"""Finds the word at the cursor, and parses and checks its item with a marker name in its place."""

import unicodedata
from bisect import bisect_left
from dataclasses import dataclass

from fip_lsp.analysis.module import Item, Module
from fip_lsp.checking.facts import Checked
from fip_lsp.parsing import tree
from fip_lsp.parsing.markers import MarkedItem, mark
from fip_lsp.parsing.tokens import END
from fip_lsp.parsing.vocabulary import KEYWORDS, NAMES, starts_name
from fip_lsp.parsing.walk import path_to
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import Task

_WORDS = NAMES | KEYWORDS
_LITERALS = ("STRING", "CHARACTER", "INTEGER", "FLOAT")


@dataclass(frozen=True, slots=True)
class CompletionContext:
    """What the parser and the checker know about the cursor. Offsets are relative to the item."""

    item: Item
    word: Span  # The whole word at the cursor. It is empty between tokens.
    prefix: str  # The part of the word that is before the cursor.
    marked: MarkedItem
    path: list[tree.Node]  # The nodes of the marked item around the marker, outermost first.
    checked: Checked  # Of the marked item.

    @property
    def previous(self) -> str:
        """The kind of the token before the word. It is empty at the start of an item."""
        return self.marked.previous.kind if self.marked.previous else ""

    @property
    def items_above(self) -> int:
        """How many of the file's items come before the one that is being written."""
        tokens = self.item.parsed.tokens
        return self.item.index + bool(not self.previous and tokens and tokens[0].start < self.word.start)


def item_typed_in(module: Module, offset: int) -> Item:
    """Return the item that has the last character before `offset`."""
    return module.items[max(0, bisect_left(module.starts, offset) - 1)]


def completion_context(module: Module, offset: int) -> Task[CompletionContext | None]:
    """Find the context at `offset` of a module that has items. Comments, literals and prose have none."""
    item = item_typed_in(module, offset)
    word = _word_at(item.parsed, offset - item.start)
    marked = mark(item.parsed, item.parsed.text, word) if word else None
    if not (word and marked):
        return None
    if not marked.previous and word.start == word.end and (unfinished := _unfinished_above(item, offset)):
        item, marked = unfinished
        word = Span(offset - item.start, offset - item.start)
    prefix = unicodedata.normalize("NFC", module.text[item.start + word.start : offset])
    parsed = marked.parsed
    if not (parsed and parsed.node):
        return CompletionContext(item, word, prefix, marked, [], Checked())
    checked = yield from _checking(item, parsed)
    return CompletionContext(item, word, prefix, marked, path_to(parsed.node, word.start), checked)


def _word_at(parsed: tree.ParsedItem, offset: int) -> Span | None:
    """The name or keyword that touches `offset`, or else an empty span. None in or after a literal."""
    index = bisect_left(parsed.tokens, offset, key=lambda token: token.end)
    for token in parsed.tokens[index : index + 2]:
        if token.start < offset and token.kind in _LITERALS:
            return None
        if token.start <= offset and token.kind in _WORDS and starts_name(parsed.text[token.start]):
            return token.span  # Not `⊥`, though its kind is `Bot`.
    return Span(offset, offset)


def _unfinished_above(item: Item, offset: int) -> tuple[Item, MarkedItem] | None:
    """The broken item above `item`, if the cursor still continues it from the blanks that follow it."""
    module, above = item.module, item.module.items[item.index - 1]
    if not (item.index and above.parsed.problems):
        return None
    text = module.text[above.start : offset]
    marked = mark(above.parsed, text, Span(len(text), len(text)))
    if not (marked and marked.previous) or (marked.accepts(END) and text.endswith(("\r", "\n"))):
        return None
    return above, marked


def _checking(item: Item, parsed: tree.ParsedItem) -> Task[Checked]:
    """Check `parsed` as if it stood in the place of `item`."""
    module = item.module
    if parsed is item.parsed:
        yield from module.checking(item)
        return module.checked(item)
    for name in parsed.mentions:
        if (used := module.resolve(name, item)) and used.stale:
            yield from used.module.checking(used)
    return module.check_in_place_of(item, parsed)
