"""Hover: shows what the checker found at the cursor, be it a judgement, a declaration or a type."""

from typing import NamedTuple

from fip_lsp.analysis.import_paths import relative_name
from fip_lsp.analysis.module import Item, Module
from fip_lsp.calculus.terms import only_checks
from fip_lsp.calculus.types import UNKNOWN, Alias, Record, Type, Var
from fip_lsp.checking.facts import Checked, Declaration, Fact
from fip_lsp.checking.problems import NotSubtype
from fip_lsp.ide.comments import documentation, example
from fip_lsp.ide.cursor import Cursor, cursor_at, own_type
from fip_lsp.ide.information.type_blocks import (
    alias_definition,
    in_prose,
    type_notes,
    typed,
    with_constraints,
)
from fip_lsp.ide.markup import Block, Code, Comment, Prose, quote
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.text.english import listing
from fip_lsp.text.spans import Span

_MAX_SUBJECT = 32
_MAX_COMMENTS = 3
_MAX_DEFINED_NAMES = 12  # That are listed for an `open`.
_UNKNOWN = "An error leaves the type unknown."

_TYPE_FORMS = {
    "Int": "Integers, of any size.",
    "Double": "Floating-point numbers, of 64 bits.",
    "String": "Strings of characters.",
    "Bool": "Either `true` or `false`.",
    "Char": "Single characters.",
    "()": "The unit type, whose one value is `()`.",
    "Top": "Above every type, and disjoint from every type.",
    "Bot": "Below every type. It has no values.",
    "&": "An intersection: its values have both types.",
    "|": "A union: its values have either type.",
    "\\": "A difference: what is left of the first type without the second.",
    "->": "A function type.",
    "RecordType": "A record type: the intersection of its fields.",
    "ArrayType": "An array type.",
    "RefType": "A reference type.",
    "TraitType": "A trait type. In `Trait<I => O>`, the trait needs a self of type `I` and provides `O`.",
    "ForallType": "A polymorphic type. A type argument must be disjoint from its variable's constraint.",
    "FixType": "A recursive type.",
}


class Hover(NamedTuple):
    """What to show, and the range that it is about."""

    span: Span
    blocks: list[Block]


def hover(module: Module, offset: int) -> Hover | None:
    """Describe the character at `offset`, or, if that says nothing, the one before it."""
    for probe in (offset, offset - 1):
        cursor = cursor_at(module, probe)
        if cursor and _on_code(cursor) and (found := _describe(cursor)):
            return Hover(found.span.shift(cursor.item.start), found.blocks)
    return None


def _on_code(cursor: Cursor) -> bool:
    if not cursor.path:
        return False
    if isinstance(cursor.path[-1], tree.Token | tree.Literal | tree.Text):
        return True
    parsed = cursor.item.parsed
    in_comment = any(each.start <= cursor.offset < each.end for each in parsed.comments)
    return not in_comment and not parsed.text[cursor.offset].isspace()


def _describe(cursor: Cursor) -> Hover | None:
    """Describe the innermost node that the checker knows. The span is relative to the item."""
    checked, path = cursor.checked, cursor.path
    if isinstance(path[0], tree.Import):
        return _import(cursor.item, path[0])
    if own := cursor.declared:
        return Hover(own.name.span, _declaration(cursor.item, own))
    for depth in reversed(range(len(path))):
        node, parent = path[depth], path[max(0, depth - 1)]
        if written := checked.types.get(node):
            return Hover(node.span, _written_type(cursor, node, written.type))
        if node in checked.facts:
            judged = cursor.judged(depth)
            return Hover(_judged_span(node, parent), _expression(cursor, judged, checked.facts[judged]))
        if own := next((found for found in checked.declarations.values() if found.node is node), None):
            return Hover(node.span, _declaration(cursor.item, own))
    return None


def _judged_span(node: tree.Node, parent: tree.Node) -> Span:
    """The span that a node's fact is about. For a merge's operator or a type argument, the chain so far."""
    if isinstance(parent, tree.Merge) and isinstance(node, tree.Token):
        return Span(parent.start, parent.operands[parent.operators.index(node) + 1].end)
    return Span(parent.start, node.end) if isinstance(node, tree.TypeArgument) else node.span


def _import(item: Item, node: tree.Import) -> Hover | None:
    opened = item.module.opens.get(item)
    if opened is None:
        return None
    names = list(dict.fromkeys([other.name for other in opened.items if other.name]))
    defines = f" It defines {listing(names, _MAX_DEFINED_NAMES)}." if names else ""
    file = quote(relative_name(item.module.folder, opened.file))
    return Hover(node.span, [Code(f"open {node.name.text}"), Prose(f"The file {file}.{defines}")])


# Expressions


def _expression(cursor: Cursor, node: tree.Node, fact: Fact) -> list[Block]:
    if fact.type is UNKNOWN:
        own = own_type(node, fact)
        return [*([] if own is UNKNOWN else [typed(_subject(cursor, node), own)]), *_unknown(node, fact)]
    declarations = cursor.declarations[:_MAX_COMMENTS] if cursor.name and cursor.path[-2] is node else []
    head = typed(_subject(cursor, node), fact.type)
    if isinstance(node, tree.Field | tree.MethodPattern) and isinstance(fact.type, Record):
        head = typed(fact.type.label, fact.type.field)
    return [
        with_constraints(head, fact.type, fact.expected),
        *_judgement(cursor.checked, node, fact),
        *map(Comment, dict.fromkeys([documentation(*each) for each in declarations])),
        *[Code(example(*each)) for each in declarations],
        *type_notes(cursor.item.module, fact.type),
    ]


