"""Extracts the selected expression to a `let` or to a definition."""

from collections.abc import Container, Iterator, Sequence
from itertools import count, product
from typing import NamedTuple

from fip_lsp.analysis.module import Module
from fip_lsp.calculus.types import TOP, Type, Var
from fip_lsp.checking.facts import Fact
from fip_lsp.ide.navigation.related_files import importers_of
from fip_lsp.ide.refactoring.drafts import Draft
from fip_lsp.ide.refactoring.free_names import free_names
from fip_lsp.ide.refactoring.moved_code import Code, indented, lifted, replacement, spliced
from fip_lsp.messages.edits import insert, source_of, start_with_comments
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level
from fip_lsp.parsing.vocabulary import inline_blanks_end
from fip_lsp.parsing.walk import children
from fip_lsp.text.diagnostics import Fix
from fip_lsp.text.lines import LINE_END, indent_at, line_end_of, starts_line
from fip_lsp.text.spans import Edit, Span
from fip_lsp.text.tasks import Task

_NAME = "extracted"
_WIDTH = 100  # A value starts on a line of its own if it would pass this.
_BINDING = (
    *(tree.Definition, tree.Let, tree.Lambda, tree.Fix, tree.Open, tree.Case),
    *(tree.Trait, tree.Field, tree.MethodPattern, tree.NamedParam),
)


class _Selection(NamedTuple):
    """An expression, or a run of the operands of a merge, or a call without its last arguments."""

    draft: Draft
    path: list[tree.Node]  # It ends in the whole expression.
    parts: Sequence[tree.Node]

    @property
    def span(self) -> Span:
        return Span(self.parts[0].start, self.parts[-1].end)

    @property
    def fact(self) -> Fact:
        return self.draft.checked.facts[self.path[-1]]

    @property
    def is_whole(self) -> bool:
        return self.parts[0] is self.path[-1]

    @property
    def text(self) -> str:
        return lifted(self.draft.parsed.text, self.span)

    @property
    def annotations(self) -> list[Type | None]:
        """The types to try writing after the new name. None comes first, as a written type is a cast."""
        types = [self.fact.synthesized, self.fact.expected] if self.is_whole else []
        return [None, *dict.fromkeys(filter(None, types))]

    def replaced_by(self, code: Code) -> list[Edit]:
        """List the ways to put `code` in its place, the plainest first."""
        text = self.draft.parsed.text
        if not self.is_whole:
            return [spliced(text, self.span, code.text)]
        return [replacement(text, self.path, code, cautious=cautious) for cautious in (False, True)]


def extractions(module: Module, span: Span) -> Task[list[Fix]]:
    """Offer to give a name to the expression that `span` covers."""
    selection = _selected(module, span)
    if selection is None:
        return []
    return [fix for fix in [(yield from _to_let(selection)), (yield from _to_definition(selection))] if fix]


