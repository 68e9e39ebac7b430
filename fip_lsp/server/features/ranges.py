"""Answers requests for folding ranges and selection ranges."""

from lsprotocol import types

from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import Json
from fip_lsp.text.tasks import Task


def folding_ranges(request: Request, _params: types.FoldingRangeParams) -> Task[list[Json]]:
    most = request.supports("text_document.folding_range.range_limit")
    return [
        {"startLine": first, "endLine": last, "kind": kind} if kind else {"startLine": first, "endLine": last}
        for first, last, kind in (yield from request.analysis.folds(request.file, most))
    ]


def selection_ranges(request: Request, params: types.SelectionRangeParams) -> Task[list[Json]]:
    answers = []
    for position in params.positions:
        whole, *inner = reversed(request.analysis.selection_ranges(request.file, request.offset(position)))
        answer: Json = {"range": request.range(whole)}
        for span in inner:
            answer = {"range": request.range(span), "parent": answer}
        answers.append(answer)
        yield
    return answers
