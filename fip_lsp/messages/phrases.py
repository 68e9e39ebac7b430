"""Builds a message, and the pieces of its text: types, paths into types, names and common advice."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from fip_lsp.calculus.failure_paths import PathStep
from fip_lsp.calculus.types import Arrow, Record, Type
from fip_lsp.checking.facts import Checked
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import path_to
from fip_lsp.printing.types import fitting_type, show_type
from fip_lsp.text.diagnostics import Fix, Message, Problem, first_line_span
from fip_lsp.text.spans import Site, Span

Related = list[tuple[Span | Site, str]]
"""Other places that a message points to, each with its label."""

_TYPE_WIDTH = 70

MISSING_ARGUMENT = "this is a function: is an argument missing?"
MISSING_TYPE_ARGUMENT = (
    "a type argument is inferred only where a term argument follows: give one with `@Type`"
)
MISSING_NEW = "this is a trait: `new` makes an object of it"


class CheckedItem(NamedTuple):
    """What a message may draw on, beside its problem."""

    parsed: tree.ParsedItem
    checked: Checked

    def first_line(self, node: tree.Node) -> Span:
        """Return the part of `node` that a message underlines."""
        return first_line_span(self.parsed.text, node.span)

    def nodes_at(self, offset: int) -> list[tree.Node]:
        """List the nodes at `offset`, outermost first."""
        return path_to(self.parsed.node, offset) if self.parsed.node else []

    def follows_backslash(self, offset: int) -> bool:
        """Whether the name at `offset` is a command in a document."""
        return self.parsed.text[offset - 1 : offset] == "\\"


def message(
    problem: Problem,
    text: str,
    label: str = "",
    *,
    related: Iterable[tuple[Span | Site, str]] = (),
    notes: Iterable[str] = (),
    help: str = "",
    fixes: Iterable[Fix] = (),
) -> Message:
    """Make a message with the code, span and severity of `problem`."""
    return Message(
        problem.code,
        text,
        problem.span,
        label,
        tuple(related),
        tuple(notes),
        help,
        tuple(fixes),
        problem.severity,
    )


def quote_type(a: Type, limit: int = _TYPE_WIDTH) -> str:
    """Write `a` between backticks, cut after `limit` characters."""
    return f"`{show_type(a, limit)}`"


def prints_whole(a: Type, limit: int = _TYPE_WIDTH) -> bool:
    """Whether `quote_type` writes all of `a`."""
    return fitting_type(a, limit) is not None


def declared_here(fields: Iterable[Record]) -> Related:
    """Point to the declarations of these fields."""
    return [(field.site, f"`{field.label}` is declared here") for field in fields if field.site]


def _is_trait(step: PathStep) -> bool:
    return any(isinstance(side, Arrow) and side.trait for side in (step.left, step.right))


def access_path(path: Sequence[PathStep], label: str = "") -> str:
    """Write a path from its first label on, and then `label`, as in `Lit(_).eval`."""
    text = ""
    for step in path:
        if step.into == "field":
            text += f".{step.right.head}"
        elif text and step.into == "result" and not _is_trait(step):
            text += "(_)"
        elif text and step.into == "element":
            text += "[_]"
    return (f"{text}.{label}" if label else text).removeprefix(".")


def container(path: Sequence[PathStep]) -> Literal["elements", "result", ""]:
    """Name what a path's first label is found in, unless that is the value itself or a trait's output."""
    for step in path:
        if step.into == "field":
            break
        if step.into == "element":
            return "elements"
        if not _is_trait(step) and step.into == "result":
            return "result"
    return ""


def declaration_site(path: Sequence[PathStep], side: Literal["left", "right"]) -> Site | None:
    """Find where the innermost label on one side of a path was declared."""
    for step in reversed(path):
        part = step.left if side == "left" else step.right
        if isinstance(part, Record) and part.site:
            return part.site
    return None


def name_of(e: tree.Node) -> str:
    """Return the name that an expression goes by, such as `evalNum` for `(evalNum @Env) \\ Lit`, if any."""
    while True:
        match e:
            case tree.Variable() | tree.Constructor():
                return e.name.text
            case tree.Project():
                inner = e.record.name.text if isinstance(e.record, tree.Variable) else ""
                return f"{inner}.{e.label.text}" if inner else e.label.text
            case tree.Apply():
                e = e.function
            case tree.Paren() | tree.Annotation():
                e = e.inner
            case tree.Remove() | tree.Exclude() | tree.Rename():
                e = e.record
            case _:
                return ""


def quote_name(e: tree.Node, otherwise: str) -> str:
    """Quote the name that an expression goes by, or return `otherwise` if it has none."""
    name = name_of(e)
    return f"`{name}`" if name else otherwise


def whole_name(e: tree.Node) -> str:
    """Return the name of a variable or a projection. Any other expression is more than its name."""
    while isinstance(e, tree.Paren):
        e = e.inner
    return name_of(e) if isinstance(e, tree.Variable | tree.Project) else ""
