"""Finds what fits a hole: names in scope, their fields, and calls of those on local names."""

from collections.abc import Iterator, Mapping
from dataclasses import replace as changed
from itertools import islice
from typing import NamedTuple

from fip_lsp.calculus.shapes import distribute
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import Arrow, Type, intersect
from fip_lsp.checking.problems import Hole
from fip_lsp.checking.projection import labels_of
from fip_lsp.messages.expression_edits import replace
from fip_lsp.messages.phrases import CheckedItem
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.limits import LimitExceeded

_MAX_FITS = 8
_MAX_FIELDS = 500  # That are looked at.
_MAX_PROJECTIONS = 3  # In a row.


class _Term(NamedTuple):
    text: str
    type: Type
    form: Level = Level.ATOM


def fill_hole(item: CheckedItem, worded: Message, hole: Hole, top_level: Mapping[str, Type]) -> Message:
    """Add what fits to the message of a hole. `top_level` has the types of the definitions, nearest first."""
    wanted, e = hole.wanted, item.innermost(tree.Hole, hole.span.start)
    if wanted is None or wanted.unknowns or e is None:
        return worded
    local = {name: binding.type for name, binding in hole.scope.terms().items()}
    names = [_Term("$" * is_capitalised(name) + name, a) for name, a in local.items()]
    names.sort(key=lambda term: _position(item, hole, term.text))
    outer = [_Term(name, a) for name, a in top_level.items() if name not in local]
    fields = list(islice(_fields(names, local), _MAX_FIELDS))
    around = [each.name.text for each in item.nodes_at(e.start) if isinstance(each, tree.Definition)]
    others = [term for term in names if term.text not in around]  # A call of itself would never end.
    calls = [call for function in [*fields, *others] if (call := _call(function, names, wanted))]
    candidates = [*names, *fields, *calls, *outer, *islice(_fields(outer, {}), _MAX_FIELDS)]
    fits = [term for term in candidates if _fits(term.type, wanted)]
    if not fits:
        return changed(worded, notes=("nothing in scope has this type",))
    listed = ", ".join(f"`{text} : {show_type(a, 60, brief=True)}`" for text, a, _ in fits[:_MAX_FITS])
    more = f", and {len(fits) - _MAX_FITS} more" if len(fits) > _MAX_FITS else ""
    fixes = [
        Fix(f"Fill the hole with `{text}`", tuple(replace(item, e, text, form)))
        for text, _, form in fits[:_MAX_FITS]
    ]
    return changed(worded, notes=(f"in scope and fitting: {listed}{more}",), fixes=tuple(fixes))


def _position(item: CheckedItem, hole: Hole, name: str) -> tuple[int, int]:
    """Order the local names: the innermost construct's first, and those of one construct as written."""
    binding = hole.scope.term(name)
    found = item.checked.declarations.get(binding.sites[0]) if binding and binding.sites else None
    if found is None or found.kind == "label":
        return 1, 0
    owner = item.parent(found.node) if isinstance(found.node, tree.TermParam) else found.node
    return -(owner or found.node).start, found.name.start


def _fields(records: list[_Term], opened: Mapping[str, Type]) -> Iterator[_Term]:
    """Yield the projections from `records`, shortest first, except those of self that are `opened`."""
    for _ in range(_MAX_PROJECTIONS):
        inner = []
        for record in records:
            for label, parts in labels_of(record.type).items():
                a = intersect([part.field for part in parts])
                if label and not (record.text == "self" and label in opened):
                    inner.append(_Term(f"{record.text}.{label}", a))
                    yield inner[-1]
        records = [each for each in inner if not each.type.recursive]


def _call(function: _Term, names: list[_Term], wanted: Type) -> _Term | None:
    """Apply a function to the first names that suit it, until it gives what is wanted."""
    text, a, unused = function.text, function.type, list(names[:_MAX_FITS])
    while isinstance(arrow := distribute(a), Arrow) and not arrow.trait and not _fits(a, wanted):
        argument = next((each for each in unused if _fits(each.type, arrow.param)), None)
        if argument is None:
            return None
        unused.remove(argument)
        text, a = f"{text} {argument.text}", arrow.result
    return _Term(text, a, Level.CALL) if text != function.text else None


def _fits(a: Type, wanted: Type) -> bool:
    try:
        return not a.unknowns and is_subtype(a, wanted)
    except LimitExceeded:
        return False
