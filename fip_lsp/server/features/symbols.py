"""Document symbols and workspace symbols."""

from lsprotocol import types
from lsprotocol.types import SymbolKind

from fip_lsp.ide import symbols as ide
from fip_lsp.server.feature import feature
from fip_lsp.server.request import Request
from fip_lsp.text.spans import Location

# All are in the first version of the protocol, so every client knows them.
_KINDS: dict[ide.Kind, SymbolKind] = {
    "function": SymbolKind.Function,
    "value": SymbolKind.Constant,
    "trait": SymbolKind.Class,
    "type": SymbolKind.Interface,
    "constructor": SymbolKind.Constructor,
    "method": SymbolKind.Method,
    "field": SymbolKind.Field,
}


@feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def document_symbols(
    request: Request, _params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    if request.supports("text_document.document_symbol.hierarchical_document_symbol_support"):
        return _nested(request, ide.document_symbols(request.module))
    return [
        _flat(request, match, Location(match.file, match.symbol.span))
        for match in ide.flat_symbols(request.module)
    ]


@feature(types.WORKSPACE_SYMBOL, needs="workspace")
def workspace_symbols(request: Request, params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
    matches = ide.workspace_symbols(request.modules, params.query)
    return [_flat(request, match, Location(match.file, match.symbol.name_span)) for match in matches]


def _nested(request: Request, symbols: list[ide.Symbol]) -> list[types.DocumentSymbol]:
    return [
        types.DocumentSymbol(
            name=symbol.name,
            kind=_KINDS[symbol.kind],
            range=request.range(symbol.span),
            selection_range=request.range(symbol.name_span),
            children=_nested(request, symbol.children) or None,
        )
        for symbol in symbols
    ]


def _flat(request: Request, match: ide.Match, location: Location) -> types.SymbolInformation:
    return types.SymbolInformation(
        location=request.location(location),
        name=match.symbol.name,
        kind=_KINDS[match.symbol.kind],
        container_name=match.container or None,
    )
