"""Code actions."""

from lsprotocol import types

from fip_lsp.ide.refactoring.actions import QUICK_FIX, REWRITE, Action, code_actions
from fip_lsp.server.diagnostics import Json, render
from fip_lsp.server.feature import feature
from fip_lsp.server.request import Request

_OPTIONS = types.CodeActionOptions(code_action_kinds=[QUICK_FIX, REWRITE])


@feature(types.TEXT_DOCUMENT_CODE_ACTION, _OPTIONS, needs="file")
def actions(request: Request, params: types.CodeActionParams) -> list[types.Command | Json]:
    span, values = request.span(params.range), request.session.results.value
    shown = {request.span(diagnostic.range) for diagnostic in params.context.diagnostics}
    found = code_actions(request.module, span, request.diagnostics(), values, params.context.only, shown)
    literals = request.supports("text_document.code_action.code_action_literal_support")
    editing = _literal if literals else _command
    return [
        _explain(request, action, span.start) if action.explains else editing(request, action)
        for action in found
        if action.explains or literals or request.supports("workspace.apply_edit")
    ]


def _command(request: Request, action: Action) -> Json:
    """For a client whose code actions can't hold an edit."""
    edits = [[*edit.span, edit.text] for edit in action.edits]
    argument = {"uri": request.document.uri, "version": request.document.version, "edits": edits}
    return {"title": action.title, "command": "fip.applyEdit", "arguments": [argument]}


def _literal(request: Request, action: Action) -> Json:
    edit = request.workspace_edit({request.module.file: action.edits})
    literal: Json = {"title": action.title, "kind": action.kind, "edit": edit}
    if action.diagnostic:
        session = request.session
        literal["diagnostics"] = render(
            session.client, session.documents, request.module, [action.diagnostic]
        )
    if action.preferred and request.supports("text_document.code_action.is_preferred_support"):
        literal["isPreferred"] = True
    return literal


def _explain(request: Request, action: Action, offset: int) -> types.Command:
    document = request.document
    where = {"uri": document.uri, "version": document.version, "offset": offset, "kind": action.explains}
    return types.Command(title=action.title, command="fip.explain", arguments=[where])
