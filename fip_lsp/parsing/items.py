"""Splits a file into items, and parses each. Repairs are imported only when needed, for a quick start."""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any

from fip_lsp.parsing import driver, problems
from fip_lsp.parsing.comments import end_with_comments, item_expectation
from fip_lsp.parsing.lexer import Lexer, lex_item
from fip_lsp.parsing.problems import SyntaxProblem
from fip_lsp.parsing.recovery.indentation import Layout, line_end
from fip_lsp.parsing.recovery.scanning import Scan, scan
from fip_lsp.parsing.start_symbols import likely_start_symbol, start_symbol
from fip_lsp.parsing.strict import fitting_tokens, has_pragma, with_implied_ats
from fip_lsp.parsing.tokens import Token
from fip_lsp.parsing.tree import ParsedItem, TypeNode
from fip_lsp.parsing.typeset_words import with_plain_keywords
from fip_lsp.parsing.vocabulary import NAMES
from fip_lsp.text.spans import Span

MAX_BROKEN_ITEMS = 100  # Repairs are slow, and a file with so many is likely to be in another language.


def parse_items(text: str, *, strict: bool = False) -> list[ParsedItem]:
    """All the items of a file. `strict` makes it a strict file, even if it doesn't say so."""
    items, start, strict = [], 0, strict or has_pragma(text)
    while start < len(text):
        items.append(next_item(text, start, strict=strict)[0])
        start += len(items[-1].text)
    return items


def next_item(
    text: str, start: int, known: Mapping[str, ParsedItem] | None = None, *, strict: bool = False
) -> tuple[ParsedItem, int]:
    """Parse the item at `start`, and return it with its reach: it depends on `text[start:reach]` alone.

    The reach is `len(text) + 1` if the end of the file matters. `known` holds error-free items by their
    texts, which need not be parsed again.
    """
    scanned = scan(text, start, len(text), start, strict=strict)
    lexer, stop, reach = scanned
    tokens = lexer.tokens
    if not lexer.balanced or stop not in ("semicolon", "end"):
        return _broken_item(scanned)
    if stop == "semicolon":
        end, reach = end_with_comments(text, start + tokens[-1].end)
    else:
        end = end_with_comments(text, start + tokens[-1].end)[0] if tokens else len(text)
        reach = len(text) + 1
    source = text[start:end]
    if known and source in known:
        return known[source], reach

    found = [problem for problem in lexer.problems if problem.span.start < len(source)]
    code = tokens[:-1] if stop == "semicolon" else tokens
    lexical_errors = len(found)
    node = _parse(start_symbol(code), code, found, strict)
    if node is None and code:
        return _broken_item(scanned)
    if tokens and not code:
        found.append(problems.ExtraSemicolon(tokens[0].span))
    damaged = [Span(0, len(source))] if (lexer.lossy and found) or len(found) > lexical_errors else []
    if found:
        reach = max(reach, line_end(text, lexer.position, len(text)) + 1)
    if "-" in text[lexer.position : end]:  # Comments follow the `;`.
        lexer.end = end
        lexer.run()
    return _item(source, lexer, node, found, damaged, lexer.names), reach


def unread_item(rest: str) -> ParsedItem:
    """Make the rest of a file one item without code. It is for when too many items have had syntax errors."""
    lexer = Lexer(rest, len(rest) - len(rest.lstrip()), len(rest))
    first = Span(lexer.position, lexer.position + 1)
    lexer.skip_rest()
    found = [problems.TooManyBrokenItems(first, MAX_BROKEN_ITEMS)] if lexer.skipped else []
    return _item(rest, lexer, None, found, [], set())


def parse_as(text: str, symbol: str, *, strict: bool = False) -> ParsedItem:
    """Parse all of `text` as one item, from the grammar's start `symbol`."""
    lexer = lex_item(text, strict=strict)
    tokens, found = lexer.tokens, list(lexer.problems)
    code = tokens[:-1] if tokens and tokens[-1].kind == ";" else tokens
    node = _parse(symbol, code, found, strict) if lexer.balanced and not lexer.lossy else None
    if node is None:
        return _repaired_item(lexer, symbol, needs_semicolon=False)
    return _item(text, lexer, node, found, [], lexer.names)


