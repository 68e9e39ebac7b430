"""Finds `--> value` comments, and compares values with them."""

import re
from typing import NamedTuple

from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.value_comparison import same_value
from fip_lsp.analysis.worker.outcomes import Value
from fip_lsp.parsing import tree
from fip_lsp.parsing.items import first_line_expectation
from fip_lsp.parsing.lexer import tokenize
from fip_lsp.text.diagnostics import Diagnostic, Report
from fip_lsp.text.spans import Span

_STRING_OR_CUT = re.compile(r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.[0-9]*)'|(…)""")
_STRING_OR_SPACE = re.compile(r"""("(?:[^"\\]|\\.)*"?)|\s+""")
_IN_COMMENT = 2_000


class Expected(NamedTuple):
    value: str
    span: Span  # Of the whole comment, in the file.


def expectations_of(item: Item) -> list[Expected]:
    """The item's own comment and, for the file's last expression, the one on the first line."""
    if not item.is_expression:
        return []
    module, own = item.module, item.parsed.expectation
    found = [_placed(own, item.start)] if own else []
    if not any(module.items[index].is_expression for index in range(item.index + 1, len(module.items))):
        first = first_line_expectation(module.text)
        if first and _placed(first, 0) not in found:
            found.append(_placed(first, 0))
    return found


def stray_expectations(module: Module) -> list[Diagnostic]:
    """The `-->` comments that no expression has, and that nothing is compared with."""
    taken = {each.span.start for item in module.items for each in expectations_of(item)}
    return [
        Report(
            "stray-expectation",
            "this comment follows no expression, so it is not tested",
            Span(token.start, token.start + len("-->")),
            help="put it on the last line of an expression that stands as an item",
            severity="warning",
        )
        for token in tokenize(module.text)
        if token.kind == "COMMENT" and token.text.startswith("-->") and token.start not in taken
    ]


def _placed(comment: tree.Expectation, start: int) -> Expected:
    return Expected(comment.value, comment.span.shift(start))


def agrees(expected: str, value: Value) -> bool:
    """Values compare by meaning. Where either is cut, only the text before the first `…` counts."""
    if same_value(value.text, expected):
        return True
    wanted, got = _before_cut(expected), value.text.removesuffix("…")
    if wanted is None:
        # The part that was cut can't be compared, but a much shorter comment can't be right.
        return value.cut and 2 * len(expected) > len(value.text) and _start_alike(expected, got)
    return _start_alike(wanted, got) if value.cut else _squeezed(got).startswith(_squeezed(wanted))


def _before_cut(text: str) -> str | None:
    """None if there is no `…`, other than in a complete string."""
    return next((text[: match.start()] for match in _STRING_OR_CUT.finditer(text) if match[1]), None)


def _squeezed(text: str) -> str:
    return _STRING_OR_SPACE.sub(r"\1", text)


def _start_alike(a: str, b: str) -> bool:
    a, b = _squeezed(a), _squeezed(b[: 4 * len(a) + 100])
    return a.startswith(b) or b.startswith(a)


def abbreviated(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def comment_for(value: Value) -> str:
    """A comment that agrees with `value`."""
    return f"--> {abbreviated(value.text, _IN_COMMENT)}"
