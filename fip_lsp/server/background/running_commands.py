"""Tracks the commands that are under way: it shows their progress, and cancels them."""

import asyncio
import contextlib
import uuid
from collections.abc import AsyncIterator, Hashable
from typing import Any

from lsprotocol import types

from fip_lsp.server.protocol.language_server import Server
from fip_lsp.server.state.documents import Document

MAX_RUNNING = 4  # Each has a worker. One more stops the oldest.


class RunningCommands:
    """The commands whose jobs are running, the oldest first."""

    def __init__(self, server: Server) -> None:
        self._server = server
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
        same = [other for other, key in self._running.items() if key == (document, what)]
        replaced = same or [*self._running][: 1 - MAX_RUNNING]
        for other in replaced:
            del self._running[other]
            other.cancel()
        self._running[task] = document, what
        progress = self._server.spawn(self._show_progress(task, title, token))
        try:
            if replaced:
                await asyncio.wait(replaced)  # So that a host can use their workers again.
            yield
        finally:
            self._running.pop(task, None)
            progress.cancel()
            await asyncio.wait([progress])  # A request's own token is good only until it is answered.

    async def _show_progress(
        self, task: asyncio.Task[Any], title: str, token: types.ProgressToken | None
    ) -> None:
        """Show a progress bar until this coroutine is cancelled. The bar's button cancels `task`."""
        server, bars = self._server, self._server.work_done_progress
        if token is None:
            token = str(uuid.uuid4())
            if not server.supports("window.work_done_progress"):
                return
            wanted = types.WorkDoneProgressCreateParams(token)
            if await server.ask(types.WINDOW_WORK_DONE_PROGRESS_CREATE, wanted, refused=False) is False:
                return
        bars.begin(token, types.WorkDoneProgressBegin(title, cancellable=True))
        try:
            await asyncio.wait([asyncio.wrap_future(bars.tokens[token])])
            task.cancel()
        finally:
            bars.tokens.pop(token, None)
            bars.end(token, types.WorkDoneProgressEnd())
