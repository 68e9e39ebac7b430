"""Suggests what an unknown name may mean, and what fits a hole, from every name in scope."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, Protocol

from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import Type
from fip_lsp.checking.facts import Export, TermExport, TypeExport
from fip_lsp.checking.problems import Hole, UnknownType, UnresolvedName
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.messages.edits import respellings
from fip_lsp.messages.foreign_names import ADVICE, RENAMED
from fip_lsp.parsing.items import parse_items
from fip_lsp.parsing.tree import ParsedItem
from fip_lsp.parsing.vocabulary import is_term_name, is_type_name
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing, nearest
from fip_lsp.text.limits import LimitExceeded
from fip_lsp.text.spans import Edit, Span, apply_edits

_BUILT_IN_TYPES = ("Int", "Double", "String", "Bool", "Char", "Top", "Bot")
_BUILT_IN_TERMS = ("true", "false", "undefined", "toString")
_MOST_FITS = 8
_LONGEST_REPARSED = 5_000  # Characters of an item, to try a keyword in it.


class LastDefinition(NamedTuple):
    """What a name means at the end of the file."""

    export: Export
    is_this_item: bool
    is_imported: bool
    mentions_this_item: bool


class TopLevel(Protocol):
    """The top-level names of a file, as the item with the problem sees them."""

    def names(self) -> Iterable[str]:
        """List every name that the file defines or imports, in order, also those after the item."""

    def names_mentioning(self, word: str) -> Iterable[str]:
        """List those of the names whose definitions have `word` in them."""

    def export(self, name: str) -> Export | None:
        """Return what `name` means in the item."""

    def last_definition(self, name: str) -> LastDefinition | None:
        """Return what `name` means at the end of the file."""

    def library_module(self, name: str) -> str | None:
        """Return the module of the library that defines `name`, if one does."""


def suggest(worded: Message, problem: UnresolvedName, parsed: ParsedItem, top_level: TopLevel) -> Message:
    """Add help and fixes to the message of `problem`, unless it has help already."""
    if worded.help:
        return worded
    if isinstance(problem, Hole):
        return _fill_hole(worded, problem, top_level)
    name, is_type = problem.name, isinstance(problem, UnknownType)
    later = top_level.last_definition(name)
    if later and isinstance(later.export, TypeExport) == is_type:
        return _defined_later(worded, later)
    if later and not is_type:
        return replace(worded, help=f"`{name}` is a type, and a term is needed here")
    if not is_type and (help := _as_label_help(problem, top_level)):
        return replace(worded, help=help)
    similar = [RENAMED[name]] if name in RENAMED else _similar_names(problem, top_level)
    fixes = respellings(problem.span, [word for word in similar if _parses_with(parsed, problem.span, word)])
    if is_type == is_type_name(name) and (module := top_level.library_module(name)):
        help = f"it is in the library: add `open {module};` above"
        help += f"; {ADVICE[name]}" if name in ADVICE else ""
    elif similar:
        help = f"did you mean `{similar[0]}`?"
    elif is_type and len(name) == 1:
        help = f"a type variable is declared before it is used: `f {name} (x : {name}) = …`"
    else:
        help = ADVICE.get(name, "")
    return replace(worded, help=help, fixes=tuple(fixes))


def _similar_names(problem: UnresolvedName, top_level: TopLevel) -> list[str]:
    is_type, scope = isinstance(problem, UnknownType), problem.scope
    names = [*scope.type_variables(), *_BUILT_IN_TYPES] if is_type else [*scope.terms(), *_BUILT_IN_TERMS]
    for other in nearest(problem.name, top_level.names(), most=20):
        if isinstance(top_level.export(other), TypeExport if is_type else TermExport):
            names.append(other)
    return nearest(problem.name, names)


def _parses_with(parsed: ParsedItem, span: Span, word: str) -> bool:
    """Whether `word` can stand at `span`. Not every keyword can: `toString` needs an operand."""
    if is_term_name(word) or is_type_name(word):
        return True
    if parsed.problems or len(parsed.text) > _LONGEST_REPARSED:
        return False
    return not any(item.problems for item in parse_items(apply_edits(parsed.text, [Edit(span, word)])))


def _term_types(problem: UnresolvedName, top_level: TopLevel, names: Iterable[str]) -> dict[str, Type]:
    """Return the types of the local terms at the problem, and then of the top-level `names` it sees."""
    types = {name: binding.type for name, binding in problem.scope.terms().items()}
    for name in names:
        if isinstance(export := top_level.export(name), TermExport):
            types.setdefault(name, export.type)
    return types


def _as_label_help(problem: UnresolvedName, top_level: TopLevel) -> str:
    """Say what to write, if something in scope has the unknown name as a label."""
    name = problem.name
    types = _term_types(problem, top_level, top_level.names_mentioning(name))
    if records := sorted(other for other, a in types.items() if name in labels_of(a)):
        use = f"open {records[0]} in …" if name[0].isupper() else f"{records[0]}.{name}"
        return f"it is a field of {listing(records, 3)}: reach it as in `{use}`"
    traits = sorted(other for other, a in types.items() if (t := as_trait(a)) and name in labels_of(t.result))
    if traits:
        return f"it is provided by {listing(traits, 3)}: open an object, as in `open new {traits[0]} in …`"
    return ""


def _defined_later(worded: Message, later: LastDefinition) -> Message:
    name = later.export.name
    if not later.is_this_item:
        where = "the `open` that brings it" if later.is_imported else "its definition"
        related = ((later.export.site, f"`{name}` is defined here, further down"),)
        cure = f"move {where} up"
        if later.mentions_this_item and not later.is_imported and isinstance(later.export, TermExport):
            cure = "make functions that call each other the fields of a recursive record, `r : T = { … }`"
        return replace(worded, related=related, help=f"an item sees only what comes before it: {cure}")
    help = f"a definition can use itself only if it has a result type: `{name} … : T = …`"
    if isinstance(later.export, TypeExport):
        help = f"an alias can't mention itself: use `interface {name}` or `fix {name}. …`"
    return replace(worded, help=help)


def _fill_hole(worded: Message, hole: Hole, top_level: TopLevel) -> Message:
    if hole.wanted is None or hole.wanted.unknowns:
        return worded
    candidates = _term_types(hole, top_level, reversed(list(top_level.names())))
    fits = [(name, a) for name, a in candidates.items() if _fits(a, hole.wanted)]
    if not fits:
        return replace(worded, notes=("nothing in scope has this type",))
    written = [("$" + name if name[0].isupper() else name, a) for name, a in fits[:_MOST_FITS]]
    listed = ", ".join(f"`{name} : {show_type(a, 60)}`" for name, a in written)
    more = f", and {len(fits) - _MOST_FITS} more" if len(fits) > _MOST_FITS else ""
    fixes = tuple(Fix(f"Fill the hole with `{name}`", (Edit(hole.span, name),)) for name, _ in written)
    return replace(worded, notes=(f"in scope and fitting: {listed}{more}",), fixes=fixes)


def _fits(a: Type, wanted: Type) -> bool:
    try:
        return not a.unknowns and is_subtype(a, wanted)
    except LimitExceeded:
        return False
