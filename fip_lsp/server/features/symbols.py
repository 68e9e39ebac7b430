"""Document symbols and workspace symbols."""

import json
import re
from typing import NamedTuple

from lsprotocol import types
from lsprotocol.types import SymbolKind

from fip_lsp.analysis.module import Item
from fip_lsp.ide.structure import symbols as ide
from fip_lsp.parsing.tree import ParsedItem
from fip_lsp.server.diagnostics import Json, plain_range
from fip_lsp.server.feature import feature
from fip_lsp.server.pacing import PerItem, for_items
from fip_lsp.server.protocol import Encoded
from fip_lsp.server.request import Request
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import finish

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

_LINE = re.compile(r'(?<="line":)\d+')  # In a string, the quotes would be escaped.


class _Outline(NamedTuple):
    """An item's symbols in JSON, and what they were made from."""

    source: tuple[ParsedItem, int, str]  # With the column that the item starts in, and the file's URI.
    line: int
    text: str


_outlines: PerItem[_Outline] = PerItem()


@feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
async def document_symbols(request: Request, _params: types.DocumentSymbolParams) -> Encoded:
    """A megabyte for 10,000 lines, so each item's part is encoded once, and only its lines are moved."""
    module, uri = request.module, request.document.uri
    kept, parts = _outlines.of(module), []
    nested = request.supports("text_document.document_symbol.hierarchical_document_symbol_support")

    def encode(item: Item) -> str:
        symbols = ide.item_symbols(item.parsed)
        if nested:
            answers = _nested(request, symbols, item.start)
        else:
            matches = [ide.Match(module.file, item.start, *each) for each in ide.flattened(symbols)]
            answers = [_flat(request, match, match.symbol.span) for match in matches]
        return json.dumps(answers, separators=(",", ":"))[1:-1]

    def add(item: Item) -> None:
        line, column = module.lines.position(item.start, request.encoding)
        source, old = (item.parsed, column, uri), kept.get(item.id)
        if old is None or old.source != source:
            kept[item.id] = _Outline(source, line, encode(item))
        elif shift := line - old.line:
            kept[item.id] = _Outline(source, line, _LINE.sub(lambda at: str(int(at[0]) + shift), old.text))
        parts.append(kept[item.id].text)

    await for_items(request, Span(0, len(module.text)), add, checked=False)
    return Encoded(f"[{','.join(filter(None, parts))}]")


@feature(types.WORKSPACE_SYMBOL, needs="workspace")
def workspace_symbols(request: Request, params: types.WorkspaceSymbolParams) -> list[Json]:
    matches = finish(ide.workspace_symbols(request.modules, params.query))
    return [_flat(request, match, match.symbol.name_span) for match in matches]


def _nested(request: Request, symbols: list[ide.Symbol], start: int) -> list[Json]:
    return [
        {
            "name": symbol.name,
            "kind": _KINDS[symbol.kind].value,
            "range": plain_range(request.module, symbol.span.shift(start), request.encoding),
            "selectionRange": plain_range(request.module, symbol.name_span.shift(start), request.encoding),
            **({"children": _nested(request, symbol.children, start)} if symbol.children else {}),
        }
        for symbol in symbols
    ]


def _flat(request: Request, match: ide.Match, span: Span) -> Json:
    where = plain_range(request.workspace.modules[match.file], span.shift(match.start), request.encoding)
    return {
        "name": match.symbol.name,
        "kind": _KINDS[match.symbol.kind].value,
        "location": {"uri": request.uri(match.file), "range": where},
        **({"containerName": match.container} if match.container else {}),
    }
