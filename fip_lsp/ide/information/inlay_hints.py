"""Inlay hints, which show the types that the user left unwritten where they would be written."""

from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

from fip_lsp.analysis.module import Item
from fip_lsp.calculus.types import Type
from fip_lsp.checking.facts import Checked, Declaration
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.spans import Span

_MAX_LABEL = 40
_MAX_TOOLTIP = 400

Kind = Literal["definitions", "parameters", "type arguments"]


class InlayHint(NamedTuple):
    offset: int
    label: str
    longer: str | None  # More of the type, if the label cuts it.


def inlay_hints(item: Item, span: Span, kinds: Collection[Kind]) -> list[InlayHint]:
    """Return the item's hints that lie in `span`, in order."""
    hints = {}
    for offset, types, form in _unwritten(item.module.checked(item), kinds):
        if span.touches(offset := item.start + offset) and not any(a.unknowns for a in types):
            label = _label(types, form, _MAX_LABEL)
            longer = _label(types, form, _MAX_TOOLTIP).removeprefix(": ") if "…" in label else None
            hints[offset] = InlayHint(offset, label, longer)
    return [hints[offset] for offset in sorted(hints)]


def _label(types: list[Type], form: str, limit: int) -> str:
    return " ".join([form + show_type(a, limit, atom=form == "@", brief=True) for a in types])


def _unwritten(checked: Checked, kinds: Collection[Kind]) -> Iterator[tuple[int, list[Type], str]]:
    """Yield where types would be written, the types, and what would stand before each."""
    definitions, parameters = "definitions" in kinds, "parameters" in kinds
    for declaration in checked.declarations.values():
        if found := (definitions and _result(checked, declaration)) or (parameters and _param(declaration)):
            yield found[0], [found[1]], ": "
    for inferred in checked.inferred.values() if "type arguments" in kinds else ():
        yield inferred.offset, inferred.types, "@"


def _result(checked: Checked, declaration: Declaration) -> tuple[int, Type] | None:
    node = declaration.node
    if not isinstance(node, tree.Definition | tree.Let) or node.result or not node.name.text:
        return None
    value = tree.value_of(node)
    fact = checked.facts.get(value)
    if fact is None or isinstance(value, tree.Annotation):
        return None
    return (node.params[-1] if node.params else node.name).end, fact.type


def _param(declaration: Declaration) -> tuple[int, Type] | None:
    node = declaration.node
    if isinstance(node, tree.TermParam) and node.type is None and node.name.text not in ("", "_"):
        return node.name.end, declaration.type
    return None
