"""Compares printed values by meaning, for `--> value` comments."""

import math

from fip_lsp.parsing import tree
from fip_lsp.parsing.values import parse_value

_Numbering = dict[tuple[object, ...], int]
"""A number for each distinct ordinary part of a value, so that deep parts compare without recursion."""


class _NotAValue(Exception):
    """The text is no expression, or one that no value is printed as."""


def same_value(a: str, b: str) -> bool:
    """Whether two texts are one value, whatever their order, nesting and spelling. Others compare as text."""
    if a.strip() == b.strip():
        return True
    numbers: _Numbering = {}
    try:
        return _parts(parse_value(a), numbers) == _parts(parse_value(b), numbers)
    except (_NotAValue, RecursionError):
        return False


def _parts(node: tree.Node | None, numbers: _Numbering) -> set[int]:
    """The numbers of a value's ordinary parts. A top-like value has none."""
    described: list[tuple[object, ...]]
    match node:
        case tree.Paren():
            return _parts(node.inner, numbers)
        case tree.Merge() if all(operator.kind in (",", ",,") for operator in node.operators):
            return {part for operand in node.operands for part in _parts(operand, numbers)}
        case tree.Record():
            return {part for field in node.fields for part in _parts(field, numbers)}
        case tree.Field(override=None, params=[], result=None):
            described = [("{}", node.label.text, part) for part in _parts(node.body, numbers)]
        case tree.Array():
            described = [("[]", *[frozenset(_parts(element, numbers)) for element in node.elements])]
        case tree.Fold(keyword=tree.Token(text="fold")):  # A type has many spellings, so it doesn't count.
            described = [("fold", frozenset(_parts(node.operand, numbers)))]
        case tree.Prefix(operator=tree.Token(kind="-")):
            kind, value = _constant(node.operand)
            if kind not in ("Int", "Double") or not isinstance(value, int | float):
                raise _NotAValue
            described = [(kind, -value)]
        case _:
            described = [_constant(node)]
    return {numbers.setdefault(part, len(numbers)) for part in described}


def _constant(node: tree.Node | None) -> tuple[str, object]:
    """The kind and the value of a literal, or of a word that is printed in place of one."""
    match node:
        case tree.Literal():
            return node.type, node.value
        case tree.Constructor(name=tree.Token(text="Infinity")):
            return "Double", math.inf
        case tree.Constructor(name=tree.Token(text="NaN")):
            return "NaN", None
        case tree.Undefined():
            return "undefined", None
        case tree.Variable() if node.name.text.startswith("<"):
            return node.name.text, None
    raise _NotAValue
