"""`Analysis`, the facade through which the server uses the editor features, by file and offset."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from fip_lsp.analysis import folder_search
from fip_lsp.analysis.file_names import is_private, is_source
from fip_lsp.analysis.jobs.outcomes import Outcome
from fip_lsp.analysis.jobs.snapshot import Snapshot, snapshot_of
from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.reporting import diagnosing
from fip_lsp.analysis.results import Results
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.formatting.files import editing, formatting
from fip_lsp.ide import comments
from fip_lsp.ide.buffers import Buffers
from fip_lsp.ide.completion.candidates import completing
from fip_lsp.ide.completion.entries import Completions
from fip_lsp.ide.composition.grid import Grid, grid_of
from fip_lsp.ide.composition.places import place_at, places_in
from fip_lsp.ide.cursor import items_in, items_near
from fip_lsp.ide.information import hover, inlay_hints, lenses, signature_help
from fip_lsp.ide.information.file_lenses import FileLenses
from fip_lsp.ide.item_cache import ItemCache
from fip_lsp.ide.name_index import NameIndex
from fip_lsp.ide.navigation import definitions, references
from fip_lsp.ide.navigation.label_classes import Links
from fip_lsp.ide.navigation.related_files import folders_of_buffers
from fip_lsp.ide.paper.explain import Offer, offers_at, offers_in
from fip_lsp.ide.refactoring import actions, move_files, rename
from fip_lsp.ide.refactoring.inline import is_on_definition
from fip_lsp.ide.refactoring.unused_opens import is_unused_open
from fip_lsp.ide.structure import folding, selection, semantic_tokens, symbols
from fip_lsp.parsing import tree
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.lines import LineIndex
from fip_lsp.text.spans import Edit, Location, Site, Span
from fip_lsp.text.tasks import Task

T = TypeVar("T")
_Kind = Literal["expression", "definition", "other"]


@dataclass(frozen=True)
class ItemSummary:
    """What a command needs to know of the item that it acts on."""

    id: int
    index: int  # Among the file's items.
    kind: _Kind
    name: str
    span: Span  # Of its code.
    sound: bool
    has_data: bool  # Whether it is a definition whose value prints whole.


@dataclass(slots=True)
class _Known:
    """What has been worked out about one revision of a file."""

    revision: int
    diagnostics: list[Diagnostic] | None = None
    runnable: list[Item] | None = None  # The expressions that are free of errors.


class Analysis(Buffers):
    """The state of an editor's files, and every question about them.

    `Buffers` has the methods that change the texts, and `on_latest_text`, under which those that return a
    `Task` must run. They check only what they need.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._results = Results()
        self._names = NameIndex(workspace)
        self._files: dict[str, _Known] = {}
        self._outlines: ItemCache[Any] = ItemCache(needs_types=False)
        self._tokens: ItemCache[Any] = ItemCache(needs_types=True)
        self._folds: ItemCache[list[folding.Fold]] = ItemCache(needs_types=False)
        self._lenses = FileLenses(self._outcome)
        self._label_links: ItemCache[Links] = ItemCache(needs_types=True)

    def close(self, file: str) -> None:
        super().close(file)
        self._files.pop(file, None)
        self._names.outdate()

    def refreshing(self, *, links: bool = True) -> Task[bool]:
        if links:
            self._names.outdate()
        return super().refreshing(links=links)

    # Files

    def lines(self, file: str) -> LineIndex:
        """Return the text of a loaded file, with its lines."""
        return self._module(file).lines

    def loaded_size(self) -> int:
        """Return the number of characters in all loaded files."""
        return sum(len(module.text) for module in self._workspace.modules.values())

    def loading_folders(self) -> Task[bool]:
        """Load the source files that nobody has opened, and say whether that was all of them."""
        yield from self._applying_all_changes()
        workspace = self._workspace
        found = yield from folder_search.searching(
            workspace.host, workspace.roots, folders_of_buffers(workspace)
        )
        for path in found.files:
            yield from workspace.loading(workspace.key(path))
            yield
        return found.complete

    # Diagnostics and values

    def diagnostics(self, file: str) -> Task[list[Diagnostic]]:
        """Return what checking finds in a file."""
        known = self._known(file)
        if known.diagnostics is None:
            known.diagnostics = yield from diagnosing(self._module(file))
        return known.diagnostics

    def runtime_diagnostics(self, file: str) -> list[Diagnostic]:
        """Return what evaluating has found in a file so far."""
        return self._results.diagnostics(self._module(file))

    def unevaluated(self, file: str) -> dict[int, float]:
        """Find the expressions of a checked file that may run and have no current outcome.

        Return their indices, each with the longest time that proved too short for it.
        """
        known = self._known(file)
        if known.runnable is None:
            known.runnable = [item for item in self._module(file).expressions if item.sound]
        results = {item.index: self._results.of(item) for item in known.runnable}
        return {index: result.timed_out_after for index, result in results.items() if not result.current}

    def is_evaluated(self, file: str, index: int) -> bool:
        return self._results.of(self._module(file).items[index]).current

    def postpone(self, file: str, index: int, outcome: Outcome) -> bool:
        """Leave an expression to be tried again, unless that is no use. Say whether it was left."""
        return self._results.postpone(self._module(file).items[index], outcome)

    def record(self, file: str, index: int, outcome: Outcome) -> bool:
        """Keep the outcome of an item's current text, and say whether its lens changes."""
        item = self._module(file).items[index]
        changed = outcome != self._results.of(item).outcome
        self._results.record(item, outcome)
        return changed

    def forget_timeouts(self) -> None:
        """Have the expressions that ran out of time evaluated again."""
        self._results.forget_timeouts()

    def snapshot(self, file: str) -> Snapshot:
        """Return what a worker needs to run jobs on a file."""
        return snapshot_of(self._module(file))

    def item_at(self, file: str, offset: int) -> Task[ItemSummary | None]:
        return _summary(self._module(file).item_at(offset))

    def item_near(
        self, file: str, offset: int, suits: Callable[[ItemSummary], bool]
    ) -> Task[ItemSummary | None]:
        """Return the first item that suits, in the order of `items_near`."""
        for item in items_near(self._module(file), offset):
            if (summary := (yield from _summary(item))) and suits(summary):
                return summary
            yield
        return None

    def item_with_id(self, file: str, id: int) -> Task[ItemSummary | None]:
        item = self._workspace.items.get(id)
        return _summary(item if item and item.module.file == file else None)

    def expressions(self, file: str) -> list[int]:
        """Return the indices of a file's expression items."""
        return [item.index for item in self._module(file).expressions]

    # Information

    def hover(self, file: str, offset: int) -> Task[hover.Hover | None]:
        return hover.hover((yield from self._checked_at(file, offset)), offset)

    def signature_help(
        self, file: str, offset: int, *, in_text: bool
    ) -> Task[signature_help.Signature | None]:
        return signature_help.signature_help(
            (yield from self._checked_at(file, offset)), offset, in_text=in_text
        )

    def completions(self, file: str, offset: int) -> Task[Completions]:
        return completing(self._module(file), offset, self._names)

    def documentation(self, site: Site) -> Task[str]:
        """Return the comment that describes a declaration, if there is one."""
        if item := self._workspace.items.get(site.item):
            yield from item.module.checking(item)
        declared = self._workspace.declaration(site)
        return comments.documentation(*declared) if declared else ""

    def inlay_hints(
        self, file: str, span: Span, kinds: Collection[inlay_hints.Kind]
    ) -> Task[list[inlay_hints.InlayHint]]:
        hints = []
        for item in items_in(self._module(file), span):
            yield from item.module.checking(item)
            hints += inlay_hints.inlay_hints(item, span, kinds)
            yield
        return hints

    def lenses(self, file: str, *, steps: bool, compositions: bool) -> Task[list[lenses.Lens]]:
        return self._lenses.of(self._module(file), steps=steps, compositions=compositions)

    def composition(self, file: str, offset: int, *, nearest: bool = False) -> Task[Grid | None]:
        """Return the grid of the innermost composition around `offset`, or else of the `nearest`."""
        module = yield from self._checked_at(file, offset)
        place = place_at(module, offset)
        for item in items_near(module, offset) if nearest and not place else ():
            yield from module.checking(item)
            if places := places_in(item):
                return grid_of(min(places, key=lambda each: abs(each.item.start + each.start - offset)))
            yield
        return place and grid_of(place)

    def sole_composition(self, file: str, id: int) -> Task[Grid | None]:
        """Return the grid of the composition in the item with this id, if it has exactly one."""
        item = yield from self.item_with_id(file, id)
        places = places_in(self._module(file).items[item.index]) if item else []
        return grid_of(places[0]) if len(places) == 1 else None

    def explanations(self, file: str, offset: int, *, nearest: bool = False) -> Task[list[Offer]]:
        """Return the derivations on offer at `offset`, or in the `nearest` expression or definition."""
        module = yield from self._checked_at(file, offset)
        if not nearest:
            return offers_at(module, offset)
        item = yield from self.item_near(file, offset, lambda item: item.kind != "other")
        return offers_in(module.items[item.index], offset) if item else []

    # Navigation

    def definition(self, file: str, offset: int) -> Task[list[definitions.Target]]:
        return definitions.definition((yield from self._checked_at(file, offset)), offset)

    def type_definition(self, file: str, offset: int) -> Task[list[definitions.Target]]:
        return definitions.type_definition((yield from self._checked_at(file, offset)), offset)

    def implementations(self, file: str, offset: int) -> Task[list[definitions.Target]]:
        """Search the loaded files. `loading_folders` makes that all of them."""
        module = yield from self._checked_at(file, offset)
        return (yield from definitions.implementations(module, offset, [*self._workspace.modules.values()]))

    def references(self, file: str, offset: int, *, declarations: bool) -> Task[list[Location]]:
        yield from self._applying_all_changes()
        found = yield from references.references(self._module(file), offset, declarations=declarations)
        return [each.location for each in found]

    def highlights(self, file: str, offset: int) -> Task[list[tuple[Span, bool]]]:
        """Return each occurrence in the file of the symbol at `offset`, and whether it declares it."""
        found = yield from references.highlights(self._module(file), offset, self._label_links)
        return [(each.location.span, each.declares) for each in found]

    # Refactoring

    def code_actions(
        self, file: str, span: Span, only: Sequence[str] | None, shown: Collection[Span]
    ) -> Task[list[actions.Action]]:
        found = (yield from self.diagnostics(file)) + self.runtime_diagnostics(file)
        # The files that import this one decide whether an `open` or a definition may go, and a new name come.
        may_refactor = span.start < span.end or is_on_definition(self._module(file), span.start)
        if may_refactor or any(map(is_unused_open, found)):
            yield from self._applying_all_changes()
        return (
            yield from actions.code_actions(
                self._module(file), span, found, self._results.value, self._names, only, shown
            )
        )

    def formatting_edits(self, file: str, span: Span | None) -> Task[list[Edit]]:
        """Return the edits that format the items in `span`, or else the whole file."""
        return (yield from editing((yield from formatting(self._module(file).parsed, span))))

    def prepare_rename(self, file: str, offset: int) -> Task[rename.OldName | None]:
        return rename.prepare_rename(self._module(file), offset)

    def rename(self, file: str, offset: int, new: str) -> Task[dict[str, list[Edit]]]:
        yield from self._applying_all_changes()
        return (yield from rename.rename(self._module(file), offset, new))

    def edits_for_move(self, moves: Mapping[str, str]) -> Task[move_files.MoveEdits]:
        """Search the loaded files. `loading_folders` makes that all of them."""
        for old in filter(is_source, moves):
            yield from self._workspace.loading(self._workspace.key(old))
        modules = [each for each in self._workspace.modules.values() if not is_private(each.file)]
        return (yield from move_files.edits_for_move(modules, moves))

    # Structure. A large file's answers are large, so the caller encodes them an item at a time. An item's
    # encoding is kept until the item changes, or `encode` is no longer equal to what it was.

    def outline(
        self, file: str, encode: Callable[[str, list[symbols.DocumentSymbol]], T]
    ) -> Task[list[tuple[int, T]]]:
        """Return each item's start, and the encoding of its text and its symbols."""

        def compute(item: Item) -> T:
            return encode(item.parsed.text, symbols.item_symbols(item.parsed))

        module = self._module(file)
        encoded = yield from self._outlines.values(module.items, encode, compute)
        return list(zip(module.starts, encoded, strict=False))

    def semantic_tokens(
        self, file: str, span: Span, encode: Callable[[str, list[semantic_tokens.SemanticToken]], T]
    ) -> Task[list[tuple[int, T]]]:
        """Return the start of each item in `span`, and the encoding of its text and its tokens there."""

        def inside(item: Item) -> Span:
            return Span(max(0, span.start - item.start), min(len(item.parsed.text), span.end - item.start))

        def compute(item: Item) -> T:
            start, end = inside(item)
            tokens = semantic_tokens.semantic_tokens(item)
            return encode(item.parsed.text, [t for t in tokens if t.span.end > start and t.span.start < end])

        module, encoded = self._module(file), []
        items = items_in(module, span)
        for run in filter(None, (items[:1], items[1:-1], items[1:][-1:])):  # Only the two ends can be cut.
            part = inside(run[0])
            cut_to = None if part == (0, len(run[0].parsed.text)) else part
            encoded += yield from self._tokens.values(run, (encode, cut_to), compute)
        return list(zip(module.starts[items[0].index if items else 0 :], encoded, strict=False))

    def folds(self, file: str, most: int | None) -> Task[list[folding.Fold]]:
        module = self._module(file)
        of_items = yield from self._folds.values(module.items, None, folding.item_folds)
        return (yield from folding.arranging(module, of_items, most))

    def selection_ranges(self, file: str, offset: int) -> list[Span]:
        return selection.selection_ranges(self._module(file), offset)

    def workspace_symbols(self, query: str) -> Task[list[symbols.Match]]:
        """Search the loaded files. `loading_folders` makes that all of them."""
        return symbols.workspace_symbols(list(self._workspace.modules.values()), query)

    def _outcome(self, item: Item) -> Outcome | None:
        return self._results.of(item).outcome

    def _known(self, file: str) -> _Known:
        revision = self._module(file).revision
        if file not in self._files or self._files[file].revision != revision:
            self._files[file] = _Known(revision)
        return self._files[file]

    def _checked_at(self, file: str, offset: int) -> Task[Module]:
        """Check the items that touch `offset`, and return their module."""
        module = self._module(file)
        for item in items_in(module, Span(max(0, offset - 1), offset)):
            yield from module.checking(item)
        return module

    def _applying_all_changes(self) -> Task[None]:
        """Apply every edit and every change on disk. Not every editor watches the unopened files."""
        yield from self.applying_edits(None)
        yield from self.dropping_renamed()
        yield from self.refreshing()


def _summary(item: Item | None) -> Task[ItemSummary | None]:
    if item is None or (node := item.parsed.node) is None:
        return None
    yield from item.module.checking(item)
    kind: _Kind = "definition" if isinstance(node, tree.Definition) else "other"
    return ItemSummary(
        item.id,
        item.index,
        "expression" if item.is_expression else kind,
        item.name,
        node.span.shift(item.start),
        item.sound,
        lenses.defines_data(item),
    )
