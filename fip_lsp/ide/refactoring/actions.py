"""Lists the code actions at a place: the fixes of its diagnostics, then rewrites and explanations."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from fip_lsp.analysis.expectations import comment_for, expectations_of
from fip_lsp.analysis.jobs.outcomes import Value
from fip_lsp.analysis.module import Item, Module
from fip_lsp.formatting.gaps import after_code
from fip_lsp.ide.composition import places
from fip_lsp.ide.name_index import NameIndex
from fip_lsp.ide.navigation.related_files import has_second_module
from fip_lsp.ide.paper.explain import titles_at
from fip_lsp.ide.refactoring.add_annotation import write_out_type, write_out_type_arguments
from fip_lsp.ide.refactoring.add_open import missing_opens
from fip_lsp.ide.refactoring.extract import extractions
from fip_lsp.ide.refactoring.inline import inlinings
from fip_lsp.ide.refactoring.same_meaning import keeps_meaning
from fip_lsp.ide.refactoring.unused_opens import is_needed_by_importer, is_unused_open
from fip_lsp.messages.edits import with_line_ends_of
from fip_lsp.text.diagnostics import Diagnostic, Fix
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Edit, Span
from fip_lsp.text.tasks import Task

# The protocol's kinds of action. It has none for the last two.
QUICK_FIX, REWRITE, EXTRACT, INLINE = "quickfix", "refactor.rewrite", "refactor.extract", "refactor.inline"
EXPLAIN = ""
CORRECTION = ""  # It may change values, which a warning's quick fix never does.
_MAX_DIAGNOSTICS = 20  # A selection may hold a whole file's.
_SEVERITIES = ("error", "warning", "hint")


@dataclass(frozen=True, slots=True)
class Action:
    """An entry of the editor's menu of code actions."""

    title: str
    kind: str
    edits: tuple[Edit, ...] = ()
    diagnostic: Diagnostic | None = None
    preferred: bool = False
    explains: str | None = None  # The kind of explanation to show, in place of edits.


def code_actions(
    module: Module,
    span: Span,
    diagnostics: Sequence[Diagnostic],
    value_of: Callable[[Item], Value | None],
    names: NameIndex,
    only: Sequence[str] | None = None,
    shown: Collection[Span] = (),
) -> Task[list[Action]]:
    """Return the actions for `span`, the best first. The diagnostics and values must be current.

    `only` lists the kinds that are wanted, where `refactor` covers `refactor.rewrite`. `shown` has the
    spans of the diagnostics that the editor asks about, which may be all those on the line.
    """

    def wanted(kind: str) -> bool:
        return not only or any(not each or f"{kind}.".startswith(f"{each}.") for each in only)

    actions: list[Action] = []
    if wanted(QUICK_FIX):
        found = yield from _quick_fixes(module, _relevant(diagnostics, span, shown), names)
        actions += [action for action in found if wanted(action.kind)]
    if wanted(REWRITE):
        item = module.item_at(span.start)
        rewrites = (
            write_out_type(module, span.start),
            write_out_type_arguments(module, span.start),
            item and _insert_expectation(item, value_of(item)),
        )
        actions += [Action(fix.title, REWRITE, fix.edits) for fix in rewrites if fix]
    for kind, offer in ((EXTRACT, extractions), (INLINE, inlinings)):
        fixes = (yield from offer(module, span)) if wanted(kind) else []
        if fixes and not (yield from has_second_module(module)):
            actions += [Action(fix.title, kind, fix.edits) for fix in fixes]
    if wanted(EXPLAIN):
        actions += [Action(title, EXPLAIN, explains=kind) for kind, title in titles_at(module, span.start)]
        if places.place_at(module, span.start):
            actions.append(Action("Show the composition", EXPLAIN, explains=places.KIND))
    return actions


def _relevant(diagnostics: Sequence[Diagnostic], span: Span, shown: Collection[Span]) -> list[Diagnostic]:
    """Return the diagnostics at `span`, then those with a fix there, and those that the editor shows."""

    def here(other: Span) -> bool:
        return other.start <= span.end and span.start <= other.end

    found = [
        each
        for each in diagnostics
        if here(each.span)
        or each.span in shown
        or (each.severity != "hint" and any(here(edit.span) for fix in each.fixes for edit in fix.edits))
    ]
    found.sort(
        key=lambda each: (
            not here(each.span),
            _SEVERITIES.index(each.severity),
            each.span.end - each.span.start,
        )
    )
    return found[:_MAX_DIAGNOSTICS]


def _quick_fixes(module: Module, diagnostics: Sequence[Diagnostic], names: NameIndex) -> Task[list[Action]]:
    must_keep_meaning = any(each.fixes and each.severity != "error" for each in diagnostics)
    # A fix that keeps this module's meaning may change that of a second module with the same text.
    if must_keep_meaning and (yield from has_second_module(module)):
        diagnostics = [each for each in diagnostics if each.severity == "error"]
    actions, offered = [], set()
    for diagnostic in diagnostics:
        # A file that has the very name is likelier than a misspelling.
        fixes = [*(yield from missing_opens(module, diagnostic, names)), *diagnostic.fixes]
        is_first = True
        for fix in fixes:
            if not (yield from _is_safe(module, diagnostic, fix)):
                continue
            edits = tuple(with_line_ends_of(module.text, edit) for edit in fix.edits)
            action = Action(fix.title, QUICK_FIX, edits, diagnostic, preferred=is_first)
            if fix.changes == "values":  # An editor may apply a quick fix unseen.
                action = Action(f"{fix.title} (may change values)", CORRECTION, edits, diagnostic)
            if fix.edits not in offered:
                offered.add(fix.edits)
                actions.append(action)
            is_first = False
    return actions


def _is_safe(module: Module, diagnostic: Diagnostic, fix: Fix) -> Task[bool]:
    """Whether a fix may be offered. A warning's or a hint's keeps the meaning, unless it says otherwise."""
    item = module.item_at(fix.edits[0].span.start)
    if diagnostic.severity == "error" or fix.changes != "nothing" or item is None:
        return True
    if is_unused_open(diagnostic):
        return not (yield from is_needed_by_importer(module, diagnostic))
    yield
    return keeps_meaning(item, fix.edits)


def _insert_expectation(item: Item, value: Value | None) -> Fix | None:
    """Offer to write an expression's value after it, as a `-->` comment."""
    node, text = item.parsed.node, item.module.text
    if not (node and value) or expectations_of(item):
        return None
    end = item.start + node.end
    line_end = LINE_END.search(text, end)
    rest = text[end : line_end.start() if line_end else len(text)].rstrip()
    if rest.strip() not in ("", ";"):  # The comment would hide code, or be hidden by a comment.
        return None
    at = end + len(rest)
    return Fix("Expect this value with `-->`", (Edit(Span(at, at), after_code(comment_for(value))),))