def parse_type(text: str) -> tuple[TypeNode | None, tuple[SyntaxProblem, ...]]:
    """Parse a text that is one type and nothing else."""
    parsed = parse_as(text, "lone_type")
    node: Any = parsed.node
    if not parsed.problems and parsed.tokens[-1].kind == ";":
        return node, (problems.ExtraSemicolon(parsed.tokens[-1].span),)
    return node, parsed.problems


def _parse(symbol: str, tokens: list[Token], found: list[SyntaxProblem], strict: bool) -> Any:
    return driver.parse(symbol, with_implied_ats(tokens, driver.begin(symbol)) if strict else tokens, found)


def _broken_item(scanned: Scan) -> tuple[ParsedItem, int]:
    """Find by indentation where an item that does not parse ends, and repair it."""
    from fip_lsp.parsing.recovery.foreign_syntax import foreign_declaration

    lexer, stop, reach = scanned
    text, start, tokens, strict = lexer.text, lexer.origin, lexer.tokens, lexer.strict
    accepted = max(
        fitting_tokens(tokens, driver.begin(symbol), strict) for symbol in ("definition", "statement")
    )
    layout = Layout(lexer, start, tokens[accepted] if accepted < len(tokens) else None)
    end = layout.end(stop in ("semicolon", "end"), balanced=True)
    if stop == "semicolon" and end == lexer.position:
        end, read = end_with_comments(text, end)
        reach = max(reach, read)
        if end > lexer.position:
            end = layout.end_with_unbraced_fields(end)
    reach = max(reach, layout.reach, line_end(text, max(end, lexer.position), len(text)) + 1)

    whole = lex_item(text[start:end], strict=strict)
    if typeset := _typeset_item(whole):
        item = typeset
    elif foreign := foreign_declaration(whole.tokens):
        item = _item(whole.text, whole, None, [foreign], [], whole.names)
    else:
        needs_semicolon = any(token.start >= end - start for token in tokens[-1:]) or stop == "pause"
        item = _repaired_item(whole, likely_start_symbol(whole.tokens), needs_semicolon)
    return item, min(reach, len(text) + 1)


def _typeset_item(lexer: Lexer) -> ParsedItem | None:
    """Parse all the text of `lexer` with its typeset keywords as plain ones, if that mends it."""
    tokens, lookalikes = with_plain_keywords(lexer.tokens)
    if not lookalikes or not lexer.balanced or lexer.lossy:
        return None
    code, found = tokens[:-1] if tokens[-1].kind == ";" else tokens, [*lexer.problems, *lookalikes]
    node = _parse(start_symbol(code), code, found, lexer.strict)
    if node is None:
        return None
    lexer.tokens, names = tokens, {token.text for token in tokens if token.kind in NAMES}
    return _item(lexer.text, lexer, node, found, [], names)


def _repaired_item(lexer: Lexer, symbol: str, needs_semicolon: bool) -> ParsedItem:
    """Repair all the text of `lexer` as one item. It `needs_semicolon` if another item follows."""
    from fip_lsp.parsing.recovery.repairer import repair

    tokens, found, damaged, names = repair(lexer, symbol, needs_semicolon)
    chained_operators: list[SyntaxProblem] = []
    node = driver.parse(symbol, tokens, chained_operators)
    for problem in chained_operators:
        problem.follows_repair = any(span.touches(problem.span.start) for span in damaged)
    written = any(token.start < token.end for token in tokens)
    return _item(lexer.text, lexer, node if written else None, found + chained_operators, damaged, names)


def _item(
    source: str,
    lexer: Lexer,
    node: Any,
    found: Sequence[SyntaxProblem],
    damaged: list[Span],
    names: set[str],
) -> ParsedItem:
    """Assemble an item. The lexer may have read on past the end of `source`."""
    tokens, comments = lexer.tokens, lexer.comments and _within(source, lexer.comments)
    expectation = item_expectation(source, tokens, comments) if comments else None
    if lexer.skipped:
        tokens = sorted(tokens + _within(source, lexer.skipped), key=attrgetter("start"))
    in_order = tuple(sorted(found, key=attrgetter("span"))) if found else ()
    return ParsedItem(
        source,
        tuple(tokens),
        tuple(comments),
        node,
        in_order,
        tuple(damaged),
        frozenset(names),
        expectation,
        lexer.strict,
    )


def _within(source: str, tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if token.start < len(source)]
