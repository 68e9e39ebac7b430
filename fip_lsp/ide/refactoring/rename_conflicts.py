"""Tries a rename on a copy of the files, and says what it would change besides the name."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import accumulate

from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.reporting import item_errors
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.ide.cursor import name_at
from fip_lsp.ide.navigation.implicit_uses import implicit_uses
from fip_lsp.ide.navigation.references import Symbol, reached_by, symbol_at
from fip_lsp.text.spans import Edit, Site, apply_edits

Place = tuple[str, int]
"""A file, and an offset in its text after the rename."""


def objection(symbol: Symbol, new: str, modules: list[Module], edits: dict[str, list[Edit]]) -> str | None:
    """Why the rename isn't safe, if it isn't. `modules` are all that see the symbol, and their imports."""
    copy = Workspace(open_self=modules[0].workspace.open_self, disk=False)
    for module in modules:
        copy.set_text(module.file, apply_edits(module.text, edits.get(module.file, [])), module.folder)
    rehearsal = _Rehearsal(copy, {file: _mover(moves) for file, moves in edits.items()})
    for module in modules:
        if len(module.items) != len(copy.modules[module.file].items):
            return f"`{module.name}` would be read differently"
    local = symbol.kind not in ("definition", "alias", "label")
    items = symbol.items if local else reached_by({symbol.name, new}, modules)
    return (
        _first(rehearsal.new_error(item, ("not-disjoint",)) for item in items)
        or _first(rehearsal.capture(item, symbol.name, new) for item in items)
        or _first(rehearsal.new_error(item) for item in items)
        or (rehearsal.fusion(symbol, new) if symbol.kind == "label" else None)
    )


def describe(item: Item, offset: int) -> str:
    """An offset in `item`, for a message."""
    return f"line {item.module.lines.line_of(item.start + offset) + 1} of `{item.module.name}`"


def _first(reasons: Iterable[str | None]) -> str | None:
    return next(filter(None, reasons), None)


def _mover(edits: list[Edit]) -> Callable[[int], int]:
    """Takes an offset from before `edits`, which are in order, to after them."""
    ends = [edit.span.end for edit in edits]
    growth = [0, *accumulate(len(text) - (span.end - span.start) for span, text in edits)]
    return lambda offset: offset + growth[bisect_right(ends, offset)]


class _Rehearsal:
    def __init__(self, copy: Workspace, movers: dict[str, Callable[[int], int]]) -> None:
        self.copy, self.movers = copy, movers

    def twin(self, item: Item) -> Item:
        return self.copy.modules[item.module.file].items[item.index]

    def place(self, item: Item, offset: int) -> Place:
        file, offset = item.module.file, item.start + offset
        moved = item.module.workspace is not self.copy and file in self.movers
        return file, self.movers[file](offset) if moved else offset

    def declared(self, workspace: Workspace, sites: Iterable[Site]) -> frozenset[Place]:
        found = filter(None, map(workspace.declaration, sites))
        return frozenset(self.place(item, declaration.name.start) for item, declaration in found)

    def line(self, place: Place) -> str:
        return describe(self.copy.modules[place[0]].items[0], place[1])

    def new_error(self, item: Item, codes: tuple[str, ...] = ()) -> str | None:
        before = Counter(
            (error.code, self.place(item, error.span.start - item.start)) for error in item_errors(item)
        )
        twin = self.twin(item)
        for error in item_errors(twin):
            key = error.code, (twin.module.file, error.span.start)
            before[key] -= 1
            if before[key] < 0 and (not codes or error.code in codes):
                what = "an overlap" if error.code == "not-disjoint" else "an error"
                return f"it would create {what} on {self.line(key[1])}: {error.message}"
        return None

    def meanings(self, item: Item, names: set[str]) -> dict[tuple[Place, str], frozenset[Place]]:
        """Where each use of `names` in `item` leads. One that a document implies is keyed by its name."""
        uses = [(use.node, use.name, use.sites) for use in implicit_uses(item) if use.name in names]
        references = item.module.checked(item).references
        uses += [(token, "", sites) for token, sites in references.items() if token.text in names]
        workspace = item.module.workspace
        return {
            (self.place(item, node.start), implied): self.declared(workspace, sites)
            for node, implied, sites in uses
            if sites
        }

    def capture(self, item: Item, old: str, new: str) -> str | None:
        before, after = self.meanings(item, {old, new}), self.meanings(self.twin(item), {old, new})
        for use in sorted(before.keys() | after.keys()):
            meant, means = before.get(use, frozenset()), after.get(use, frozenset())
            if meant != means:
                (file, offset), implied = use
                written = new if self.copy.modules[file].text.startswith(new, offset) else old
                what = f"the `{implied}` that the document implies" if implied else f"`{written}`"
                where = f"{what} on {self.line((file, offset))}"
                if captors := means - meant:
                    return f"{where} would be captured by the declaration on {self.line(min(captors))}"
                return f"{where} would lose its meaning"
        return None

    def fusion(self, symbol: Symbol, new: str) -> str | None:
        """A label that comes to face a namesake changes what casts keep, and what defaults apply."""
        before = self.declared(symbol.items[0].module.workspace, symbol.sites)
        file, offset = min(before)
        cursor = name_at(self.copy.modules[file], offset)
        renamed = cursor and symbol_at(cursor)
        if strangers := renamed and self.declared(self.copy, renamed.sites) - before:
            return f"it would overlap with the label `{new}` on {self.line(min(strangers))}"
        return None
