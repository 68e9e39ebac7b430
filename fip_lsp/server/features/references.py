"""References and highlights."""

from lsprotocol import types

from fip_lsp.ide.navigation.references import highlights, references
from fip_lsp.server.diagnostics import Json, plain_range
from fip_lsp.server.feature import feature
from fip_lsp.server.request import Request


@feature(types.TEXT_DOCUMENT_REFERENCES, needs="file")
def find_references(request: Request, params: types.ReferenceParams) -> list[types.Location]:
    request.workspace.refresh()  # Not every client watches the unopened files.
    request.session.documents.catch_up()
    offset, declarations = request.offset(params.position), params.context.include_declaration
    found = references(request.module, offset, declarations=declarations)
    return [request.location(occurrence.location) for occurrence in found]


@feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, needs="file")
def highlight(request: Request, params: types.DocumentHighlightParams) -> list[Json]:
    module, kinds = request.module, types.DocumentHighlightKind
    return [
        {
            "range": plain_range(module, found.location.span, request.encoding),
            "kind": (kinds.Write if found.declares else kinds.Read).value,
        }
        for found in highlights(module, request.offset(params.position))
    ]
