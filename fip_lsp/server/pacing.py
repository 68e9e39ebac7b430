"""Work on many items that lets other requests through, and is kept for the items that an edit spares."""

import time
from collections.abc import Callable
from typing import TypeVar
from weakref import WeakKeyDictionary

from lsprotocol.types import LSPErrorCodes

from fip_lsp.analysis.module import Item, Module
from fip_lsp.ide.cursor import items_in
from fip_lsp.server.protocol import Refused
from fip_lsp.server.request import Request
from fip_lsp.server.turns import SLICE
from fip_lsp.text.spans import Span

T = TypeVar("T")

# Seconds before the first pause, after which an edit may end the request. The brief one is for a stretch of a
# large file: editors ask about several together.
_PATIENT, _BRIEF = 0.025, 0.0005
_MANY_ITEMS = 100


async def for_items(
    request: Request, span: Span, work: Callable[[Item], object] | None = None, *, checked: bool = True
) -> None:
    """Check each item in `span` if it must be `checked`, and do `work` on it. An edit ends the request."""
    session, document, module = request.session, request.document, request.module
    edits, is_stretch = document.edits, span.end - span.start > 1
    pause = time.perf_counter() + (_BRIEF if is_stretch and len(module.items) > _MANY_ITEMS else _PATIENT)

    async def give_way() -> None:
        nonlocal pause
        await session.turns.give_way()
        if document not in session.documents or document.edits != edits:
            raise Refused("The text changed in the meantime.", LSPErrorCodes.ContentModified)
        session.documents.catch_up()
        pause = time.perf_counter() + SLICE / 2

    for item in items_in(module, span):
        if time.perf_counter() > pause:
            await give_way()
        while checked and item.stale:  # It may use all that comes before it.
            revision = module.revision
            for _ in module.checking(item):
                if item.stale and time.perf_counter() > pause:
                    await give_way()
                    if module.revision != revision:  # An import changed.
                        break
        if work:
            work(item)


class PerItem(WeakKeyDictionary[Module, dict[int, T]]):
    """What a feature keeps of each item, by its id. That must not refer to the item or its module."""

    def of(self, module: Module) -> dict[int, T]:
        kept = self.setdefault(module, {})
        for gone in kept.keys() - module.workspace.items.keys():
            del kept[gone]
        return kept
