"""Classifies the tokens of an item for colouring. The kinds are all standard ones of the protocol."""

import re
from typing import Literal, NamedTuple

from fip_lsp.analysis.module import Item
from fip_lsp.calculus.types import Arrow, Forall, Type, unalias
from fip_lsp.checking.facts import Checked, Declaration
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import KEYWORDS, TYPE_KEYWORDS, is_capitalised
from fip_lsp.parsing.walk import walk
from fip_lsp.text.spans import Span

Kind = Literal[
    "namespace",
    "type",
    "class",
    "typeParameter",
    "parameter",
    "variable",
    "property",
    "enumMember",
    "function",
    "method",
    "keyword",
    "comment",
    "string",
    "number",
    "operator",
]

_LEXICAL: dict[str, Kind] = {
    **dict.fromkeys(KEYWORDS, "keyword"),
    **dict.fromkeys(TYPE_KEYWORDS, "type"),
    **dict.fromkeys(("INTEGER", "FLOAT"), "number"),
    **dict.fromkeys(("STRING", "CHARACTER", "TEXT"), "string"),
    "COMMENT": "comment",
}
_LINE = re.compile(r"[^\r\n]+")


class SemanticToken(NamedTuple):
    """A range to colour, and whether it declares a name."""

    span: Span  # Relative to the item, and within one line.
    kind: Kind
    declares: bool = False


def semantic_tokens(item: Item) -> list[SemanticToken]:
    """The item's tokens, in order and without overlaps. They depend on its text and its `Checked` alone."""
    text, root = item.parsed.text, item.parsed.node
    written = (*item.parsed.tokens, *item.parsed.comments)
    found = [SemanticToken(token.span, _LEXICAL[token.kind]) for token in written if token.kind in _LEXICAL]
    checked = item.module.checked(item)
    declaring = {declaration.name: declaration for declaration in checked.declarations.values()}
    for node in walk(root) if root else ():
        for token, kind in _kinds(checked, node, declaring):
            found.append(SemanticToken(token.span, kind, token in declaring))
    tokens: list[SemanticToken] = []
    done = 0
    for span, kind, declares in sorted(found, key=lambda token: token.span.start):
        if span.start >= done:
            done = span.end
            tokens += [
                SemanticToken(Span(*line.span()), kind, declares) for line in _LINE.finditer(text, *span)
            ]
    return tokens


def _kinds(
    checked: Checked, node: tree.Node, declaring: dict[tree.Token, Declaration]
) -> list[tuple[tree.Token, Kind]]:
    """The tokens that `node` gives a meaning to."""
    match node:
        case tree.Token():
            declaration = declaring.get(node)
            return [(node, _declared_kind(declaration, declaration.type))] if declaration else []
        case tree.Variable() | tree.Constructor():
            return [(node.name, _use_kind(checked, node))]
        case tree.Project():
            fact = checked.facts.get(node)
            return [(node.label, _label_kind(node.label, fact.type if fact else None))]
        case tree.Binary() | tree.Prefix():
            return [(node.operator, "operator")]  # `toString` and `ref` are keywords already.
        case tree.NamedType():
            local = _local_declaration(checked, node.name)
            return [(node.name, _declared_kind(local, None) if local else "type")]
        case tree.Merge():
            return [(operator, "operator") for operator in node.operators]
        case tree.MethodPattern():
            method: tuple[tree.Token, Kind] = node.method, "method"
            return [method, (node.constructor, "enumMember")] if node.constructor else [method]
        case tree.Rename():
            return [(node.old, _label_kind(node.old, None)), (node.new, _label_kind(node.new, None))]
        case tree.Remove() | tree.Field() if node.label not in declaring:
            return [(node.label, _label_kind(node.label, None))]
        case tree.Import():
            return [(node.name, "namespace")]
    return []


def _local_declaration(checked: Checked, name: tree.Token) -> Declaration | None:
    sites = checked.references.get(name)
    return checked.declarations.get(sites[0]) if sites else None


def _use_kind(checked: Checked, node: tree.Variable | tree.Constructor) -> Kind:
    fact, name = checked.facts.get(node), node.name
    a = fact.type if fact else None
    if is_capitalised(name.text):
        return "enumMember"
    if local := _local_declaration(checked, name):
        return _declared_kind(local, a)
    export, sites = checked.uses.get(name.text), checked.references.get(name)
    opened = sites and not (export and export.site in sites)
    return _label_kind(name, a) if opened else _term_kind(a)


def _declared_kind(declaration: Declaration, a: Type | None) -> Kind:
    match declaration.kind:
        case "alias":
            return "type"
        case "type variable" | "sort":
            return "typeParameter"
        case "parameter" | "self":
            return "parameter"
        case "label" if isinstance(declaration.node, tree.NamedParam):
            return "parameter"
        case "label":
            return _label_kind(declaration.name, a)
    return _term_kind(a)


def _label_kind(label: tree.Token, a: Type | None) -> Kind:
    if is_capitalised(label.text):
        return "enumMember"
    return "method" if _term_kind(a) == "function" else "property"


def _term_kind(a: Type | None) -> Kind:
    """The kind of a term of type `a`. A trait, with or without type parameters, is a class."""
    polymorphic = False
    while a and isinstance(a := unalias(a), Forall):
        a, polymorphic = a.body, True
    if isinstance(a, Arrow):
        return "class" if a.trait else "function"
    return "function" if polymorphic else "variable"
