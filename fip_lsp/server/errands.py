"""Commands that may take long: their progress, their cancelling, and showing their answers."""

import asyncio
import contextlib
import uuid
from collections.abc import AsyncIterator, Hashable
from typing import Any, Literal, NamedTuple

from lsprotocol import types

from fip_lsp.analysis.expectations import abbreviated
from fip_lsp.server import answer_files
from fip_lsp.server.client import Client
from fip_lsp.server.documents import Document
from fip_lsp.server.uris import uri_of

MAX_RUNNING = 4  # Each has a process. One more stops the oldest.
MAX_MESSAGE = 200  # A longer answer opens as a document.


class Answer(NamedTuple):
    title: str
    text: str
    language: Literal["fip", "text"]
    string: str | None = None


class Errands:
    def __init__(self, client: Client) -> None:
        self.client_shows = False  # Whether the editor's own plugin shows the answers.
        self._client = client
        self._running: dict[asyncio.Task[Any], tuple[Document, Hashable]] = {}

    def stop(self, document: Document) -> None:
        for task, (its_document, _) in self._running.items():
            if its_document is document:
                task.cancel()

    @contextlib.asynccontextmanager
    async def running(
        self, document: Document, what: Hashable, title: str, token: types.ProgressToken | None
    ) -> AsyncIterator[None]:
        """Let the user see and cancel the current request. It takes the place of one for the same thing."""
        task = asyncio.current_task()
        assert task
        for other, key in [*self._running.items()]:
            if key == (document, what) or len(self._running) >= MAX_RUNNING:
                del self._running[other]
                other.cancel()
        self._running[task] = document, what
        progress = self._client.spawn(self._show_progress(task, title, token))
        try:
            yield
        finally:
            self._running.pop(task, None)
            progress.cancel()
            await asyncio.wait([progress])  # A request's own token is good only until it is answered.

    async def _show_progress(
        self, task: asyncio.Task[Any], title: str, token: types.ProgressToken | None
    ) -> None:
        """Until this is cancelled."""
        client, bars = self._client, self._client.work_done_progress
        if token is None:
            token = str(uuid.uuid4())
            if not client.supports("window.work_done_progress"):
                return
            wanted = types.WorkDoneProgressCreateParams(token)
            if await client.ask(types.WINDOW_WORK_DONE_PROGRESS_CREATE, wanted, refused=False) is False:
                return
        bars.begin(token, types.WorkDoneProgressBegin(title, cancellable=True))
        try:
            await asyncio.wait([asyncio.wrap_future(bars.tokens[token])])
            task.cancel()
        finally:
            bars.tokens.pop(token, None)
            bars.end(token, types.WorkDoneProgressEnd())

    async def show(self, answer: Answer) -> None:
        client, text = self._client, answer.text
        if self.client_shows:
            return
        if len(text) > MAX_MESSAGE or "\n" in text:
            text = abbreviated(text, MAX_MESSAGE)
            with contextlib.suppress(OSError):  # Without a temporary folder, the start has to do.
                path = answer_files.save(answer.title, answer.text)
                if client.supports("window.show_document.support"):
                    params = types.ShowDocumentParams(uri_of(path), take_focus=True)
                    shown = await client.ask(types.WINDOW_SHOW_DOCUMENT, params)
                    if isinstance(shown, dict) and shown.get("success"):
                        return
                text += f"\nThe whole text is in {path}"
        client.window_show_message(types.ShowMessageParams(types.MessageType.Info, text))
