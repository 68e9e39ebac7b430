"""A copy of a file and its imports for a worker, which never reads the disk."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from fip_lsp.analysis.import_paths import folders_for_suggestions
from fip_lsp.analysis.module import Module, imports_first
from fip_lsp.analysis.workspace import Content, import_candidates, path_found
from fip_lsp.host.bare import BareHost
from fip_lsp.host.interface import FolderEntry


class Source(NamedTuple):
    """The arguments of `Workspace.set_text`."""

    file: str
    content: Content
    folder: str | None


class Snapshot(NamedTuple):
    """A file and its imports at one moment. It stays as it is while the workspace moves on."""

    file: str
    sources: tuple[Source, ...]  # The file, after all that it imports.
    keys: Mapping[str, str]  # The module that each path stands for, of those that the `open`s tried.
    spellings: Mapping[str, str]  # Of the paths that the file's own `open`s found.
    absent: frozenset[str]  # Files that an `open` looked for in vain. A worker may remember one.
    listings: Mapping[str, list[FolderEntry]]  # Of the folders where a failed `open` seeks suggestions.
    open_self: bool
    strict: bool


class SnapshotHost(BareHost):
    """A host that answers from the latest snapshot."""

    snapshot: Snapshot

    def spelling(self, path: str, unsaved: Iterable[str] = ()) -> str:
        return self.snapshot.spellings.get(path, path)

    def list_folder(self, folder: str) -> list[FolderEntry]:
        return self.snapshot.listings.get(folder) or super().list_folder(folder)


def snapshot_of(module: Module) -> Snapshot:
    modules, host = imports_first([*module.imported, module]), module.workspace.host
    failed = [item for each in modules for item, target in each.opens.items() if target is None]
    searched = {
        each for item in failed for each in folders_for_suggestions(item.module.folder, item.import_name)
    }
    keys = {path: key for each in modules for path, key in import_candidates(each).items()}
    return Snapshot(
        module.file,
        tuple(Source(each.file, each.unreadable or each.content, each.folder) for each in modules),
        keys,
        {path: module.workspace.spelling(path) for path in map(path_found, module.opens) if path},
        frozenset(keys.values()) - {each.file for each in modules},
        {folder: host.list_folder(folder) for folder in searched},
        module.workspace.open_self,
        module.workspace.strict,
    )
