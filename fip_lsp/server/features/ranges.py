"""Folding ranges and selection ranges."""

from lsprotocol import types

from fip_lsp.ide.folding import folds
from fip_lsp.ide.selection import selection_ranges
from fip_lsp.server.feature import feature
from fip_lsp.server.request import Request


@feature(types.TEXT_DOCUMENT_FOLDING_RANGE)
def folding(request: Request, _params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    found = folds(request.module, request.supports("text_document.folding_range.range_limit"))
    return [types.FoldingRange(fold.first_line, fold.last_line, kind=fold.kind) for fold in found]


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
