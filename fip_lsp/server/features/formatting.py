"""Answers requests to format a document or a range. There is one style, so their options are ignored."""

from lsprotocol import types

from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import Json
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import Task, batches


def format_document(request: Request, _params: types.DocumentFormattingParams) -> Task[list[Json]]:
    return _edits(request, None)


def format_range(request: Request, params: types.DocumentRangeFormattingParams) -> Task[list[Json]]:
    return _edits(request, request.span(params.range))


def _edits(request: Request, span: Span | None) -> Task[list[Json]]:
    converted: list[Json] = []
    for batch in batches((yield from request.analysis.formatting_edits(request.file, span))):
        converted += [{"range": request.range(edit.span), "newText": edit.text} for edit in batch]
        yield
    return converted
