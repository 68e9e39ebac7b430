"""Semantic tokens. Each item's are packed once, and kept until it is checked again."""

from typing import NamedTuple, get_args
from weakref import WeakKeyDictionary

from lsprotocol import types

from fip_lsp.analysis.item import Item
from fip_lsp.analysis.module import Module
from fip_lsp.checking.facts import Checked
from fip_lsp.ide import semantic_tokens as ide
from fip_lsp.ide.cursor import items_in
from fip_lsp.server.feature import feature
from fip_lsp.server.request import Request
from fip_lsp.text.lines import Encoding, LineIndex, units
from fip_lsp.text.spans import Span

_KINDS = {kind: number for number, kind in enumerate(get_args(ide.Kind))}
_LEGEND = types.SemanticTokensLegend(list(_KINDS), ["declaration"])


class _Packed(NamedTuple):
    """An item's tokens in the protocol's form, as if the item began the file."""

    data: list[int]
    last: tuple[int, int]  # The line and column of the last token.


_kept: WeakKeyDictionary[Module, dict[int, tuple[Checked, _Packed]]] = WeakKeyDictionary()


@feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _LEGEND, needs="file")
def full(request: Request, _params: types.SemanticTokensParams) -> types.SemanticTokens:
    return _tokens(request, Span(0, len(request.module.text)))


@feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _LEGEND)
def in_range(request: Request, params: types.SemanticTokensRangeParams) -> types.SemanticTokens:
    return _tokens(request, request.span(params.range))


def _tokens(request: Request, span: Span) -> types.SemanticTokens:
    module, encoding = request.module, request.encoding
    kept = _kept.setdefault(module, {})
    for gone in kept.keys() - request.workspace.items.keys():
        del kept[gone]
    data: list[int] = []
    previous = (0, 0)
    for item in items_in(module, span):
        checked, inside = module.checked(item), span.shift(-item.start)
        if inside.start > 0 or inside.end < len(item.parsed.text):
            packed = _pack(item, inside, encoding)
        else:
            if item.id not in kept or kept[item.id][0] is not checked:
                kept[item.id] = checked, _pack(item, inside, encoding)
            packed = kept[item.id][1]
        if packed.data:
            origin = module.lines.position(item.start, encoding)
            data += _step(previous, _from(origin, packed.data[0], packed.data[1]))
            data += packed.data[2:]
            previous = _from(origin, *packed.last)
    return types.SemanticTokens(data)


def _pack(item: Item, span: Span, encoding: Encoding) -> _Packed:
    text = item.parsed.text
    starts = LineIndex(text)
    data: list[int] = []
    previous, done = (0, 0), 0
    for (start, end), kind, declares in ide.semantic_tokens(item):
        if end > span.start and start < span.end:
            line = starts.line_of(start)
            # Counting on from the previous token keeps a very long line linear.
            column, done = (previous[1], done) if line == previous[0] else (0, starts.starts[line])
            here = line, column + units(text[done:start], encoding)
            data += (*_step(previous, here), units(text[start:end], encoding), _KINDS[kind], int(declares))
            previous, done = here, start
    return _Packed(data, previous)


def _from(origin: tuple[int, int], line: int, column: int) -> tuple[int, int]:
    return origin[0] + line, column if line else origin[1] + column


def _step(previous: tuple[int, int], here: tuple[int, int]) -> tuple[int, int]:
    """The inverse of `_from`."""
    lines = here[0] - previous[0]
    return lines, here[1] if lines else here[1] - previous[1]
