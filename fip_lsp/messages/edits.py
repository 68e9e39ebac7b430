"""Builds the edits behind quick fixes."""

import re
from collections.abc import Sequence

from fip_lsp.calculus.types import TOP, And, Type, Var
from fip_lsp.checking.facts import Checked
from fip_lsp.parsing import tree
from fip_lsp.printing.types import fitting_type, show_type
from fip_lsp.text.diagnostics import Fix
from fip_lsp.text.english import listing
from fip_lsp.text.spans import Edit, Span

_LONGEST_TYPE = 4000
_MOST_REMOVED = 6
# The expressions that need no parentheses before `\ label`.
_TIGHT = (tree.Variable, tree.Project, tree.Paren, tree.Record, tree.Remove, tree.Rename)


def insert(offset: int, text: str) -> Edit:
    return Edit(Span(offset, offset), text)


def respellings(span: Span, words: Sequence[str]) -> list[Fix]:
    """Offer each of `words` in place of what is at `span`."""
    return [Fix(f"Change to `{word}`", (Edit(span, word),)) for word in words]


def source_of(a: Type) -> str:
    """Write `a` as source code. The result is empty if it is too long, or an error has hidden a part."""
    return "" if a.unknowns else fitting_type(a, _LONGEST_TYPE) or ""


def constraint_with(x: Var, other: Type) -> Type:
    """Return the constraint of `x` with `other` added."""
    return other if x.constraint is TOP else And(x.constraint, other)


def constrain(checked: Checked, x: Var, other: Type) -> list[Fix]:
    """Offer to add `other` to the constraint of `x`, if that is written and can mention it."""
    declaration = checked.declarations.get(x.site) if x.site else None
    if not declaration or not isinstance(declaration.node, tree.TypeParam) or declaration.inferred:
        return []
    constraint = source_of(constraint_with(x, other))
    if other.free > x.level or not constraint:
        return []
    text = f"({x.name} * {constraint})"
    title = f"Add the constraint `{x.name} * {show_type(other, 50)}`"
    return [Fix(title, (Edit(declaration.node.span, text),))]


def remove_labels(operand: tree.Expr, labels: Sequence[str]) -> list[Fix]:
    """Offer to remove these labels from the right operand of a merge."""
    if len(labels) > _MOST_REMOVED:
        return []
    removal = "".join(f" \\ {label}" for label in labels)
    changes = [insert(operand.end, removal)]
    if not isinstance(operand, _TIGHT):
        changes = [insert(operand.start, "("), insert(operand.end, ")" + removal)]
    return [Fix(f"Remove {listing(labels, _MOST_REMOVED)} from the right side", tuple(changes))]


def remove_field(parsed: tree.ParsedItem, field: tree.Node, which: str) -> Fix:
    """Offer to remove a field with its `;`. `which` tells it from its namesake."""
    after = re.compile(r"\s*;\s*|").match(parsed.text, field.end)
    return Fix(
        f"Remove the {which} field", (Edit(Span(field.start, after.end() if after else field.end), ""),)
    )


def add_fields(parsed: tree.ParsedItem, record: tree.Record, fields: Sequence[str]) -> tuple[Edit, ...]:
    """Put `fields` last in a record, each on a line of its own unless the record is on one line."""
    text = parsed.text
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
    """Return the indentation of the line that holds `offset`."""
    line = text[max(text.rfind("\n", 0, offset), text.rfind("\r", 0, offset)) + 1 : offset]
    return line[: len(line) - len(line.lstrip())]
