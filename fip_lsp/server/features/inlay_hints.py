"""Inlay hints."""

from lsprotocol import types

from fip_lsp.analysis.module import Item
from fip_lsp.ide.information import inlay_hints as ide
from fip_lsp.server.diagnostics import Json
from fip_lsp.server.feature import feature
from fip_lsp.server.pacing import for_items
from fip_lsp.server.request import Request

_STYLE = {"kind": types.InlayHintKind.Type.value, "paddingLeft": True}


@feature(types.TEXT_DOCUMENT_INLAY_HINT)
async def inlay_hints(request: Request, params: types.InlayHintParams) -> list[Json]:
    settings, span = request.settings, request.span(params.range)
    if not (settings.definition_hints or settings.parameter_hints):
        return []
    answers: list[Json] = []

    def add(item: Item) -> None:
        for offset, label, longer in ide.item_hints(
            item, span, settings.definition_hints, settings.parameter_hints
        ):
            line, character = request.module.lines.position(offset, request.encoding)
            answer = {"position": {"line": line, "character": character}, "label": label, **_STYLE}
            answers.append(answer | {"tooltip": longer} if longer else answer)

    await for_items(request, span, add)  # Some editors ask for the whole file.
    return answers
