"""Tracks the commands that are under way: it shows their progress, cancels them, and shows their answers."""

import asyncio
import contextlib
import re
import uuid
from collections.abc import AsyncIterator, Hashable, Mapping
from typing import Any, Literal, NamedTuple

from lsprotocol import types

from fip_lsp.analysis.jobs.outcomes import Folding
from fip_lsp.host.interface import Host
from fip_lsp.server.protocol.language_server import Server
from fip_lsp.server.protocol.uris import uri_of
from fip_lsp.server.state.documents import Document
from fip_lsp.text.english import abbreviated

MAX_RUNNING = 4  # Each has a worker. One more stops the oldest.
MAX_MESSAGE = 200  # A longer answer opens as a document.


class Answer(NamedTuple):
    """The result of a command, whose fields the editors' plugins read."""

    title: str
    text: str
    language: Literal["fip", "text"]
    string: str | None = None
    composition: dict[str, Any] | None = None  # The grid that `text` shows, as data.
    folding: Folding | None = None
    data: Mapping[str, object] | None = None  # More fields, for the format "json".

    def as_json(self) -> dict[str, Any]:
        """Return the fields, with `composition` and `folding` only where there is one."""
        fields = self._asdict()
        fields |= fields.pop("data") or {}
        if self.folding:
            fields["folding"] = {"text": self.folding.text, "openLevels": self.folding.open_levels}
        optional = "composition", "folding"
        return {name: value for name, value in fields.items() if value or name not in optional}

    def as_plain_text(self) -> str:
        """Return the text for an editor with no plugin. A long derivation starts with its first levels."""
        if self.folding and self.folding.first_levels:
            return f"{self.folding.first_levels}\n\n-- In full:\n\n{self.folding.text}"
        return self.folding.text if self.folding else self.text


class RunningCommands:
    """The commands whose jobs are running, the oldest first."""

    def __init__(self, server: Server, host: Host) -> None:
        self.client_shows = False  # Whether the editor's own plugin shows the answers.
        self._server, self._host = server, host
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

    async def show(self, answer: Answer) -> None:
        """Show a short answer as a message, and a long one as a file."""
        server, whole = self._server, answer.as_plain_text()
        text = whole
        if self.client_shows:
            return
        if len(text) > MAX_MESSAGE or "\n" in text:
            text = abbreviated(text, MAX_MESSAGE).replace("\n", " ⏎ ")  # Helix would show `4\n1` as `41`.
            name = "-".join(re.findall("[a-z0-9]+", answer.title.lower()))[:60]
            if path := self._host.save_temporary(name, whole + "\n"):  # Or else the start has to do.
                if server.supports("window.show_document.support"):
                    params = types.ShowDocumentParams(uri_of(path), take_focus=True)
                    shown = await server.ask(types.WINDOW_SHOW_DOCUMENT, params)
                    if isinstance(shown, dict) and shown.get("success"):
                        return
                text = f"{path} has the whole text: {text}"  # First, as a status line cuts the end off.
        server.window_show_message(types.ShowMessageParams(types.MessageType.Info, text))
