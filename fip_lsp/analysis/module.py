"""A file as a list of items, each checked when it is first needed and again only if it must be."""

import os
from bisect import bisect_right
from collections.abc import Container, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, Protocol

import fip_lsp.checking.items as checker
from fip_lsp.analysis import reparsing
from fip_lsp.analysis.file_names import is_cp
from fip_lsp.checking.facts import Checked, Declaration, Export
from fip_lsp.host.interface import Host
from fip_lsp.host.package_data import is_library
from fip_lsp.parsing import tree
from fip_lsp.text.decoding import Unreadable
from fip_lsp.text.diagnostics import Message, Problem
from fip_lsp.text.lines import LineIndex
from fip_lsp.text.spans import Location, Site, Span
from fip_lsp.text.tasks import Task, finish

if TYPE_CHECKING:
    from fip_lsp.messages.trials import Trials


@dataclass(slots=True, eq=False, weakref_slot=True)
class Item:
    """A definition, an expression or an `open`. It is the unit of reuse, and keeps its `id` through edits."""

    id: int
    module: "Module"
    parsed: tree.ParsedItem
    index: int = 0
    result: Checked | None = None  # Ask `module.checked`, as this may be out of date.
    stale: bool = True  # Whether something that it may use has changed since `result` was verified.
    verified_at: int = 0  # The workspace's revision at that time.
    sound: bool = False  # Whether it and all that it uses are free of errors. Ask `module.is_sound`.
    # The problems of `result` that are shown, in words, by what the neighbouring items hide.
    messages: dict[Hashable, tuple["Trials", list[tuple[Problem, Message]]]] = field(default_factory=dict)

    @property
    def start(self) -> int:
        return self.module.starts[self.index]

    @property
    def name(self) -> str:
        return self.parsed.name

    @property
    def name_span(self) -> Span:
        """Where the name of a definition or an import stands in the file."""
        node = self.parsed.node
        assert isinstance(node, tree.Definition | tree.TypeDefinition | tree.Import)
        return node.name.span.shift(self.start)

    @property
    def import_name(self) -> str:
        """The name after `open`, if this is an import."""
        return self.parsed.node.name.text if isinstance(self.parsed.node, tree.Import) else ""

    @property
    def is_expression(self) -> bool:
        return isinstance(self.parsed.node, tree.Expr)


class WorkspaceView(Protocol):
    """The part of `Workspace` that a module needs. It is declared here to avoid an import cycle."""

    host: Host
    open_self: bool
    strict: bool
    keeps_facts: bool
    revision: int
    roots: list[str]  # The editor's folders.
    visited: set[str]  # The folders in which it has opened a file, or a link to one.
    keys: dict[str, str]  # The results of `key` so far.
    modules: dict[str, "Module"]
    items: dict[int, Item]

    def new_item(self, module: "Module", parsed: tree.ParsedItem) -> Item: ...
    def declaration(self, site: Site) -> tuple[Item, Declaration] | None: ...
    def locate(self, site: Site) -> Location | None: ...
    def key(self, path: str) -> str: ...
    def find(self, folder: str | None, name: str) -> str | None: ...
    def spelling(self, path: str) -> str: ...
    def files_in(self, folder: str) -> list[str]: ...
    def importable(self, module: "Module", name: str) -> list[str]: ...
    def loading(self, file: str) -> Task["Module"]: ...


class ScopeEntry(NamedTuple):
    """A definition, and the item of this file that brings it into scope: itself, or an `open`."""

    introduced_by: Item
    item: Item


class Edited(NamedTuple):
    """What an edit did to a module's items."""

    names: set[str]  # Those whose definitions came, went or changed.
    reordered: bool  # Whether more than the insides of items changed.
    imports_changed: bool  # Whether an `open` changed.
    first: int  # The items before this index are as they were, and can't see the change.


