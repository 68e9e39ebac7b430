"""The parts of a running server, tied together."""

import time

from lsprotocol import types

from fip_lsp.analysis.module import Item
from fip_lsp.analysis.worker.outcomes import Outcome
from fip_lsp.server import folders, settings
from fip_lsp.server.client import Client
from fip_lsp.server.documents import Document, Documents
from fip_lsp.server.errands import Errands
from fip_lsp.server.publisher import Publisher
from fip_lsp.server.pulse import Pulse
from fip_lsp.server.results import Results
from fip_lsp.server.scheduler import Scheduler
from fip_lsp.server.turns import SLICE, Turns


class Session:
    def __init__(self, client: Client) -> None:
        self.client = client
        self.settings = settings.Settings()
        self.pulse = Pulse()
        self.turns = Turns()
        self.documents = Documents(on_change=lambda: self.results.expire())
        self.results: Results = Results(self.documents.workspace)
        self.publisher = Publisher(client, self.documents, self.results, self.pulse)
        self.scheduler = Scheduler(self.documents, self.results, self.publisher, self.pulse, self.announce)
        self.errands = Errands(client)

    def announce(self, document: Document, item: Item, outcome: Outcome) -> None:
        """Take the outcome of an item's current text to its lens and its diagnostics."""
        if outcome != self.results.of(item).outcome:
            self.client.refresh(types.WORKSPACE_CODE_LENS_REFRESH)
        self.results.record(item, outcome)
        self.publisher.evaluated(document)

    def configure(self, given: object) -> None:
        before, self.settings = self.settings, settings.updated(self.settings, given, self.client.log)
        self.documents.workspace.set_open_self(self.settings.open_self)
        self.documents.catch_up()
        self.scheduler.set_budget(self.settings.budget)
        if self.settings != before and any(self.documents):
            self.client.refresh_all()
        self.pulse.beat()

    def look_at_disk(self) -> None:
        if self.documents.workspace.refresh():
            self.documents.catch_up()
            self.pulse.beat()

    async def checked(self, document: Document) -> None:
        """Wait until the document's latest text is checked, or it is closed."""
        await self.pulse.until(lambda: document not in self.documents or self.publisher.is_checked(document))

    async def load_folders(self) -> bool:
        """Load the files that nobody has opened, and say whether that was all of them."""
        self.documents.catch_up()
        self.look_at_disk()
        workspace = self.documents.workspace
        beside = {folder for file in workspace.buffers if (folder := workspace.modules[file].folder)}
        search = folders.Search(self.documents.folders, sorted(beside))
        pause = time.monotonic() + SLICE
        for file in search:
            if file:
                workspace.load(file)
            if time.monotonic() > pause:
                await self.turns.give_way()
                pause = time.monotonic() + SLICE
        for file in search.found:  # Closing a buffer in the meantime drops them.
            workspace.load(file)
        self.pulse.beat()
        if not search.complete:
            self.client.log(
                "The workspace is too large to search whole, so some unopened files are left out."
            )
        return search.complete
