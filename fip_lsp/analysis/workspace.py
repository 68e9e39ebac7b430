"""The set of loaded files, and the imports between them. An editor's buffers lie over the host's files.

The command line, the REPL, the server and the worker all start here. Use it on a deep stack.
"""

import os
from collections.abc import Hashable, Iterable, Mapping
from itertools import count

from fip_lsp.analysis.file_names import is_source, module_key
from fip_lsp.analysis.import_paths import folder_of, folder_searched, paths_tried
from fip_lsp.analysis.module import Item, Module, WorkspaceView, imports_first
from fip_lsp.analysis.reparsing import EMPTY, Change, reparsing
from fip_lsp.checking.facts import Declaration
from fip_lsp.host.bare import BareHost
from fip_lsp.host.interface import Host, caseless
from fip_lsp.host.package_data import is_library
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import is_import_path
from fip_lsp.text.decoding import TooLarge, Unreadable
from fip_lsp.text.limits import MAX_FILE_SIZE
from fip_lsp.text.spans import Location, Site
from fip_lsp.text.tasks import Task, finish

Content = str | Unreadable
"""The text of a file, or why there is none."""


class Workspace(WorkspaceView):
    """Loads modules and links their imports. Without a `host`, it knows only the buffers that it is given."""

    def __init__(
        self,
        host: Host | None = None,
        *,
        open_self: bool = False,
        strict: bool = False,
        keeps_facts: bool = True,
    ) -> None:
        self.host = host or BareHost()
        self.open_self = open_self
        self.strict = strict  # Whether every file but the library's is strict. It counts as a text is set.
        self.keeps_facts = keeps_facts  # Without them, an item keeps only what running it needs.
        self.modules = {}
        self.buffers: set[str] = set()
        self.roots = []
        self.visited = set()
        self.keys = {}
        self.items = {}
        self.revision = 0  # Grows with every change.
        self._stamps: dict[str, Hashable] = {}  # Of the files that were read from the host.
        self._parsed_ahead: dict[str, Change] = {}
        self._ids = count(1)

    # Changes

    def set_text(self, file: str, content: Content, folder: str | None = None) -> Module:
        """Open or change a buffer. `file` is a `module_key`, or a name that is no absolute path.

        A buffer without a path imports from `folder`, if there is one.
        """
        created = file not in self.modules
        module = self._module(file, folder)
        self.buffers.add(file)
        self._stamps.pop(file, None)
        imports_changed = self._change(module, content)
        if created:  # It may be what an `open` was waiting for.
            spelt = caseless(file)
            waiting = [other for other in self.modules.values() if spelt in modules_sought(other)]
            self._link([module, *waiting])
        elif imports_changed:
            self._link([module])
        return module

    def loading(self, file: str) -> Task[Module]:
        """Return the module of a file, reading it if it isn't loaded. If that fails, it is `unreadable`."""
        if file not in self.modules:
            yield from self.parsing_ahead(file)
        if file not in self.modules:
            self._read(self._module(file))
            self._link([self.modules[file]])
        return self.modules[file]

    def refreshing(self, *, links: bool = True) -> Task[bool]:
        """Read the host's changed files again, and say whether there were any. It costs a few stamps a file.

        With `links`, it also follows the path of each import again, in case a link leads elsewhere now, or
        a name is in another case.
        """
        for file in self._outdated():
            yield from self.parsing_ahead(file)
        before = self.revision
        for file in self._outdated():
            self._read(self.modules[file])
        if links:
            self.keys = {}
        self._link(self.modules.values())
        return self.revision != before

    def dropping_renamed(self) -> Task[bool]:
        """Drop the files whose paths have changed case, and say whether there were any.

        The old path still reads such a file, so a search of all modules would find it twice.
        """
        renamed = set()
        for file in list(self._stamps):
            if self.host.spelling(file) != file and module_key(self.host, file) != file:
                renamed.add(file)
            yield
        if renamed:
            self.keys = {}
            self._link(self.modules.values())
            for file in renamed.intersection(self._stamps):
                self._remove(self.modules[file])
            self.revision += 1
        return bool(renamed)

    def set_keys(self, keys: Mapping[str, str]) -> None:
        """Have some paths stand for the modules that they do in another workspace."""
        moved = any(self.keys.get(path, key) != key for path, key in keys.items())
        self.keys.update(keys)
        if moved:
            self._link(self.modules.values())

    def parsing_ahead(
        self, file: str, content: Content | None = None, folder: str | None = None
    ) -> Task[None]:
        """Parse a file's next content, and the files that it newly imports, so that taking them in is quick.

        It changes no module, so anything may happen while it pauses. Without `content`, it reads the file.
        """
        files = [file]
        for each in files:
            module = self.modules.get(each)
            text = _text_of(content if each == file and content is not None else self._content(each))
            change = yield from reparsing(module.parsed if module else EMPTY, text, self._forces_strict(each))
            self._parsed_ahead[each] = change
            for parsed, _ in change.parses:
                if isinstance(parsed.node, tree.Import):
                    found = self.find(folder_of(each, folder), parsed.node.name.text)
                    files += [found] if found and found not in self.modules and found not in files else []

    def close(self, file: str) -> None:
        """Drop a buffer, and the files that no other buffer imports."""
        self.buffers.discard(file)
        if self.modules.get(file) in self._needed():
            self._read(self.modules[file])
            self._link(self.modules.values())
        for module in set(self.modules.values()) - self._needed():
            self._remove(module)
        self._parsed_ahead.clear()

    def configure(self, *, open_self: bool, keeps_facts: bool = True) -> None:
        """Change the options. If either differs, everything will be checked again."""
        if (open_self, keeps_facts) != (self.open_self, self.keeps_facts):
            self.open_self, self.keeps_facts = open_self, keeps_facts
            self.revision += 1
            for item in self.items.values():
                item.result = None
            for module in self.modules.values():
                module.invalidate(None, reordered=False)

    def discarding(self) -> Task[None]:
        """Free a workspace an item at a time, since its cycles would otherwise wait for the collector."""
        self.items.clear()
        for module in self.modules.values():
            module.invalidate(set(), reordered=True)
            module.parsed = EMPTY
            while module.items:
                module.items.pop()
                yield

    def new_item(self, module: Module, parsed: tree.ParsedItem) -> Item:
        """Make an item with an id of its own."""
        item = Item(next(self._ids), module, parsed)
        self.items[item.id] = item
        return item

    # Queries

    def declaration(self, site: Site) -> tuple[Item, Declaration] | None:
        """Return the declaration at `site`, and its item."""
        item = self.items.get(site.item)
        declaration = item and item.module.checked(item).declarations.get(site)
        return (item, declaration) if item and declaration else None

    def locate(self, site: Site) -> Location | None:
        """Return where the name at `site` is written."""
        if found := self.declaration(site):
            item, declaration = found
            return Location(item.module.file, declaration.name.span.shift(item.start))
        return None

    def key(self, path: str) -> str:
        """Return the `module_key` of a path. It is kept until `refreshing` looks at the links again."""
        if path not in self.keys:
            self.keys[path] = path if path in self.buffers else module_key(self.host, path)
        return self.keys[path]

    def find(self, folder: str | None, name: str) -> str | None:
        """Return the module that `open name` means in a folder. Links are followed only where a file is."""
        for path in paths_tried(folder, name):
            if self.keys.get(path, path) in self.buffers or self.host.stamp(path):
                return self.key(path)
            if (unsaved := self.spelling(path)) in self.buffers:
                self.keys[path] = unsaved
                return unsaved
        return None

    def spelling(self, path: str) -> str:
        """Return a path as the disk spells it, or as a buffer does whose file is not saved yet."""
        return self.host.spelling(path, self.buffers)

    def files_in(self, folder: str) -> list[str]:
        """Return the paths of the source files in a folder, whether they are buffers or the host's."""
        listed = [entry.name for entry in self.host.list_folder(folder) if not entry.is_folder]
        files = {os.path.join(folder, name) for name in listed}
        files.update(file for file in self.buffers if os.path.dirname(file) == folder)
        return sorted(filter(is_source, files))

    def importable(self, module: Module, name: str) -> list[str]:
        """Return what `open` could take in a module, of the files in the folder that `name` leads to."""
        folder, prefix = folder_searched(module.folder, name), name[: name.rfind("/") + 1]
        files = [] if folder is None else [file for file in self.files_in(folder) if file != module.file]
        names = {prefix + os.path.splitext(os.path.basename(file))[0] for file in files}
        return sorted(filter(is_import_path, names))

    # Reading and linking

    def _module(self, file: str, folder: str | None = None) -> Module:
        if file not in self.modules:
            self.modules[file] = Module(self, file, folder_of(file, folder))
        return self.modules[file]

    def _remove(self, module: Module) -> None:
        del self.modules[module.file]
        self._stamps.pop(module.file, None)
        for item in module.items:
            del self.items[item.id]

    def _forces_strict(self, file: str) -> bool:
        return self.strict and not is_library(file)

    def _needed(self) -> set[Module]:
        """Return the buffers and all that they import."""
        buffers = [self.modules[file] for file in self.buffers]
        return set(buffers).union(*[module.imported for module in buffers])

    def _outdated(self) -> list[str]:
        return [file for file, stamp in self._stamps.items() if self.host.stamp(file) != stamp]

    def _content(self, file: str) -> Content:
        try:
            return self.host.read(file)
        except Unreadable as error:
            return error

    def _read(self, module: Module) -> None:
        self._stamps[module.file] = self.host.stamp(module.file)
        self._change(module, self._content(module.file))

    def _change(self, module: Module, content: Content) -> bool:
        """Give a module new content. Return whether an `open` changed, so that it must be linked again."""
        text, change = _text_of(content), self._parsed_ahead.pop(module.file, None)
        if change is None or change.old is not module.parsed or change.text != text:
            change = finish(reparsing(module.parsed, text, self._forces_strict(module.file)))
        self.revision += 1
        module.content, module.unreadable = content, _why_unreadable(content)
        names, reordered, imports_changed, first = module.edit(change)
        if imports_changed:  # An `open` that moves changes what the items around it can see.
            opens = [item for item in module.items if isinstance(item.parsed.node, tree.Import)]
            module.opens = {item: module.opens.get(item) for item in opens}
        importers = [other for other in self.modules.values() if module in other.imported]
        for affected in (module, *imports_first(importers)):
            affected.invalidate(None if imports_changed else names, reordered or imports_changed, first)
            first = 0
        return imports_changed

    def _link(self, modules: Iterable[Module]) -> None:
        """Find the file of each of their `open`s, reading and linking those that are new."""
        linked, relinked = list(modules), set()
        for module in linked:
            for item, before in module.opens.items():
                file = self.find(module.folder, item.import_name)
                if file and file not in self.modules:
                    self._read(self._module(file))
                    linked.append(self.modules[file])
                module.opens[item] = self.modules[file] if file else None
                if module.opens[item] is not before:
                    relinked.add(module)
        suspects = set(linked)
        for module in self.modules.values():
            if module in suspects or not module.imported.keys().isdisjoint(suspects):
                imported = _reachable(module)
                if list(imported) != list(module.imported) or not relinked.isdisjoint((module, *imported)):
                    self.revision += 1
                    module.imported = imported
                    module.invalidate(None, reordered=True)


