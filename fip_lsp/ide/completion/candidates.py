"""The names, labels, types, keywords and files that can stand at the cursor, the best first."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from fip_lsp.analysis.module import Item, Module
from fip_lsp.calculus.shapes import conjuncts, distribute
from fip_lsp.calculus.types import BOOL, UNKNOWN, Arrow, Forall, Record, Type, intersect
from fip_lsp.checking.facts import TermExport, TypeExport
from fip_lsp.checking.problems import UnknownName
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.scope import Binding, Scope
from fip_lsp.ide.completion.entries import Completions, Entry, Kind, matcher
from fip_lsp.ide.completion.fitting import FITS, OTHER, Fitting, stages
from fip_lsp.ide.completion.members import complete_member
from fip_lsp.ide.completion.slots import FileSlot, LabelSlot, MemberSlot, TermSlot, TypeSlot, slot_at
from fip_lsp.ide.completion.typed import Typed, typed_at
from fip_lsp.parsing import tree
from fip_lsp.parsing.lexer import is_term_name, is_type_name
from fip_lsp.parsing.vocabulary import TYPE_KEYWORDS
from fip_lsp.printing.types import show_type
from fip_lsp.text.spans import Site, Span

MOST_NAMES = 100
_MOST_RANKED = 200  # Of the top-level names. One that is further off is offered only if it has the very type.
_DETAIL = 80

_ATOMS = {"true": BOOL, "false": BOOL, "undefined": UNKNOWN}
_FORMS = {
    "if": "if $1 then $2 else $0",
    "let": "let $1 = $2 in $0",
    "letrec": "letrec $1 : $2 = $3 in $0",
    "open": "open $1 in $0",
    "trait": "trait $1=> {$0}",
    "switch": "switch $1 as ${2:x} case $3 => $0",
    "fix": "fix ${1:x} : $2. $0",
    "fold": "fold @$1 $0",
    "unfold": "unfold @$1 $0",
    **dict.fromkeys(("new", "toString", "ref"), ""),
}
_ITEMS = {"type": "type $1 = $0;", "interface": "interface $1 {$0};", "open": ""}
_TYPE_FORMS = {"Trait": "Trait<$0>", "forall": "forall ${1:X}. $0", "fix": "fix ${1:X}. $0"}


class _Name(NamedTuple):
    text: str
    type: Type
    site: Site | None


def complete(module: Module, offset: int) -> Completions:
    if not module.items:
        return Completions(Span(offset, offset), _keywords({**_FORMS, **_ITEMS}, ""))
    typed = typed_at(module, offset)
    if typed is None:
        return Completions(Span(offset, offset), [])
    found = _complete(typed)
    return found._replace(span=found.span.shift(typed.item.start))


def _complete(typed: Typed) -> Completions:
    sequels = _keywords(dict.fromkeys(typed.sequels(), ""), typed.prefix)
    match slot := slot_at(typed):
        case MemberSlot():
            members = complete_member(typed, slot)
            return members if members.entries else Completions(typed.word, _updatable(typed, slot))
        case LabelSlot():
            return Completions(typed.word, _labels(slot, typed.prefix))
        case FileSlot():
            files = _files(typed)
            if files or not typed.prefix:
                return Completions(typed.word, files, incomplete=True)
            entries = _terms(typed, TermSlot(Scope()))  # It will be `open e in`.
        case TermSlot():
            entries = _terms(typed, slot)
        case TypeSlot():
            entries = _types(typed, slot.scope)
        case None:
            entries = []
    # Enter accepts the first entry, so a keyword that is typed in full must not give way to a longer name.
    entries = sorted(sequels + entries, key=lambda entry: entry.label != typed.prefix)
    return Completions(typed.word, entries[:MOST_NAMES], len(entries) > MOST_NAMES)


def _keywords(snippets: dict[str, str], prefix: str) -> list[Entry]:
    matches = matcher(prefix)
    return [Entry(word, "keyword", snippet=snippet) for word, snippet in snippets.items() if matches(word)]


def _files(typed: Typed) -> list[Entry]:
    module, matches = typed.item.module, matcher(typed.prefix)
    opened = {
        other.name.rpartition(".")[0]
        for item, other in module.opens.items()
        if other and item is not typed.item
    }
    return [
        Entry(name, "file")
        for name in module.workspace.libraries(module)
        if matches(name) and name not in opened and (is_term_name(name) or is_type_name(name))
    ]


def _updatable(typed: Typed, slot: MemberSlot) -> list[Entry]:
    """Until its `with` is written, `{ r with` reads as a record whose first field is `r`."""
    fact = typed.item.module.checked(typed.item).facts.get(slot.path[-1])
    in_trait = any(isinstance(node, tree.Trait) for node in slot.path[-2:])
    named = typed.item.parsed.text.startswith(("=", "("), typed.following)
    if not (fact and typed.prefix and typed.previous == "{") or in_trait or named:
        return []
    records = [name for name in _in_scope(typed, fact.scope, None) if _fields(name.type)]
    return [_entry(name, OTHER) for name in records[:MOST_NAMES]]


def _labels(slot: LabelSlot, prefix: str) -> list[Entry]:
    matches, fitting = matcher(prefix), Fitting(slot.expected)
    names = [name for name in _fields(slot.subject) if matches(name.text)]
    ranked = sorted([(fitting.rank(name.type), name) for name in names], key=lambda pair: pair[0])
    return [_entry(name, rank, "method", "field") for rank, name in ranked]


def _fields(a: Type) -> list[_Name]:
    return [
        _Name(label, intersect([record.field for record in records]), records[0].site)
        for label, records in labels_of(a).items()
        if label
    ]


def _entry(name: _Name, rank: int, function: Kind = "function", value: Kind = "variable") -> Entry:
    head = distribute(name.type)
    takes_arguments = isinstance(head, Forall) or (isinstance(head, Arrow) and not head.trait)
    kind = "constructor" if name.text[0].istitle() else function if takes_arguments else value
    return Entry(name.text, kind, show_type(name.type, _DETAIL), site=name.site, fits=rank == FITS)


def _definitions(typed: Typed, *, types: bool) -> Iterator[tuple[str, Item]]:
    """The top-level names that match the prefix: those that start with it first, and the nearest first."""
    module, prefix = typed.item.module, typed.prefix
    index = typed.item.index + (typed.previous == ";" and not typed.brackets)
    user = module.items[index] if index < len(module.items) else None
    names = list(module.definitions)  # In the order of their first definitions.
    del names[bisect_left(names, index, key=lambda name: module.definitions[name][0].introduced_by.index) :]
    names.reverse()
    if prefix:
        names = list(filter(matcher(prefix), names))
        names.sort(key=lambda name: (name != prefix, not name.startswith(prefix)))
    for name in names:
        if name[0].istitle() == types and (item := module.resolve(name, user)):
            yield name, item


def _in_scope(typed: Typed, scope: Scope, expected: Type | None) -> Iterator[_Name]:
    """The terms that match the prefix, the nearest first."""
    matches, local = matcher(typed.prefix), scope.terms()
    for name, binding in local.items():
        if name and matches(name):
            yield _Name(name, binding.type, binding.sites[0] if binding.sites else None)
    if typed.prefix and typed.previous not in ("COMMAND", "$"):
        yield from (name for name in _through_self(typed, local) if matches(name.text.partition(".")[2]))
    definitions = ((name, item) for name, item in _definitions(typed, types=False) if name not in local)
    near = list(islice(definitions, _MOST_RANKED))
    far = (pair for pair in (definitions if expected else ()) if _has_type(pair[1], expected))
    for name, item in [*near, *islice(far, MOST_NAMES)]:
        if isinstance(export := item.module.checked(item).export, TermExport):
            yield _Name(name, export.type, export.site)


def _through_self(typed: Typed, local: dict[str, Binding]) -> Iterator[_Name]:
    """`self.l`, where self isn't opened."""
    for self in typed.item.module.checked(typed.item).declarations.values():
        binding = local.get(self.name.text) if self.kind == "self" else None
        if binding and binding.sites == (self.site,):
            for label, a, site in _fields(self.type):
                if label not in local:
                    yield _Name(f"{binding.name}.{label}", a, site)


