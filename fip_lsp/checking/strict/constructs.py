"""Finds the constructs of an item that the calculus lacks."""

from fip_lsp.calculus.types import TOP, UNIT, Type
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import children

_OF_THE_CALCULUS = {
    *(tree.Token, tree.Missing, tree.MissingType, tree.Hole),
    *(tree.BuiltinType, tree.NamedType, tree.ParenType, tree.RecordType, tree.ForallType, tree.TypeParam),
    *(tree.Literal, tree.Variable, tree.Paren, tree.Annotation, tree.Fix, tree.Lambda, tree.Merge),
    *(tree.Apply, tree.TypeArgument, tree.Project),
}


def foreign_constructs(item: tree.Node) -> list[tree.Node]:
    """List the outermost nodes of `item` that are not Fi+, in the order of the text."""
    found, pending = [], [(item, item)]
    while pending:
        node, parent = pending.pop()
        if _is_fi_plus(node, parent):
            pending += [(child, node) for child in reversed(children(node))]
        else:
            found.append(node)
    return found


def _is_fi_plus(node: tree.Node, parent: tree.Node) -> bool:
    match node:
        case tree.Token() if isinstance(parent, tree.Merge):
            return node.text in (",", ",,")
        case tree.TypeParam() if isinstance(parent, tree.Lambda):
            return node.constraint is None
        case tree.TermParam():
            return node.type is not None
        case tree.BinaryType():
            return node.operator in ("&", "->")
        case tree.FieldType():
            return not node.optional
        case tree.Record():
            return len(node.fields) <= 1
        case tree.Field():
            return not (node.override or node.params)
        case tree.Prefix():
            return is_negative_number(node)
        case tree.Definition():
            return not node.params
        case tree.TypeDefinition():
            return not (node.interface or node.sorts)
    return type(node) in _OF_THE_CALCULUS


def is_negative_number(e: tree.Prefix) -> bool:
    """Whether `e` is a literal such as `-1`, which the grammar reads as an operation."""
    is_number = isinstance(e.operand, tree.Literal) and e.operand.type in ("Int", "Double")
    return e.operator.text == "-" and is_number


def as_type(argument: tree.Expr) -> Type | None:
    """The type that `⊤`, `{}` or `()` stands for, as each is a type as well as a term."""
    argument = tree.without_parentheses(argument)
    if isinstance(argument, tree.Record) and not argument.fields:
        return TOP
    return UNIT if isinstance(argument, tree.Literal) and argument.type == "()" else None