class Module:
    """A source file, or an editor's buffer. It is changed only through its workspace."""

    def __init__(self, workspace: WorkspaceView, file: str, folder: str | None) -> None:
        self.workspace = workspace
        self.file = file  # An absolute path, or any other name for a buffer without one.
        self.folder = folder  # Where `open` looks.
        self.is_library = is_library(file)
        self.parsed = reparsing.EMPTY
        self.text = ""
        self.starts = [0]  # Of each item, and then the end of the text.
        self.items: list[Item] = []
        self.content: str | Unreadable = ""  # As it was given. It may be a `GuessedText`.
        self.unreadable: Unreadable | None = None
        self.opens: dict[Item, Module | None] = {}  # None if there is no such file.
        self.imported: dict[Module, None] = {}  # Transitively. It holds this module only on a cycle.
        self.revision = 0  # That of the workspace when this file, or one that it imports, last changed.
        self._definitions: dict[str, list[ScopeEntry]] | None = None
        self._redefined: list[str] | None = None
        self._nameless: list[Item] | None = None
        self._lines: LineIndex | None = None

    @property
    def name(self) -> str:
        return os.path.basename(self.file)

    @property
    def lines(self) -> LineIndex:
        if self._lines is None:
            self._lines = LineIndex(self.text)
        return self._lines

    @property
    def opens_self(self) -> bool:
        """Whether the fields of a trait's self are in scope in its body."""
        return self.workspace.open_self or not is_cp(self.file)

    @property
    def is_strict(self) -> bool:
        """Whether its terms are typed by the paper's rules alone."""
        return self.parsed.strict

    @property
    def expressions(self) -> list[Item]:
        """The items that are expressions. An item keeps its name, so most edits need no new search."""
        if self._nameless is None:
            self._nameless = [item for item in self.items if not item.name]
        return [item for item in self._nameless if item.is_expression]

    @property
    def items_for_importers(self) -> list[Item]:
        """The items whose errors count against an `open`. The library's examples would only slow it."""
        return [item for item in self.items if not item.is_expression] if self.is_library else self.items

    def item_at(self, offset: int) -> Item | None:
        """Return the item whose text holds `offset`. Where two meet, it is the one whose code touches it."""
        if not self.items:
            return None
        index = max(0, min(bisect_right(self.starts, offset), len(self.items)) - 1)
        if index and offset == self.starts[index]:
            before = self.items[index - 1]
            if before.parsed.node and before.parsed.node.end >= len(before.parsed.text):
                after = self.items[index].parsed.node
                return self.items[index] if after and after.start == 0 else before
        return self.items[index]

    # Names

    @property
    def definitions(self) -> dict[str, list[ScopeEntry]]:
        """Every definition of each name, imported ones too, in order. It needs no checking."""
        if self._definitions is None:
            self._definitions = self.definitions_without(None)
        return self._definitions

    def definitions_without(self, opening: Item | None) -> dict[str, list[ScopeEntry]]:
        """Return what `definitions` would be if an `open`, here or in an import, were removed."""
        found: dict[str, list[ScopeEntry]] = {}
        seen = {self}
        for own in self.items:
            for item in _imported_items(own, seen, opening) if own in self.opens else (own,):
                if _takes_effect(item, found):
                    found.setdefault(item.name, []).append(ScopeEntry(own, item))
        return found

    def changed_by_opening(self, other: "Module", place: int) -> Iterator[Item | None]:
        """Yield the items where a name would change its meaning if `other` were opened before item `place`.

        None stands for the end of the file, which is what its importers see.
        """
        contested = {
            name
            for name, entries in other.definitions.items()
            if name in self.definitions and len({each.item for each in entries + self.definitions[name]}) > 1
        }
        if other.is_library or not contested:
            return
        found: dict[str, Item] = {}
        seen = {self, other}
        for index, user in enumerate([*self.items, None]):
            before = [*self.items[max(index - 1, 0) : index], *(other.items if index == place else ())]
            for item in (item for each in before for item in _imported_items(each, seen, None)):
                if _takes_effect(item, found):
                    found[item.name] = item
            names = contested.intersection(user.parsed.mentions) if user else contested
            if any(self.resolve(name, user) not in (None, found.get(name)) for name in names):
                yield user

    @property
    def redefined(self) -> list[str]:
        """The names that have several definitions."""
        if self._redefined is None:
            self._redefined = [name for name, entries in self.definitions.items() if len(entries) > 1]
        return self._redefined

    def resolve(self, name: str, user: Item | None = None) -> Item | None:
        """Return the definition that `name` means in the item `user`, or at the end of the file."""
        entries = self.definitions.get(name)
        return visible_entry(entries, user) if entries else None

    def visible(self, user: Item | None = None) -> dict[str, Item]:
        """Return the definitions that the item `user` can see, by name."""
        return {name: item for name in self.definitions if (item := self.resolve(name, user))}

    def export(self, name: str, user: Item | None = None) -> Export | None:
        """Return what the item `user` sees of the definition called `name`."""
        item = self.resolve(name, user)
        return item.module.checked(item).export if item else None

    def dependencies(self, item: Item) -> list[Item]:
        """Return the definitions, of terms and of types, that `item` uses directly."""
        return [used for name in self.checked(item).uses if (used := self.resolve(name, item))]

    # Checking

    def checked(self, item: Item) -> Checked:
        """Return the checker's result for one of this module's items, checking only what that needs."""
        if item.stale:
            finish(self.checking(item))
        assert item.result
        return item.result

    def is_sound(self, item: Item) -> bool:
        """Whether `item` and all that it uses are free of errors, so that it may run."""
        self.checked(item)
        return item.sound

    def checking(self, item: Item) -> Task[None]:
        """Bring `item` and all that it uses up to date. After a change to the workspace, start anew."""
        pending = [item]
        while item.stale:  # Not by recursion: a chain of definitions may be as long as the file.
            top = pending[-1]
            if top.stale and (needed := top.module._update(top)):
                pending += needed
            else:
                pending.pop()
            yield

    def checking_all(self) -> Task[None]:
        """Bring every item of this module, and those that count in its imports, up to date."""
        for module in imports_first([*self.imported, self]):
            for item in self.items if module is self else module.items_for_importers:
                if item.stale:  # Most are not, and a call for each would slow every edit.
                    yield from module.checking(item)

    def _update(self, item: Item) -> list[Item]:
        """Check `item` if its dependencies are current; otherwise return the stale ones.

        The last result is kept if the exports of the names that it used are what they were.
        """
        result, used, unchanged = item.result, [], True
        for name, seen in result.uses.items() if result else ():
            if other := self.resolve(name, item):
                used.append(other)
            unchanged = unchanged and seen == (other and other.result and other.result.export)
        if needed := [other for other in used if other.stale]:
            return needed
        if not (result and unchanged):
            if needed := self._stale_inputs(item):
                return needed
            item.messages.clear()
            result = item.result = self._check(item)
            used = [other for name in result.uses if (other := self.resolve(name, item))]
        item.sound = not result.faulty and all(other.sound for other in used)
        item.verified_at = self.workspace.revision
        item.stale = False  # Last, since a job can be stopped anywhere.
        return []

    def _stale_inputs(self, item: Item) -> list[Item]:
        """Return the stale definitions whose names occur in `item`."""
        names = self.definitions.keys() & item.parsed.mentions
        return [used for name in names if (used := self.resolve(name, item)) and used.stale]

    def check_in_place_of(self, item: Item, parsed: tree.ParsedItem, added: Export | None = None) -> Checked:
        """Check `parsed` as if it were the text of `item`, with `added` defined too, and remember nothing."""
        return checker.check_item(
            parsed,
            item.id,
            lambda name: added if added and added.name == name else self.export(name, item),
            open_self=self.opens_self,
            in_library=self.is_library,
        )

    def _check(self, item: Item) -> Checked:
        result = self.check_in_place_of(item, item.parsed)
        if self.workspace.keeps_facts or result.problems:  # Wording a problem takes the facts around it.
            return result
        return Checked(
            result.export,
            result.core,
            result.type,
            result.uses,
            declarations=result.declarations,
            faulty=result.faulty,
        )

    # Changes

    def edit(self, change: reparsing.Change) -> Edited:
        """Replace the items that `change` touches, and mark the new ones stale."""
        first, last = change.first, change.last
        old = self.items[first:last]
        new = self._matched(old, [parse.item for parse in change.parses])
        self.items[first:last] = new
        self._lines = self._lines and self._lines.edited(change.text, self.starts[first], self.starts[last])
        self.parsed = reparsing.applied(change)
        self.text, self.starts = self.parsed.text, self.parsed.starts

        reordered = old != new
        if reordered:
            for index in range(first, len(self.items)):
                self.items[index].index = index
            for item in set(old).difference(new):
                del self.workspace.items[item.id]
        changed = old + new if reordered else [item for item in new if item.result is None]
        for item in changed:
            item.stale = True
        imports_changed = any(
            item in self.opens or isinstance(item.parsed.node, tree.Import) for item in changed
        )
        return Edited({item.name for item in changed} - {""}, reordered, imports_changed, first)

    def _matched(self, old: list[Item], parsed: list[tree.ParsedItem]) -> list[Item]:
        """Return an item for each parse: the old one with its text, else with its name, else a new one."""
        by_text: dict[str, list[Item]] = {}
        for item in reversed(old):
            by_text.setdefault(item.parsed.text, []).append(item)
        kept = [same.pop() if (same := by_text.get(new.text)) else None for new in parsed]
        by_name: dict[str, list[Item]] = {}
        taken = set(kept)
        for item in reversed(old):
            if item not in taken:
                by_name.setdefault(item.name, []).append(item)
        items = []
        for match, new in zip(kept, parsed, strict=True):
            name = new.name
            if match and match.name == name:
                item = match
            else:
                item = same.pop() if (same := by_name.get(name)) else self.workspace.new_item(self, new)
            if item.parsed is not new:
                item.parsed, item.result = new, None
            items.append(item)
        return items

    def invalidate(self, names: set[str] | None, reordered: bool, first: int = 0) -> None:
        """Mark as stale the items from `first` on that may depend on `names`, or all items for None.

        The names that those items define are added to `names`, for the modules that import this one.
        """
        self.revision = self.workspace.revision
        if reordered:
            self._definitions = self._redefined = self._nameless = None
        if names is None:
            for item in self.items:
                item.stale = True
        elif names:
            for item in self.items[first:]:
                if not names.isdisjoint(item.parsed.mentions):
                    item.stale = True
                    names.add(item.name)
            names.discard("")


