"""Finds the ranges that an editor can fold: items, blocks, documents, comments and runs of `open`s."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from fip_lsp.analysis.module import Item, Module
from fip_lsp.ide.comments import comment_blocks
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import children
from fip_lsp.text.tasks import Task

_BLOCKS = (
    *(tree.Record, tree.Update, tree.Field, tree.MethodPattern, tree.Trait, tree.Array, tree.Paren),
    *(tree.Lambda, tree.Switch, tree.Case, tree.Document, tree.RecordType, tree.FieldType, tree.NamedParams),
)


class Fold(NamedTuple):
    """A range of lines that can be folded."""

    first_line: int
    last_line: int
    kind: Literal["comment", "imports"] | None = None


def item_folds(item: Item) -> list[Fold]:
    """Return the folds within one item, in no order. Their lines count from that of the item's start."""
    top = item.module.lines.line_of(item.start)
    return [Fold(first - top, last - top, kind) for first, last, kind in _of_item(item) if first < last]


def arranging(module: Module, of_items: list[list[Fold]], most: int | None) -> Task[list[Fold]]:
    """Return a file's folds, given the `item_folds` of each item: sorted, nested, at most one from a line.

    Beyond `most`, the shortest are dropped.
    """
    found = [fold for fold in _imports(module) if fold.first_line < fold.last_line]
    for start, folds in zip(module.starts, of_items, strict=False):
        if folds:
            top = module.lines.line_of(start)
            found += [Fold(first + top, last + top, kind) for first, last, kind in folds]
            yield
    longest = {fold.first_line: fold for fold in sorted(found, key=lambda fold: fold.last_line)}
    # A line such as `} , {` ends one block and begins the next, and stays visible for the second.
    kept: list[Fold] = []
    for fold in longest.values():
        last = fold.last_line - (fold.last_line in longest)
        if last > fold.first_line:
            kept.append(fold if last == fold.last_line else fold._replace(last_line=last))
    if most and len(kept) > most:
        kept = sorted(kept, key=lambda fold: fold.first_line - fold.last_line)[:most]
    return sorted(kept, key=lambda fold: fold.first_line)


def _lines(item: Item, start: int, end: int) -> tuple[int, int]:
    line_of, origin = item.module.lines.line_of, item.start
    return line_of(origin + start), line_of(origin + max(start, end - 1))


def _of_item(item: Item) -> Iterator[Fold]:
    for block in comment_blocks(item.parsed):
        yield Fold(*_lines(item, *block), "comment")
    root = item.parsed.node
    pending: list[tree.Node] = [root] if root else []
    while pending:
        node = pending.pop()
        first, last = _lines(item, node.start, node.end)
        if first < last:
            if isinstance(node, tree.Let):
                yield Fold(*_lines(item, node.start, node.value.end))
            if node is root or isinstance(node, _BLOCKS):
                yield Fold(first, last)
            pending += children(node)


def _imports(module: Module) -> list[Fold]:
    runs: list[Fold] = []
    for item in module.opens:
        if node := item.parsed.node:
            first, last = _lines(item, node.start, node.end)
            if item.index and module.items[item.index - 1] in module.opens:
                first = runs.pop().first_line
            runs.append(Fold(first, last, "imports"))
    return runs
