"""Lists the symbols of an item for the outline, and searches them across files. Neither needs the checker."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from fip_lsp.analysis.module import Module
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import Task

Kind = Literal["function", "value", "trait", "type", "constructor", "method", "field"]

_MAX_NESTING = 16  # Editors' JSON readers give up on very deep trees.
_MAX_MATCHES = 500


class DocumentSymbol(NamedTuple):
    """An entry of the outline. Its spans are relative to its item."""

    name: str
    kind: Kind
    span: Span
    name_span: Span
    children: list["DocumentSymbol"]


class Match(NamedTuple):
    """A symbol that a search has found."""

    file: str
    start: int  # Of its item, in the file.
    symbol: DocumentSymbol
    container: str  # The name of the symbol that it is a member of, if any.


def item_symbols(parsed: tree.ParsedItem) -> list[DocumentSymbol]:
    """An item's definitions and types, with the members of their records, traits and interfaces below."""
    return _symbols([parsed.node], 0) if parsed.node else []


def flattened(symbols: list[DocumentSymbol], container: str = "") -> Iterator[tuple[DocumentSymbol, str]]:
    """Each of `symbols` followed by all that is below it, with the names of their containers."""
    for symbol in symbols:
        yield symbol, container
        yield from flattened(symbol.children, symbol.name)


def workspace_symbols(modules: Iterable[Module], query: str) -> Task[list[Match]]:
    """Find the symbols that have the letters of `query` in order, the closest first."""
    query, matches = "".join(query.casefold().split()), []
    for module in modules:
        for item in module.items:
            matches += [
                Match(module.file, item.start, symbol, container)
                for symbol, container in flattened(item_symbols(item.parsed))
                if _has_in_order(symbol.name.casefold(), query)
            ]
            yield

    def rank(match: Match) -> tuple[bool, ...]:
        name = match.symbol.name.casefold()
        return name != query, not name.startswith(query), query not in name, bool(match.container)

    return sorted(matches, key=rank)[:_MAX_MATCHES]


def _has_in_order(name: str, query: str) -> bool:
    letters = iter(name)
    return all(letter in letters for letter in query)


def _symbols(nodes: list[tree.Node], depth: int) -> list[DocumentSymbol]:
    symbols = []
    pending = nodes[::-1] if depth < _MAX_NESTING else []
    while pending:
        node = pending.pop()
        if named := _named(node):
            name, kind, name_span, inside = named
            if name:
                # A `let` ends with its value: the body is what follows it.
                span = Span(node.start, node.value.end) if isinstance(node, tree.Let) else node.span
                below = _symbols(inside, depth + 1)
                symbols.append(DocumentSymbol(name, kind, span, name_span, below))
        pending += _member_sources(node)[::-1]
    return symbols


def _named(node: tree.Node) -> tuple[str, Kind, Span, list[tree.Node]] | None:
    """The name, kind and place of the symbol that `node` is, and where its members are."""
    match node:
        case tree.Definition():
            return node.name.text, _term_kind(node.params, node.body), node.name.span, [node.body]
        case tree.Let() if (kind := _term_kind(node.params, node.value)) != "value":
            return node.name.text, kind, node.name.span, [node.value]
        case tree.TypeDefinition():
            return node.name.text, "type", node.name.span, [*filter(None, [node.parent]), node.body]
        case tree.Field():
            kind = _member_kind(node.label, _term_kind(node.params, node.body) == "function")
            return node.label.text, kind, node.label.span, [node.body]
        case tree.FieldType():
            arrow = isinstance(node.type, tree.BinaryType) and node.type.operator == "->"
            kind = _member_kind(node.label, arrow or isinstance(node.type, tree.ForallType))
            return node.label.text, kind, node.label.span, [node.type]
        case tree.MethodPattern():
            name = f"{node.constructor.text if node.constructor else '_'}.{node.method.text}"
            return name, "method", node.method.span, [node.body]
    return None


def _term_kind(params: list[tree.Param], body: tree.Expr) -> Kind:
    while isinstance(body, tree.Paren | tree.Annotation):
        body = body.inner
    if isinstance(body, tree.Trait):
        return "trait"
    return "function" if params or isinstance(body, tree.Lambda) else "value"


def _member_kind(label: tree.Token, function: bool) -> Kind:
    return "constructor" if is_capitalised(label.text) else "method" if function else "field"


def _member_sources(node: tree.Node) -> list[tree.Node]:
    """The parts whose members are also those of `node`. A record that is only an argument is left out."""
    match node:
        case tree.Record() | tree.RecordType() | tree.Update():
            return [*node.fields]
        case tree.Merge():
            return [*node.operands]
        case tree.Paren() | tree.Annotation() | tree.ParenType():
            return [node.inner]
        case tree.Trait():
            return [*filter(None, [node.inherits]), node.body]
        case tree.Lambda() | tree.Let() | tree.Open() | tree.Fix() | tree.ForallType() | tree.FixType():
            return [node.body]
        case tree.New():
            return [node.trait]
        case tree.Fold():
            return [node.operand]
        case tree.BinaryType(operator="&" | "|"):
            return [node.left, node.right]
        case tree.TraitType():
            return [node.sort.output]
    return []
