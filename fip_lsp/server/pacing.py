"""Work on many items that lets other requests through."""

import asyncio
import time
from collections.abc import Callable

from lsprotocol.types import LSPErrorCodes

from fip_lsp.analysis.item import Item
from fip_lsp.ide.cursor import items_in
from fip_lsp.server.protocol import Refused
from fip_lsp.server.publisher import SLICE
from fip_lsp.server.request import Request
from fip_lsp.text.spans import Span


async def for_items(request: Request, span: Span, work: Callable[[Item], object]) -> None:
    """Do `work` on each item in `span`. An edit in the meantime ends the request."""
    document, documents = request.document, request.session.documents
    edits, pause = document.edits, time.monotonic() + SLICE
    for item in items_in(request.module, span):
        if time.monotonic() > pause:
            await asyncio.sleep(0)
            if document not in documents or document.edits != edits:
                raise Refused("The text changed in the meantime.", LSPErrorCodes.ContentModified)
            documents.catch_up()
            pause = time.monotonic() + SLICE
        work(item)
