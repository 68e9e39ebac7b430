"""Answers requests for definitions, implementations, references and highlights."""

from lsprotocol import types

from fip_lsp.ide.navigation.definitions import Target
from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import Json
from fip_lsp.text.spans import Location
from fip_lsp.text.tasks import Task


def definition(request: Request, params: types.DefinitionParams) -> Task[list[Json] | None]:
    targets = yield from request.analysis.definition(request.file, request.offset(params.position))
    return _places(request, "definition", targets)


def type_definition(request: Request, params: types.TypeDefinitionParams) -> Task[list[Json] | None]:
    targets = yield from request.analysis.type_definition(request.file, request.offset(params.position))
    return _places(request, "type_definition", targets)


def implementations(request: Request, params: types.ImplementationParams) -> Task[list[Json] | None]:
    yield from request.loading_folders()
    targets = yield from request.analysis.implementations(request.file, request.offset(params.position))
    return _places(request, "implementation", targets)


def references(request: Request, params: types.ReferenceParams) -> Task[list[Json]]:
    offset, declarations = request.offset(params.position), params.context.include_declaration
    found = yield from request.analysis.references(request.file, offset, declarations=declarations)
    return [request.location(location) for location in found]


def highlights(request: Request, params: types.DocumentHighlightParams) -> Task[list[Json]]:
    found = yield from request.analysis.highlights(request.file, request.offset(params.position))
    read, write = types.DocumentHighlightKind.Read.value, types.DocumentHighlightKind.Write.value
    return [{"range": request.range(span), "kind": write if declares else read} for span, declares in found]


def _places(request: Request, capability: str, targets: list[Target]) -> list[Json] | None:
    """Convert targets to links, or to locations for a client without links."""
    if not request.supports(f"text_document.{capability}.link_support"):
        return [request.location(Location(target.file, target.name)) for target in targets] or None
    return [
        {
            "targetUri": request.uri(target.file),
            "targetRange": request.range(target.whole, target.file),
            "targetSelectionRange": request.range(target.name, target.file),
            "originSelectionRange": request.range(target.origin),
        }
        for target in targets
    ] or None
