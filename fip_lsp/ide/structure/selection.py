"""Finds the ever wider selections around the cursor, along the syntax tree."""

from fip_lsp.analysis.module import Module
from fip_lsp.ide.cursor import cursor_at, name_at
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span

# A long sum is a deep tree, and editors' JSON readers give up on those. The steps between these are skipped.
_INNERMOST, _OUTERMOST = 48, 16


def selection_ranges(module: Module, offset: int) -> list[Span]:
    """Return ever wider spans around `offset`. The last is the whole file."""
    spans = []
    if cursor := name_at(module, offset) or cursor_at(module, offset):
        cursor = cursor.or_previous()
        for node in reversed(cursor.path):
            spans += [span.shift(cursor.item.start) for span in (*_prefixes(node, cursor.offset), node.span)]
    spans = [span for span in dict.fromkeys([*spans, Span(0, len(module.text))]) if span.touches(offset)]
    return spans[:_INNERMOST] + spans[_INNERMOST:][-_OUTERMOST:]


def _prefixes(node: tree.Node, offset: int) -> list[Span]:
    """The left parts of an application or merge that reach past `offset`. The tree has no nodes for them."""
    parts = node.arguments if isinstance(node, tree.Apply) else []
    ends = [part.end for part in (node.operands[1:] if isinstance(node, tree.Merge) else parts)]
    return [Span(node.start, end) for end in ends if end > offset]
