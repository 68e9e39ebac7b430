"""Rename. A refusal reaches the user as the request's error."""

from lsprotocol import types

from fip_lsp.ide.refactoring.rename import Refusal, prepare_rename, rename
from fip_lsp.server.feature import feature
from fip_lsp.server.protocol import Refused
from fip_lsp.server.request import Request


@feature(types.TEXT_DOCUMENT_PREPARE_RENAME, needs="file")
def prepare(request: Request, params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder | None:
    try:
        target = prepare_rename(request.module, request.offset(params.position))
    except Refusal as refusal:
        raise Refused(str(refusal)) from None
    return target and types.PrepareRenamePlaceholder(request.range(target.span), target.name)


@feature(types.TEXT_DOCUMENT_RENAME, types.RenameOptions(prepare_provider=True), needs="file")
def rename_symbol(request: Request, params: types.RenameParams) -> types.WorkspaceEdit:
    request.workspace.refresh()  # Edits to an unopened file must fit its text as it is now.
    request.session.documents.catch_up()
    try:
        return request.workspace_edit(
            rename(request.module, request.offset(params.position), params.new_name)
        )
    except Refusal as refusal:
        raise Refused(str(refusal)) from None
