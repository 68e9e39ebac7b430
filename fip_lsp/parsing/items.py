"""Splitting a file into items, and parsing each."""

from collections.abc import Mapping

from fip_lsp.parsing import driver, problems
from fip_lsp.parsing.comments import comment_above, expectation_after, line_tail
from fip_lsp.parsing.lexer import Lexer
from fip_lsp.parsing.tree import Expectation, ParsedItem, Token, TypeNode
from fip_lsp.parsing.vocabulary import CLOSER_OF, CLOSERS
from fip_lsp.text.diagnostics import Problem
from fip_lsp.text.spans import Span


def start_symbol(tokens: list[Token]) -> str:
    depth, typed, previous = 0, False, ""
    for token in tokens if tokens[0].kind == "NAME" else ():
        kind = token.kind
        depth += (kind in CLOSER_OF) - (kind in CLOSERS)
        if depth == 0:
            typed |= kind == ":"
            if kind in ("let", "letrec"):
                break
            if kind == "=" and (typed or previous != "TIGHT_GREATER"):
                return "definition"
        previous = kind
    return "statement"


def next_item(text: str, start: int, known: Mapping[str, ParsedItem] | None = None) -> tuple[ParsedItem, int]:
    lexer = Lexer(text, start, len(text), start)
    while (stop := lexer.run()) not in ("end", "semicolon"):
        pass
    tokens = lexer.tokens
    if not tokens:
        return ParsedItem(text[start:], None, tuple(lexer.problems), (), frozenset(), "", None), len(text) + 1
    end, reach = line_tail(text, start + tokens[-1].end)
    source = text[start:end]
    code = tokens[:-1] if stop == "semicolon" else tokens
    reach = reach if stop == "semicolon" else len(text) + 1
    if known and source in known:
        return known[source], reach
    found = [problem for problem in lexer.problems if problem.span.start < len(source)]
    node = driver.parse(start_symbol(tokens), code, found)
    if node is None:
        found = [problems.syntax_error("this item does not parse", tokens[0].span)]
    comment = comment_above(source, lexer.comments, tokens[0].start)
    expectation = expectation_after(source, tokens[-1].end)
    return ParsedItem(source, node, tuple(found), (), frozenset(lexer.names), comment, expectation), reach


def parse_items(text: str) -> list[ParsedItem]:
    items, start = [], 0
    while start < len(text):
        items.append(next_item(text, start)[0])
        start += len(items[-1].text)
    return items


def parse_type(text: str) -> tuple[TypeNode | None, tuple[Problem, ...]]:
    lexer = Lexer(text, 0, len(text))
    while lexer.run() != "end":
        pass
    node = driver.parse("lone_type", lexer.tokens, lexer.problems)
    return node, tuple(lexer.problems) if node else (
        problems.syntax_error("expected a type", Span(0, len(text))),
    )


def first_line_expectation(text: str) -> Expectation | None:
    found = expectation_after(text, 0)
    return found if found and ";" not in text[: found.start] else None
