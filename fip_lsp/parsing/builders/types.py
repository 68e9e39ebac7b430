"""Builds the nodes of types."""

from typing import Any

from fip_lsp.parsing import tree
from fip_lsp.parsing.tree import FieldType, Sort, Token, TypeNode, TypeParam


def binary_type(left: TypeNode, operator: Token, right: TypeNode) -> TypeNode:
    spelling: Any = operator.kind
    return tree.BinaryType(left.start, right.end, spelling, left, right)


def named_type(name: Token, sorts: list[Sort] | None, arguments: list[TypeNode] | None = None) -> TypeNode:
    last = arguments[-1] if arguments else sorts[-1] if sorts else name
    return tree.NamedType(name.start, last.end, name, sorts or [], arguments or [])


def ref_type(keyword: Token, element: TypeNode) -> TypeNode:
    return tree.RefType(keyword.start, element.end, element)


def forall_type(keyword: Token, params: list[TypeParam], _: Token, body: TypeNode) -> TypeNode:
    return tree.ForallType(keyword.start, body.end, params, body)


def fix_type(keyword: Token, name: Token, _: Token, body: TypeNode) -> TypeNode:
    return tree.FixType(keyword.start, body.end, name, body)


def builtin_type(token: Token) -> TypeNode:
    return tree.BuiltinType(token.start, token.end, "Top" if token.kind == "⊤" else token.kind)


def unit_type(opener: Token, closer: Token) -> TypeNode:
    return tree.BuiltinType(opener.start, closer.end, "()")


def trait_type(keyword: Token, sort: Sort) -> TypeNode:
    return tree.TraitType(keyword.start, sort.end, sort)


def paren_type(opener: Token, inner: TypeNode, closer: Token) -> TypeNode:
    return tree.ParenType(opener.start, closer.end, inner)


def array_type(opener: Token, element: TypeNode, closer: Token) -> TypeNode:
    return tree.ArrayType(opener.start, closer.end, element)


def record_type(opener: Token, fields: list[FieldType] | None, closer: Token) -> TypeNode:
    return tree.RecordType(opener.start, closer.end, fields or [])


def terminated_record_type(opener: Token, fields: list[FieldType], _: Token, closer: Token) -> TypeNode:
    return record_type(opener, fields, closer)


def missing_type(token: Token) -> TypeNode:
    return tree.MissingType(token.start, token.end)


def sort(opener: Token, input: TypeNode | None, _: Token | None, output: TypeNode, closer: Token) -> Sort:
    return Sort(opener.start, closer.end, input, output)


def field_type(label: Token, mark: Token | None, _: Token, type: TypeNode) -> FieldType:
    return FieldType(label.start, type.end, label, mark is not None, type)
