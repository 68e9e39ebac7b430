"""Answers requests for semantic tokens. Each item's are packed once, and kept until it is checked again."""

import uuid
from dataclasses import dataclass
from typing import NamedTuple, get_args

from lsprotocol import types

from fip_lsp.ide.structure.semantic_tokens import Kind, SemanticToken
from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import Point, moved
from fip_lsp.server.protocol.jsonrpc import Encoded
from fip_lsp.text.lines import Encoding, LineIndex, units
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import Task, batches

_KINDS = {kind: number for number, kind in enumerate(get_args(Kind))}
LEGEND = types.SemanticTokensLegend(list(_KINDS), ["declaration"])

ItemData = str  # An item's numbers, with commas between them.


def full(request: Request, _params: object) -> Task[Encoded]:
    items = yield from _item_data(request, Span(0, len(request.lines.text)))
    return _whole(request, items)


def delta(request: Request, params: types.SemanticTokensDeltaParams) -> Task[Encoded]:
    new = yield from _item_data(request, Span(0, len(request.lines.text)))
    result_id, old = request.document.sent_tokens
    if not result_id or result_id != params.previous_result_id:
        return _whole(request, new)
    head = _common_prefix_length(old, new)
    tail = _common_prefix_length(old[head:][::-1], new[head:][::-1])
    deleted, inserted = old[head : len(old) - tail], new[head : len(new) - tail]
    edit = f'{{"start":{_size(old[:head])},"deleteCount":{_size(deleted)},"data":{_numbers(inserted)}}}'
    return Encoded(
        f'{{"resultId":"{_remember(request, new)}","edits":[{edit if deleted or inserted else ""}]}}'
    )


def in_range(request: Request, params: types.SemanticTokensRangeParams) -> Task[Encoded]:
    items = yield from _item_data(request, request.span(params.range))
    return Encoded(f'{{"data":{_numbers(items)}}}')


class _Packed(NamedTuple):
    """An item's tokens, as if it began the file."""

    first: Point
    rest: ItemData
    last: Point


@dataclass(frozen=True)
class _Packer:
    """Packs an item's tokens as the protocol's numbers. Equal packers share what the analysis has kept."""

    encoding: Encoding

    def __call__(self, text: str, tokens: list[SemanticToken]) -> _Packed | None:
        lines, encoding = LineIndex(text), self.encoding
        data: list[int] = []
        previous, done = (0, 0), 0
        for (start, end), kind, declares in tokens:
            line = lines.line_of(start)
            # Counting on from the previous token keeps a very long line linear.
            column, done = (previous[1], done) if line == previous[0] else (0, lines.starts[line])
            here = line, column + units(text[done:start], encoding)
            data += (*_step(previous, here), units(text[start:end], encoding), _KINDS[kind], int(declares))
            previous, done = here, start
        return _Packed((data[0], data[1]), ",".join(map(str, data[2:])), previous) if data else None


def _item_data(request: Request, span: Span) -> Task[list[ItemData]]:
    found = yield from request.analysis.semantic_tokens(request.file, span, _Packer(request.encoding))
    index, items, previous = request.lines, [], (0, 0)
    for batch in batches(found):
        for start, packed in batch:
            if packed:
                origin = index.position(start, request.encoding)
                lines, columns = _step(previous, moved(packed.first, origin))
                items.append(f"{lines},{columns},{packed.rest}")
                previous = moved(packed.last, origin)
        yield
    return items


def _step(previous: Point, here: Point) -> Point:
    """Return the protocol's relative position of a token."""
    lines = here[0] - previous[0]
    return lines, here[1] if lines else here[1] - previous[1]


def _remember(request: Request, items: list[ItemData]) -> str:
    """Keep a file's tokens as the base of the next delta, and return their id."""
    request.document.sent_tokens = uuid.uuid4().hex, items
    return request.document.sent_tokens[0]


def _whole(request: Request, items: list[ItemData]) -> Encoded:
    return Encoded(f'{{"resultId":"{_remember(request, items)}","data":{_numbers(items)}}}')


def _numbers(items: list[ItemData]) -> str:
    return f"[{','.join(items)}]"


def _size(items: list[ItemData]) -> int:
    return sum([item.count(",") + 1 for item in items])


def _common_prefix_length(a: list[ItemData], b: list[ItemData]) -> int:
    return next((n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
