"""pygls' protocol, mended so that every request gets an answer, whatever is wrong with it."""

import asyncio
import json
from typing import Any

from cattrs import Converter
from lsprotocol import types
from lsprotocol.types import ErrorCodes, LSPErrorCodes
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

# pygls' own handlers for these keep a second copy of each text, split lines at form feeds, coerce a
# command's arguments, and let a cancelled command run on.
_REPLACED = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
    types.WORKSPACE_EXECUTE_COMMAND,
)


class Refused(JsonRpcException):
    """Answers a request with an error whose message is for the user."""

    def __init__(self, message: str, code: int = LSPErrorCodes.RequestFailed) -> None:
        super().__init__(message, int(code))


class Encoded(str):
    """A whole result that is JSON already, in ASCII. A large one is best made of pieces that are kept."""


def _text(value: object, _: type) -> str:
    """cattrs would take null for "None"."""
    if not isinstance(value, str):
        raise TypeError("a string is needed")
    return value


class Protocol(LanguageServerProtocol):
    def __init__(self, server: LanguageServer, converter: Converter) -> None:
        super().__init__(server, converter)
        for method in _REPLACED:
            del self.fm.builtin_features[method]
        converter.register_structure_hook(str, _text)
        self.ended = asyncio.Event()
        self.exit_code = 0
        self.received = 0  # Messages.

    @property
    def serving(self) -> bool:
        return self._workspace is not None and not self._shutdown

    async def listen(self, inbox: asyncio.Queue[bytes | None]) -> None:
        """Handle messages in order. A run of edits is taken in before any work on them begins."""
        while not self.ended.is_set() and (body := await inbox.get()) is not None:
            self.received += 1
            await self._receive(body)
            # pygls keeps the future of a notification for good.
            for key in [key for key, future in self._request_futures.items() if future.done()]:
                del self._request_futures[key]
        self.ended.set()

    async def _receive(self, body: bytes) -> None:
        try:
            data = json.loads(body)
        except (ValueError, RecursionError) as error:
            self._refuse(None, Refused(f"The message is not JSON: {error}", ErrorCodes.ParseError))
            return
        if not isinstance(data, dict) or type(data.get("id")) not in (int, str, type(None)):
            self._refuse(None, Refused("This is no JSON-RPC message.", ErrorCodes.InvalidRequest))
        elif "method" not in data and ("result" in data or "error" in data):
            self._take_response(data)
        else:
            try:
                self._dispatch(data)
            except Refused as refusal:
                if "id" in data or "method" not in data:
                    self._refuse(data.get("id"), refusal)
                elif refusal.code != ErrorCodes.MethodNotFound and self.serving:
                    self._server.report_server_error(refusal, JsonRpcException)
            if data.get("id") in self._request_futures:
                await asyncio.sleep(
                    0
                )  # A handler that waits must first see the text that it was asked about.

    def _dispatch(self, data: dict[str, Any]) -> None:
        method = data.get("method")
        if not isinstance(method, str) or data.get("jsonrpc") != self.VERSION:
            raise Refused("This is no JSON-RPC 2.0 request.", ErrorCodes.InvalidRequest)
        if method == types.EXIT:
            self.exit_code = 0 if self._shutdown else 1
            self.ended.set()
            return
        self._admit(method)
        kind = self.get_message_type(method)
        assert kind
        if ("id" in data) != (types.METHOD_TO_TYPES[method][1] is not None) or data.get("id", 0) is None:
            raise Refused(f"A request has an id and a notification none: {method}", ErrorCodes.InvalidRequest)
        if method in (types.SHUTDOWN, types.INITIALIZED):  # Clients write "nothing" in every way.
            data["params"] = None if method == types.SHUTDOWN else {}
        try:
            if method == types.INITIALIZE:
                self._drop_unreadable(data["params"]["capabilities"])
            message = self._converter.structure(data, kind)
        except Exception:
            raise Refused(f"The parameters of {method} are not valid.", ErrorCodes.InvalidParams) from None
        self.handle_message(message)

    def _drop_unreadable(self, capabilities: dict[str, Any]) -> None:
        """A newer or sloppier client must not be turned away over one capability."""

        def readable(part: dict[str, Any]) -> bool:
            try:
                return bool(self._converter.structure(part, types.ClientCapabilities))
            except Exception:
                return False

        for group, held in [*capabilities.items()]:
            if not readable({group: held}):
                entries = held.items() if isinstance(held, dict) else ()
                capabilities[group] = {key: each for key, each in entries if readable({group: {key: each}})}

    def _admit(self, method: str) -> None:
        if self._shutdown:
            raise Refused("The server has been shut down.", ErrorCodes.InvalidRequest)
        if self._workspace is None and method != types.INITIALIZE:
            raise Refused("The first request must be initialize.", ErrorCodes.ServerNotInitialized)
        if self._workspace is not None and method == types.INITIALIZE:
            raise Refused("The server is initialized already.", ErrorCodes.InvalidRequest)
        if not any(method in known for known in (self.fm.features, self.fm.builtin_features)) and (
            method != types.CANCEL_REQUEST
        ):
            raise Refused(f"There is no method {method[:200]}.", ErrorCodes.MethodNotFound)

    def _take_response(self, data: dict[str, Any]) -> None:
        """The result stays plain JSON, so that an odd one can't leave its request waiting."""
        key = data.get("id")
        if key in self._result_types:
            failure = types.ResponseError(ErrorCodes.UnknownErrorCode, str(data.get("error")))
            self._handle_response(key, data.get("result"), failure if data.get("error") else None)

    def _refuse(self, key: int | str | None, refusal: Refused) -> None:
        self._send_data({"jsonrpc": self.VERSION, "id": key, "error": refusal.to_response_error()})

    def _send_response(
        self, msg_id: int | str, result: Any | None = None, error: types.ResponseError | None = None
    ) -> None:
        if isinstance(result, Encoded):
            self._write(f'{{"jsonrpc":"{self.VERSION}","id":{json.dumps(msg_id)},"result":{result}}}')
            return
        outcome = {"result": result} if error is None else {"error": error}
        try:
            self._send_data({"jsonrpc": self.VERSION, "id": msg_id, **outcome})
        except Exception as failure:
            self._refuse(msg_id, Refused(f"The answer is not JSON: {failure}", ErrorCodes.InternalError))

    def notify(self, method: str, params: Any | None = None) -> None:
        """`params` may be plain JSON, which is sent several times faster than lsprotocol's classes."""
        self._send_data({"jsonrpc": self.VERSION, "method": method, "params": params})

    def _send_data(self, data: Any) -> None:
        self._write(json.dumps(data, default=self._serialize_message, allow_nan=False, separators=(",", ":")))

    def _write(self, body: str) -> None:
        assert self.writer
        try:
            self.writer.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode("ascii"))
        except OSError:  # The editor is gone.
            self.ended.set()
