"""Answers hover requests."""

from lsprotocol import types

from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import Json, markup_content
from fip_lsp.text.tasks import Task


def hover(request: Request, params: types.HoverParams) -> Task[Json | None]:
    found = yield from request.analysis.hover(request.file, request.offset(params.position))
    if found is None:
        return None
    formats = request.supports("text_document.hover.content_format")
    return {"contents": markup_content(found.blocks, formats), "range": request.range(found.span)}
