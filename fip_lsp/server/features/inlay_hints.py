"""Answers requests for inlay hints."""

from lsprotocol import types

from fip_lsp.ide.information.inlay_hints import Kind
from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import Json
from fip_lsp.text.tasks import Task

_STYLE = {"kind": types.InlayHintKind.Type.value, "paddingLeft": True}


def inlay_hints(request: Request, params: types.InlayHintParams) -> Task[list[Json]]:
    settings = request.settings
    wanted: dict[Kind, bool] = {
        "definitions": settings.definition_hints,
        "parameters": settings.parameter_hints,
        "type arguments": settings.type_argument_hints,
    }
    kinds = [kind for kind, is_wanted in wanted.items() if is_wanted]
    if not kinds:
        return []
    span, lines, answers = request.span(params.range), request.lines, []
    hints = yield from request.analysis.inlay_hints(request.file, span, kinds)
    for offset, label, longer in hints:
        line, character = lines.position(offset, request.encoding)
        answer = {"position": {"line": line, "character": character}, "label": label, **_STYLE}
        answers.append(answer | {"tooltip": longer} if longer else answer)
        yield
    return answers
