"""Answers rename requests. A refusal reaches the user as the request's error."""

from lsprotocol import types

from fip_lsp.ide.refactoring.rename import RenameError
from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import Json
from fip_lsp.server.protocol.jsonrpc import Refused
from fip_lsp.text.tasks import Task


def prepare_rename(request: Request, params: types.PrepareRenameParams) -> Task[Json | None]:
    try:
        target = yield from request.analysis.prepare_rename(request.file, request.offset(params.position))
    except RenameError as error:
        raise Refused(str(error)) from None
    return target and {"range": request.range(target.span), "placeholder": target.name}


def rename(request: Request, params: types.RenameParams) -> Task[Json]:
    if request.file != request.document.key:
        raise Refused("This file is also open under another name, with a newer text. Rename it there.")
    try:
        edits = yield from request.analysis.rename(
            request.file, request.offset(params.position), params.new_name
        )
    except RenameError as error:
        raise Refused(str(error)) from None
    return request.workspace_edit(edits)
