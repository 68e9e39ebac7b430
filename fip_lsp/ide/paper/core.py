"""The listing of `fip core`: each item as the core term that it elaborates to."""

import re
from collections.abc import Iterable

from fip_lsp.analysis.module import Item, Module
from fip_lsp.calculus.term_typing import fold_types
from fip_lsp.calculus.terms import only_checks
from fip_lsp.calculus.types import Type
from fip_lsp.ide.paper.type_names import TypeNames
from fip_lsp.parsing.strict import PRAGMA
from fip_lsp.parsing.vocabulary import INLINE_BLANK
from fip_lsp.printing.terms import show_term
from fip_lsp.printing.types import show_type
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.terminal import visible

_WIDTH = 100
_MAX_PER_ITEM = 2_000_000  # Characters.
_MAX_IN_ALL = 20_000_000
_MIN_PER_ITEM = 2_000
_MAX_TYPE = 300  # In the comment above an item.


def core_text(module: Module, items: Iterable[Item]) -> str:
    """List `items` as a core program with the same meaning. Aliases and imports stay as written."""
    names, room = TypeNames(module), _MAX_IN_ALL
    blocks = [PRAGMA] if module.is_strict else []
    blocks += [f"type {names.char.name} = Char;"] if names.char else []
    for item in items:
        if block := _elaborated(module, item, names, min(_MAX_PER_ITEM, max(room, _MIN_PER_ITEM))):
            blocks.append(block)
            room -= len(block)
    return "\n\n".join(blocks)


def _elaborated(module: Module, item: Item, names: TypeNames, room: int) -> str:
    node, checked = item.parsed.node, module.checked(item)
    if node is None:
        return ""
    if not module.is_sound(item):
        what = f"`{item.name}`" if item.name else "this item"
        return f"-- {what} is left out: it has an error, or uses something that has one"
    if checked.core is None:
        lines = LINE_END.split(item.parsed.text[node.start : node.end].expandtabs(4))
        return "\n".join([visible(re.sub(INLINE_BLANK, " ", line)) for line in lines]) + ";"
    types: dict[Type, Type] = {}
    written = checked.abbreviates
    untyped = written if written and only_checks(written) else None  # It is checked at each use instead.
    core = names.in_term(untyped or checked.core, item, {}, types)
    folds = {e: names.in_type(a, item, types) for e, a in fold_types(core).items()}
    term = show_term(core, room, width=_WIDTH, folds=folds)
    if item.name:
        fits = "\n" not in term and len(item.name) + len(term) < _WIDTH
        term = f"{item.name} = {term}" if fits else f"{item.name} =\n{term}".replace("\n", "\n  ")
    if untyped:
        return f"{term};"
    return f"-- {item.name or 'it'} : {show_type(checked.type, _MAX_TYPE, paper=True)}\n{term};"
