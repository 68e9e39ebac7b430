"""An index of the top-level names in the library and the workspace, for offering those that aren't open."""

import os
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress

from fip_lsp.analysis.folder_search import searching
from fip_lsp.analysis.module import Module
from fip_lsp.analysis.reparsing import EMPTY, reparsing
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.host.package_data import LIBRARY, is_library
from fip_lsp.ide.navigation.related_files import folders_of_buffers
from fip_lsp.text.decoding import Unreadable
from fip_lsp.text.tasks import Task


class NameIndex:
    """Keeps only the names of each file that isn't loaded, and reads it again only if it has changed."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._files: dict[str, tuple[Hashable, list[str]]] = {}  # By path, with their stamps.
        self._scan: Task[None] | None = None  # Whichever task needs the index carries on with this.
        self._scanned: tuple[list[str], list[str]] | None = None  # The folders, while that scan still holds.

    def outdate(self) -> None:
        """Have the next update look at the disk again."""
        self._scanned = None

    def updating(self, most_steps: int) -> Task[bool]:
        """Bring the index up to date, in at most `most_steps` steps, and say whether that was enough."""
        folders = self._workspace.roots, [LIBRARY, *folders_of_buffers(self._workspace)]
        for _ in range(most_steps):
            if self._scan is None and self._scanned == folders:
                return True
            if self._scan is None:
                self._scan, self._scanned = self._scanning(*folders), folders
            scan, self._scan = self._scan, None
            with suppress(StopIteration):
                next(scan)
                self._scan = scan  # Unless it has ended or failed.
            yield
        return False

    def definitions(
        self, user: Module, is_wanted: Callable[[str], object]
    ) -> Iterator[tuple[str, list[str]]]:
        """Yield each other file that defines wanted names, with those. The library comes first."""
        modules = self._workspace.modules
        paths = [path for path in {*self._files, *self._workspace.buffers} if path != user.file]
        paths.sort(key=lambda path: (not is_library(path), os.path.dirname(path) != user.folder, path))
        for path in paths:
            names = [item.name for item in modules[path].items] if path in modules else self._files[path][1]
            if found := [name for name in dict.fromkeys(names) if name and is_wanted(name)]:
                yield path, found

    def _scanning(self, roots: list[str], beside: list[str]) -> Task[None]:
        host = self._workspace.host
        paths = (yield from searching(host, roots, beside)).files
        for path in self._files.keys() - paths:
            del self._files[path]
        for path in paths:
            stamp = host.stamp(path)
            if path in self._workspace.buffers:  # It is read when it has been closed.
                self._files.pop(path, None)
            elif path not in self._files or self._files[path][0] != stamp:
                try:
                    change = yield from reparsing(EMPTY, host.read(path))
                    self._files[path] = stamp, [parse.item.name for parse in change.parses]
                except Unreadable:
                    self._files[path] = stamp, []
                yield
