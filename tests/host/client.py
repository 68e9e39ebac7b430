"""A client for a server that runs in the test's own thread, on a host of the test's choice."""

import asyncio
import itertools
import json

from fip_lsp.server import application
from tests.server.editor import PATIENCE


class Client:
    """Talks to a server in the same thread."""

    def __init__(self, host):
        self.received, self._ids, self._arrived = [], itertools.count(), asyncio.Event()
        self.protocol = application.create(host, self._receive).server.protocol

    def _receive(self, body):
        self.received.append(message := json.loads(body))
        self._arrived.set()
        if "method" in message and "id" in message:
            self.send(id=message["id"], result=None)

    def send(self, **message):
        self.protocol.deliver(json.dumps({"jsonrpc": "2.0", **message}).encode())

    async def wait(self, wanted):
        async with asyncio.timeout(PATIENCE):
            while not (found := next(filter(wanted, self.received), None)):
                self._arrived.clear()
                await self._arrived.wait()
        return found

    async def ask(self, method, params):
        self.send(id=(key := next(self._ids)), method=method, params=params)
        return (await self.wait(lambda message: "method" not in message and message["id"] == key))["result"]

    def open(self, uri, text):
        item = {"uri": uri, "languageId": "fip", "version": 1, "text": text}
        self.send(method="textDocument/didOpen", params={"textDocument": item})
