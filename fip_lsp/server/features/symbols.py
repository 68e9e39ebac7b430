"""Answers requests for a document's symbols and for the workspace's."""

import json
from dataclasses import dataclass, field

from lsprotocol import types
from lsprotocol.types import SymbolKind

from fip_lsp.ide.structure.symbols import DocumentSymbol, Kind, flattened
from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import Json, Point, moved
from fip_lsp.server.protocol.jsonrpc import Encoded
from fip_lsp.text.lines import Encoding, LineIndex
from fip_lsp.text.spans import Location, Span
from fip_lsp.text.tasks import Task, batches

# All are in the first version of the protocol, so every client knows them.
_KINDS: dict[Kind, SymbolKind] = {
    "function": SymbolKind.Function,
    "value": SymbolKind.Constant,
    "trait": SymbolKind.Class,
    "type": SymbolKind.Interface,
    "constructor": SymbolKind.Constructor,
    "method": SymbolKind.Method,
    "field": SymbolKind.Field,
}
_RANGE = '{"start":{"line":%d,"character":%d},"end":{"line":%d,"character":%d}}'


def document_symbols(request: Request, _params: types.DocumentSymbolParams) -> Task[Encoded]:
    """Return the outline. It is a megabyte for 10,000 lines, so each item's part is encoded only once."""
    nested = request.supports("text_document.document_symbol.hierarchical_document_symbol_support")
    encoder = _Encoder(request.encoding, None if nested else request.document.uri)
    lines, parts = request.lines, []
    for batch in batches((yield from request.analysis.outline(request.file, encoder))):
        parts += [
            each.placed_at(lines.position(start, request.encoding)) for start, each in batch if each.text
        ]
        yield
    return Encoded(f"[{','.join(parts)}]")


def workspace_symbols(request: Request, params: types.WorkspaceSymbolParams) -> Task[list[Json]]:
    yield from request.loading_folders()
    return [
        {
            "name": symbol.name,
            "kind": _KINDS[symbol.kind].value,
            "location": request.location(Location(file, symbol.name_span.shift(start))),
            **({"containerName": container} if container else {}),
        }
        for file, start, symbol, container in (yield from request.analysis.workspace_symbols(params.query))
    ]


@dataclass(slots=True)
class _Template:
    """An item's symbols as JSON, with a `%d` for each line and column."""

    text: str = ""
    points: list[Point] = field(default_factory=list)  # As if the item began the file.
    latest: tuple[Point, str] | None = None

    def placed_at(self, origin: Point) -> str:
        """Return the JSON for the item, given the line and column where it starts."""
        if self.latest is None or self.latest[0] != origin:
            numbers = [number for point in self.points for number in moved(point, origin)]
            self.latest = origin, self.text % tuple(numbers)
        return self.latest[1]


@dataclass(frozen=True)
class _Encoder:
    """Makes the template of an item's symbols: a flat list with this `uri`, or without one a tree."""

    encoding: Encoding
    uri: str | None

    def __call__(self, text: str, symbols: list[DocumentSymbol]) -> _Template:
        lines, template = LineIndex(text), _Template()

        def range_of(span: Span) -> str:
            template.points += [lines.position(offset, self.encoding) for offset in span]
            return _RANGE

        def tree(symbol: DocumentSymbol) -> str:
            ranges = f'"range":{range_of(symbol.span)},"selectionRange":{range_of(symbol.name_span)}'
            children = f',"children":[{",".join(map(tree, symbol.children))}]' if symbol.children else ""
            return f"{{{_head(symbol)},{ranges}{children}}}"

        def entry(symbol: DocumentSymbol, container: str) -> str:
            location = f'"location":{{"uri":{_string(self.uri)},"range":{range_of(symbol.span)}}}'
            inside = f',"containerName":{_string(container)}' if container else ""
            return f"{{{_head(symbol)},{location}{inside}}}"

        template.text = ",".join(
            [entry(*each) for each in flattened(symbols)] if self.uri else map(tree, symbols)
        )
        return template


def _head(symbol: DocumentSymbol) -> str:
    return f'"name":{_string(symbol.name)},"kind":{_KINDS[symbol.kind].value}'


def _string(text: str | None) -> str:
    """Return a JSON string that can stand in a template."""
    return json.dumps(text).replace("%", "%%")
