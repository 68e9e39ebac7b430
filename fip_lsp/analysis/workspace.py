"""Files and their imports. Buffers lie over the disk.

The command line, the REPL, the server and the worker all start here. Call it under `on_deep_stack`.
"""

import contextlib
import os
from collections.abc import Iterable
from itertools import count

from fip_lsp.analysis.module import Item, Module
from fip_lsp.checking.facts import Declaration
from fip_lsp.parsing import tree
from fip_lsp.text.decoding import Unreadable, read_source
from fip_lsp.text.limits import MAX_FILE_SIZE
from fip_lsp.text.spans import Location, Site

SUFFIXES = (".fip", ".lib", ".cp")  # In the order that `open` tries them.


def file_key(path: str) -> str:
    """The one name of a file, however its path was spelt."""
    absolute = os.path.abspath(path)
    return absolute[0].lower() + absolute[1:]  # Editors differ on the case of a drive letter.


def _stamp(file: str) -> tuple[int, ...] | None:
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


class Workspace:
    def __init__(self, *, open_self: bool = False, disk: bool = True, facts: bool = True) -> None:
        self.open_self = open_self
        self.disk = disk  # Without it, only buffers exist.
        self.facts = facts  # Without it, an item keeps only what running it needs.
        self.modules: dict[str, Module] = {}
        self.buffers: set[str] = set()
        self.items: dict[int, Item] = {}
        self.revision = 0  # Grows with every change.
        self._stamps: dict[str, tuple[int, ...] | None] = {}
        self._ids = count(1)

    def set_text(self, file: str, text: str, folder: str | None = None) -> Module:
        """Open or change a buffer. `file` is a `file_key`, or a name that is no absolute path.

        A buffer without a path imports from `folder`, if there is one.
        """
        created = file not in self.modules
        module = self._module(file, folder)
        self.buffers.add(file)
        self._stamps.pop(file, None)
        too_large = len(text) > MAX_FILE_SIZE
        module.unreadable = Unreadable.too_large() if too_large else None
        reopened = self._change(module, "" if too_large else text)
        if created:  # It may be what an `open` was waiting for.
            name = os.path.splitext(module.name)[0]
            waiting = [
                other for other in self.modules.values() for item in other.opens if item.opened == name
            ]
            self._link([module, *waiting])
        elif reopened:
            self._link([module])
        return module

    def load(self, file: str) -> Module:
        """The buffer, or else the file on disk, with `unreadable` set if that fails."""
        if file not in self.modules:
            self._read(self._module(file))
            self._link([self.modules[file]])
        return self.modules[file]

    def close(self, file: str) -> None:
        """Drop a buffer, and the files that no other buffer imports."""
        self.buffers.discard(file)
        if module := self.modules.get(file):
            self._read(module)
            self._link(self.modules.values())
        needed = {self.modules[buffer] for buffer in self.buffers}
        needed.update(*[module.imported for module in needed])
        for module in set(self.modules.values()) - needed:
            self._forget(module)

    def refresh(self) -> bool:
        """Catch up with the disk, and say whether anything had changed. It costs a few `stat`s a file."""
        before = self.revision
        for file, stamp in list(self._stamps.items()):
            if _stamp(file) != stamp:
                self._read(self.modules[file])
        self._link(self.modules.values())
        return self.revision != before

    def set_open_self(self, open_self: bool) -> None:
        if open_self != self.open_self:
            self.open_self = open_self
            self.revision += 1
            for item in self.items.values():
                item.result = None
            for module in self.modules.values():
                module.invalidate(None, reordered=False)

    def libraries(self, module: Module) -> list[str]:
        """The names that `open` could take in this file."""
        if module.folder is None:
            return []
        files = [os.path.basename(file) for file in self.buffers if os.path.dirname(file) == module.folder]
        if self.disk:
            with contextlib.suppress(OSError, ValueError):
                files += os.listdir(module.folder)
        return sorted(
            {os.path.splitext(file)[0] for file in files if file.endswith(SUFFIXES) and file != module.name}
        )

    def declaration(self, site: Site) -> tuple[Item, Declaration] | None:
        item = self.items.get(site.item)
        declaration = item and item.module.checked(item).declarations.get(site)
        return (item, declaration) if item and declaration else None

    def locate(self, site: Site) -> Location | None:
        """Where the name at `site` is written."""
        if found := self.declaration(site):
            item, declaration = found
            return Location(item.module.file, declaration.name.span.shift(item.start))
        return None

    def new_item(self, module: Module, parsed: tree.ParsedItem) -> Item:
        item = Item(next(self._ids), module, parsed, 0)
        self.items[item.id] = item
        return item

    def _module(self, file: str, folder: str | None = None) -> Module:
        if file not in self.modules:
            self.modules[file] = Module(self, file, os.path.dirname(file) if os.path.isabs(file) else folder)
        return self.modules[file]

    def _forget(self, module: Module) -> None:
        del self.modules[module.file]
        self._stamps.pop(module.file, None)
        for item in module.items:
            del self.items[item.id]

    def _read(self, module: Module) -> None:
        text, module.unreadable = "", Unreadable("there is no such file")
        if self.disk and os.path.isabs(module.file):
            self._stamps[module.file] = _stamp(module.file)
            try:
                text, module.unreadable = read_source(module.file), None
            except Unreadable as error:
                module.unreadable = error
        self._change(module, text)

    def _change(self, module: Module, text: str) -> bool:
        """Says whether an `open` changed, so that the module must be linked again."""
        self.revision += 1
        names, reordered, reopened, first = module.edit(text)
        if reopened:  # An `open` that moves changes what the items around it can see.
            opens = [item for item in module.items if isinstance(item.parsed.node, tree.Import)]
            module.opens = {item: module.opens.get(item) for item in opens}
        importers = [other for other in self.modules.values() if module in other.imported]
        for affected in (module, *sorted(importers, key=lambda other: len(other.imported))):
            affected.invalidate(None if reopened else names, reordered or reopened, first)
            first = 0
        return reopened

    def _link(self, modules: Iterable[Module]) -> None:
        """Find the file of each of their `open`s, reading and linking those that are new."""
        linked, moved = list(modules), set()
        for module in linked:
            for item, before in module.opens.items():
                file = self._find(module.folder, item.opened)
                if file and file not in self.modules:
                    self._read(self._module(file))
                    linked.append(self.modules[file])
                module.opens[item] = self.modules[file] if file else None
                if module.opens[item] is not before:
                    moved.add(module)
        suspects = set(linked)
        for module in self.modules.values():
            if module in suspects or not module.imported.keys().isdisjoint(suspects):
                imported = _reachable(module)
                if (
                    list(imported) != list(module.imported)
                    or module in moved
                    or not moved.isdisjoint(imported)
                ):
                    self.revision += 1
                    module.imported = imported
                    module.invalidate(None, reordered=True)

    def _find(self, folder: str | None, name: str) -> str | None:
        if folder is not None and name:
            for suffix in SUFFIXES:
                file = file_key(os.path.join(folder, name + suffix))
                if file in self.buffers or (self.disk and os.path.exists(file)):
                    return file
        return None


def _reachable(module: Module) -> dict[Module, None]:
    found: dict[Module, None] = {}
    pending = [module]
    while pending:
        for target in pending.pop().opens.values():
            if target and target not in found:
                found[target] = None
                pending.append(target)
    return found
