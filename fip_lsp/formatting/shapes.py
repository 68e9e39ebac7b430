"""Takes nodes apart in the ways that the layout needs: into operands, parts, and a first line."""

from collections.abc import Callable, Sequence

from fip_lsp.formatting.code import Code
from fip_lsp.formatting.lines import WIDTH
from fip_lsp.parsing import tree
from fip_lsp.parsing.tree import Node
from fip_lsp.parsing.vocabulary import PRECEDENCE
from fip_lsp.parsing.walk import children
from fip_lsp.text.lines import LINE_END

LISTS = (tree.Record, tree.RecordType, tree.Array, tree.NamedParams, tree.Update)
"""The forms that have parts between brackets, with `;` between them."""
CHAINS = (tree.Binary, tree.Merge, tree.BinaryType)


def parts_of_list(node: Node) -> Sequence[Node]:
    return node.fields if isinstance(node, tree.Record | tree.RecordType | tree.Update) else children(node)


def is_bracketed_list(node: Node) -> bool:
    """Whether a node is a list, or ends with one and a `)`, as `(x : { … })` and `(trait => { … })` do."""
    if isinstance(node, tree.Paren) and isinstance(node.inner, tree.Trait):
        node = node.inner.body
    return isinstance(node.type if isinstance(node, tree.TermParam) else node, LISTS)


def is_number(node: Node) -> bool:
    """Whether a node is a number or a character, written as a literal."""
    if isinstance(node, tree.Prefix) and node.operator.kind == "-":
        node = node.operand
    return isinstance(node, tree.Literal) and node.type in ("Int", "Double", "Char")


def operands(node: tree.Binary | tree.Merge | tree.BinaryType) -> Sequence[Node]:
    """The operands of a whole chain of operators with the same precedence."""
    if isinstance(node, tree.Merge):
        return node.operands
    found: list[Node] = []
    rest: Node = node
    if node.operator == "->":
        while isinstance(rest, tree.BinaryType) and rest.operator == "->":
            found.append(rest.left)
            rest = rest.right
        return [*found, rest]
    while isinstance(rest, tree.Binary | tree.BinaryType) and _level(rest) == _level(node):
        found.append(rest.right)
        rest = rest.left
    return [rest, *reversed(found)]


def _level(node: tree.Binary | tree.BinaryType) -> int | str:
    return PRECEDENCE[node.operator.kind] if isinstance(node, tree.Binary) else node.operator


def first_break(node: Node, code: Code, is_too_wide: Callable[[Node], bool]) -> int | None:
    """The index of the token that starts a node's second line if it hangs, or None if it can't hang.

    It can if it comes down to a list, a function, a trait, or a document of several lines.
    """
    for _ in range(WIDTH):  # Anything deeper is off the line.
        match node:
            case tree.Update():
                return code.end(node.record) + 1
            case tree.Record() | tree.RecordType() | tree.Array() | tree.NamedParams():
                inside = code.first(node) + 1
                has_comments = inside in code.gaps and code.gaps[inside].has_comment_lines
                return inside if has_comments or inside + 1 < code.end(node) else None
            case tree.Document():
                return code.end(node) if LINE_END.search(code.texts[code.first(node)]) else None
            case tree.Lambda() | tree.Trait() | tree.ForallType() | tree.Fix() | tree.FixType():
                if not isinstance(node.body, LISTS):
                    return code.first(node.body)
                node = node.body
            case tree.Binary() | tree.Merge() | tree.BinaryType():
                first, *_, last = operands(node)
                node = first if is_bracketed_list(first) and is_too_wide(first) else last
                if not is_too_wide(node):
                    return None
            case tree.Apply() | tree.NamedType() if node.arguments:
                node = node.arguments[-1]
                if not (is_too_wide(node) or is_block(node)):
                    return None
            case tree.Paren() | tree.ParenType() | tree.Annotation():
                node = node.inner
            case tree.Open():
                node = node.body
            case tree.New():
                node = node.trait
            case tree.Fold() | tree.Prefix():
                node = node.operand
            case tree.Project():
                node = node.record
            case tree.ArrayType() | tree.RefType():
                node = node.element
            case tree.TypeArgument() | tree.TermParam() if node.type:
                node = node.type
            case tree.TraitType() if node.sort.input is None:
                node = node.sort.output
            case _:
                return None
    return None


def is_block(argument: Node) -> bool:
    """Whether a last argument hangs even if it would fit on a line of its own: a list, or a continuation.

    It is asked only about arguments that are narrower than a line, so it takes bounded time.
    """
    if isinstance(argument, LISTS):
        return True
    while isinstance(argument, tree.Paren):
        if not isinstance(argument.inner, tree.Apply):
            return isinstance(argument.inner, tree.Lambda)
        argument = argument.inner.arguments[-1]
    return False
