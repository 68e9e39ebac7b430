"""The edits behind quick fixes."""

import re
from collections.abc import Sequence

from fip_lsp.calculus.types import TOP, And, Type, Var
from fip_lsp.checking.context import Context
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix
from fip_lsp.text.english import listing
from fip_lsp.text.spans import Edit, Span

_TIGHT = (tree.Variable, tree.Project, tree.Paren, tree.Record, tree.Remove, tree.Rename)


def insert(offset: int, text: str) -> Edit:
    return Edit(Span(offset, offset), text)


def source_of(a: Type) -> str:
    """`a` as an edit may write it. Empty if it is too long, or an error has hidden a part."""
    text = show_type(a)
    return "" if "…" in text or a.unknowns else text


def constraint_with(x: Var, other: Type) -> Type:
    return other if x.constraint is TOP else And(x.constraint, other)


def constrain(cx: Context, x: Var, other: Type) -> tuple[Fix, ...]:
    """Add `other` to the constraint of `x`, if that can mention it."""
    declaration = cx.out.declarations.get(x.site) if x.site else None
    if not declaration or not isinstance(declaration.node, tree.TypeParam) or declaration.inferred:
        return ()
    constraint = source_of(constraint_with(x, other))
    if other.free > x.level or not constraint:
        return ()
    text = f"({x.name} * {constraint})"
    return (
        Fix(f"Add the constraint `{x.name} * {show_type(other, 50)}`", (Edit(declaration.node.span, text),)),
    )


def remove_labels(cx: Context, operand: tree.Expr, labels: Sequence[str]) -> tuple[Fix, ...]:
    if len(labels) > 6:
        return ()
    removal = "".join(f" \\ {label}" for label in labels)
    changes = [insert(operand.end, removal)]
    if not isinstance(operand, _TIGHT):
        changes = [insert(operand.start, "("), insert(operand.end, ")" + removal)]
    return (Fix(f"Remove {listing(labels, 6)} from the right side", tuple(changes)),)


def remove_field(cx: Context, field: tree.Node, which: str) -> Fix:
    after = re.compile(r"\s*;\s*|").match(cx.parsed.text, field.end)
    return Fix(
        f"Remove the {which} field", (Edit(Span(field.start, after.end() if after else field.end), ""),)
    )


def add_fields(cx: Context, record: tree.Record, fields: Sequence[str]) -> tuple[Edit, ...]:
    """Put `fields` last in a record, each on a line of its own."""
    text = cx.parsed.text
    ending = re.search(r"\r\n|\r|\n", text)
    newline = ending.group() if ending else "\n"
    outer = _indent(text, record.start)
    if not record.fields:
        lines = "".join(f"{newline}{outer}  {field};" for field in fields)
        if text[record.start] != "{":
            return (Edit(record.span, f"{{{lines}{newline}{outer}}}"),)
        start = record.start + len(text[record.start : record.end - 1].rstrip())
        return (Edit(Span(start, record.end - 1), lines + newline + outer),)
    last = record.fields[-1]
    between = text[last.end : record.end - 1]
    closed = re.sub(r"--.*|\{-.*?-\}", "", between).lstrip().startswith(";")
    end = last.end + len(between.rstrip())
    if re.search("[\r\n]", text[record.start : record.end]):
        added = "".join(f"{newline}{_indent(text, last.start)}{field};" for field in fields)
    else:
        added = " " + "; ".join(fields)
    if closed or end == last.end:
        return (insert(end, added if closed else ";" + added),)
    return insert(last.end, ";"), insert(end, added)


def _indent(text: str, offset: int) -> str:
    line = text[max(text.rfind("\n", 0, offset), text.rfind("\r", 0, offset)) + 1 : offset]
    return line[: len(line) - len(line.lstrip())]
