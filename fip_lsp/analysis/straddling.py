"""Mistakes that straddle two items, each of which would report its own half."""

import re
from dataclasses import replace

from fip_lsp.analysis.module import Item
from fip_lsp.messages.syntax import word_syntax
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.spans import Span

_SIGNATURE = re.compile(r"([\w']+)\s*::?(?:[^=]|=>)*")
_IMPORT = re.compile(r"import\s")


def without_echoes(item: Item, found: list[Diagnostic]) -> list[Diagnostic]:
    """`found` are the item's own diagnostics."""
    items, index = item.module.items, item.index
    above = items[index - 1] if index else None
    below = items[index + 1] if index + 1 < len(items) else None
    if found and below and _is_signature(item, below):
        return [_signature(item, below.name, found[0])]
    if above and (_is_signature(above, item) or _is_clause(above, item)):
        return [
            each
            for each in found
            if each.code != "cannot-infer" and each.message != f"unknown name `{item.name}`"
        ]
    if below and _first_error_says(below, "belongs to no `switch`"):
        return [each for each in found if each.code != "missing-case"]
    if above and _first_error_says(above, "expected `in`") and _first_error_says(item, "found `in`"):
        return []
    return found[:1] if _IMPORT.match(_code(item)) else found


def _code(item: Item) -> str:
    node = item.parsed.node
    return item.parsed.text[node.start : node.end] if node else ""


def _first_error_says(item: Item, words: str) -> bool:
    return any(
        words in problem.message for problem in word_syntax(item.parsed.problems, item.parsed.text)[:1]
    )


def _is_signature(item: Item, definition: Item) -> bool:
    """Once the name is defined, `x : Int;` is an expression like any other."""
    found = _SIGNATURE.fullmatch(_code(item))
    if not found or found[1] != definition.name:
        return False
    return bool(item.parsed.problems) or not item.module.resolve(found[1], item)


def _is_clause(item: Item, definition: Item) -> bool:
    return bool(item.name == definition.name != "" and item.parsed.problems)


def _signature(item: Item, name: str, first: Diagnostic) -> Diagnostic:
    assert item.parsed.node
    start = item.start + item.parsed.node.start
    return replace(
        first,
        message=f"the type of `{name}` can't stand apart from its definition",
        span=Span(start, start + len(name)),
        label="",
        related=(),
        help=f"write the two as one: `{name} (n : Int) : Int = …`, or `{name} : Int -> Int = \\n -> …`",
        fixes=(),
    )
