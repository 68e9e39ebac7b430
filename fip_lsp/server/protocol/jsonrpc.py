"""pygls' protocol, mended so that every request gets an answer, whatever is wrong with it."""

import asyncio
import contextlib
import json
from collections.abc import Callable
from typing import Any, Literal

import attrs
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
_MAX_EXIT_LENGTH = 200  # Bytes. It keeps `is_exit` from parsing a whole file's text a second time.


class Refused(JsonRpcException):
    """Answers a request with an error whose message is for the user."""

    def __init__(self, message: str, code: int = LSPErrorCodes.RequestFailed) -> None:
        super().__init__(message, int(code))


class Encoded(str):
    """A whole result that is JSON already, in ASCII. A large one is best made of pieces that are kept."""


def _text(value: object, _: type) -> str:
    """Accept only a string, where cattrs would take null for "None"."""
    if not isinstance(value, str):
        raise TypeError("a string is needed")
    return value


def is_exit(body: bytes) -> bool:
    """Whether a message is the notification `exit`. A long one is not parsed, and counts as another."""
    try:
        data = json.loads(body) if len(body) < _MAX_EXIT_LENGTH else None
    except ValueError:
        return False
    wanted = JsonRpcProtocol.VERSION, types.EXIT
    return isinstance(data, dict) and (data.get("jsonrpc"), data.get("method")) == wanted


class JsonRpcProtocol(LanguageServerProtocol):
    """Receives and sends the messages of one connection. Make it inside the event loop that will run it."""

    send: Callable[[str], object]  # Takes the body of each outgoing message.

    def __init__(self, server: LanguageServer, converter: Converter) -> None:
        super().__init__(server, converter)
        for method in _REPLACED:
            del self.fm.builtin_features[method]
        converter.register_structure_hook(str, _text)
        self.server, self.converter = server, converter
        self.inbox: asyncio.Queue[bytes | None] = asyncio.Queue()  # None is the last.
        self.received = 0  # Messages.
        self.phase: Literal["starting", "serving", "shut down"] = "starting"
        self._loop = asyncio.get_running_loop()
        self._exit_status: int | None = None

    def deliver(self, body: bytes | None) -> None:
        """Queue an incoming message, from any thread."""
        with contextlib.suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(self.inbox.put_nowait, body)

    def close_input(self) -> None:
        """Have `serve` return once it has handled what is queued. Any thread may call this."""
        self.deliver(None)

    async def serve(self) -> int:
        """Handle messages in order until the end, and return the exit status.

        A run of edits is taken in before any work on them begins.
        """
        while self._exit_status is None and (body := await self.inbox.get()) is not None:
            self.received += 1
            await self._receive(body)
            # pygls keeps the future of a notification for good.
            for key in [key for key, future in self._request_futures.items() if future.done()]:
                del self._request_futures[key]
            self.inbox.task_done()
        return self._exit_status or 0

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
            waiting = set(self._request_futures)
            try:
                self._dispatch(data)
            except Refused as refusal:
                if "id" in data or "method" not in data:
                    self._refuse(data.get("id"), refusal)
                elif refusal.code != ErrorCodes.MethodNotFound and self.phase == "serving":
                    self.server.report_server_error(refusal, JsonRpcException)
            if self._request_futures.keys() - waiting:
                await asyncio.sleep(0)  # A handler that is a coroutine starts before the next message.

    def _dispatch(self, data: dict[str, Any]) -> None:
        method = data.get("method")
        if not isinstance(method, str) or data.get("jsonrpc") != self.VERSION:
            raise Refused("This is no JSON-RPC 2.0 request.", ErrorCodes.InvalidRequest)
        if method == types.EXIT:
            self._exit_status = 0 if self.phase == "shut down" else 1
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
            message = self.converter.structure(data, kind)
        except Exception:
            raise Refused(f"The parameters of {method} are not valid.", ErrorCodes.InvalidParams) from None
        self.handle_message(message)
        if method in (types.INITIALIZE, types.SHUTDOWN):
            self.phase = "serving" if method == types.INITIALIZE else "shut down"

    def _drop_unreadable(self, capabilities: dict[str, Any]) -> None:
        """Remove the capabilities that don't parse, so that no client is turned away over one."""

        def readable(part: dict[str, Any]) -> bool:
            try:
                return bool(self.converter.structure(part, types.ClientCapabilities))
            except Exception:
                return False

        for group, held in [*capabilities.items()]:
            if not readable({group: held}):
                entries = held.items() if isinstance(held, dict) else ()
                capabilities[group] = {key: each for key, each in entries if readable({group: {key: each}})}

    def _admit(self, method: str) -> None:
        """Refuse a method that is unknown, or that comes at the wrong time."""
        if self.phase == "shut down":
            raise Refused("The server has been shut down.", ErrorCodes.InvalidRequest)
        if self.phase == "starting" and method != types.INITIALIZE:
            raise Refused("The first request must be initialize.", ErrorCodes.ServerNotInitialized)
        if self.phase == "serving" and method == types.INITIALIZE:
            raise Refused("The server is initialized already.", ErrorCodes.InvalidRequest)
        if not any(method in known for known in (self.fm.features, self.fm.builtin_features)) and (
            method != types.CANCEL_REQUEST
        ):
            raise Refused(f"There is no method {method[:200]}.", ErrorCodes.MethodNotFound)

    def _take_response(self, data: dict[str, Any]) -> None:
        """Pass on the answer to a request of ours, as plain JSON so that a malformed one arrives too."""
        key = data.get("id")
        if isinstance(key, str) and data.get("error"):
            failure = types.ResponseError(ErrorCodes.UnknownErrorCode, str(data["error"]))
            self._handle_response(key, None, failure)
        elif isinstance(key, str):
            self._handle_response(key, data.get("result"))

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
        """Send a notification. Its `params` may be plain JSON, which is several times faster."""
        self._send_data({"jsonrpc": self.VERSION, "method": method, "params": params})

    def _send_data(self, data: Any) -> None:
        self._write(json.dumps(data, default=self._plain, allow_nan=False, separators=(",", ":")))

    def _plain(self, value: object) -> object:
        """Convert one of lsprotocol's objects to what `json` can write."""
        if not attrs.has(type(value)):
            raise TypeError(f"a {type(value).__name__} can't be sent")
        return self.converter.unstructure(value)

    def _write(self, body: str) -> None:
        try:
            self.send(body)
        except OSError:  # The editor is gone.
            self.close_input()
