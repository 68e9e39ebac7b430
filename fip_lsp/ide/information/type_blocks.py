"""Types as the blocks of a hover: laid out over lines when long, and cut when huge."""

import textwrap

from fip_lsp.analysis.module import Item, Module
from fip_lsp.calculus.substitution import free_variables
from fip_lsp.calculus.types import TOP, Alias, Arrow, Type, variable_name
from fip_lsp.checking.facts import TypeExport
from fip_lsp.ide.markup import Block, Code, Prose, quote
from fip_lsp.parsing import tree
from fip_lsp.printing.documents import UNLIMITED
from fip_lsp.printing.types import fitting_type, has_summary, show_type
from fip_lsp.text.english import abbreviated
from fip_lsp.text.lines import LINE_END

_WIDTH = 72
_MAX_WRITTEN_WIDTH = 100  # Of an alias that is shown as it was written.
_MAX_LINE_LENGTH = 200
_MAX_LINES = 60
_MAX_IN_PROSE = 40  # Characters.
_MAX_CONSTRAINTS = 8


def typed(subject: str, a: Type, relation: str = ":") -> Code:
    """`subject : a`, or `a` alone if there is no subject."""
    head, text = f"{subject} {relation}", show_type(a, UNLIMITED, brief=True, width=_WIDTH)
    if not subject:
        return Code(_cut(text))
    if "\n" not in text and len(head) + len(text) >= _WIDTH:
        return Code(_cut(f"{head}\n  {show_type(a, UNLIMITED, brief=True, width=_WIDTH, indent=2)}"))
    return Code(_cut(f"{head} {text}"))


def in_prose(words: str, a: Type) -> list[Block]:
    """A sentence that ends with `a`, which gets a block of its own unless it is short."""
    if text := fitting_type(a, _MAX_IN_PROSE, brief=True):
        return [Prose(f"{words} {quote(text)}.")]
    return [Prose(f"{words}:"), typed("", a)]


def with_constraints(code: Code, *types: Type | None) -> Code:
    """`code`, and below it the constraint of each variable in `types` that has one."""
    variables = dict.fromkeys([variable for a in types if a for variable in free_variables(a)])
    constrained = [variable for variable in variables if variable.constraint.bare is not TOP]
    lines = [
        typed(f"  where {variable_name(variable)}", variable.constraint, "*").text
        for variable in constrained[:_MAX_CONSTRAINTS]
    ]
    return Code("\n".join([code.text, *lines]))


def type_notes(module: Module, a: Type) -> list[Block]:
    """The definition of `a` if it is an alias, or else what the way it is written leaves unsaid."""
    if isinstance(a, Alias) and a.site and (item := module.workspace.items.get(a.site.item)):
        return [alias_definition(item)]
    notes: list[Block] = []
    if isinstance(a, Arrow) and a.trait and a.param is TOP and a.result is not TOP:
        shorter = fitting_type(Arrow(a.result, a.result, trait=True), _WIDTH, brief=True)
        also = f", so it is also a {quote(shorter)}" if shorter else ""
        notes.append(Prose(f"The trait needs nothing from its self{also}."))
    if has_summary(a):
        notes.append(Prose("Members are shown as their interface declares them, and may be more precise."))
    return notes


def alias_definition(item: Item) -> Code:
    """The definition of a type alias as the user wrote it, or laid out anew if its lines are too long."""
    node, text = item.parsed.node, item.parsed.text
    if not isinstance(node, tree.TypeDefinition):
        return Code("")
    indent = LINE_END.split(text[: node.start])[-1]
    lines = LINE_END.split((indent if indent.isspace() else "") + text[node.start : node.end])
    export = item.module.checked(item).export
    if max(map(len, lines)) > _MAX_WRITTEN_WIDTH and isinstance(export, TypeExport):
        sorts = "".join([f"<{sort}>" for sort in export.sorts])
        return typed(" ".join(["type", export.name + sorts, *export.params]), export.written, "=")
    return Code(_cut(textwrap.dedent("\n".join(lines))))


def _cut(text: str) -> str:
    lines = text.split("\n")
    shown = [abbreviated(line, _MAX_LINE_LENGTH) for line in lines[:_MAX_LINES]]
    return "\n".join(shown + ["…"] * (len(lines) > _MAX_LINES))
