"""A client that behaves like VS Code, on the pipes of `fip lsp`, and notes when each message arrives.

It writes JSON itself and reads answers only on demand, so that its own work stays out of the figures.
"""

import json
import re
import subprocess
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

from benchmarks.batch import FIP
from benchmarks.figures import Wrong
from fip_lsp.server.protocol.transport import bodies

T = TypeVar("T")
Json = dict[str, Any]

PATIENCE = 120
_ANSWER = re.compile(rb'\{"jsonrpc": ?"2.0", ?"id": ?(\d+), ?"(?:result|error)"')


class Arrival(NamedTuple):
    time: float
    body: bytes

    @property
    def result(self) -> Any:
        message = json.loads(self.body)
        if "error" in message:
            raise Wrong(f"the server refused a request: {message['error']}")
        return message["result"]


class Published(NamedTuple):
    time: float
    version: int
    diagnostics: list[Json]


@dataclass
class Buffer:
    uri: str
    text: str
    version: int = 1

    @property
    def name(self) -> Json:
        return {"textDocument": {"uri": self.uri}}

    def after(self, words: str) -> Json:
        """The position at the end of the first place where the text has these words."""
        offset = self.text.index(words) + len(words)
        line = self.text.count("\n", 0, offset)
        return {"line": line, "character": offset - self.text.rfind("\n", 0, offset) - 1}


class Editor:
    def __init__(self, folder: Path, settings: Json | None = None) -> None:
        self.folder, self._settings = folder, settings or {}
        self.process = subprocess.Popen([FIP, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.published: dict[str, Published] = {}  # The latest for each file.
        self._buffers: list[Buffer] = []
        self._answers: dict[int, Arrival] = {}
        self._unwanted: set[int] = set()
        self._complaints: list[str] = []
        self._last_refresh = 0.0
        self._ids, self._writing, self._news = count(1), threading.Lock(), threading.Condition()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self) -> Self:
        profile = files("pytest_lsp.clients") / "visual_studio_code_v1.65.2.json"
        capabilities = json.loads(profile.read_text())["capabilities"]
        capabilities["workspace"]["inlayHint"] = {"refreshSupport": True}  # Newer than that profile.
        self.request("initialize", {"processId": None, "capabilities": capabilities})
        self._write({"method": "initialized", "params": {}})
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self._reader.join()
        self.process.communicate()

    def open(self, name: str, text: str) -> tuple[Buffer, float]:
        """The buffer, and the seconds until its diagnostics came."""
        buffer, sent = self.start_opening(name, text)
        return buffer, self.diagnostics(buffer, sent).time - sent

    def start_opening(self, name: str, text: str) -> tuple[Buffer, float]:
        """The buffer, and the time at which the first byte left."""
        buffer = Buffer((self.folder / name).as_uri(), text)
        self._buffers.append(buffer)
        item = {"uri": buffer.uri, "languageId": "fip", "version": 1, "text": text}
        return buffer, self._write({"method": "textDocument/didOpen", "params": {"textDocument": item}})

    def change(self, buffer: Buffer, text: str) -> float:
        """Gives the time at which the first byte left."""
        buffer.text, buffer.version = text, buffer.version + 1
        name = {"uri": buffer.uri, "version": buffer.version}
        params = {"textDocument": name, "contentChanges": [{"text": text}]}
        return self._write({"method": "textDocument/didChange", "params": params})

    def current(self, buffer: Buffer, since: float) -> Published | None:
        latest = self.published.get(buffer.uri)
        return latest if latest and latest.version == buffer.version and latest.time > since else None

    def diagnostics(self, buffer: Buffer, since: float) -> Published:
        return self._until(lambda: self.current(buffer, since))

    def lenses_refreshed(self, since: float) -> None:
        """Wait until the server has asked, after that time, for lenses to be drawn again."""
        self._until(lambda: self._last_refresh > since)

    def send(self, method: str, params: Json) -> int:
        key = next(self._ids)
        self._write({"id": key, "method": method, "params": params})
        return key

    def is_answered(self, key: int) -> bool:
        return key in self._answers

    def answer(self, key: int) -> Arrival:
        return self._until(lambda: self._answers.pop(key, None))

    def request(self, method: str, params: Json) -> tuple[Any, float]:
        """The result, and the seconds that it took."""
        sent = time.perf_counter()
        arrival = self.answer(self.send(method, params))
        return arrival.result, arrival.time - sent

    def _until(self, found: Callable[[], T | None]) -> T:
        with self._news:
            value = self._news.wait_for(lambda: self._complaints or found(), PATIENCE)
        if self._complaints or not value:
            raise Wrong(self._complaints[0] if self._complaints else "the server does not answer")
        return value

    def _write(self, message: Json) -> float:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        with self._writing:
            began = time.perf_counter()
            self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
            self.process.stdin.flush()
        return began

    def _read(self) -> None:
        try:
            for body in bodies(self.process.stdout):
                self._take(Arrival(time.perf_counter(), body))
                with self._news:
                    self._news.notify_all()
        except BrokenPipeError:
            pass
        with self._news:
            self._complaints.append("the server has ended")
            self._news.notify_all()

    def _take(self, arrival: Arrival) -> None:
        if answer := _ANSWER.match(arrival.body):
            if (key := int(answer[1])) not in self._unwanted:
                self._answers[key] = arrival
            return
        message = json.loads(arrival.body)
        method, params = message.get("method"), message.get("params")
        if method == "textDocument/publishDiagnostics":
            self.published[params["uri"]] = Published(arrival.time, params["version"], params["diagnostics"])
        elif method == "window/logMessage":
            self._complaints.append(params["message"])
        elif "id" in message:
            result = [self._settings] if method == "workspace/configuration" else None
            self._write({"id": message["id"], "result": result})
        if method == "workspace/codeLens/refresh":
            self._last_refresh = arrival.time
            for buffer in self._buffers:
                self._unwanted.add(key := next(self._ids))
                self._write({"id": key, "method": "textDocument/codeLens", "params": buffer.name})
