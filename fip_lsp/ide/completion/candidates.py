"""Completion: lists the names, labels, types, keywords and files that can stand at the cursor."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from fip_lsp.analysis.module import Item, Module
from fip_lsp.calculus.shapes import conjuncts, distribute
from fip_lsp.calculus.types import BOOL, UNKNOWN, Arrow, Forall, Record, Type, intersect
from fip_lsp.checking.facts import Export, TermExport, TypeExport
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.scope import Binding, Scope
from fip_lsp.ide.completion.context import CompletionContext, completion_context, item_typed_in
from fip_lsp.ide.completion.entries import MAX_DETAIL, CompletionEntry, Completions, Kind, matcher
from fip_lsp.ide.completion.members import complete_member
from fip_lsp.ide.completion.paths import complete_path, path_entries
from fip_lsp.ide.completion.positions import (
    FilePosition,
    LabelPosition,
    MemberPosition,
    TermPosition,
    TypePosition,
    position_of,
)
from fip_lsp.ide.completion.relevance import FITS, OTHER, Relevance, stages
from fip_lsp.ide.completion.unopened import unopened_names
from fip_lsp.ide.name_index import NameIndex
from fip_lsp.messages.edits import source_of
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import KEYWORDS, TYPE_KEYWORDS, is_capitalised
from fip_lsp.printing.types import show_type
from fip_lsp.text.spans import Site, Span
from fip_lsp.text.tasks import Task

MAX_NAMES = 100
_MAX_RANKED = 200  # Of the top-level names. One that is further off is offered only if it has the very type.

# The keywords, each with its snippet. The parser says which of them may stand at the cursor.
_CONTINUATIONS = dict.fromkeys(("then", "else", "in", "case", "as", "implements", "inherits", "extends"), "")
_CONSTANTS = dict.fromkeys(("true", "false", "undefined"), "")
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
_NOT_FI_PLUS = KEYWORDS - (TYPE_KEYWORDS - {"Trait", "Ref"}) - {"true", "false", "fix", "forall", "type"}
_CONSTANT_TYPES = {"true": BOOL, "false": BOOL}


class _Name(NamedTuple):
    """A term or a label that may be offered."""

    text: str
    type: Type
    site: Site | None


def completing(module: Module, offset: int, index: NameIndex | None = None) -> Task[Completions]:
    """List what can stand at `offset`, the best first. With an `index`, that includes unopened names."""
    if not module.items:
        keywords = {**_FORMS, **_ITEMS}.items()
        return Completions(
            Span(offset, offset), [CompletionEntry(word, "keyword", snippet=each) for word, each in keywords]
        )
    item = item_typed_in(module, offset)
    if path := complete_path(item, offset - item.start):
        return path._replace(span=path.span.shift(item.start))
    context = yield from completion_context(module, offset)
    if context is None:
        return Completions(Span(offset, offset), [])
    found = yield from _completions(context, None if module.is_strict else index)  # It can open nothing.
    if module.is_strict:
        found = found._replace(entries=[entry for entry in found.entries if entry.label not in _NOT_FI_PLUS])
    return found._replace(span=found.span.shift(context.item.start))


def _completions(context: CompletionContext, index: NameIndex | None) -> Task[Completions]:
    word, entries = context.word, []
    match position := position_of(context):
        case MemberPosition():
            members = complete_member(context, position)
            if members.entries:
                return members
            return Completions(word, (yield from _updatable(context, position)))
        case LabelPosition():
            return Completions(word, _labels(position, context.prefix))
        case FilePosition():
            files = path_entries(context.item, "", context.prefix)
            if files or not context.prefix:
                return Completions(word, files, incomplete=True)
            entries = yield from _terms(context, TermPosition(Scope()))  # It will be `open e in`.
        case TermPosition():
            entries = yield from _terms(context, position)
        case TypePosition():
            entries = _likely_types(context, position)
            first = {entry.label for entry in entries}
            entries += [
                each for each in (yield from _types(context, position.scope)) if each.label not in first
            ]
    # Enter accepts the first entry, so a keyword that is typed in full must not give way to a longer name.
    entries = sorted(
        _keywords(context, _CONTINUATIONS) + entries, key=lambda entry: entry.label != context.prefix
    )
    is_complete = len(entries) <= MAX_NAMES
    if (
        index
        and is_complete
        and isinstance(position, TermPosition | TypePosition)
        and context.previous != "$"
    ):
        in_scope = {entry.label for entry in entries}
        more, is_complete = yield from unopened_names(
            context, index, in_scope, types=isinstance(position, TypePosition)
        )
        entries += more
    return Completions(word, entries[:MAX_NAMES], not is_complete or len(entries) > MAX_NAMES)


def _keywords(context: CompletionContext, snippets: dict[str, str]) -> list[CompletionEntry]:
    """Those of the keywords that match the prefix and that the grammar allows at the cursor."""
    matches = matcher(context.prefix)
    return [
        CompletionEntry(word, "keyword", snippet=snippet)
        for word, snippet in snippets.items()
        if matches(word) and context.marked.accepts(word)
    ]


def _updatable(context: CompletionContext, position: MemberPosition) -> Task[list[CompletionEntry]]:
    """The records in scope, since `{ r with` reads as a record with a field `r` until `with` is written."""
    fact = context.checked.facts.get(position.path[-1])
    in_trait = any(isinstance(node, tree.Trait) for node in position.path[-2:])
    following = next(
        (token.kind for token in context.item.parsed.tokens if token.start >= context.word.end), ""
    )
    if not (fact and context.prefix and context.previous == "{") or in_trait or following in ("=", "("):
        return []
    names = yield from _in_scope(context, fact.scope, None)
    records = [name for name in names if _fields(name.type)]
    return [_entry(name, OTHER) for name in records[:MAX_NAMES]]


def _labels(position: LabelPosition, prefix: str) -> list[CompletionEntry]:
    matches, relevance = matcher(prefix), Relevance(position.expected)
    names = [name for name in _fields(position.subject) if matches(name.text)]
    ranked = sorted([(relevance.rank(name.type), name) for name in names], key=lambda pair: pair[0])
    return [_entry(name, rank, "method", "field") for rank, name in ranked]


def _fields(a: Type) -> list[_Name]:
    return [
        _Name(label, intersect([record.field for record in records]), records[0].site)
        for label, records in labels_of(a).items()
        if label
    ]


def _entry(name: _Name, rank: int, function: Kind = "function", value: Kind = "variable") -> CompletionEntry:
    head = distribute(name.type)
    takes_arguments = isinstance(head, Forall) or (isinstance(head, Arrow) and not head.trait)
    kind = "constructor" if is_capitalised(name.text) else function if takes_arguments else value
    return CompletionEntry(
        name.text, kind, show_type(name.type, MAX_DETAIL, brief=True), site=name.site, fits=rank == FITS
    )


def _definitions(context: CompletionContext, *, types: bool) -> Iterator[tuple[str, Item]]:
    """The top-level names that match the prefix: those that start with it first, and the nearest first."""
    module, prefix, index = context.item.module, context.prefix, context.items_above
    user = module.items[index] if index < len(module.items) else None
    names = list(module.definitions)  # In the order of their first definitions.
    del names[bisect_left(names, index, key=lambda name: module.definitions[name][0].introduced_by.index) :]
    names.reverse()
    if prefix:
        names = list(filter(matcher(prefix), names))
        names.sort(key=lambda name: (name != prefix, not name.startswith(prefix)))
    for name in names:
        if is_capitalised(name) == types and (item := module.resolve(name, user)):
            yield name, item


def _exports(items: Iterable[Item]) -> Task[list[Export | None]]:
    """The exports of `items`, with a pause wherever one has to be checked."""
    exports = []
    for item in items:
        if item.stale:
            yield from item.module.checking(item)
        exports.append(item.module.checked(item).export)
    return exports


def _in_scope(context: CompletionContext, scope: Scope, expected: Type | None) -> Task[list[_Name]]:
    """The terms that match the prefix, the nearest first."""
    matches, local = matcher(context.prefix), scope.terms()
    names = [
        _Name(name, binding.type, binding.sites[0] if binding.sites else None)
        for name, binding in local.items()
        if matches(name)
    ]
    if context.prefix and context.previous not in ("COMMAND", "$"):
        names += [name for name in _through_self(context, local) if matches(name.text.partition(".")[2])]
    definitions = (item for name, item in _definitions(context, types=False) if name not in local)
    near = list(islice(definitions, _MAX_RANKED))
    far = (item for item in (definitions if expected else ()) if _has_type(item, expected))
    exports = yield from _exports([*near, *islice(far, MAX_NAMES)])
    return names + [
        _Name(each.name, each.type, each.site) for each in exports if isinstance(each, TermExport)
    ]


def _through_self(context: CompletionContext, local: dict[str, Binding]) -> Iterator[_Name]:
    """The labels of a self that is not opened, each as `self.l`."""
    for self in context.checked.declarations.values():
        binding = local.get(self.name.text) if self.kind == "self" else None
        if binding and binding.sites == (self.site,):
            for label, a, site in _fields(self.type):
                if label not in local:
                    yield _Name(f"{binding.name}.{label}", a, site)


def _terms(context: CompletionContext, position: TermPosition) -> Task[list[CompletionEntry]]:
    """The names and keywords that start an expression. One too many shows that the list is cut."""
    command, plain = context.previous == "COMMAND", context.previous == "$"
    element = _document_type(position.scope) if command else None
    relevance = Relevance(element or position.expected)
    ranked: list[tuple[tuple[bool, int, bool], _Name]] = []
    for name in (yield from _in_scope(context, position.scope, relevance.expected)):
        upper = is_capitalised(name.text)
        if upper or not plain:
            rank = relevance.rank(name.type, constructs=upper and not plain)
            ranked.append(
                ((name.text != context.prefix, rank, not name.text.startswith(context.prefix)), name)
            )
    ranked.sort(key=lambda pair: pair[0])
    best = [(rank, name) for (_, rank, _), name in ranked[: MAX_NAMES + 1]]
    if command:
        return [_entry(name, rank)._replace(snippet=_command_snippet(name, element)) for rank, name in best]
    entries = [(rank, _entry(name, rank)) for rank, name in best]
    words = _keywords(context, {**_CONSTANTS, **_FORMS, **({} if context.previous else _ITEMS)})
    crowded = len(entries) + len(words) > MAX_NAMES
    at = MAX_NAMES - len(words) if crowded else len(entries)  # Keywords are never cut.
    suitable = {word for word, a in _CONSTANT_TYPES.items() if relevance.rank(a) == FITS}
    entries[at:at] = [(FITS if word.label in suitable else OTHER, word) for word in words]
    entries[:MAX_NAMES] = sorted(entries[:MAX_NAMES], key=lambda pair: pair[0])
    return [entry for _, entry in entries]


def _has_type(item: Item, a: Type | None) -> bool:
    """Whether `item` is known to have that very type, which costs no check and no comparison."""
    return bool(a and item.result and not item.stale and item.result.type.bare is a.bare)


def _document_type(scope: Scope) -> Type | None:
    """The type of a piece of a document, which is what the `Str` in scope makes."""
    text = scope.term("Str")
    return text and stages(text.type, constructs=True)[-1]


def _command_snippet(name: _Name, element: Type | None) -> str:
    """A command's snippet, such as `Href($1)[$2]`: documents go in square brackets, records in braces."""
    snippet = name.text
    for number, stage in enumerate(stages(name.type, constructs=False)[:-1], 1):
        arrow = distribute(stage)
        assert isinstance(arrow, Arrow)
        if Relevance(arrow.param).rank(element or UNKNOWN) == FITS:
            opener, closer = "[]"
        else:
            opener, closer = "{}" if all(type(part) is Record for part in conjuncts(arrow.param)) else "()"
        snippet += f"{opener}${number}{closer}"
    return snippet if snippet != name.text else ""


