"""Folding ranges and selection ranges."""

from lsprotocol import types

from fip_lsp.analysis.module import Item
from fip_lsp.ide.structure.folding import Fold, arranged, item_folds
from fip_lsp.ide.structure.selection import selection_ranges
from fip_lsp.parsing.tree import ParsedItem
from fip_lsp.server.diagnostics import Json
from fip_lsp.server.feature import feature
from fip_lsp.server.pacing import PerItem, for_items
from fip_lsp.server.request import Request
from fip_lsp.text.spans import Span

_folds: PerItem[tuple[ParsedItem, int, list[Fold]]] = PerItem()  # With the line that the item was on.


@feature(types.TEXT_DOCUMENT_FOLDING_RANGE)
async def folding(request: Request, _params: types.FoldingRangeParams) -> list[Json]:
    module = request.module
    kept, found = _folds.of(module), list[Fold]()

    def add(item: Item) -> None:
        if item.id not in kept or kept[item.id][0] is not item.parsed:
            kept[item.id] = item.parsed, module.lines.line_of(item.start), item_folds(item)
        _, line, inside = kept[item.id]
        if inside:
            shift = module.lines.line_of(item.start) - line
            found.extend([Fold(first + shift, last + shift, kind) for first, last, kind in inside])

    await for_items(request, Span(0, len(module.text)), add, checked=False)
    most = request.supports("text_document.folding_range.range_limit")
    return [
        {"startLine": first, "endLine": last, "kind": kind} if kind else {"startLine": first, "endLine": last}
        for first, last, kind in arranged(module, found, most)
    ]


@feature(types.TEXT_DOCUMENT_SELECTION_RANGE)
def selection(request: Request, params: types.SelectionRangeParams) -> list[types.SelectionRange]:
    answers = []
    for position in params.positions:
        whole, *inner = reversed(selection_ranges(request.module, request.offset(position)))
        answer = types.SelectionRange(request.range(whole))
        for span in inner:
            answer = types.SelectionRange(request.range(span), parent=answer)
        answers.append(answer)
    return answers
