"""Formats texts, and says what formatting must keep, without the formatter's own check."""

import re

from fip_lsp.analysis.reparsing import EMPTY, applied, reparsing
from fip_lsp.formatting.files import editing, formatting
from fip_lsp.parsing import tree
from fip_lsp.parsing.comments import first_line_expectation
from fip_lsp.parsing.items import parse_items
from fip_lsp.parsing.walk import children, walk
from fip_lsp.text.spans import apply_edits
from fip_lsp.text.tasks import finish
from tests.support import on_deep_stack


def result_of(text, span=None):
    return on_deep_stack(lambda: finish(formatting(applied(finish(reparsing(EMPTY, text))), span)))


def formatted(text, span=None):
    return result_of(text, span).new.text


def trees(text):
    """Each item's nodes, without their places, and its expected value. Of a broken item, its text."""
    items = parse_items(text)
    first = first_line_expectation(items[0]) if items else None
    return [first and first.value] + [
        item.text.strip()
        if item.problems
        else ([_described(node) for node in walk(item.node)], item.expectation and item.expectation.value)
        for item in items
        if item.tokens
    ]


def _described(node):
    fields = [getattr(node, name) for name in node.__match_args__[2:]]
    plain = [each if not isinstance(each, tree.Node | list) else bool(each) for each in fields]
    return (node.text,) if isinstance(node, tree.Token) else (type(node), len(children(node)), plain)


def words(text):
    """The tokens and comments as they are written, in order, but for `;`."""
    return [
        item.text[token.start : token.end].rstrip(" \t" * (token.kind == "COMMENT"))
        for item in parse_items(text)
        for token in sorted(item.tokens + item.comments, key=lambda token: token.start)
        if token.kind != ";"
    ]


def checked(text):
    """Format a text, and assert all that holds of any."""
    result = result_of(text)
    new = result.new.text
    assert trees(new) == trees(text)
    assert words(new) == words(text)
    assert re.sub(r"[\s;]", "", new) == re.sub(r"[\s;]", "", text)
    assert apply_edits(text, finish(editing(result))) == new
    assert formatted(new) == new
    return new
