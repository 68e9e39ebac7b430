"""Builds the nodes of items, parameters and fields."""

from fip_lsp.parsing import tree
from fip_lsp.parsing.tree import Expr, NamedParam, Node, Param, TermParam, Token, TypeNode

Mark = Token | None  # A keyword or a punctuation mark that may be left out.
Header = list[Param] | None  # The parameters of a definition or a field.
Names = list[Token] | None


def definition(name: Token, params: Header, _: Mark, result: TypeNode | None, _is: Token, body: Expr) -> Node:
    return tree.Definition(name.start, body.end, name, params or [], result, body)


def alias(keyword: Token, name: Token, sorts: Names, params: Names, _: Token, body: TypeNode) -> Node:
    return tree.TypeDefinition(keyword.start, body.end, False, name, sorts or [], params or [], None, body)


def interface(
    keyword: Token, name: Token, sorts: Names, params: Names, _: Mark, parent: TypeNode | None, body: TypeNode
) -> Node:
    return tree.TypeDefinition(keyword.start, body.end, True, name, sorts or [], params or [], parent, body)


def import_(keyword: Token, name: Token) -> Node:
    return tree.Import(keyword.start, name.end, name)


def type_param(name: Token, _: Mark = None, constraint: TypeNode | None = None) -> Param:
    return tree.TypeParam(name.start, (constraint or name).end, name, constraint)


def paren_type_param(opener: Token, name: Token, _: Token, constraint: TypeNode, closer: Token) -> Param:
    return tree.TypeParam(opener.start, closer.end, name, constraint)


def term_param(name: Token, _: Mark = None, type: TypeNode | None = None) -> Param:
    return TermParam(name.start, (type or name).end, name, type)


def bracketed_param(opener: Token, name: Token, _: Mark, type: TypeNode | None, closer: Token) -> Param:
    return TermParam(opener.start, closer.end, name, type)


def named_params(opener: Token, params: list[NamedParam], _: Mark, closer: Token) -> Param:
    return tree.NamedParams(opener.start, closer.end, params, None)


def wildcard_params(
    opener: Token, params: list[NamedParam] | None, _: Mark, wildcard: Token, _end: Mark, closer: Token
) -> Param:
    return tree.NamedParams(opener.start, closer.end, params or [], wildcard)


def required_param(name: Token, _: Token, type: TypeNode) -> NamedParam:
    return NamedParam(name.start, type.end, name, type, None)


def optional_param(name: Token, _: Token, default: Expr) -> NamedParam:
    return NamedParam(name.start, default.end, name, None, default)


def field(
    override: Mark, label: Token, params: Header, _: Mark, result: TypeNode | None, _is: Token, body: Expr
) -> Node:
    return tree.Field((override or label).start, body.end, override, label, params or [], result, body)


def updated_field(label: Token, equals: Token, body: Expr) -> Node:
    return field(None, label, None, None, None, equals, body)


def method_pattern(
    override: Mark,
    self: TermParam | None,
    _at: Mark,
    opener: Token,
    constructor: Token,
    params: Header,
    _closer: Token,
    _dot: Token,
    method: Token,
    method_params: Header,
    _: Mark,
    result: TypeNode | None,
    _is: Token,
    body: Expr,
) -> Node:
    start = (override or self or opener).start
    return tree.MethodPattern(
        start, body.end, override, self, constructor, params or [], method, method_params or [], result, body
    )


def default_pattern(
    override: Mark,
    subject: Node,
    _dot: Token,
    method: Token,
    params: Header,
    _: Mark,
    result: TypeNode | None,
    _is: Token,
    body: Expr,
) -> Node:
    self = subject if isinstance(subject, TermParam) else None
    start = (override or subject).start
    return tree.MethodPattern(start, body.end, override, self, None, [], method, params or [], result, body)