def _unknown(node: tree.Node, fact: Fact) -> list[Block]:
    what = "This is a hole." if isinstance(node, tree.Hole) else "An error leaves this term's type unknown."
    if fact.expected is None or fact.expected is UNKNOWN:
        return [Prose(what)]
    return in_prose(f"{what} What stands here is checked (⇐) against", fact.expected)


def _subject(cursor: Cursor, node: tree.Node) -> str:
    """The text to show before the colon. Any longer expression is shown by the hover's range alone."""
    if isinstance(node, tree.Project):
        return node.label.text
    if isinstance(node, tree.Variable | tree.Constructor):
        return node.name.text
    if isinstance(node, tree.Literal | tree.Undefined) and node.end - node.start <= _MAX_SUBJECT:
        return " ".join(cursor.item.parsed.text[node.start : node.end].splitlines())
    return ""


def _judgement(checked: Checked, node: tree.Node, fact: Fact) -> list[Block]:
    if fact.synthesized is None:
        return [Prose(f"The term is checked (⇐) against this type by {fact.rule}.")]
    synthesis = f"The type is synthesized (⇒) by {fact.rule}"
    if fact.expected is None or fact.expected is UNKNOWN:
        return [Prose(f"{synthesis}.")]
    failed = any(
        failure.right is fact.expected and failure.left is fact.synthesized
        for failure in checked.problems_of(NotSubtype)
        if failure.span.start >= node.start and failure.span.end <= node.end
    )
    verb = "but fails when checked" if failed else "then checked"
    return in_prose(f"{synthesis}, {verb} (⇐) by Typ-sub against", fact.expected)


# Declarations


def _declaration(item: Item, found: Declaration) -> list[Block]:
    comment = Comment(documentation(item, found))
    if isinstance(found.node, tree.TypeDefinition) and found.kind == "alias":
        return [alias_definition(item), comment]
    if found.kind in ("sort", "type variable"):
        return _type_variable(item.module, found)
    return [
        with_constraints(typed(found.name.text, found.type), found.type),
        *_origin(item.module.checked(item), found),
        comment,
        *type_notes(item.module, found.type),
    ]


def _origin(checked: Checked, found: Declaration) -> list[Block]:
    """Say where a declared name's type comes from."""
    node = found.node
    if found.type is UNKNOWN:
        return [Prose(_UNKNOWN)]
    if isinstance(node, tree.Definition) and checked.abbreviates and only_checks(checked.abbreviates):
        return [
            Prose("An abbreviation. Its term synthesizes no type in Fi+, and is checked (⇐) at each use.")
        ]
    if isinstance(node, tree.Definition | tree.Let):
        what = "A local definition" if isinstance(node, tree.Let) else "A definition"
        if node.result:
            return [Prose(f"{what}. Its body is checked (⇐) against the written result type.")]
        body = checked.facts.get(tree.value_of(node))
        rule = f", by {body.rule}" if body else ""
        return [Prose(f"{what}. The type is synthesized (⇒) from its body{rule}.")]
    fact = checked.facts.get(node)
    if fact and isinstance(node, tree.Rename | tree.Field | tree.MethodPattern):
        if fact.expected is None:
            return [Prose(f"The type is synthesized (⇒) by {fact.rule}.")]
        return [Prose(f"The field is checked (⇐) by {fact.rule}.")]
    if isinstance(node, tree.FieldType):
        return [Prose("A constructor." if is_capitalised(found.name.text) else "A field.")]
    if isinstance(node, tree.Switch):
        return [Prose("The value that is switched on. In each case it has the type of that case.")]
    if isinstance(node, tree.Fix):
        return [Prose("The fixpoint itself. Its body is checked (⇐) against this type by Typ-fix.")]
    what = "The trait's self" if found.kind == "self" else "A parameter"
    if isinstance(node, tree.NamedParam):
        what = "An optional named parameter" if node.default else "A named parameter"
    elif found.inferred:
        return [Prose(f"{what}. Its type comes from the context.")]
    return [Prose(f"{what}.")]


# Types


def _written_type(cursor: Cursor, node: tree.Node, a: Type) -> list[Block]:
    module = cursor.item.module
    while isinstance(node, tree.ParenType):
        node = node.inner
    if isinstance(node, tree.NamedType):
        sites = cursor.checked.references.get(node.name, ())
        if declared := module.workspace.declaration(sites[0]) if sites else None:
            item, found = declared
            if found.kind != "alias":
                return _type_variable(module, found)
            blocks: list[Block] = [
                alias_definition(item),
                Comment(documentation(item, found)),
                Code(example(item, found)),
            ]
            if isinstance(a, Alias) and a.arguments:
                blocks += [Prose("Here it stands for:"), with_constraints(typed("", a.expansion), a)]
            return blocks
    if a is UNKNOWN:
        return [Prose(_UNKNOWN)]
    return [with_constraints(typed("", a), a), Prose(_TYPE_FORMS.get(_form(node), ""))]


def _form(node: tree.Node) -> str:
    match node:
        case tree.BuiltinType():
            return node.name
        case tree.NamedType():
            return node.name.text
        case tree.BinaryType():
            return node.operator
    return type(node).__name__


def _type_variable(module: Module, found: Declaration) -> list[Block]:
    name = found.name.text
    if found.kind == "sort":
        return [
            Code(name),
            Prose("A sort: one type where it is an input, and another where it is an output."),
        ]
    if isinstance(found.node, tree.FixType):
        return [Code(name), Prose("The recursive type itself.")]
    if not isinstance(found.node, tree.TypeParam) or not isinstance(found.type, Var):
        return [Code(name), Prose("A parameter of the alias.")]
    constraint = found.type.constraint
    return [
        with_constraints(typed(name, constraint, "*"), constraint),
        Prose("A type variable, which stands for any type that is disjoint from its constraint."),
        *type_notes(module, constraint),
    ]