def _terms(typed: Typed, slot: TermSlot) -> list[Entry]:
    """One more than can be shown, if there are that many."""
    command, plain = typed.previous == "COMMAND", typed.previous == "$"
    element = _document_type(slot.scope) if command else None
    fitting = Fitting(element or slot.expected)
    ranked: list[tuple[tuple[bool, int, bool], _Name]] = []
    for name in _in_scope(typed, slot.scope, fitting.expected):
        upper = name.text[0].istitle()
        if upper or not plain:
            rank = fitting.rank(name.type, constructs=upper and not plain)
            ranked.append(((name.text != typed.prefix, rank, not name.text.startswith(typed.prefix)), name))
    ranked.sort(key=lambda pair: pair[0])
    best = [(rank, name) for (_, rank, _), name in ranked[: MOST_NAMES + 1]]
    if command:
        return [_entry(name, rank)._replace(snippet=_command(name, element)) for rank, name in best]
    entries = [(rank, _entry(name, rank)) for rank, name in best]
    if not plain:
        forms = {} if typed.follows_operand else {**_FORMS, **_ITEMS} if typed.starts_item else _FORMS
        words = _keywords({**dict.fromkeys(_ATOMS, ""), **forms}, typed.prefix)
        crowded = len(entries) + len(words) > MOST_NAMES
        at = MOST_NAMES - len(words) if crowded else len(entries)  # A crowd of names leaves room for these.
        ranks = [FITS if fitting.rank(_ATOMS.get(word.label, UNKNOWN)) == FITS else OTHER for word in words]
        entries[at:at] = zip(ranks, words, strict=True)
        entries[:MOST_NAMES] = sorted(entries[:MOST_NAMES], key=lambda pair: pair[0])
    return [entry for _, entry in entries]


