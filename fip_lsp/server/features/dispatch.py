"""Runs the handler of a request as a task, and turns whatever stops it into an answer."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple

from lsprotocol.types import LSPErrorCodes

from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.jsonrpc import Refused
from fip_lsp.server.session import Session
from fip_lsp.server.state.documents import Document
from fip_lsp.text.tasks import Abandoned, Task

# Seconds that a request runs before its first pause, after which an edit may end it. Requests about a range
# or the whole of a large file get less, since editors send several at once.
FIRST_SLICE, BULK_FIRST_SLICE = 0.025, 0.0005
_LARGE_FILE = 15_000  # Characters.
BURST_GAP = 0.05  # Seconds. Longer than between the repeats of a held key, shorter than between typed keys.


class Feature(NamedTuple):
    """The handler of one kind of request.

    The answer is null if the document isn't open, or if the handler fails, which is logged. To answer with
    an error, a handler raises `Refused`.
    """

    method: str
    handler: Callable[[Request, Any], Task[Any]]
    options: object = None
    survives_edits: bool = False  # Whether it answers for the new text, where others give ContentModified.
    wait: Callable[[Session, Document], Awaitable[None]] | None = None  # Awaited before each attempt.


def install(session: Session, feature: Feature) -> None:
    async def answer(params: Any) -> Any:
        try:
            return await _answer(session, feature, params)
        except Abandoned:
            # The specification would have us answer for the old text. But the analysis is updated in place,
            # so keeping that text would hold up the new one's diagnostics, for an answer that is out of date.
            # Nor can we answer for the new text, in which the request's position may mean something else.
            raise Refused("The text changed in the meantime.", LSPErrorCodes.ContentModified) from None
        except Refused:
            raise
        except Exception:
            session.server.log_bug(feature.method)
            return None

    session.server.feature(feature.method, feature.options)(answer)


async def _answer(session: Session, feature: Feature, params: Any) -> Any:
    if not hasattr(params, "text_document"):
        return await session.query(None, lambda: feature.handler(Request(session, None), params))
    document = session.documents.get(params.text_document.uri)
    if document and feature.wait:
        await feature.wait(session, document)
    if document is None or document not in session.documents:
        return None
    while document in session.documents:
        try:
            return await _answer_before_edit(session, document, feature, params)
        except Abandoned:
            if not feature.survives_edits or document not in session.documents:
                raise
        await _end_of_burst(document)
        if feature.wait:  # What it waited for was about the old text.
            await feature.wait(session, document)
    raise Abandoned


async def _answer_before_edit(session: Session, document: Document, feature: Feature, params: Any) -> Any:
    """Run the handler. Raise `Abandoned` if the document is edited or closed first."""
    edit_count = document.edit_count
    is_bulk = len(document.text) > _LARGE_FILE and not hasattr(params, "position")
    return await session.query(
        document.file,
        lambda: feature.handler(Request(session, document), params),
        lambda: document not in session.documents or document.edit_count != edit_count,
        BULK_FIRST_SLICE if is_bulk else FIRST_SLICE,
    )


async def _end_of_burst(document: Document) -> None:
    """Wait for a gap in the edits. Work that the next one would undo only delays its diagnostics."""
    edit_count = None
    while edit_count != document.edit_count:
        edit_count = document.edit_count
        await asyncio.sleep(BURST_GAP)
