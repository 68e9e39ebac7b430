"""Builds a tree from a flat chain of infix operators, by their precedence."""

from typing import Any

from fip_lsp.parsing.precedence import UNCHAINABLE
from fip_lsp.parsing.problems import ChainedOperator
from fip_lsp.parsing.tree import Binary, Expr, Merge, Token
from fip_lsp.parsing.vocabulary import PRECEDENCE

_MERGE = PRECEDENCE[","]

Chain = list[Any]  # Operands, with an operator between each two.


class Unchainable(Exception):
    """Raised for a chain such as `a < b < c`. The parser goes on with `node`."""

    def __init__(self, node: Expr, problem: ChainedOperator) -> None:
        self.node = node
        self.problem = problem


def greater_operator(left: Token, right: Token) -> Token:
    """Join the two tokens of `>=` or `>>`, which the lexer keeps apart for the sake of sorts."""
    return Token(left.start, right.end, ">" + right.kind, ">" + right.kind)


def first_link(left: Expr, operator: Token, right: Expr) -> Chain:
    return [left, operator, right]


def link(chain: Chain, operator: Token, right: Expr) -> Chain:
    chain += (operator, right)
    return chain


def operation(chain: Chain) -> Expr:
    """Group a chain by precedence, without recursion."""
    waiting: list[tuple[int, Expr, Token]] = []  # Each level, left operand and operator that lacks its right.
    problem = None
    right: Expr = chain[0]
    for index in range(1, len(chain), 2):
        operator = chain[index]
        level = PRECEDENCE[operator.kind]
        while waiting and waiting[-1][0] >= level:
            earlier_level, left, earlier = waiting.pop()
            if earlier_level == level and level in UNCHAINABLE:
                problem = problem or ChainedOperator(operator.span, earlier)
            right = _combine(earlier_level, left, earlier, right)
        waiting.append((level, right, operator))
        right = chain[index + 1]
    for level, left, operator in reversed(waiting):
        right = _combine(level, left, operator, right)
    if problem:
        raise Unchainable(right, problem)
    return right


def _combine(level: int, left: Expr, operator: Token, right: Expr) -> Expr:
    if level != _MERGE:
        return Binary(left.start, right.end, operator, left, right)
    if not isinstance(left, Merge):
        return Merge(left.start, right.end, [left, right], [operator])
    left.operands.append(right)
    left.operators.append(operator)
    left.end = right.end
    return left
