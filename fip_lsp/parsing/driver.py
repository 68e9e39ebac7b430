"""Runs the LALR(1) tables: to build a tree, or only to ask which tokens may come next."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

from fip_lsp.parsing import tables
from fip_lsp.parsing.builders import BUILDERS
from fip_lsp.parsing.builders.operators import Unchainable
from fip_lsp.parsing.problems import SyntaxProblem
from fip_lsp.parsing.tokens import END, Token

Stack = tuple[int, Any]
"""The parser's states as a linked list, so that trying a token leaves the old stack as it was."""

_END_TOKEN = Token(0, 0, END, "")


class _Machine(NamedTuple):
    """The tables, with each rule's builder in place of its name."""

    rows: list[dict[str, int]]
    rules: list[tuple[str, int, Callable[..., Any] | None, list[int]]]
    starts: dict[str, int]


@cache
def _machine() -> _Machine:
    loaded = tables.load()
    rules = [
        (symbol, length, BUILDERS[alias] if alias else None, gaps)
        for symbol, length, alias, gaps in loaded["rules"]
    ]
    return _Machine(loaded["rows"], rules, loaded["starts"])


def parse(start: str, tokens: list[Token], problems: list[SyntaxProblem]) -> Any:
    """Build the tree of `tokens`, or return None if the grammar rejects them. It may add to `problems`."""
    rows, rules, starts = _machine()
    row = rows[starts[start]]
    below: list[dict[str, int]] = []  # The rows of the states under the current one.
    values: list[Any] = []
    for token in (*tokens, _END_TOKEN):
        kind = token.kind
        try:
            action = row[kind]
            while action < 0:
                symbol, length, build, gaps = rules[~action]
                if build is not None:
                    arguments = values[-length:]
                    if length > 1:
                        del values[1 - length :], below[1 - length :]
                    for gap in gaps:
                        arguments.insert(gap, None)
                    try:
                        values[-1] = build(*arguments)
                    except Unchainable as error:
                        values[-1] = error.node
                        problems.append(error.problem)
                row = rows[below[-1][symbol]]
                action = row[kind]
        except KeyError:  # The row has no action for this token.
            return None
        below.append(row)
        values.append(token)
        row = rows[action]
    return values[0]


def begin(start: str) -> Stack:
    """The stack before the first token of the start symbol `start`."""
    return (_machine().starts[start], None)


def advance(stack: Stack, kind: str) -> Stack | None:
    """The stack after a token, or None if it cannot come next."""
    rows, rules, _ = _machine()
    while (action := rows[stack[0]].get(kind)) is not None:
        if action >= 0:
            return (action, stack)
        symbol, length, _build, _gaps = rules[~action]
        for _step in range(length):
            stack = stack[1]
        stack = (rows[stack[0]][symbol], stack)
    return None


def feed(stack: Stack, kinds: Iterable[str]) -> tuple[Stack, int]:
    """Take tokens for as long as they fit, and return the stack after them and their number."""
    count = 0
    for kind in kinds:
        following = advance(stack, kind)
        if following is None:
            break
        stack = following
        count += 1
    return stack, count


def depth(stack: Stack) -> int:
    """The number of symbols on the stack."""
    count = 0
    while stack := stack[1]:
        count += 1
    return count
