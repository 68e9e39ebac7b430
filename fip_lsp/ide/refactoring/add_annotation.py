"""Writes out what the checker inferred: the type of a definition, `let` or parameter, or type arguments."""

from fip_lsp.analysis.module import Module
from fip_lsp.checking.facts import Checked, Declaration
from fip_lsp.ide.cursor import cursor_at, name_at
from fip_lsp.ide.refactoring.same_meaning import keeps_meaning
from fip_lsp.messages.edits import add_type_arguments
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix
from fip_lsp.text.spans import Edit, Span


def write_out_type(module: Module, offset: int) -> Fix | None:
    """Offer to annotate the name that is declared at `offset`."""
    cursor = name_at(module, offset)
    declaration = cursor and cursor.declared
    if not (cursor and declaration) or declaration.type.unknowns:
        return None
    edit = _annotation(cursor.checked, declaration)
    edits = (edit.shift(cursor.item.start),) if edit else ()
    # A name in the type may be hidden there, and a result type makes a definition recursive.
    if not (edits and keeps_meaning(cursor.item, edits, adds_casts=True)):
        return None
    return Fix(f"Write out the type of `{declaration.name.text}`", edits)


def write_out_type_arguments(module: Module, offset: int) -> Fix | None:
    """Offer to write the inferred type arguments of the innermost call at `offset` that has any."""
    cursor = cursor_at(module, offset)
    if cursor is None:
        return None
    for call in reversed(cursor.path):
        inferred = [each for each in cursor.checked.inferred.values() if each.call is call]
        if inferred:
            found = [add_type_arguments(cursor.item.parsed, each) for each in inferred]
            edits = tuple(edit.shift(cursor.item.start) for edit in found if edit)
            is_safe = len(edits) == len(found) and keeps_meaning(cursor.item, edits)
            return Fix("Write out the type arguments", edits) if is_safe else None
    return None


def _annotation(checked: Checked, declaration: Declaration) -> Edit | None:
    """Return the edit that would write the type, unless it is written already."""
    match declaration.node:
        case tree.Definition(result=None) | tree.Let(result=None) as node:
            fact, end = checked.facts.get(tree.value_of(node)), [node.name, *node.params][-1].end
            return Edit(Span(end, end), f" : {show_type(fact.type)}") if fact else None
        case tree.TermParam(type=None, name=name):
            typed = f"{name.text} : {show_type(declaration.type)}"
            return Edit(name.span, typed if declaration.kind == "self" else f"({typed})")
    return None
