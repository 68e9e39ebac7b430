"""Finds the constructor calls that a document literal is short for, so that a rename can see them.

A document's text is passed to `Str`, a line break is `Endl`, and `Comp` joins the pieces. None of these
names is written, yet each is looked up in scope like any other.
"""

from collections.abc import Iterator
from typing import NamedTuple

from fip_lsp.analysis.module import Item
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Site

DOCUMENT_CONSTRUCTORS = {"Str": "its text", "Endl": "a line break", "Comp": "joining its pieces"}


class ImplicitUse(NamedTuple):
    """A constructor that the document's `node` calls, and where it is declared."""

    name: str
    node: tree.Node
    sites: tuple[Site, ...]


def implicit_uses(item: Item) -> Iterator[ImplicitUse]:
    for node, fact in item.module.checked(item).facts.items():
        if name := _constructor_for(node):
            binding = fact.scope.term(name)
            yield ImplicitUse(name, node, binding.sites if binding else ())


def _constructor_for(node: tree.Node) -> str | None:
    match node:
        case tree.Text() | tree.Interpolation() | tree.Document(pieces=[]):
            return "Str"
        case tree.LineBreak():
            return "Endl"
        case tree.Document(pieces=[_, _, *_]):
            return "Comp"
    return None
