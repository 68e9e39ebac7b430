"""Traverses a surface tree. Nothing here recurses, as a long sum is a deep tree."""

from collections.abc import Iterator
from operator import attrgetter

from fip_lsp.parsing.tree import Node

_SOURCE_ORDER = attrgetter("start", "end")


def children(node: Node) -> list[Node]:
    """The nodes and tokens right under `node`, in source order."""
    found: list[Node] = []
    fields: tuple[str, ...] = node.__match_args__
    for name in fields[2:]:  # Those after `start` and `end`.
        part = getattr(node, name)
        if isinstance(part, Node):
            found.append(part)
        elif isinstance(part, list):
            found += part
    found.sort(key=_SOURCE_ORDER)
    return found


def walk(node: Node) -> Iterator[Node]:
    """`node` and all under it, each before its children."""
    waiting = [node]
    while waiting:
        node = waiting.pop()
        yield node
        waiting += reversed(children(node))


def path_to(node: Node, offset: int) -> list[Node]:
    """The nodes at `offset`, outermost first. One that ends there counts if none starts there."""
    path = []
    touching = [node] if node.start <= offset <= node.end else []
    while touching:
        node = next((child for child in touching if offset < child.end), touching[0])
        path.append(node)
        touching = [child for child in children(node) if child.start <= offset <= child.end]
    return path
