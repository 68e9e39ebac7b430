"""Answers requests to rename names and files. A refusal reaches the user as the request's error."""

import os

from lsprotocol import types

from fip_lsp.analysis.file_names import link_key
from fip_lsp.analysis.import_paths import SUFFIXES
from fip_lsp.ide.refactoring.rename import RenameError
from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import Json
from fip_lsp.server.protocol.jsonrpc import Refused
from fip_lsp.server.protocol.uris import path_of
from fip_lsp.text.tasks import Task

_FILES = [
    types.FileOperationPattern(f"**/*{suffix}", types.FileOperationPatternKind.File) for suffix in SUFFIXES
]
_FOLDERS = types.FileOperationPattern("**", types.FileOperationPatternKind.Folder)
FILE_OPTIONS = types.FileOperationRegistrationOptions(
    [types.FileOperationFilter(pattern, scheme="file") for pattern in (*_FILES, _FOLDERS)]
)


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


def will_rename_files(request: Request, params: types.RenameFilesParams) -> Task[Json | None]:
    """Update the `open`s that lead to or from what is moved. The editor applies the edit first."""
    host, moves = request.session.host, {}
    for each in params.files:
        if (old := path_of(each.old_uri)) and (new := path_of(each.new_uri)):
            folder, name = os.path.split(new)  # The name stays as given, as only its case may be new.
            moves[link_key(host, old)] = os.path.join(host.file_key(folder), name)
    yield from request.loading_folders()
    edits, unreachable = yield from request.analysis.edits_for_move(moves)
    if unreachable:
        text = (
            f"`{unreachable[0]}` is out of the reach of any `open`, so its importers were left as they are. "
            "Each part of a path must be a name, and the file must end in .fip, .lib or .cp."
        )
        request.session.server.window_show_message(types.ShowMessageParams(types.MessageType.Warning, text))
    return request.workspace_edit(edits) if edits else None
