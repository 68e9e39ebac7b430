"""Semantic tokens. Each item's are packed once, and kept until it is checked again."""

from itertools import count
from typing import NamedTuple, get_args
from weakref import WeakKeyDictionary

from lsprotocol import types

from fip_lsp.analysis.module import Item, Module
from fip_lsp.checking.facts import Checked
from fip_lsp.ide.structure import semantic_tokens as ide
from fip_lsp.server.feature import feature
from fip_lsp.server.pacing import PerItem, for_items
from fip_lsp.server.protocol import Encoded
from fip_lsp.server.request import Request
from fip_lsp.text.lines import Encoding, LineIndex, units
from fip_lsp.text.spans import Span

_KINDS = {kind: number for number, kind in enumerate(get_args(ide.Kind))}
_LEGEND = types.SemanticTokensLegend(list(_KINDS), ["declaration"])

Point = tuple[int, int]  # A line and a column.
Run = str  # An item's numbers, with commas between them.


class _Packed(NamedTuple):
    """An item's tokens, as if it began the file."""

    first: Point
    rest: Run
    last: Point


class _Sent(NamedTuple):
    runs: list[Run]
    result_id: str


_packed: PerItem[tuple[Checked, _Packed | None]] = PerItem()
_sent: WeakKeyDictionary[Module, _Sent] = WeakKeyDictionary()
_result_ids = count(1)


@feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _LEGEND, needs="file")
async def full(request: Request, _params: object) -> Encoded:
    return _whole(await _remembered(request))


@feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL_DELTA, _LEGEND, needs="file")
async def delta(request: Request, params: types.SemanticTokensDeltaParams) -> Encoded:
    before, now = _sent.get(request.module), await _remembered(request)
    if before is None or before.result_id != params.previous_result_id:
        return _whole(now)
    old, new = before.runs, now.runs
    head = _shared(old, new)
    tail = _shared(old[head:][::-1], new[head:][::-1])
    gone, come = old[head : len(old) - tail], new[head : len(new) - tail]
    edit = f'{{"start":{_size(old[:head])},"deleteCount":{_size(gone)},"data":{_numbers(come)}}}'
    return Encoded(f'{{"resultId":"{now.result_id}","edits":[{edit if gone or come else ""}]}}')


@feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _LEGEND)
async def in_range(request: Request, params: types.SemanticTokensRangeParams) -> Encoded:
    return Encoded(f'{{"data":{_numbers(await _runs(request, request.span(params.range)))}}}')


async def _remembered(request: Request) -> _Sent:
    """The whole file's tokens, kept as the base of the next delta."""
    runs = await _runs(request, Span(0, len(request.module.text)))
    sent = _sent[request.module] = _Sent(runs, str(next(_result_ids)))
    return sent


async def _runs(request: Request, span: Span) -> list[Run]:
    module, encoding = request.module, request.encoding
    kept = _packed.of(module)
    runs: list[Run] = []
    previous = (0, 0)

    def add(item: Item) -> None:
        nonlocal previous
        checked, start = module.checked(item), item.start
        if span.start > start or span.end < start + len(item.parsed.text):
            packed = _pack(item, span.shift(-start), encoding)
        else:
            if item.id not in kept or kept[item.id][0] is not checked:
                kept[item.id] = checked, _pack(item, span.shift(-start), encoding)
            packed = kept[item.id][1]
        if packed:
            origin = module.lines.position(start, encoding)
            lines, columns = _step(previous, _after(origin, packed.first))
            runs.append(f"{lines},{columns},{packed.rest}")
            previous = _after(origin, packed.last)

    await for_items(request, span, add)
    return runs


def _pack(item: Item, span: Span, encoding: Encoding) -> _Packed | None:
    text = item.parsed.text
    lines = LineIndex(text)
    data: list[int] = []
    previous, done = (0, 0), 0
    for (start, end), kind, declares in ide.semantic_tokens(item):
        if end > span.start and start < span.end:
            line = lines.line_of(start)
            # Counting on from the previous token keeps a very long line linear.
            column, done = (previous[1], done) if line == previous[0] else (0, lines.starts[line])
            here = line, column + units(text[done:start], encoding)
            data += (*_step(previous, here), units(text[start:end], encoding), _KINDS[kind], int(declares))
            previous, done = here, start
    return _Packed((data[0], data[1]), ",".join(map(str, data[2:])), previous) if data else None


def _step(previous: Point, here: Point) -> Point:
    lines = here[0] - previous[0]
    return lines, here[1] if lines else here[1] - previous[1]


def _after(origin: Point, step: Point) -> Point:
    return origin[0] + step[0], step[1] if step[0] else origin[1] + step[1]


def _whole(sent: _Sent) -> Encoded:
    return Encoded(f'{{"resultId":"{sent.result_id}","data":{_numbers(sent.runs)}}}')


def _numbers(runs: list[Run]) -> str:
    return f"[{','.join(runs)}]"


def _size(runs: list[Run]) -> int:
    return sum([run.count(",") + 1 for run in runs])


def _shared(a: list[Run], b: list[Run]) -> int:
    """The length of the common prefix."""
    return next((n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
