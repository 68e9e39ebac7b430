"""Builds the lists that the grammar's repeating rules stand for."""

from typing import TypeVar

from fip_lsp.parsing.tree import Token

T = TypeVar("T")


def first(element: T) -> list[T]:
    return [element]


def more(elements: list[T], element: T) -> list[T]:
    elements.append(element)
    return elements


def more_separated(elements: list[T], _: Token, element: T) -> list[T]:
    elements.append(element)
    return elements


def joined(left: list[T], right: list[T]) -> list[T]:
    return left + right


def middle(_opener: Token, inner: T, _closer: Token) -> T:
    return inner
