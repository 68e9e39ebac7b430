"""Hover."""

from lsprotocol import types

from fip_lsp.ide.information import hover as ide
from fip_lsp.server.content import content
from fip_lsp.server.feature import feature
from fip_lsp.server.request import Request


@feature(types.TEXT_DOCUMENT_HOVER)
def hover(request: Request, params: types.HoverParams) -> types.Hover | None:
    found = ide.hover(request.module, request.offset(params.position))
    if found is None:
        return None
    formats = request.supports("text_document.hover.content_format")
    return types.Hover(content(found.blocks, formats), request.range(found.span))
