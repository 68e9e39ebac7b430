"""Finds the compositions in an item: each `new`, each merge of traits, and each trait's definition."""

from typing import NamedTuple

from fip_lsp.analysis.module import Item, Module
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.trait_types import as_trait, signatures
from fip_lsp.ide.cursor import cursor_at
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import children
from fip_lsp.text.english import abbreviated

KIND = "composition"
"""The kind of explanation that shows a composition."""

_MAX_TITLE = 60

Composed = tree.Definition | tree.Let | tree.New | tree.Merge | tree.Trait


class Place(NamedTuple):
    """A composition, and the item that it is in."""

    item: Item
    node: Composed

    @property
    def start(self) -> int:
        """The offset in the item at which `place_at` finds it."""
        return self.node.name.start if isinstance(self.node, tree.Definition | tree.Let) else self.node.start

    @property
    def is_object(self) -> bool:
        """Whether it is a `new`, so that all that self needs must be there."""
        return isinstance(self.result, tree.New)

    @property
    def result(self) -> tree.Expr:
        """The expression that gives its value."""
        node = self.node
        return result_of(tree.value_of(node)) if isinstance(node, tree.Definition | tree.Let) else node

    @property
    def title(self) -> str:
        node = self.node
        return node.name.text if isinstance(node, tree.Definition | tree.Let) else excerpt(self.item, node)


def excerpt(item: Item, node: tree.Node, most: int = _MAX_TITLE) -> str:
    """Return the start of a node's text, on one line."""
    text = item.parsed.text[node.start : min(node.end, node.start + 20 * most)]
    return abbreviated(" ".join(text.split()), most)


def result_of(e: tree.Expr) -> tree.Expr:
    """Return the part of `e` that gives its value, after any arguments."""
    while isinstance(e, tree.Paren | tree.Annotation | tree.Let | tree.Open | tree.Lambda):
        e = e.inner if isinstance(e, tree.Paren | tree.Annotation) else e.body
    return e


def places_in(item: Item) -> list[Place]:
    """List an item's compositions in order, without those that are a part of another."""
    checked, root = item.module.checked(item), item.parsed.node
    found = []
    pending: list[tuple[tree.Node, bool]] = [(root, False)] if root and _may_compose(item, checked) else []
    while pending:
        node, is_part = pending.pop()
        parts = set(_parts(node)) if is_part else set()
        is_own = not is_part or isinstance(node, tree.Let)
        if is_own and isinstance(node, Composed) and _composes(checked, node):
            found.append(Place(item, node))
            parts.update([node.value] if isinstance(node, tree.Let) else _parts(node))
        inner = [child for child in children(node) if not isinstance(child, tree.Token | tree.TypeNode)]
        pending += [(child, child in parts) for child in reversed(inner)]
    return found


def place_at(module: Module, offset: int) -> Place | None:
    """Return the innermost composition around `offset`. A `new` or a definition stands for its operand."""
    cursor = cursor_at(module, offset)
    if cursor is None:
        return None
    cursor = cursor.or_previous()
    found: Composed | None = None
    inner = None
    for node in reversed(cursor.path):
        if isinstance(found, tree.Let):
            break
        if isinstance(node, tree.Let) and inner is node.body:
            pass  # Its body is no part of what it defines.
        elif found and not _only_wraps(node, inner):
            break
        elif isinstance(node, Composed) and _composes(cursor.checked, node):
            found = node
        inner = node
    return Place(cursor.item, found) if found else None


def _only_wraps(node: tree.Node, inner: tree.Node | None) -> bool:
    """Whether the composition of `node` is that of its child `inner`."""
    if isinstance(node, tree.Open):
        return inner is node.body
    return isinstance(node, tree.Paren | tree.New | tree.Lambda | tree.Definition | tree.Let)


def _may_compose(item: Item, checked: Checked) -> bool:
    """Rule out most items without a walk through their trees."""
    node = item.parsed.node
    return (isinstance(node, tree.Definition) and _composes(checked, node)) or any(
        isinstance(each, Composed) and _composes(checked, each) for each in checked.facts
    )


def _composes(checked: Checked, node: Composed) -> bool:
    if isinstance(node, tree.Merge):
        # A trait that is merged with a record is no composition, but may have been meant as one.
        merged = node.operands if checked.faulty else [node]
        types = [fact.type for each in merged if (fact := checked.facts.get(each))]
        return any(map(as_trait, types))
    if isinstance(node, tree.Definition | tree.Let):
        value = tree.value_of(node)
        result, fact = result_of(value), checked.facts.get(value)
        is_written = isinstance(result, tree.New | tree.Merge | tree.Trait) and _composes(checked, result)
        return fact is not None and (is_written or bool(signatures(fact.type)))
    return node in checked.facts


def _parts(node: tree.Node) -> list[tree.Expr]:
    """List the children of `node` whose members show in its own grid."""
    match node:
        case tree.Definition() | tree.Let() | tree.Open() | tree.Lambda():
            return [node.body]
        case tree.Paren() | tree.Annotation():
            return [node.inner]
        case tree.New():
            return [node.trait]
        case tree.Merge():
            return node.operands
        case tree.Trait():
            return [node.inherits, node.body] if node.inherits else [node.body]
        case tree.Remove() | tree.Exclude() | tree.Rename():
            return [node.record]
        case tree.Apply():
            return [each for each in node.arguments if isinstance(each, tree.Expr)]
    return []