def _selected(module: Module, span: Span) -> _Selection | None:
    """Find what is selected, apart from white space, comments and a `;` at either end."""
    item = module.item_at((span.start + span.end) // 2) if span.start < span.end else None
    if item is None or (draft := Draft.of(item)) is None:
        return None
    start, end = span.shift(-item.start)
    tokens = [token for token in draft.parsed.tokens if start < token.end and token.start < end]
    tokens = tokens[:-1] if tokens and tokens[-1].kind == ";" else tokens
    outside = (
        module.text[span.start : item.start] + module.text[item.start + len(draft.parsed.text) : span.end]
    )
    if not tokens or outside.strip() or tokens[0].start < start or end < tokens[-1].end:
        return None
    covered = Span(tokens[0].start, tokens[-1].end)
    path = [node for node in draft.path_to(covered) if not isinstance(node, tree.Token)]
    while path and isinstance(paren := path[-1], tree.Paren) and paren.span == covered:
        path.append(paren.inner)
        covered = paren.inner.span
    e = path[-1] if path else None
    if not isinstance(e, tree.Expr) or isinstance(e, tree.Variable):
        return None
    if e.span == covered:
        return _Selection(draft, path, [e])
    is_call = isinstance(e, tree.Apply) and e.start == covered.start
    whole = e.operands if isinstance(e, tree.Merge) else children(e) if is_call else []
    parts = [part for part in whole if covered.start <= part.start and part.end <= covered.end]
    return _Selection(draft, path, parts) if parts and (parts[0].start, parts[-1].end) == covered else None


def _unused_name(selection: _Selection, taken: Sequence[Container[str]]) -> str:
    names = (f"{_NAME}{n if n > 1 else ''}" for n in count(1))
    scope = selection.fact.scope
    return next(name for name in names if not scope.term(name) and not any(name in each for each in taken))


def _written(a: Type | None) -> str:
    return f" : {source_of(a)}" if a else ""


def _after_equals(selection: _Selection, head: str, value: str) -> str:
    """Lay out the value that follows `head`: on its line, or else indented below it."""
    first, *rest = LINE_END.split(value)
    # A later line that starts at the margin would look like the code that follows the value.
    is_block = any(line[:1].strip() and line[0] not in ")]}" for line in rest) and "`" not in value
    if len(head) + 1 + len(first) < _WIDTH and not is_block:
        return f" {value}"
    return f"{line_end_of(selection.draft.item.module.text)}  {indented(value, '  ')}"


# To a `let`


def _to_let(selection: _Selection) -> Task[Fix | None]:
    draft = selection.draft
    name = _unused_name(selection, [draft.parsed.mentions])
    attempts = (
        _let_edits(selection, body, f"let {name}{_written(a)} =", use, cautious=cautious)
        for body, a in product(_bodies(selection.path), selection.annotations)
        for use, cautious in zip(selection.replaced_by(Code(name)), (False, True), strict=False)
    )
    after = yield from draft.first_edited(attempts)
    return after.as_fix("Extract to a `let`") if after else None


def _let_edits(selection: _Selection, body: tree.Node, head: str, use: Edit, *, cautious: bool) -> list[Edit]:
    item, start = selection.draft.item, min(body.start, use.span.start)
    text = item.module.text
    indent = indent_at(text, item.start + start)
    gap = line_end_of(text) + indent if starts_line(text, item.start + start) else " "
    value = _after_equals(selection, indent + head, selection.text)
    let = head + value + (" " if value.startswith(" ") else line_end_of(text)) + "in"
    edits = [insert(start, "(" * cautious + indented(let, indent) + gap), use]
    return [*edits, insert(body.end, ")")] if cautious else edits


def _bodies(path: Sequence[tree.Node]) -> Iterator[tree.Node]:
    """Yield the expressions that a `let` may go in front of, the best first.

    That is the innermost body, which is inside every binder that the selection may use. What a trait
    inherits may use its self, so that comes second.
    """
    inherited = []
    for parent, e in zip(reversed(path[:-1]), reversed(path), strict=False):
        match parent:
            case tree.Let() if e is parent.value and not (parent.params or parent.recursive):
                pass
            case tree.Open() if e is parent.record:
                pass
            case tree.Trait() if e is parent.inherits:
                inherited.append(e)
            case _ if isinstance(parent, _BINDING):
                yield from (e, *inherited)
                return
    yield from (path[0], *inherited)


# To a definition


def _to_definition(selection: _Selection) -> Task[Fix | None]:
    """Make a definition in front of the item, with a parameter for each local name that the code uses."""
    draft, module = selection.draft, selection.draft.item.module
    # The new name must hide nothing, here or in a file that imports this one.
    importers = yield from importers_of(module)
    taken = [draft.parsed.mentions, *[each.definitions for each in (module, *importers)]]
    name = _unused_name(selection, taken)
    for a in selection.annotations:
        text, call = _definition(selection, name, a)
        definition = yield from draft.with_text(text)
        attempts = [[use] for use in selection.replaced_by(call)]
        if definition and (after := (yield from draft.first_edited(attempts, definition))):
            return Fix("Extract to a definition", _with_definition(draft, text, after.as_edit()))
    return None


def _definition(selection: _Selection, name: str, a: Type | None) -> tuple[str, Code]:
    """Return the text of the definition, with `a` as its result type, and the call of it."""
    draft = selection.draft
    free = free_names(draft.checked, selection.path, selection.parts, a)
    params = [*map(_type_param, free.type_variables)]
    params += [f"({variable} : {source_of(b)})" for variable, b in free.variables.items()]
    head = " ".join([name, *params]) + _written(a) + " ="
    body = (
        "".join(f"open {lifted(draft.parsed.text, each.span)} in " for each in free.opened) + selection.text
    )
    text = f"{head}{_after_equals(selection, head, body)};"
    arguments = [*[f"@{x.name}" for x in free.type_variables], *free.variables]
    return text, Code(" ".join([name, *arguments]), Level.CALL if arguments else Level.ATOM)


def _type_param(x: Var) -> str:
    return x.name if x.constraint.bare is TOP else f"({x.name} * {source_of(x.constraint)})"


def _with_definition(draft: Draft, definition: str, use: Edit) -> tuple[Edit, ...]:
    """Add the edit that puts the definition above the item and its comment."""
    item, text = draft.item, draft.item.module.text
    start = inline_blanks_end(text, item.start + start_with_comments(draft.parsed), len(text))
    gap = line_end_of(text) * 2 + indent_at(text, start) if starts_line(text, start) else " "
    if start == use.span.start:  # Editors differ on the order of two edits at one place.
        return (Edit(use.span, definition + gap + use.text),)
    return insert(start, definition + gap), use
