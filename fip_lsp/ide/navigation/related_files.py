"""Finds the files that an edit to a module can affect: its importers, and the links to it."""

import os
import re
from collections.abc import Iterable

from fip_lsp.analysis.file_names import is_private
from fip_lsp.analysis.folder_search import searching
from fip_lsp.analysis.module import Module, WorkspaceView, imports_first
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.host.interface import caseless
from fip_lsp.text.decoding import Unreadable
from fip_lsp.text.tasks import Task


def folders_of_buffers(workspace: Workspace) -> list[str]:
    """Return the folders of the files that are open in the editor, sorted."""
    return sorted({folder for file in workspace.buffers if (folder := workspace.modules[file].folder)})


def linked_modules(module: Module, *, through_library: bool = False) -> Task[list[Module]]:
    """Load the files that a chain of `open`s joins to `module`, in either direction. Return them and it.

    Where a link makes a second module of one of them, that is joined too. Files that share only a module of
    the library are joined only `through_library`.
    """
    workspace = module.workspace
    paths = yield from _paths_by_file(module)
    folders = {os.path.dirname(path) for of_file in paths.values() for path in of_file}
    # An unsaved buffer may be all that its folder has.
    folders |= {other.folder for other in workspace.modules.values() if other.folder and not other.is_library}
    found = {module: None, **module.imported}
    texts: dict[str | None, dict[str, str]] = {}
    size = 0
    while size < len(found):
        size = len(found)
        joints = [other for other in found if through_library or not other.is_library]
        names = [path for other in joints for path in paths.get(workspace.host.file_key(other.file), ())]
        for path in names:
            other = yield from workspace.loading(workspace.key(path))
            found |= {other: None, **other.imported}
        for folder in {*folders, *[other.folder for other in found]} - texts.keys():
            texts[folder] = yield from _texts_in(workspace, folder)
        stems = _any_word(map(_stem, [*names, *[other.file for other in joints]]))
        for file, text in [each for in_folder in texts.values() for each in in_folder.items()]:
            if workspace.modules.get(file) not in found and "open" in text and stems.search(text):
                other = yield from workspace.loading(file)
                if not other.imported.keys().isdisjoint(joints):
                    found |= {other: None, **other.imported}
            yield
    return imports_first(sorted(found, key=lambda other: other.file))


def importers_of(module: Module) -> Task[list[Module]]:
    """Load and return the other modules that import `module`, directly or not."""
    linked = yield from linked_modules(module)
    return [other for other in linked if other is not module and module in other.imported]


def modules_of_file(module: Module) -> Task[list[Module]]:
    """Load the modules that links make of `module`'s file, and return them with it."""
    workspace, found = module.workspace, {module: None}
    for path in (yield from _paths_by_file(module)).get(workspace.host.file_key(module.file), ()):
        found[(yield from workspace.loading(workspace.key(path)))] = None
    return list(found)


def second_module(module: Module, modules: Iterable[Module]) -> Module | None:
    """Return another of `modules` that a link makes of the same file, if there is one."""
    file_key = module.workspace.host.file_key
    file = file_key(module.file)
    others = (other for other in modules if other is not module and not is_private(other.file))
    return next((other for other in others if file_key(other.file) == file), None)


def has_second_module(module: Module) -> Task[bool]:
    """Whether a link makes another module of the same file, in which an edit may mean something else."""
    return second_module(module, (yield from modules_of_file(module))) is not None


def _texts_in(workspace: WorkspaceView, folder: str | None) -> Task[dict[str, str]]:
    """Return the `caseless` text of every readable module that has a name in `folder`. It parses none."""
    if folder is None:
        return {}
    texts = {}
    loaded = [module.file for module in workspace.modules.values() if module.folder == folder]
    for path in dict.fromkeys([*loaded, *workspace.files_in(folder)]):
        file = path if path in workspace.modules else workspace.key(path)
        try:
            text = workspace.modules[file].text if file in workspace.modules else workspace.host.read(file)
        except Unreadable:
            continue
        texts[file] = caseless(text)
        yield
    return texts


def _stem(path: str) -> str:
    """Return the last word of any `open` that imports the file at `path`."""
    return os.path.splitext(os.path.basename(path))[0]


def _paths_by_file(module: Module) -> Task[dict[str, list[str]]]:
    """Return the paths of each source file in the editor's folders, or beside a loaded or opened one."""
    workspace, paths = module.workspace, dict[str, list[str]]()
    folders = [each.folder for each in (module, *workspace.modules.values()) if each.folder]
    folders += sorted(workspace.visited)
    for path in (yield from searching(workspace.host, workspace.roots, [*dict.fromkeys(folders)])).files:
        paths.setdefault(workspace.host.file_key(path), []).append(path)
        yield
    return paths


def _any_word(words: Iterable[str]) -> re.Pattern[str]:
    choices = "|".join(re.escape(caseless(word)) for word in set(words))
    return re.compile(rf"(?<![\w'])(?:{choices})(?![\w'])")
