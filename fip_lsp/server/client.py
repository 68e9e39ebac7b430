"""The editor at the other end: what it can do, and how to talk to it."""

import asyncio
import traceback
from collections.abc import Coroutine
from functools import reduce
from typing import Any, cast

from lsprotocol import types
from pygls.exceptions import FeatureRequestError, JsonRpcException
from pygls.lsp.server import LanguageServer

from fip_lsp import __version__
from fip_lsp.server.protocol import Protocol
from fip_lsp.text.lines import Encoding


class Client(LanguageServer):
    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("fip-lsp", __version__, types.TextDocumentSyncKind.Full, protocol_cls=Protocol)
        self._tasks: set[asyncio.Task[Any]] = set()

    @property
    def encoding(self) -> Encoding:
        return cast(Encoding, types.PositionEncodingKind(self.workspace.position_encoding).value)

    def supports(self, path: str) -> Any:
        """The capability at a path such as `text_document.hover.content_format`, or None."""
        return reduce(
            lambda held, name: held and getattr(held, name), path.split("."), self.client_capabilities
        )

    def log(self, message: str, kind: types.MessageType = types.MessageType.Warning) -> None:
        self.window_log_message(types.LogMessageParams(kind, message))

    def log_bug(self, doing: str) -> None:
        """Log the exception that is being handled."""
        self.log(f"Internal error in {doing}:\n{traceback.format_exc(limit=-20)}", types.MessageType.Error)

    def report_server_error(self, error: Exception, source: object) -> None:
        """In the log, where pygls would show a popup. A failed request has had its answer."""
        if source is not FeatureRequestError:
            self.log(str(error))

    async def ask(self, method: str, params: object = None) -> Any:
        """The client's answer as plain JSON, or None if it refuses."""
        try:
            return await self.protocol.send_request_async(method, params)  # type: ignore[no-untyped-call]
        except JsonRpcException as error:
            self.log(f"The client refused {method}: {error}")
            return None

    def spawn(self, work: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
        """Run `work` in the background, until it ends or the server shuts down."""
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._reap)
        return task

    def _reap(self, task: asyncio.Task[Any]) -> None:
        self._tasks.discard(task)
        if not task.cancelled():
            try:
                task.result()
            except Exception:
                self.log_bug("the background")

    def cancel_tasks(self) -> None:
        for task in self._tasks:
            task.cancel()
