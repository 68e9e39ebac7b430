"""Splitting a file into items, and parsing each."""

from collections.abc import Mapping
from typing import Any

from fip_lsp.parsing import driver, problems
from fip_lsp.parsing.comments import comment_above, expectation_after, line_tail
from fip_lsp.parsing.lexer import Lexer
from fip_lsp.parsing.problems import SyntaxProblem
from fip_lsp.parsing.recovery.foreign_syntax import foreign_declaration
from fip_lsp.parsing.recovery.layout import Layout, line_end
from fip_lsp.parsing.recovery.repairer import Recovery
from fip_lsp.parsing.scanning import Scan, likely_start_symbol, scan, start_symbol
from fip_lsp.parsing.tree import Expectation, ParsedItem, TypeNode
from fip_lsp.text.spans import Span

MAX_BROKEN_ITEMS = 100  # Repairs are slow, and a file with so many is likely to be in another language.


def parse_items(text: str) -> list[ParsedItem]:
    items, start = [], 0
    while start < len(text):
        items.append(next_item(text, start)[0])
        start += len(items[-1].text)
    return items


def next_item(text: str, start: int, known: Mapping[str, ParsedItem] | None = None) -> tuple[ParsedItem, int]:
    """The item at `start`, and its reach: it depends on `text[start:reach]` alone.

    The reach is `len(text) + 1` if the end of the file matters. `known` has clean items by their texts.
    """
    scanned = scan(text, start, len(text), start)
    lexer, stop, reach = scanned
    tokens = lexer.tokens
    if not lexer.balanced or stop not in ("semicolon", "end"):
        return _broken_item(scanned)
    if stop == "semicolon":
        end, reach = line_tail(text, start + tokens[-1].end)
    else:
        end = line_tail(text, start + tokens[-1].end)[0] if tokens else len(text)
        reach = len(text) + 1
    source = text[start:end]
    if known and source in known:
        return known[source], reach

    found = [problem for problem in lexer.problems if problem.span.start < len(source)]
    code = tokens[:-1] if stop == "semicolon" else tokens
    lexical = len(found)
    node = driver.parse(start_symbol(code), code, found)
    if node is None and code:
        return _broken_item(scanned)
    if tokens and not code:
        found.append(problems.ExtraSemicolon(tokens[0].span))
    damaged = (Span(0, len(source)),) if (lexer.lossy and found) or len(found) > lexical else ()
    if found:
        reach = max(reach, line_end(text, lexer.position, len(text)) + 1)
    return _item(source, node, found, damaged, lexer.names, lexer), reach


def unread_item(rest: str) -> ParsedItem:
    """The rest of a file as one item without code, once too many have had syntax errors."""
    start = len(rest) - len(rest.lstrip())
    problem = problems.TooManyBrokenItems(Span(start, start + 1), MAX_BROKEN_ITEMS)
    return ParsedItem(rest, None, (problem,) if start < len(rest) else (), (), frozenset(), "", None)


def _broken_item(scanned: Scan) -> tuple[ParsedItem, int]:
    lexer, stop, reach = scanned
    text, start, tokens = lexer.text, lexer.origin, lexer.tokens
    kinds = [token.kind for token in tokens]
    accepted = max(driver.feed(driver.begin(symbol), kinds)[1] for symbol in ("definition", "statement"))
    lines = Layout(lexer, start, tokens[accepted] if accepted < len(tokens) else None)
    end = lines.end(stop in ("semicolon", "end"), trusted=True)
    if stop == "semicolon" and end == lexer.position:
        end, tail = line_tail(text, end)
        reach = max(reach, tail)
        if end > lexer.position:
            end = lines.orphans_end(end)
    reach = max(reach, lines.reach, line_end(text, max(end, lexer.position), len(text)) + 1)

    source = text[start:end]
    whole = _lex(source)
    followed = any(token.start >= len(source) for token in tokens[-1:]) or stop == "pause"
    if foreign := foreign_declaration(whole.tokens):
        return _item(source, None, [foreign], (), whole.names, whole), min(reach, len(text) + 1)
    node, recovery = _recover(source, likely_start_symbol(whole.tokens), whole, followed)
    item = _item(source, node, recovery.problems, tuple(recovery.damaged), recovery.names, whole)
    return item, min(reach, len(text) + 1)


def _lex(text: str) -> Lexer:
    lexer = Lexer(text, 0, len(text))
    while (stop := lexer.run()) not in ("end", "too-deep"):
        lexer.mismatched |= stop == "closer"
    return lexer


def _recover(text: str, symbol: str, whole: Lexer, followed: bool) -> tuple[Any, Recovery]:
    recovery = Recovery(text)
    recovery.mend(symbol, whole.balanced, followed)
    written = any(token.start < token.end for token in recovery.tokens)
    chains: list[SyntaxProblem] = []
    node = driver.parse(symbol, recovery.tokens, chains)
    for problem in chains:
        problem.follows_repair = any(span.touches(problem.span.start) for span in recovery.damaged)
        recovery.problems.append(problem)
    return node if written else None, recovery


def _item(
    source: str,
    node: Any,
    found: list[SyntaxProblem],
    damaged: tuple[Span, ...],
    names: set[str],
    lexer: Lexer,
) -> ParsedItem:
    tokens = lexer.tokens
    comment = comment_above(source, lexer.comments, tokens[0].start) if tokens and lexer.comments else ""
    expectation = None
    if tokens and "-->" in source:
        expectation = expectation_after(source, tokens[-1].end)
        if expectation is None and len(tokens) > 1 and tokens[-1].kind == ";":
            expectation = expectation_after(source, tokens[-2].end)
    return ParsedItem(source, node, _in_order(found), damaged, frozenset(names), comment, expectation)


def _in_order(found: list[SyntaxProblem]) -> tuple[SyntaxProblem, ...]:
    return tuple(sorted(found, key=lambda problem: problem.span)) if found else ()


def parse_type(text: str) -> tuple[TypeNode | None, tuple[SyntaxProblem, ...]]:
    """A text that is one type and nothing else."""
    lexer = _lex(text)
    node = driver.parse("lone_type", lexer.tokens, lexer.problems) if lexer.balanced else None
    if node is not None:
        return node, _in_order(lexer.problems)
    node, recovery = _recover(text, "lone_type", lexer, followed=False)
    return node, _in_order(recovery.problems or [problems.ExtraSemicolon(lexer.tokens[-1].span)])


def first_line_expectation(text: str) -> Expectation | None:
    """A `--> value` comment that starts the file. It is about the last expression."""
    return expectation_after(text, 0)
