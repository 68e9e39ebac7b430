"""`Session`, which holds the state of a running server and the background tasks that act on it."""

from collections.abc import Callable
from typing import TypeVar

from fip_lsp.analysis.workspace import Workspace
from fip_lsp.host.interface import Host
from fip_lsp.ide.facade import Analysis
from fip_lsp.server.background.condition import Condition
from fip_lsp.server.background.lens_evaluator import LensEvaluator
from fip_lsp.server.background.publisher import Publisher
from fip_lsp.server.background.running_commands import RunningCommands
from fip_lsp.server.background.task_runner import TaskRunner
from fip_lsp.server.protocol.language_server import Server
from fip_lsp.server.state import settings
from fip_lsp.server.state.documents import Documents
from fip_lsp.text.tasks import Task, never

T = TypeVar("T")


class Session:
    """Owns the documents, the settings and the analysis. Every handler is given it."""

    def __init__(self, server: Server, host: Host, *, strict: bool) -> None:
        self.server, self.host = server, host
        self.settings = settings.Settings()
        self.settings_changes = 0  # How many the editor has announced.
        self.client_name = ""  # Only for what an editor does and no capability tells.
        self.client_shows_answers = False  # Whether the editor's own plugin shows those of commands.
        self.changed = Condition()  # Wakes the background tasks, which then look for work.
        self.runner = TaskRunner(server.protocol.inbox)
        self.analysis = Analysis(Workspace(host, strict=strict))
        self.documents = Documents(host, self.analysis)
        self.publisher = Publisher(server, self.analysis, self.documents, self.runner, self.changed)
        self.lens_evaluator = LensEvaluator(
            server, self.analysis, self.documents, self.publisher, self.changed
        )
        self.commands = RunningCommands(server)

    async def query(
        self,
        file: str | None,
        start: Callable[[], Task[T]],
        is_obsolete: Callable[[], object] = never,
        first_slice: float | None = None,
    ) -> T:
        """Run a task on the latest text of `file`, or of all files for None. See `TaskRunner.run`."""
        try:
            return await self.runner.run(self.analysis.on_latest_text(file, start), is_obsolete, first_slice)
        finally:
            self.changed.notify()  # It may have read a file that had changed.

    async def look_at_disk(self, *, links: bool = True) -> None:
        """Take in the files that have changed since they were read, and with `links`, the links too."""
        moved = links and self.documents.follow_links()
        if await self.runner.run(self.analysis.refreshing(links=links)) or moved:
            self.changed.notify()

    def stop_programs(self) -> None:
        """End every command, and every evaluation for a lens that is running or waiting to."""
        for document in self.documents:
            self.commands.stop(document)
        self.lens_evaluator.stop()

    def configure(self, given: object) -> None:
        """Apply the good values among the settings that the editor gives."""
        before, self.settings = self.settings, settings.updated(self.settings, given, self.server.log)
        self.analysis.set_open_self(self.settings.open_self)
        self.lens_evaluator.set_budget(self.settings.budget)
        if self.settings != before and any(self.documents):
            self.server.refresh_all()
        self.changed.notify()
