"""A file as a list of items, each checked when it is first needed and again only if it must be."""

import os
import time
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

import fip_lsp.checking.items as checker
from fip_lsp.analysis.splitting import resplit
from fip_lsp.checking.facts import Checked, Export
from fip_lsp.parsing import tree
from fip_lsp.text.decoding import Unreadable
from fip_lsp.text.lines import LineIndex
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import Task

if TYPE_CHECKING:
    from fip_lsp.analysis.workspace import Workspace


@dataclass(slots=True, eq=False)
class Item:
    """An item keeps its `id` while its body is edited, and nothing in it knows where it stands."""

    id: int
    module: "Module"
    parsed: tree.ParsedItem
    reach: int  # How far from its start the parser read.
    index: int = 0
    result: Checked | None = None  # Ask `module.checked`, as this may be out of date.
    stale: bool = True  # Whether something that it may use has changed since `result` was confirmed.
    sound: bool = False  # Whether it and all that it uses are free of errors. Ask `module.is_sound`.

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
    def opened(self) -> str:
        """The name after `open`, if this is an import."""
        return self.parsed.node.name.text if isinstance(self.parsed.node, tree.Import) else ""

    @property
    def is_expression(self) -> bool:
        return isinstance(self.parsed.node, tree.Expr)


class Entry(NamedTuple):
    """A definition, and the item of this file that brings it into scope: itself, or an `open`."""

    introduced_by: Item
    item: Item


class Edited(NamedTuple):
    names: set[str]  # Those whose definitions came, went or changed.
    reordered: bool  # Whether more than the insides of items changed.
    reopened: bool  # Whether an `open` changed.
    first: int  # The items before this index are as they were, and can't see the change.


