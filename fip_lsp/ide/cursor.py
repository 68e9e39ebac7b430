"""Finds the nodes, the name and the declarations under the cursor."""

from bisect import bisect_right
from dataclasses import dataclass

from fip_lsp.analysis.module import Item, Module
from fip_lsp.calculus.types import Type
from fip_lsp.checking.facts import Checked, Declaration, Fact
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import KEYWORDS
from fip_lsp.parsing.walk import children
from fip_lsp.text.spans import Site, Span


@dataclass(frozen=True, slots=True)
class Cursor:
    """A place in an item."""

    item: Item
    offset: int  # From the start of the item.
    path: list[tree.Node]  # From the item's node inwards. Empty outside the item's code.

    @property
    def checked(self) -> Checked:
        return self.item.module.checked(self.item)

    @property
    def name(self) -> tree.Token | None:
        """The name or label that the path ends in."""
        last = self.path[-1] if self.path else None
        return last if isinstance(last, tree.Token) and is_name(last) else None

    @property
    def sites(self) -> tuple[Site, ...]:
        """Where `name` was declared. A label that a merge provides twice has two sites."""
        return self.checked.references.get(self.name, ()) if self.name else ()

    @property
    def declarations(self) -> list[tuple[Item, Declaration]]:
        workspace = self.item.module.workspace
        return [found for site in self.sites if (found := workspace.declaration(site))]

    @property
    def declared(self) -> Declaration | None:
        """The declaration whose own name is under the cursor."""
        return next((found for _, found in self.declarations if found.name is self.name), None)

    def or_previous(self) -> "Cursor":
        """Return this cursor or, outside the code, the one before it: just after code counts as on it."""
        return self if self.path else cursor_at(self.item.module, self.item.start + self.offset - 1) or self

    def judged(self, depth: int) -> tree.Node:
        """Return the node whose fact describes `path[depth]`.

        The last operator of a merge, and a last type argument, stand for the whole chain, whose fact alone
        records Typ-sub.
        """
        facts, node, parent = self.checked.facts, self.path[depth], self.path[max(0, depth - 1)]
        if isinstance(parent, tree.Merge):
            ends = node is parent.operators[-1]
        else:
            ends = isinstance(node, tree.TypeArgument) and node.end == parent.end
        return parent if ends and parent in facts and facts[parent].rule == facts[node].rule else node

    def place(self, node: tree.Node) -> Span:
        """Return the span of one of the item's nodes in the file."""
        return node.span.shift(self.item.start)


def cursor_at(module: Module, offset: int) -> Cursor | None:
    """Return the cursor on the character at `offset`, or None in a file without items."""
    item = module.item_at(offset)
    if item is None:
        return None
    offset -= item.start
    path: list[tree.Node] = []
    nodes: list[tree.Node] = [item.parsed.node] if item.parsed.node else []
    while inner := next((node for node in nodes if node.start <= offset < node.end), None):
        path.append(inner)
        nodes = children(inner)
    return Cursor(item, offset, path)


def name_at(module: Module, offset: int) -> Cursor | None:
    """Return the cursor on the name or label at `offset`, or else on one that ends there."""
    for probe in (offset, offset - 1):
        cursor = cursor_at(module, probe)
        if cursor and cursor.name:
            return cursor
    # The `$` of `$Ctor` and the backslash of a command stand for the name behind them.
    cursor = cursor_at(module, offset + 1) if module.text[offset : offset + 1] in ("$", "\\") else None
    sigil = cursor and cursor.name and isinstance(cursor.path[-2], tree.Variable | tree.Constructor)
    return cursor if sigil else None


def own_type(node: tree.Node, fact: Fact) -> Type:
    """Return the type in `fact`, except that a constructor has the one from before its implied `new`."""
    binding = fact.scope.term(node.name.text) if isinstance(node, tree.Constructor) else None
    return binding.type if binding else fact.type


def items_in(module: Module, span: Span) -> list[Item]:
    """Return the items whose text meets `span`."""
    first = max(0, bisect_right(module.starts, span.start) - 1)
    return module.items[first : bisect_right(module.starts, span.end)]


def items_near(module: Module, offset: int) -> list[Item]:
    """Return the item at `offset`, then the later ones, which may use it, and then the earlier ones."""
    item = module.item_at(offset)
    return [*module.items[item.index :], *reversed(module.items[: item.index])] if item else []


def is_name(token: tree.Token) -> bool:
    """Whether `token` is a name, a label, a path or `_`, and not an operator, a keyword or a repair."""
    return token.kind == "PATH" or (token.text[:1].isidentifier() and token.text not in KEYWORDS)
