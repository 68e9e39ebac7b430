"""pygls' server, with the means to learn what the editor can do and to send it requests."""

import asyncio
import contextlib
import sys
import traceback
from collections.abc import Awaitable, Callable, Coroutine
from functools import reduce
from typing import Any

from lsprotocol import types
from pygls.exceptions import FeatureRequestError, JsonRpcException
from pygls.lsp.server import LanguageServer

from fip_lsp import __version__
from fip_lsp.server.protocol.jsonrpc import JsonRpcProtocol
from fip_lsp.text.lines import Encoding

REFRESH_PAUSE = 0.1  # Seconds between two requests for the same refresh.
PAUSE_AFTER_BUG = 1.0  # Seconds, so that a lasting bug doesn't flood the log.
ANSWER_TIMEOUT = 30.0  # Seconds to wait for any answer.

_REFRESHES = {
    types.WORKSPACE_CODE_LENS_REFRESH: "workspace.code_lens.refresh_support",
    types.WORKSPACE_INLAY_HINT_REFRESH: "workspace.inlay_hint.refresh_support",
    types.WORKSPACE_SEMANTIC_TOKENS_REFRESH: "workspace.semantic_tokens.refresh_support",
}


class Server(LanguageServer):
    """The connection to the editor, and the coroutines that run in the background."""

    protocol: JsonRpcProtocol

    def __init__(self) -> None:
        super().__init__(
            "fip-lsp", __version__, types.TextDocumentSyncKind.Full, protocol_cls=JsonRpcProtocol
        )
        self._tasks: set[asyncio.Task[Any]] = set()
        self._refreshing: dict[str, bool] = {}  # For each kind that was just sent, whether it is due again.

    @property
    def encoding(self) -> Encoding:
        return types.PositionEncodingKind(self.workspace.position_encoding).value

    def supports(self, path: str) -> Any:
        """Return the client's capability at a path such as `text_document.hover.content_format`, or None."""
        return reduce(
            lambda held, name: held and getattr(held, name), path.split("."), self.client_capabilities
        )

    def log(self, message: str, kind: types.MessageType = types.MessageType.Warning) -> None:
        self.window_log_message(types.LogMessageParams(kind, message))

    def log_output(self, text: str) -> None:
        """Log what a running program writes."""
        self.log(text, types.MessageType.Log)

    def log_bug(self, doing: str, error: BaseException | None = None) -> None:
        """Log `error`, or else the exception that is being handled."""
        trace = "".join(traceback.format_exception(error or sys.exception(), limit=-20))
        self.log(f"Internal error in {doing}:\n{trace}", types.MessageType.Error)

    def report_server_error(self, error: Exception, source: object) -> None:
        """Log an error, where pygls would show a popup. A failed request has had its answer."""
        if source is not FeatureRequestError:
            self.log(str(error))

    async def ask(self, method: str, params: object = None, refused: object = None) -> Any:
        """Send a request. Return the answer as plain JSON, or `refused` if it is an error or doesn't come."""
        with contextlib.suppress(JsonRpcException, TimeoutError):
            async with asyncio.timeout(ANSWER_TIMEOUT):
                return await self.protocol.send_request_async(method, params)
        self.log(f"The editor did not accept {method}.")
        return refused

    def refresh(self, method: str) -> None:
        """Have the editor ask again for its lenses, hints or tokens, if it can be told to."""
        if self.supports(_REFRESHES[method]):
            if method not in self._refreshing:
                self.spawn(self._refresh(method))
            self._refreshing[method] = True

    def refresh_all(self) -> None:
        for method in _REFRESHES:
            self.refresh(method)

    async def _refresh(self, method: str) -> None:
        while self._refreshing[method]:
            self._refreshing[method] = False
            self.spawn(self.ask(method))
            await asyncio.sleep(REFRESH_PAUSE)
        del self._refreshing[method]

    def spawn(self, work: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
        """Run `work` in the background, until it ends or the server shuts down."""
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._forget_task)
        return task

    async def repeat(self, step: Callable[[], Awaitable[None]]) -> None:
        """Run `step` again and again. A bug in one run is logged, and doesn't end the others."""
        while True:
            try:
                await step()
            except Exception:
                self.log_bug("the background")
                await asyncio.sleep(PAUSE_AFTER_BUG)

    def _forget_task(self, task: asyncio.Task[Any]) -> None:
        self._tasks.discard(task)
        if not task.cancelled() and (error := task.exception()):
            self.log_bug("the background", error)

    def cancel_tasks(self) -> None:
        for task in self._tasks:
            task.cancel()