def import_candidates(module: Module) -> dict[str, str]:
    """Return the paths that a module's `open`s find or try first, each with the module that it stands for."""
    sought = {}
    for item, target in module.opens.items():
        for path in paths_tried(module.folder, item.import_name):
            sought[path] = module.workspace.keys.get(path, path)
            if target and sought[path] == target.file:
                break
    return sought


def modules_sought(module: Module) -> set[str]:
    """Return the `caseless` keys of the modules that a module's `open`s find or try first."""
    return set(map(caseless, import_candidates(module).values()))


def path_found(opening: Item) -> str | None:
    """Return the path by which an `open` reaches its module. It may be, or go through, a link."""
    module, target = opening.module, opening.module.opens[opening]
    if target is None:
        return None
    paths = paths_tried(module.folder, opening.import_name)
    keys = module.workspace.keys
    return next((path for path in paths if keys.get(path, path) == target.file), target.file)


def _why_unreadable(content: Content) -> Unreadable | None:
    if isinstance(content, Unreadable):
        return content
    return TooLarge() if len(content) > MAX_FILE_SIZE else None


def _text_of(content: Content) -> str:
    return content if isinstance(content, str) and not _why_unreadable(content) else ""


def _reachable(module: Module) -> dict[Module, None]:
    """Return the modules that `module` imports, directly or not."""
    found: dict[Module, None] = {}
    pending = [module]
    while pending:
        for target in pending.pop().opens.values():
            if target and target not in found:
                found[target] = None
                pending.append(target)
    return found