def _likely_types(context: CompletionContext, position: TypePosition) -> list[CompletionEntry]:
    """The types that the position asks for, which match the prefix."""
    matches = matcher(context.prefix)
    written = dict.fromkeys(filter(None, map(source_of, position.likely[:MAX_NAMES])))
    return [CompletionEntry(text, "type", "not yet covered", fits=True) for text in written if matches(text)]


def _types(context: CompletionContext, scope: Scope) -> Task[list[CompletionEntry]]:
    """The names and keywords that start a type. One too many shows that the list is cut."""
    matches, variables = matcher(context.prefix), scope.type_variables()
    entries = [
        CompletionEntry(name, "type variable", site=var.site)
        for name, var in variables.items()
        if matches(name)
    ]
    built_in = [
        CompletionEntry(name, "type", snippet=_TYPE_FORMS.get(name, ""))
        for name in sorted({*TYPE_KEYWORDS, "Char"} - variables.keys())
        if matches(name) and (name not in TYPE_KEYWORDS or context.marked.accepts(name))
    ]
    built_in += _keywords(context, {word: _TYPE_FORMS[word] for word in ("forall", "fix")})
    aliases = (item for name, item in _definitions(context, types=True) if name not in variables)
    room = max(0, MAX_NAMES - len(entries) - len(built_in))
    exports = yield from _exports(islice(aliases, room + 1))
    named = [_alias(export) for export in exports if isinstance(export, TypeExport)]
    return entries + named[:room] + built_in + named[room:]


def _alias(export: TypeExport) -> CompletionEntry:
    """The entry for an alias. Its snippet has a place for each sort and parameter."""
    slots = [f"${{{number}:{name}}}" for number, name in enumerate((*export.sorts, *export.params), 1)]
    sorts = len(export.sorts)
    snippet = "".join(
        [export.name, *(f"<{slot}>" for slot in slots[:sorts]), *(f" {slot}" for slot in slots[sorts:])]
    )
    return CompletionEntry(
        export.name,
        "type",
        show_type(export.written, MAX_DETAIL),
        "",
        snippet if slots else "",
        export.site,
    )
