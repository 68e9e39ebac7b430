"""Feeds an editor's texts to a workspace, lazily and in slices, and restarts the work that they outdate."""

import os
from collections.abc import Callable
from typing import TypeVar

from fip_lsp.analysis.module import Module
from fip_lsp.analysis.workspace import Content, Workspace, modules_sought
from fip_lsp.host.interface import caseless
from fip_lsp.text.decoding import Unreadable
from fip_lsp.text.tasks import Task

T = TypeVar("T")


class Buffers:
    """Holds each edit back until something needs it, so that several in a row cost one analysis."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._pending: dict[str, str] = {}  # The texts that the workspace has yet to get.
        self._parsing: dict[str, Task[None]] = {}  # Whichever task needs a file carries on with this.
        self._generation = 0  # Grows with every change that paused work can't survive.

    def set_text(self, file: str, text: str) -> None:
        """Open or change a buffer."""
        self._pending[file] = text
        self._generation += 1

    def close(self, file: str) -> None:
        self._pending.pop(file, None)
        self._parsing.pop(file, None)
        self._workspace.close(file)
        self._generation += 1

    def set_folders(self, folders: list[str]) -> None:
        """Set the editor's workspace folders. A buffer without a path imports from the first."""
        if folders[:1] != self._workspace.roots[:1]:
            for file in [file for file in self._workspace.buffers if not os.path.isabs(file)]:
                text = self._pending.get(file, self._workspace.modules[file].text)
                self.close(file)
                self.set_text(file, text)
        self._workspace.roots = folders

    def visit(self, folder: str) -> None:
        """Note the folder of a document's path. If that is a link, files beside it may import the file."""
        self._workspace.visited.add(folder)

    def set_open_self(self, open_self: bool) -> None:
        self._generation += open_self != self._workspace.open_self
        self._workspace.configure(open_self=open_self)

    def refreshing(self, *, links: bool = True) -> Task[bool]:
        """Read the host's changed files again, and say whether there were any. See `Workspace.refreshing`."""
        changed = yield from self._workspace.refreshing(links=links)
        self._generation += changed
        return changed

    def dropping_renamed(self) -> Task[None]:
        """See `Workspace.dropping_renamed`."""
        dropped = yield from self._workspace.dropping_renamed()
        self._generation += dropped

    def revision(self, file: str) -> int | None:
        """Return a number that grows when the file or an import changes, or None while an edit is pending."""
        module = self._workspace.modules.get(file)
        return module.revision if module and not self._next_pending(file) else None

    def on_latest_text(self, file: str | None, start: Callable[[], Task[T]]) -> Task[T]:
        """Run a task on the latest text of `file` and its imports, or of all files for None.

        If anything changes while it pauses, it starts anew. What it had checked by then is kept.
        """
        while True:
            yield from self.applying_edits(file)
            task = start()
            try:
                generation = self._generation
                while generation == self._generation:
                    next(task)
                    generation = self._generation  # Its own changes don't count.
                    yield
            except StopIteration as end:
                result: T = end.value
                return result

    def applying_edits(self, file: str | None) -> Task[None]:
        """Give the workspace the pending edits that can affect `file`, or all of them for None."""
        while due := self._next_pending(file):
            parsing = self._parsing.pop(due, None) or self._applying_edit(due)
            try:
                next(parsing)
            except StopIteration:
                continue
            self._parsing[due] = parsing
            yield

    def _module(self, file: str) -> Module:
        return self._workspace.modules[file]

    def _next_pending(self, file: str | None) -> str | None:
        """Return a file with pending edits that `file` is or may import."""
        if file is None or not self._pending:
            return next(iter(self._pending), None)
        if file in self._pending:
            return file
        module = self._module(file)
        sought = {other for each in (module, *module.imported) for other in modules_sought(each)}
        return next((other for other in self._pending if caseless(other) in sought), None)

    def _applying_edit(self, file: str) -> Task[None]:
        """Give the workspace a pending text. If a newer one comes meanwhile, it is then a small edit."""
        text, folder = self._pending[file], next(iter(self._workspace.roots), None)
        try:
            yield from self._workspace.parsing_ahead(file, text, folder)
        except Exception:  # Left pending, the text would make every task that needs it fail too.
            self._apply(file, text, Unreadable("the parser failed on it; the server's log has the details"))
            raise
        self._apply(file, text, text)

    def _apply(self, file: str, pending: str, content: Content) -> None:
        self._workspace.set_text(file, content, next(iter(self._workspace.roots), None))
        if self._pending[file] is pending:
            del self._pending[file]
        self._generation += 1
