"""A client that speaks raw bytes, for the messages that no real client library would send."""

import json
import queue
import subprocess
import threading
from itertools import count

from fip_lsp.server.protocol.transport import bodies
from tests.processes import workers_of
from tests.server.editor import PATIENCE, SERVER


def frame(body, header="Content-Length"):
    body = body if isinstance(body, bytes) else json.dumps({"jsonrpc": "2.0", **body}).encode()
    return f"{header}: {len(body)}\r\n\r\n".encode() + body


def _not_json(constant):
    raise AssertionError(f"{constant} is not JSON")


class Wire:
    def __init__(self, prelude=""):
        """`prelude` is Python that runs in the server's process before it serves."""
        pipe = subprocess.PIPE
        self.process = subprocess.Popen([*SERVER[:-1], f"{prelude}\n{SERVER[-1]}"], stdin=pipe, stdout=pipe)
        self.output = b""
        self.seen = []  # What came, and nobody has waited for yet.
        self._inbox = queue.SimpleQueue()
        self._ids = count(1)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self._reader.join()
        self.process.__exit__(None, None, None)

    def readline(self, most):
        return self._kept(self.process.stdout.readline(most))

    def read(self, size):
        return self._kept(self.process.stdout.read(size))

    def _kept(self, data):
        self.output += data
        return data

    def _read(self):
        for body in bodies(self):
            self._inbox.put(body)

    def write(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def wait(self, wanted):
        while not (found := next(filter(wanted, self.seen), None)):
            self.seen.append(json.loads(self._inbox.get(timeout=PATIENCE), parse_constant=_not_json))
        self.seen.remove(found)
        return found

    def answer(self, key):
        return self.wait(lambda message: "method" not in message and message["id"] == key)

    def told(self, method):
        return self.wait(lambda message: message.get("method") == method)

    def notify(self, method, params=None):
        self.write(frame({"method": method, "params": params}))

    def send(self, method, params=None):
        key = next(self._ids)
        self.write(frame({"id": key, "method": method, "params": params}))
        return key

    def request(self, method, params=None):
        return self.answer(self.send(method, params))

    def initialize(self, **params):
        answer = self.request("initialize", {"processId": None, "capabilities": {}, **params})
        self.notify("initialized", {})
        return answer["result"]

    def open(self, uri, text, version=1):
        item = {"uri": uri, "languageId": "fip", "version": version, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})

    def change(self, uri, version, *changes):
        self.write(change(uri, version, *changes))

    def close(self, uri):
        self.notify("textDocument/didClose", {"textDocument": {"uri": uri}})

    def diagnostics(self, uri, version=1):
        def wanted(message):
            params = message["params"] if message.get("method") == "textDocument/publishDiagnostics" else {}
            return params.get("uri") == uri and params.get("version") == version

        return self.wait(wanted)["params"]["diagnostics"]

    def titles(self, uri):
        lenses = self.request("textDocument/codeLens", {"textDocument": {"uri": uri}})["result"]
        return [lens["command"]["title"] for lens in lenses if lens["command"]["command"] == "fip.evaluate"]

    def children(self):
        return workers_of(self.process.pid)


def change(uri, version, *changes):
    changes = [{"text": each} if isinstance(each, str) else each for each in changes]
    params = {"textDocument": {"uri": uri, "version": version}, "contentChanges": changes}
    return frame({"method": "textDocument/didChange", "params": params})
