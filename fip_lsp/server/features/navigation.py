"""Definition, type definition and implementations."""

from lsprotocol import types

from fip_lsp.ide.navigation import definitions as ide
from fip_lsp.server.feature import feature
from fip_lsp.server.request import Request
from fip_lsp.text.spans import Location

Answer = list[types.Location] | list[types.LocationLink] | None


@feature(types.TEXT_DOCUMENT_DEFINITION)
def definition(request: Request, params: types.DefinitionParams) -> Answer:
    return _answer(request, "definition", ide.definition(request.module, request.offset(params.position)))


@feature(types.TEXT_DOCUMENT_TYPE_DEFINITION)
def type_definition(request: Request, params: types.TypeDefinitionParams) -> Answer:
    targets = ide.type_definition(request.module, request.offset(params.position))
    return _answer(request, "type_definition", targets)


@feature(types.TEXT_DOCUMENT_IMPLEMENTATION, needs="workspace")
def implementation(request: Request, params: types.ImplementationParams) -> Answer:
    targets = ide.implementations(request.module, request.offset(params.position), request.modules)
    return _answer(request, "implementation", targets)


def _answer(request: Request, capability: str, targets: list[ide.Target]) -> Answer:
    if not request.supports(f"text_document.{capability}.link_support"):
        return [request.location(Location(target.file, target.name)) for target in targets] or None
    return [
        types.LocationLink(
            target_uri=request.uri(target.file),
            target_range=request.range(target.whole, target.file),
            target_selection_range=request.range(target.name, target.file),
            origin_selection_range=request.range(target.origin),
        )
        for target in targets
    ] or None