def visible_entry(entries: list[ScopeEntry], user: Item | None) -> Item | None:
    """Return the last of a name's definitions that stands before the item `user`."""
    if user is None or entries[-1].introduced_by.index < user.index:
        return entries[-1].item
    before = bisect_right(entries, user.index - 1, key=lambda entry: entry.introduced_by.index)
    return entries[before - 1].item if before else None


def _takes_effect(item: Item, defined: Container[str]) -> bool:
    """Whether an item defines a name. A user's definition hides the library's, even if that comes later."""
    return bool(item.name) and not (item.module.is_library and item.name in defined)


def imports_first(modules: Iterable[Module]) -> list[Module]:
    """Return the modules, each once and after all those that it imports."""
    # `imported` is transitive, so outside a cycle a module has more of them than any that it imports.
    return sorted(dict.fromkeys(modules), key=lambda module: len(module.imported))


def _imported_items(opening: Item, seen: set[Module], removed: Item | None) -> Iterator[Item]:
    """Yield the items that an `open` adds. Each file counts once, and an `open` on a cycle adds nothing."""
    pending = [opening]
    while pending:
        item = pending.pop()
        target = item.module.opens.get(item)
        if target is None:
            yield item
        elif item is not removed and target not in seen and item.module not in target.imported:
            seen.add(target)
            # A module of the library brings only its own names.
            pending += [
                each for each in target.items[::-1] if not (target.is_library and each in target.opens)
            ]
