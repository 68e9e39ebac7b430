"""Parses an item with a name at the cursor, so that its tree and the parser tell what may stand there."""

from bisect import bisect_left
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from fip_lsp.parsing import driver
from fip_lsp.parsing.items import parse_as
from fip_lsp.parsing.lexer import lex_item
from fip_lsp.parsing.recovery.repairer import repair
from fip_lsp.parsing.start_symbols import likely_start_symbol, start_symbol
from fip_lsp.parsing.tokens import Token
from fip_lsp.parsing.tree import ParsedItem
from fip_lsp.parsing.vocabulary import CLOSER_OF, CLOSERS, NAMES
from fip_lsp.text.spans import Span

_MARKER = "AtTheCursor'"


class MarkedItem(NamedTuple):
    """An item that has a name, the marker, at the cursor. Up to there it has the offsets of the original."""

    parsed: ParsedItem | None  # None if the marker starts an item, or if no name can stand there.
    previous: Token | None  # The token before the marker. None if the marker starts an item.
    stack: driver.Stack  # The parser's, before the marker.

    def accepts(self, kind: str) -> bool:
        """Whether the grammar allows a token of this kind in place of the marker."""
        return driver.advance(self.stack, kind) is not None


def mark(item: ParsedItem, text: str, word: Span) -> MarkedItem | None:
    """Put a marker in place of `word`, and parse. None within a comment, a literal or prose.

    `text` is that of `item`, and of any blanks between the item and the cursor. A name in an item without
    errors is its own marker, and then the result holds `item` itself.
    """
    head, tail = text[: word.start], text[word.end :]
    reused = word.start < word.end and not item.problems and _name_index(item.tokens, word.start) is not None
    marked = text if reused else f"{head}{_MARKER} {tail}"
    tokens = item.tokens if reused else lex_item(marked).tokens
    index = _name_index(tokens, word.start)
    if index is None:
        return None
    kinds = [token.kind for token in tokens[:index]]
    if not kinds or (kinds[-1] == ";" and _all_closed(kinds)):
        return MarkedItem(None, None, driver.begin("statement"))
    symbol, stack = _parse_prefix(tokens, kinds) or _repair_prefix(marked, word.start, item.strict)
    found = MarkedItem(None, tokens[index - 1], stack)
    if reused and symbol == start_symbol(tokens):
        return found._replace(parsed=item)
    if not any(map(found.accepts, NAMES)):
        return found
    marker = _MARKER.lower() if found.accepts("NAME") else _MARKER
    if word.start == word.end and found.accepts("override"):
        marker += " = undefined;"  # A whole field, so that the next one is not read as its parameters.
    return found._replace(parsed=parse_as(f"{head}{marker} {tail}", symbol, strict=item.strict))


def _name_index(tokens: Sequence[Token], start: int) -> int | None:
    """The index of the name that starts at `start`, if one does."""
    index = bisect_left(tokens, start, key=attrgetter("start"))
    found = index < len(tokens) and tokens[index].start == start and tokens[index].kind in NAMES
    return index if found else None


def _all_closed(kinds: list[str]) -> bool:
    return sum((kind in CLOSER_OF) - (kind in CLOSERS) for kind in kinds) <= 0


def _parse_prefix(tokens: Sequence[Token], kinds: list[str]) -> tuple[str, driver.Stack] | None:
    """The item's start symbol and the parser's stack after the first `kinds`, if they hold no error."""
    stacks = {}
    for symbol in dict.fromkeys((start_symbol(tokens), "statement", "definition")):
        stack, count = driver.feed(driver.begin(symbol), kinds)
        if count == len(kinds):
            stacks[symbol] = stack
    # Until its `=` is written, a header such as `f A (x : ` reads as an application too.
    if (header := stacks.get("definition")) and driver.advance(header, "MISSING_TYPE"):
        return "definition", header
    return next(iter(stacks.items()), None)


def _repair_prefix(text: str, end: int, strict: bool) -> tuple[str, driver.Stack]:
    """The item's start symbol and the parser's stack at the offset `end`, with the errors repaired."""
    lexer = lex_item(text, strict=strict)
    symbol = likely_start_symbol(lexer.tokens)
    repaired = repair(lexer, symbol, needs_semicolon=False)
    tokens = [token for token in repaired.tokens if token.end <= end]
    while tokens and tokens[-1].start == tokens[-1].end and tokens[-1].kind != ";":
        tokens.pop()  # It was supplied to make the marker fit.
    return symbol, driver.feed(driver.begin(symbol), [token.kind for token in tokens])[0]
