"""Answers requests for code actions."""

from lsprotocol import types

from fip_lsp.ide.refactoring.actions import EXTRACT, INLINE, QUICK_FIX, REWRITE, Action
from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import DiagnosticConverter, Json
from fip_lsp.text.tasks import Task

OPTIONS = types.CodeActionOptions(code_action_kinds=[QUICK_FIX, REWRITE, EXTRACT, INLINE])


def code_actions(request: Request, params: types.CodeActionParams) -> Task[list[types.Command | Json]]:
    span = request.span(params.range)
    shown = {request.span(diagnostic.range) for diagnostic in params.context.diagnostics}
    found = yield from request.analysis.code_actions(request.file, span, params.context.only, shown)
    literals = request.supports("text_document.code_action.code_action_literal_support")
    editing = _literal if literals else _command
    return [
        _explain(request, action, span.start) if action.explains else editing(request, action)
        for action in found
        if action.explains or literals or request.supports("workspace.apply_edit")
    ]


def _command(request: Request, action: Action) -> Json:
    """Convert an action to a command, for a client whose code actions can't hold an edit."""
    edits = [[*edit.span, edit.text] for edit in action.edits]
    argument = {"uri": request.document.uri, "version": request.document.version, "edits": edits}
    return {"title": action.title, "command": "fip.applyEdit", "arguments": [argument]}


def _literal(request: Request, action: Action) -> Json:
    edit = request.workspace_edit({request.file: action.edits})
    literal: Json = {"title": action.title, "kind": action.kind, "edit": edit}
    if action.diagnostic:
        converter = DiagnosticConverter.create(request.session.server, request.analysis.lines, request.uri)
        literal["diagnostics"] = [converter.convert(request.file, action.diagnostic)]
    if action.preferred and request.supports("text_document.code_action.is_preferred_support"):
        literal["isPreferred"] = True
    return literal


def _explain(request: Request, action: Action, offset: int) -> types.Command:
    document = request.document
    where = {"uri": document.uri, "version": document.version, "offset": offset, "kind": action.explains}
    return types.Command(title=action.title, command="fip.explain", arguments=[where])
