"""Turns checked items into the definitions that the evaluator runs."""

from fip_lsp.analysis.module import Item, WorkspaceView
from fip_lsp.calculus.terms import Place
from fip_lsp.checking.facts import Checked
from fip_lsp.compiler.definitions import Definition, Root, discard
from fip_lsp.compiler.scopes import Trace


class Definitions:
    """Hands out the same `Definition`, with its value, until the item or one that it uses changes."""

    def __init__(self, workspace: WorkspaceView, trace: Trace = discard) -> None:
        self.workspace, self._trace = workspace, trace
        self._revision = -1
        self._current: dict[Item, Definition | None] = {}
        self._built: dict[Item, tuple[Checked, dict[int, Definition], Definition]] = {}

    def of(self, item: Item) -> Definition | None:
        """Return the item's definition, or None if it is not a term or is not sound."""
        if self._revision != self.workspace.revision:
            self._revision, self._current = self.workspace.revision, {}
            self._built = {
                item: built for item, built in self._built.items() if item.id in self.workspace.items
            }
        if not item.module.is_sound(item):
            return None
        pending = [item]
        while pending:
            top = pending[-1]
            used = top.module.dependencies(top)
            if needed := [other for other in used if other not in self._current]:
                pending += needed
            elif pending.pop() not in self._current:
                self._current[top] = self._build(top, used)
        return self._current[item]

    def root(self, item: Item) -> Root | None:
        """Return the item's definition with its type and place, or None if it has no definition."""
        definition, node = self.of(item), item.parsed.node
        if definition is None or node is None:
            return None
        return Root(definition, item.module.checked(item).type, Place(item.id, node.span))

    def _build(self, item: Item, used: list[Item]) -> Definition | None:
        checked = item.module.checked(item)
        if checked.core is None:
            return None
        uses = {other.id: definition for other in used if (definition := self._current[other])}
        built = self._built.get(item)
        if not built or built[0] is not checked or built[1] != uses:
            definition = Definition(checked.core, uses, self._trace, item.module.is_library, item.id)
            built = self._built[item] = checked, uses, definition
        return built[2]
