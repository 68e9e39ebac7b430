"""Finds the uses of `Str`, `Endl` and `Comp` that a document implies without writing them."""

from collections.abc import Iterator
from typing import NamedTuple

from fip_lsp.analysis.module import Item
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Site

DOCUMENT_NAMES = {"Str": "its text", "Endl": "a line break", "Comp": "joining its pieces"}


class ImplicitUse(NamedTuple):
    name: str
    node: tree.Node
    sites: tuple[Site, ...]


def implicit_uses(item: Item) -> Iterator[ImplicitUse]:
    for node, fact in item.module.checked(item).facts.items():
        if name := _name_for(node):
            binding = fact.scope.term(name)
            yield ImplicitUse(name, node, binding.sites if binding else ())


def _name_for(node: tree.Node) -> str | None:
    match node:
        case tree.Text() | tree.Interpolation() | tree.Document(pieces=[]):
            return "Str"
        case tree.LineBreak():
            return "Endl"
        case tree.Document(pieces=[_, _, *_]):
            return "Comp"
    return None