def _has_type(item: Item, a: Type | None) -> bool:
    """Whether `item` is known to have that very type, which costs no check and no comparison."""
    return bool(a and item.result and not item.stale and item.result.type.bare is a.bare)


def _document_type(scope: Scope) -> Type | None:
    text = scope.term("Str")
    return text and stages(text.type, constructs=True)[-1]


def _command(name: _Name, element: Type | None) -> str:
    """`Href($1)[$2]`: a document goes in square brackets, a record in braces, anything else in round ones."""
    snippet = name.text
    for number, stage in enumerate(stages(name.type, constructs=False)[:-1], 1):
        arrow = distribute(stage)
        assert isinstance(arrow, Arrow)
        if Fitting(arrow.param).rank(element or UNKNOWN) == FITS:
            opener, closer = "[]"
        else:
            opener, closer = "{}" if all(type(part) is Record for part in conjuncts(arrow.param)) else "()"
        snippet += f"{opener}${number}{closer}"
    return snippet if snippet != name.text else ""


def _types(typed: Typed, scope: Scope) -> list[Entry]:
    """One more than can be shown, if there are that many."""
    matches, variables = matcher(typed.prefix), scope.type_variables()
    entries = [
        Entry(name, "type variable", site=var.site) for name, var in variables.items() if matches(name)
    ]
    entries += [Entry(name, "type variable") for name in _parameters_so_far(typed) if matches(name)]
    built_in = [
        Entry(name, "type", snippet=_TYPE_FORMS.get(name, ""))
        for name in sorted({*TYPE_KEYWORDS, "Char"} - variables.keys())
        if matches(name)
    ]
    if typed.previous != "@" and not typed.follows_operand:
        built_in += _keywords({word: _TYPE_FORMS[word] for word in ("forall", "fix")}, typed.prefix)
    aliases = (item for name, item in _definitions(typed, types=True) if name not in variables)
    room = max(0, MOST_NAMES - len(entries) - len(built_in))
    exports = [item.module.checked(item).export for item in islice(aliases, room + 1)]
    named = [_alias(export) for export in exports if isinstance(export, TypeExport)]
    return entries + named[:room] + built_in + named[room:]


def _parameters_so_far(typed: Typed) -> list[str]:
    """Until its `=` is written, `f A (x : T)` reads as a call of an unknown `f` with an unknown `A`."""
    found = typed.item.module.checked(typed.item).problems_of(UnknownName) if typed.item.is_expression else []
    unknown = [each.name for each in found if each.span.end < typed.word.start]
    return [name for name in dict.fromkeys(unknown) if is_type_name(name)]


def _alias(export: TypeExport) -> Entry:
    slots = [f"${{{number}:{name}}}" for number, name in enumerate((*export.sorts, *export.params), 1)]
    sorts = len(export.sorts)
    snippet = "".join(
        [export.name, *(f"<{slot}>" for slot in slots[:sorts]), *(f" {slot}" for slot in slots[sorts:])]
    )
    return Entry(
        export.name, "type", show_type(export.written, _DETAIL), "", snippet if slots else "", export.site
    )
