"""Builds the nodes of expressions and documents."""

from typing import Any

from fip_lsp.parsing import literals, tree
from fip_lsp.parsing.builders.declarations import Header, Mark
from fip_lsp.parsing.tree import Case, Expr, Literal, Node, Param, TermParam, Token, TypeArgument, TypeNode
from fip_lsp.text.lines import LINE_END

Arguments = list[Expr | TypeArgument]


def annotation(inner: Expr, _: Token, type: TypeNode) -> Expr:
    return tree.Annotation(inner.start, type.end, inner, type)


def apply(function: Expr, arguments: Arguments) -> Expr:
    return tree.Apply(function.start, arguments[-1].end, function, arguments)


def type_argument(at: Token, type: TypeNode) -> Node:
    return TypeArgument(at.start, type.end, type)


def prefix(operator: Token, operand: Expr) -> Expr:
    return tree.Prefix(operator.start, operand.end, operator, operand)


def lambda_(keyword: Token, params: list[Param], _: Token, body: Expr) -> Expr:
    return tree.Lambda(keyword.start, body.end, params, body)


def annotated_lambda(keyword: Token, params: Header, last: Param, dot: Token, body: Expr) -> Expr:
    return lambda_(keyword, [*(params or ()), last], dot, body)


def if_(keyword: Token, condition: Expr, _then: Token, then: Expr, _else: Token, otherwise: Expr) -> Expr:
    return tree.If(keyword.start, otherwise.end, condition, then, otherwise)


def let(
    keyword: Token,
    name: Token,
    params: Header,
    _colon: Mark,
    result: TypeNode | None,
    _is: Token,
    value: Expr,
    _in: Token,
    body: Expr,
) -> Expr:
    return tree.Let(
        keyword.start, body.end, keyword.kind == "letrec", name, params or [], result, value, body
    )


def plain_name(_dollar: Token, name: Token) -> Token:
    return name


def open_(keyword: Token, record: Expr, _: Token, body: Expr) -> Expr:
    return tree.Open(keyword.start, body.end, record, body)


def trait(
    keyword: Token,
    self: TermParam | None,
    _implements: Mark,
    interface: TypeNode | None,
    _inherits: Mark,
    parent: Expr | None,
    _arrow: Token,
    body: Expr,
) -> Expr:
    return tree.Trait(keyword.start, body.end, self, interface, parent, body)


def inheriting_trait(
    keyword: Token,
    self: TermParam | None,
    inherits: Token,
    parent: Expr,
    implements: Token,
    interface: TypeNode,
    arrow: Token,
    body: Expr,
) -> Expr:
    return trait(keyword, self, implements, interface, inherits, parent, arrow, body)


def switch(keyword: Token, subject: Expr, _: Mark, name: Token | None, cases: list[Case]) -> Expr:
    return tree.Switch(keyword.start, cases[-1].end, subject, name, cases)


def case(keyword: Token, type: TypeNode, _: Token, body: Expr) -> Case:
    return Case(keyword.start, body.end, type, body)


def new(keyword: Token, operand: Expr) -> Expr:
    return tree.New(keyword.start, operand.end, operand)


def fix(keyword: Token, name: Token, _colon: Token, type: TypeNode, _dot: Token, body: Expr) -> Expr:
    return tree.Fix(keyword.start, body.end, name, type, body)


def fold(keyword: Token, _: Token, type: TypeNode, operand: Expr) -> Expr:
    return tree.Fold(keyword.start, operand.end, keyword, type, operand)


def remove(record: Expr, _: Token, label: Token) -> Expr:
    return tree.Remove(record.start, label.end, record, label)


def exclude(record: Expr, _: Token, type: TypeNode) -> Expr:
    return tree.Exclude(record.start, type.end, record, type)


def rename(record: Expr, _opener: Token, old: Token, _arrow: Token, new: Token, closer: Token) -> Expr:
    return tree.Rename(record.start, closer.end, record, old, new)


def project(record: Expr, _: Token, label: Token) -> Expr:
    return tree.Project(record.start, label.end, record, label)


def integer(token: Token) -> Expr:
    return Literal(token.start, token.end, literals.integer_value(token.text), "Int")


def double(token: Token) -> Expr:
    return Literal(token.start, token.end, float(token.text), "Double")


def string(token: Token) -> Expr:
    return Literal(token.start, token.end, literals.quoted_value(token.text), "String")


def character(token: Token) -> Expr:
    return Literal(token.start, token.end, literals.quoted_value(token.text)[:1] or " ", "Char")


def boolean(token: Token) -> Expr:
    return Literal(token.start, token.end, token.kind == "true", "Bool")


def unit(opener: Token, closer: Token) -> Expr:
    return Literal(opener.start, closer.end, None, "()")


def undefined(token: Token) -> Expr:
    return tree.Undefined(token.start, token.end)


def top(token: Token) -> Expr:
    return tree.Record(token.start, token.end, [])


def hole(token: Token) -> Expr:
    return tree.Hole(token.start, token.end, token.text[1:])


def missing(token: Token) -> Expr:
    return tree.Missing(token.start, token.end)


def variable(name: Token) -> Expr:
    return tree.Variable(name.start, name.end, name)


def constructor(name: Token) -> Expr:
    return tree.Constructor(name.start, name.end, name)


def plain_constructor(dollar: Token, name: Token) -> Expr:
    return tree.Variable(dollar.start, name.end, name)


def paren(opener: Token, inner: Expr, closer: Token) -> Expr:
    return tree.Paren(opener.start, closer.end, inner)


def array(opener: Token, elements: list[Expr] | None, closer: Token) -> Expr:
    return tree.Array(opener.start, closer.end, elements or [])


def terminated_array(opener: Token, elements: list[Expr], _: Token, closer: Token) -> Expr:
    return array(opener, elements, closer)


def record(opener: Token, fields: list[Any] | None, closer: Token) -> Expr:
    return tree.Record(opener.start, closer.end, fields or [])


def terminated_record(opener: Token, fields: list[Any], _: Token, closer: Token) -> Expr:
    return record(opener, fields, closer)


def update(opener: Token, base: Expr, _with: Token, fields: list[tree.Field], _: Mark, closer: Token) -> Expr:
    return tree.Update(opener.start, closer.end, base, fields)


def document(opener: Token, pieces: list[Any] | None, closer: Token) -> Expr:
    return tree.Document(opener.start, closer.end, pieces or [])


def text(token: Token) -> Node:
    return tree.Text(token.start, token.end, LINE_END.sub("\n", token.text))


def line_break(token: Token) -> Node:
    return tree.LineBreak(token.start, token.end)


def interpolation(opener: Token, inner: Expr, closer: Token) -> Node:
    return tree.Interpolation(opener.start, closer.end, inner)


def command(backslash: Token, name: Expr, arguments: Arguments | None) -> Node:
    call = apply(name, arguments) if arguments else name
    return tree.Command(backslash.start, call.end, call)
