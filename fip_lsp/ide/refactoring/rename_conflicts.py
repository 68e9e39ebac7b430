"""Tries a rename on a copy of the files, and says what it would change besides the name."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import accumulate

from fip_lsp.analysis.import_paths import relative_name
from fip_lsp.analysis.item_diagnostics import item_errors
from fip_lsp.analysis.module import Item, WorkspaceView
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.ide.cursor import name_at
from fip_lsp.ide.navigation.implicit_uses import implicit_uses
from fip_lsp.ide.navigation.references import Symbol, checked_users, symbol_at
from fip_lsp.ide.refactoring.same_meaning import CoreComparison
from fip_lsp.text.spans import Edit, Site, apply_edits
from fip_lsp.text.tasks import Task

_FileOffset = tuple[str, int]
"""A file, and an offset in its text after the rename."""


def find_conflict(
    symbol: Symbol, new: str, edits: dict[str, list[Edit]], folder: str | None
) -> Task[str | None]:
    """Say why the rename isn't safe, if it isn't. Files are named by their paths from `folder`."""
    modules = symbol.modules
    copy = Workspace(open_self=modules[0].workspace.open_self, strict=modules[0].workspace.strict)
    copy.set_keys(modules[0].workspace.keys)
    for module in modules:
        text = apply_edits(module.text, edits.get(module.file, []))
        yield from copy.parsing_ahead(module.file, text, module.folder)
        copy.set_text(module.file, text, module.folder)
        yield
    trial = _Trial(copy, {file: _offset_map(moves) for file, moves in edits.items()}, folder)
    conflict = yield from _first_conflict(trial, symbol, new)
    yield from copy.discarding()
    return conflict


def _first_conflict(trial: "_Trial", symbol: Symbol, new: str) -> Task[str | None]:
    for module in symbol.modules:
        if len(module.items) != len(trial.copy.modules[module.file].items):
            return f"`{relative_name(trial.folder, module.file)}` would be read differently"
    items = (
        symbol.items if symbol.is_local else (yield from checked_users({symbol.name, new}, symbol.modules))
    )
    tests: list[Callable[[Item], str | None]] = [  # The one whose answer explains most comes first.
        lambda item: trial.new_error(item, ("not-disjoint",)),
        lambda item: trial.capture(item, symbol.name, new),
        trial.new_error,
    ]
    for test in tests:
        for item in items:
            renamed = trial.renamed(item)
            yield from renamed.module.checking(renamed)
            if conflict := test(item):
                return conflict
            yield
    if symbol.kind != "label":
        return None
    collision = yield from trial.label_collision(symbol, new)
    return collision or (yield from trial.other_change(items, symbol.name, new))


def describe_line(item: Item, offset: int, folder: str | None) -> str:
    """Name the line of an offset in `item`, for a reader who is in `folder`."""
    line = item.module.lines.line_of(item.start + offset) + 1
    return f"line {line} of `{relative_name(folder, item.module.file)}`"


def _offset_map(edits: list[Edit]) -> Callable[[int], int]:
    """Return the function that takes an offset from before `edits`, which are in order, to after them."""
    ends = [edit.span.end for edit in edits]
    growth = [0, *accumulate(len(text) - (span.end - span.start) for span, text in edits)]
    return lambda offset: offset + growth[bisect_right(ends, offset)]


class _Trial:
    """A renamed copy of the files, with the tests that compare it to the originals."""

    def __init__(
        self, copy: Workspace, offset_maps: dict[str, Callable[[int], int]], folder: str | None
    ) -> None:
        self.copy, self.offset_maps, self.folder = copy, offset_maps, folder

    def renamed(self, item: Item) -> Item:
        return self.copy.modules[item.module.file].items[item.index]

    def moved(self, item: Item, offset: int) -> _FileOffset:
        """Return where an offset in `item`, an original or a copy, is after the rename."""
        file, offset = item.module.file, item.start + offset
        is_edited = item.module.workspace is not self.copy and file in self.offset_maps
        return file, self.offset_maps[file](offset) if is_edited else offset

    def declared(self, workspace: WorkspaceView, sites: Iterable[Site]) -> frozenset[_FileOffset]:
        """Return where the declarations at `sites` are after the rename."""
        found = filter(None, map(workspace.declaration, sites))
        return frozenset(self.moved(item, declaration.name.start) for item, declaration in found)

    def line(self, at: _FileOffset) -> str:
        return describe_line(self.copy.modules[at[0]].items[0], at[1], self.folder)

    def new_error(self, item: Item, codes: tuple[str, ...] = ()) -> str | None:
        """Describe an error that the rename would add to `item`, with one of `codes` if any are given."""
        before = Counter(
            (error.code, self.moved(item, error.span.start - item.start)) for error in item_errors(item)
        )
        after = self.renamed(item)
        for error in item_errors(after):
            key = error.code, (after.module.file, error.span.start)
            before[key] -= 1
            if before[key] < 0 and (not codes or error.code in codes):
                what = "an overlap" if error.code == "not-disjoint" else "an error"
                return f"it would create {what} on {self.line(key[1])}: {error.message}"
        return None

    def resolutions(
        self, item: Item, names: set[str]
    ) -> dict[tuple[_FileOffset, str], frozenset[_FileOffset]]:
        """Map each use of `names` in `item` to its declarations. An implicit use has its name in the key."""
        uses = [(use.node, use.name, use.sites) for use in implicit_uses(item) if use.name in names]
        references = item.module.checked(item).references
        uses += [(token, "", sites) for token, sites in references.items() if token.text in names]
        workspace = item.module.workspace
        return {
            (self.moved(item, node.start), implied): self.declared(workspace, sites)
            for node, implied, sites in uses
            if sites
        }

    def capture(self, item: Item, old: str, new: str) -> str | None:
        """Describe a use in `item` that would lead to another declaration, or to none."""
        before, after = self.resolutions(item, {old, new}), self.resolutions(self.renamed(item), {old, new})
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

    def label_collision(self, symbol: Symbol, new: str) -> Task[str | None]:
        """Describe another label that the renamed one would meet. That changes what casts and defaults do."""
        before = self.declared(symbol.items[0].module.workspace, symbol.sites)
        file, offset = min(before)
        modules = self.copy.modules
        renamed = yield from symbol_at(name_at(modules[file], offset), modules=list(modules.values()))
        if others := renamed and self.declared(self.copy, renamed.sites) - before:
            return f"it would overlap with the label `{new}` on {self.line(min(others))}"
        return None

    def other_change(self, items: list[Item], old: str, new: str) -> Task[str | None]:
        """Describe an item whose type or core term would change other than in the spelling of the label."""
        originals = [items[0].module.workspace.modules[file] for file in self.copy.modules]
        ids = {self.renamed(item).id: item.id for module in originals for item in module.items}
        cores = CoreComparison(labels={new: old}, earlier_ids=ids)
        for item in items:
            after = self.renamed(item)
            if item.sound and not cores.same(item.module.checked(item), after.module.checked(after)):
                where = describe_line(item, item.parsed.tokens[0].start, self.folder)
                return f"it might change what the code on {where} means"
            yield
        return None
