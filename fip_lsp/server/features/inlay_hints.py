"""Inlay hints."""

from lsprotocol import types

from fip_lsp.ide import inlay_hints as ide
from fip_lsp.server.feature import feature
from fip_lsp.server.request import Request


@feature(types.TEXT_DOCUMENT_INLAY_HINT)
def inlay_hints(request: Request, params: types.InlayHintParams) -> list[types.InlayHint]:
    settings = request.settings
    hints = ide.inlay_hints(
        request.module,
        request.span(params.range),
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
