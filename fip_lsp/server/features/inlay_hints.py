"""Answers requests for inlay hints."""

from lsprotocol import types

from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import Json
from fip_lsp.text.tasks import Task

_STYLE = {"kind": types.InlayHintKind.Type.value, "paddingLeft": True}


def inlay_hints(request: Request, params: types.InlayHintParams) -> Task[list[Json]]:
    definitions, parameters = request.settings.definition_hints, request.settings.parameter_hints
    if not (definitions or parameters):
        return []
    span, lines, answers = request.span(params.range), request.lines, []
    hints = yield from request.analysis.inlay_hints(
        request.file, span, definitions=definitions, parameters=parameters
    )
    for offset, label, longer in hints:
        line, character = lines.position(offset, request.encoding)
        answer = {"position": {"line": line, "character": character}, "label": label, **_STYLE}
        answers.append(answer | {"tooltip": longer} if longer else answer)
        yield
    return answers
