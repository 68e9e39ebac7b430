"""Builds a message, and the pieces of its text: types, paths into types, names and common advice."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

from fip_lsp.calculus.failure_paths import PathStep
from fip_lsp.calculus.types import Arrow, Record, Type
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.scope import Scope
from fip_lsp.messages.trials import Trials
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import path_to
from fip_lsp.printing.types import fitting_type, show_type
from fip_lsp.text.diagnostics import Fix, Message, Problem, first_line_span
from fip_lsp.text.spans import Edit, Site, Span

Related = list[tuple[Span | Site, str]]
"""Other places that a message points to, each with its label."""

N = TypeVar("N", bound=tree.Node)

MAX_TYPE_LENGTH = 70  # Of a type that a message quotes.
MAX_CODE_LENGTH = 60  # Of the code that a help, or the title of a fix, advises.

MISSING_ARGUMENT = "this is a function: is an argument missing?"


class Advice(NamedTuple):
    """A message's help, and the quick fixes that make the edit which it names.

    A fix is tried before it is offered, unless it is "sure". If it can't be tried, a "guess" is dropped.
    """

    help: str = ""
    fixes: Sequence[Fix] = ()
    confidence: Literal["sure", "likely", "guess"] = "likely"


NO_ADVICE = Advice()


def advice(
    help: str, title: str, edits: Iterable[Edit], confidence: Literal["sure", "likely", "guess"] = "likely"
) -> Advice:
    """Make advice with one fix."""
    return Advice(help, [Fix(title, tuple(edits))], confidence)


@dataclass
class CheckedItem:
    """What a message may draw on, beside its problem."""

    parsed: tree.ParsedItem
    checked: Checked
    trials: Trials
    _paths: dict[int, list[tree.Node]] = field(default_factory=dict)  # A long sum is a deep tree.

    def advise(self, problem: Problem, candidates: Iterable[Advice]) -> Advice:
        """Return the first advice that has no fix or one that works, without the fixes that don't."""
        for each in candidates:
            if not each.fixes or each.confidence == "sure":
                return each
            if fixes := self.working(problem, each.fixes, or_untried=each.confidence == "likely"):
                return each._replace(fixes=fixes)
        return NO_ADVICE

    def working(self, problem: Problem, fixes: Iterable[Fix], *, or_untried: bool = True) -> list[Fix]:
        """Keep the fixes that remove `problem`."""
        verdicts = (True, None) if or_untried else (True,)
        return [fix for fix in fixes if self.trials.works(problem, fix.edits) in verdicts]

    def most_helpful_first(self, candidates: Iterable[Advice]) -> list[Advice]:
        """Sort advice by the errors that its first fix leaves, if the item has several."""
        if len(self.checked.problems) < 2:
            return list(candidates)
        return sorted(candidates, key=lambda each: self.trials.errors_after(each.fixes[0].edits))

    def text_of(self, node: tree.Node | Span) -> str:
        return self.parsed.text[node.start : node.end]

    def parent(self, node: tree.Node) -> tree.Node | None:
        path = self.nodes_at(node.start)
        return path[path.index(node) - 1] if node in path[1:] else None

    def innermost(self, kind: type[N], offset: int) -> N | None:
        """Find the innermost node of a kind at `offset`."""
        return next((node for node in reversed(self.nodes_at(offset)) if isinstance(node, kind)), None)

    def expression_at(self, span: Span) -> tree.Expr | None:
        """Find the outermost expression that a problem with this span underlines."""
        found = [
            e for e in self.nodes_at(span.start) if isinstance(e, tree.Expr) and self.first_line(e) == span
        ]
        checked = [e for e in found if (fact := self.checked.facts.get(e)) and fact.expected]
        return next(iter(checked or found), None)

    def scope_at(self, offset: int) -> Scope:
        facts = map(self.checked.facts.get, reversed(self.nodes_at(offset)))
        return next((fact.scope for fact in facts if fact), Scope())

    def first_line(self, node: tree.Node) -> Span:
        """Return the part of `node` that a message underlines."""
        return first_line_span(self.parsed.text, node.span)

    def nodes_at(self, offset: int) -> list[tree.Node]:
        """List the nodes at `offset`, outermost first."""
        if offset not in self._paths:
            self._paths[offset] = path_to(self.parsed.node, offset) if self.parsed.node else []
        return self._paths[offset]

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
    advice: Advice = NO_ADVICE,
) -> Message:
    """Make a message with the code, span and severity of `problem`. `advice` goes before `help`."""
    return Message(
        problem.code,
        text,
        problem.span,
        label,
        tuple(related),
        tuple(notes),
        advice.help or help,
        (*advice.fixes, *fixes),
        problem.severity,
    )


def quote_type(a: Type, limit: int = MAX_TYPE_LENGTH) -> str:
    """Write `a` between backticks, cut after `limit` characters."""
    return f"`{show_type(a, limit, brief=True)}`"


def prints_whole(a: Type, limit: int = MAX_TYPE_LENGTH) -> bool:
    """Whether `quote_type` writes all of `a`."""
    return fitting_type(a, limit, brief=True) is not None


def declared_here(fields: Iterable[Record]) -> Related:
    """Point to the declarations of these fields."""
    return [(each.site, f"`{each.label}` is declared here") for each in fields if each.site]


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


def whole_name(e: tree.Expr) -> str:
    """Return the name of a variable or a projection. Any other expression is more than its name."""
    e = tree.without_parentheses(e)
    return name_of(e) if isinstance(e, tree.Variable | tree.Project) else ""
