"""Writes out the type that the checker inferred for a definition, a `let` or a parameter."""

from fip_lsp.analysis.module import Item, Module
from fip_lsp.calculus.subtyping import equivalent
from fip_lsp.calculus.types import Type
from fip_lsp.checking.facts import Checked, Declaration
from fip_lsp.checking.items import check_item
from fip_lsp.ide.cursor import name_at
from fip_lsp.parsing import tree
from fip_lsp.parsing.items import next_item
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix
from fip_lsp.text.limits import TooComplex
from fip_lsp.text.spans import Edit, Span, apply_edits


def write_out_type(module: Module, offset: int) -> Fix | None:
    cursor = name_at(module, offset)
    declaration = cursor and cursor.name and _declared_at(cursor.checked, cursor.name.start)
    if not (cursor and declaration):
        return None
    edit = _annotation(cursor.checked, declaration)
    if not (edit and _means_the_same(cursor.item, edit, declaration)):
        return None
    placed = Edit(edit.span.shift(cursor.item.start), edit.text)
    return Fix(f"Write out the type of `{declaration.name.text}`", (placed,))


def _declared_at(checked: Checked, start: int) -> Declaration | None:
    return next((found for found in checked.declarations.values() if found.name.start == start), None)


def _annotation(checked: Checked, declaration: Declaration) -> Edit | None:
    """Return the edit that would write the type, unless it is written already."""
    match declaration.node:
        case tree.Definition(result=None, body=value) | tree.Let(result=None, value=value) as node:
            fact, end = checked.facts.get(value), [node.name, *node.params][-1].end
            return Edit(Span(end, end), f" : {show_type(fact.type)}") if fact else None
        case tree.TermParam(type=None, name=name):
            typed = f"{name.text} : {show_type(declaration.type)}"
            return Edit(name.span, typed if declaration.kind == "self" else f"({typed})")
    return None


def _means_the_same(item: Item, edit: Edit, declaration: Declaration) -> bool:
    """Whether the item keeps its meaning after the edit.

    A name in the type may be hidden there, and a result type makes a definition recursive.
    """
    module, before = item.module, item.module.checked(item)
    parsed, _ = next_item(apply_edits(item.parsed.text, [edit]), 0, {})
    if declaration.type.unknowns or len(parsed.problems) > len(item.parsed.problems):
        return False
    after = check_item(parsed, item.id, lambda name: module.export(name, item), open_self=module.opens_self)
    written = _declared_at(after, declaration.name.start + edit.text.startswith("("))
    return (
        written is not None
        and _error_codes(after) == _error_codes(before)
        and before.uses.keys() <= after.uses.keys()
        and _same(written.type, declaration.type)
        and _same(after.type, before.type)
    )


def _error_codes(checked: Checked) -> list[str]:
    return sorted(problem.code for problem in checked.problems if problem.severity == "error")


def _same(a: Type, b: Type) -> bool:
    try:
        return equivalent(a, b)
    except TooComplex:
        return False