class Module:
    def __init__(self, workspace: "Workspace", file: str, folder: str | None) -> None:
        self.workspace = workspace
        self.file = file  # An absolute path, or any other name for a buffer without one.
        self.folder = folder  # Where `open` looks.
        self.text = ""
        self.items: list[Item] = []
        self.starts = [0]  # One more than there are items.
        self.unreadable: Unreadable | None = None
        self.opens: dict[Item, Module | None] = {}  # None if there is no such file.
        self.imported: dict[Module, None] = {}  # Transitively. It holds this module only on a cycle.
        self.revision = 0  # That of the workspace when this file, or one that it imports, last changed.
        self._definitions: dict[str, list[Entry]] | None = None
        self._redefined: list[str] | None = None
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
        return self.workspace.open_self or not self.file.lower().endswith((".cp", ".lib"))

    def item_at(self, offset: int) -> Item | None:
        """The item whose text holds `offset`. Where two meet, the one whose code touches it."""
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
    def definitions(self) -> dict[str, list[Entry]]:
        """Every definition of each name, imported ones too, in order. It needs no checking."""
        if self._definitions is None:
            self._definitions = {}
            seen = {self}
            for gate in self.items:
                for item in self._brought(gate, seen) if gate in self.opens else (gate,):
                    if name := item.name:
                        self._definitions.setdefault(name, []).append(Entry(gate, item))
        return self._definitions

    @property
    def redefined(self) -> list[str]:
        """The names that have several definitions."""
        if self._redefined is None:
            self._redefined = [name for name, entries in self.definitions.items() if len(entries) > 1]
        return self._redefined

    def _brought(self, gate: Item, seen: set["Module"]) -> Iterator[Item]:
        """The items that an `open` adds. Each file counts once, and an `open` on a cycle adds nothing."""
        pending = [gate]
        while pending:
            item = pending.pop()
            target = item.module.opens.get(item)
            if target is None:
                yield item
            elif target not in seen and item.module not in target.imported:
                seen.add(target)
                pending += target.items[::-1]

    def resolve(self, name: str, user: Item | None = None) -> Item | None:
        """The definition that `name` means in the item `user`, or at the end of the file."""
        entries = self.definitions.get(name)
        if not entries:
            return None
        if user is None or entries[-1].introduced_by.index < user.index:
            return entries[-1].item
        before = bisect_right(entries, user.index - 1, key=lambda entry: entry.introduced_by.index)
        return entries[before - 1].item if before else None

    def visible(self, user: Item | None = None) -> dict[str, Item]:
        return {name: item for name in self.definitions if (item := self.resolve(name, user))}

    def export(self, name: str, user: Item | None = None) -> Export | None:
        item = self.resolve(name, user)
        return item.module.checked(item).export if item else None

    def dependencies(self, item: Item) -> list[Item]:
        """The definitions, of terms and of types, that `item` uses directly."""
        return [used for name in self.checked(item).uses if (used := self.resolve(name, item))]

    # Checking

    def checked(self, item: Item) -> Checked:
        """The result for one of this module's items. It checks what that needs, and nothing else."""
        if item.stale:
            for _ in self.checking(item):
                pass
        assert item.result
        return item.result

    def checking(self, item: Item) -> Task[None]:
        """The work of `checked`, with a pause after each step. After a change, it must start anew."""
        pending = [item]
        while pending:  # Not by recursion: a chain of definitions may be as long as the file.
            top = pending[-1]
            if top.stale and (needed := top.module._bring_up_to_date(top)):
                pending += needed
            else:
                pending.pop()
            yield

    def _bring_up_to_date(self, item: Item) -> list[Item]:
        """Or else give the stale definitions that must come first."""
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
            result = item.result = self._check(item)
            used = [other for name in result.uses if (other := self.resolve(name, item))]
        item.stale = False
        item.sound = all(other.sound for other in used) and not result.faulty
        return []

    def _stale_inputs(self, item: Item) -> list[Item]:
        names = self.definitions.keys() & item.parsed.mentions
        return [used for name in names if (used := self.resolve(name, item)) and used.stale]

    def _check(self, item: Item) -> Checked:
        result = checker.check_item(
            item.parsed, item.id, lambda name: self.export(name, item), open_self=self.opens_self
        )
        if self.workspace.facts or result.problems:  # Their messages draw on the facts.
            return result
        return Checked(result.export, result.core, result.type, result.uses, faulty=result.faulty)

    def is_sound(self, item: Item) -> bool:
        """Whether `item` and all that it uses are free of errors, so that it may run."""
        self.checked(item)
        return item.sound

    def advance(self, seconds: float) -> bool:
        """Check for about this long, and say whether this file and its imports are now all checked."""
        deadline = time.perf_counter() + seconds
        for module in (*sorted(self.imported, key=lambda module: len(module.imported)), self):
            for item in [item for item in module.items if item.stale]:
                if time.perf_counter() > deadline:
                    return False
                module.checked(item)
        return True

    # Changes, which go through the workspace

    def edit(self, text: str) -> Edited:
        first, last, parsed = resplit(self.text, self.items, self.starts, text)
        old = self.items[first:last]
        new = self._match(old, parsed)
        self.items[first:last] = new
        self.text = text
        self._lines = self._lines and self._lines.edited(text, self.starts[first], self.starts[last])
        inside = accumulate([len(item.parsed.text) for item in new], initial=self.starts[first])
        growth = len(text) - self.starts[-1]
        self.starts[first:] = [*inside, *[start + growth for start in self.starts[last + 1 :]]]
        reordered = old != new
        if reordered:
            for index in range(first, len(self.items)):
                self.items[index].index = index
            for item in set(old).difference(new):
                del self.workspace.items[item.id]
        changed = old + new if reordered else [item for item in new if item.result is None]
        for item in changed:
            item.stale = True
        reopened = any(item in self.opens or isinstance(item.parsed.node, tree.Import) for item in changed)
        return Edited({item.name for item in changed} - {""}, reordered, reopened, first)

    def _match(self, old: list[Item], parsed: list[tuple[tree.ParsedItem, int]]) -> list[Item]:
        """Keep the old item with the same text, else the one with the same name."""
        by_text: dict[str, list[Item]] = {}
        for item in reversed(old):
            by_text.setdefault(item.parsed.text, []).append(item)
        kept = [same.pop() if (same := by_text.get(new.text)) else None for new, _ in parsed]
        by_name: dict[str, list[Item]] = {}
        taken = set(kept)
        for item in reversed(old):
            if item not in taken:
                by_name.setdefault(item.name, []).append(item)
        items = []
        for match, (new, reach) in zip(kept, parsed, strict=True):
            name = new.name
            if match and match.name == name:
                item = match
            else:
                item = same.pop() if (same := by_name.get(name)) else self.workspace.new_item(self, new)
            if item.parsed is not new:
                item.parsed, item.result = new, None
            item.reach = reach
            items.append(item)
        return items

    def invalidate(self, names: set[str] | None, reordered: bool, first: int = 0) -> None:
        """Mark what may depend on `names` (on anything, for None), and add what it defines to them."""
        self.revision = self.workspace.revision
        if reordered:
            self._definitions = self._redefined = None
        if names is None:
            for item in self.items:
                item.stale = True
        elif names:
            for item in self.items[first:]:
                if not names.isdisjoint(item.parsed.mentions):
                    item.stale = True
                    names.add(item.name)
            names.discard("")
