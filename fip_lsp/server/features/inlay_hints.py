"""Inlay hints."""

from lsprotocol import types

from fip_lsp.ide import inlay_hints as ide
from fip_lsp.server.feature import feature
from fip_lsp.server.pacing import for_items
from fip_lsp.server.request import Request


@feature(types.TEXT_DOCUMENT_INLAY_HINT)
async def inlay_hints(request: Request, params: types.InlayHintParams) -> list[types.InlayHint]:
    settings, span = request.settings, request.span(params.range)
    if not (settings.definition_hints or settings.parameter_hints):
        return []
    await for_items(request, span, request.module.checked)  # Some editors ask for the whole file.
    hints = ide.inlay_hints(
        request.module,
        span,
        definitions=settings.definition_hints,
        parameters=settings.parameter_hints,
    )
    return [
        types.InlayHint(
            request.position(hint.offset),
            hint.label,
            types.InlayHintKind.Type,
            tooltip=hint.longer,
            padding_left=True,
        )
        for hint in hints
    ]
