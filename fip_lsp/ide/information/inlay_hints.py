"""Inlay hints, which show the types that the user left unwritten where they would be written."""

from typing import NamedTuple

from fip_lsp.analysis.module import Item
from fip_lsp.calculus.types import Type
from fip_lsp.checking.facts import Checked, Declaration
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.spans import Span

_LONGEST = 40
_LONGEST_TOOLTIP = 400


class InlayHint(NamedTuple):
    offset: int
    label: str
    longer: str | None  # More of the type, if the label cuts it.


def inlay_hints(item: Item, span: Span, *, definitions: bool, parameters: bool) -> list[InlayHint]:
    """Return the item's hints that lie in `span`, in order."""
    hints, checked = {}, item.module.checked(item)
    for declaration in checked.declarations.values():
        found = (definitions and _result(checked, declaration)) or (parameters and _param(declaration))
        if found and not found[1].unknowns and span.touches(offset := item.start + found[0]):
            text = show_type(found[1], _LONGEST)
            longer = show_type(found[1], _LONGEST_TOOLTIP) if text.endswith("…") else None
            hints[offset] = InlayHint(offset, f": {text}", longer)
    return [hints[offset] for offset in sorted(hints)]


def _result(checked: Checked, declaration: Declaration) -> tuple[int, Type] | None:
    node = declaration.node
    if not isinstance(node, tree.Definition | tree.Let) or node.result or not node.name.text:
        return None
    value = node.value if isinstance(node, tree.Let) else node.body
    fact = checked.facts.get(value)
    if fact is None or isinstance(value, tree.Annotation):
        return None
    return (node.params[-1] if node.params else node.name).end, fact.type


def _param(declaration: Declaration) -> tuple[int, Type] | None:
    node = declaration.node
    if isinstance(node, tree.TermParam) and node.type is None and node.name.text not in ("", "_"):
        return node.name.end, declaration.type
    return None
