"""The server's state, and the loop that keeps the published diagnostics true."""

import asyncio

from lsprotocol import types

from fip_lsp.analysis.module import Module
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.server import folders
from fip_lsp.server.client import Client
from fip_lsp.server.diagnostics import render
from fip_lsp.server.documents import Document, Documents
from fip_lsp.server.settings import Settings
from fip_lsp.text.diagnostics import Diagnostic

SLICE = 0.008  # Seconds of checking between two looks at the input.


class Session:
    def __init__(self, client: Client) -> None:
        self.client = client
        self.documents = Documents()
        self.settings = Settings()
        self._published: dict[Document, int] = {}
        self._changed = asyncio.Event()

    def changed(self) -> None:
        self._changed.set()

    def diagnostics(self, module: Module) -> list[Diagnostic]:
        return diagnostics(module)

    async def keep_publishing(self) -> None:
        while await self._changed.wait():
            self._changed.clear()
            for document in self.documents:
                module = self.documents.module(document)
                if self._published.get(document) != module.revision:
                    if module.advance(SLICE):
                        self._published[document] = module.revision
                        found = render(self.client, self.documents, module, self.diagnostics(module))
                        params = {"uri": document.uri, "version": document.version, "diagnostics": found}
                        self.client.protocol.notify(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)
                    self.changed()
                    break
            await asyncio.sleep(0)

    async def load_folders(self) -> bool:
        """Load the files that nobody has opened, and say whether that was all of them."""
        workspace = self.documents.workspace
        self.documents.catch_up()
        if workspace.refresh():
            self.changed()
        beside = [folder for file in workspace.buffers if (folder := workspace.modules[file].folder)]
        try:
            for files in folders.source_files(self.documents.folders, sorted(set(beside))):
                for file in files:
                    if file not in workspace.modules:
                        workspace.load(file)
                        await asyncio.sleep(0)
                await asyncio.sleep(0)
        except folders.TooMany:
            self.client.log(
                "The workspace is too large to search whole, so some unopened files are left out."
            )
            return False
        return True
