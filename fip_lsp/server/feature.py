"""How a feature is declared, and what the server does around its handler."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple, TypeVar

from lsprotocol.types import LSPErrorCodes

from fip_lsp.server.documents import Document
from fip_lsp.server.pacing import for_items
from fip_lsp.server.protocol import Refused
from fip_lsp.server.request import Request
from fip_lsp.server.session import Session
from fip_lsp.text.spans import Span

Needs = Literal["item", "file", "workspace"]
Handler = TypeVar("Handler", bound=Callable[[Request, Any], Any])


class Feature(NamedTuple):
    method: str
    options: object
    needs: Needs
    handler: Callable[[Request, Any], Any]


FEATURES: list[Feature] = []


def feature(method: str, options: object = None, *, needs: Needs = "item") -> Callable[[Handler], Handler]:
    """Declare `handler(request, params)` as the answer to a request.

    The answer is null if the document isn't open, or if the handler fails, which is logged. To answer with
    an error, raise `Refused`. A handler blocks the server while it runs, so it says what to get ready first,
    in slices: with "item" the one at the request's position is checked, with "file" the document and its
    imports are, and with "workspace" every source file in the workspace's folders is loaded, but not checked.
    """

    def declare(handler: Handler) -> Handler:
        FEATURES.append(Feature(method, options, needs, handler))
        return handler

    return declare


def install(session: Session, feature: Feature) -> None:
    async def answer(params: Any) -> Any:
        with _contained(session, feature.method):
            document = _document(session, params)
            edits = document.edits if document else None
            searched_all = feature.needs != "workspace" or await session.load_folders()
            if document and feature.needs == "file":
                await session.checked(document)
            if document and (document not in session.documents or document.edits != edits):
                raise Refused("The text changed in the meantime.", LSPErrorCodes.ContentModified)
            session.documents.catch_up()
            request = Request(session, document, searched_all)
            if feature.needs == "item" and hasattr(params, "position"):
                offset = request.offset(params.position)
                await for_items(request, Span(max(0, offset - 1), offset))
            result = feature.handler(request, params)
            return await result if inspect.isawaitable(result) else result
        return None

    session.client.feature(feature.method, feature.options)(answer)


class _NotOpen(Exception):
    pass


def _document(session: Session, params: Any) -> Document | None:
    if not hasattr(params, "text_document"):
        return None
    if document := session.documents.get(params.text_document.uri):
        return document
    raise _NotOpen


@contextmanager
def _contained(session: Session, method: str) -> Iterator[None]:
    try:
        yield
    except _NotOpen:
        pass
    except Refused:
        raise
    except Exception:
        session.client.log_bug(method)
