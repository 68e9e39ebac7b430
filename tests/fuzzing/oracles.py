"""What must hold of every program. Each oracle takes a module and some offsets, and raises if it fails."""

import os
import re
from contextlib import suppress
from itertools import pairwise

from fip_lsp.analysis.jobs.definitions import Definitions
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.calculus.failures import Failure
from fip_lsp.calculus.subtyping import equivalent
from fip_lsp.calculus.term_typing import EMPTY, Typing
from fip_lsp.calculus.terms import only_checks
from fip_lsp.checking.facts import TermExport
from fip_lsp.ide.completion.candidates import completing
from fip_lsp.ide.information.hover import hover
from fip_lsp.ide.information.signature_help import signature_help
from fip_lsp.ide.markup import render
from fip_lsp.ide.navigation import definitions as navigation
from fip_lsp.ide.paper.core import core_text
from fip_lsp.ide.paper.explain import explain_at, titles_at
from fip_lsp.ide.paper.judgement_parts import BadJudgement
from fip_lsp.ide.paper.steps import steps_text
from fip_lsp.ide.paper.written_terms import without_definitions
from fip_lsp.ide.refactoring.rename import RenameError
from fip_lsp.ide.structure.selection import selection_ranges
from fip_lsp.ide.structure.semantic_tokens import semantic_tokens
from fip_lsp.ide.structure.symbols import flattened, item_symbols, workspace_symbols
from fip_lsp.printing.types import show_type
from fip_lsp.runtime.errors import RunError
from fip_lsp.runtime.top_level import show_value
from fip_lsp.text import terminal as rendering
from fip_lsp.text.limits import LimitExceeded
from fip_lsp.text.spans import Span, apply_edits
from fip_lsp.text.tasks import finish
from tests.calculus.observing import observed, reducer_for, same_as_observed
from tests.features import (
    code_actions,
    folds,
    highlights,
    implementations,
    inlay_hints,
    lenses,
    prepare_rename,
    references,
    rename,
)
from tests.fuzzing.clock import Stopped, capped
from tests.fuzzing.failures import Violation
from tests.support import module_of

RUN_SECONDS = 0.25  # A mutant may loop for ever, and that is no fault.
_CODE = re.compile(r"`[^`\n]*`")
_GENERATED = re.compile(
    r"#\d+|\b(?:(?:self|record)\d+|(?:args|opened|given|unfolded|whole)\d*|None|(?:Var|Bound|Site|Span)(?=\())\b"
)


def require(condition, kind, *details):
    if not condition:
        raise Violation(kind, *details)


def inside(module, *spans):
    for span in spans:
        require(0 <= span.start <= span.end <= len(module.text), "a span outside the text", span)


def located(module, location):
    inside(module.workspace.modules[location.file], location.span)


def in_users_terms(module, text):
    for code in _CODE.findall(text):
        for name in _GENERATED.findall(code):
            known = any(name in other.text for other in (module, *module.imported))
            require(known, "a generated name in a message", text)


def afresh(module, texts=None):
    """A new analysis of the same files, or with `texts`, by file, in their place."""
    files = {
        os.path.relpath(file, module.folder): (texts or {}).get(file, other.text)
        for file, other in module.workspace.modules.items()
    }
    return module_of(files.pop(module.name), files, module.name)


def has_errors(module):
    return any(found.severity == "error" for found in diagnostics(module))


# Diagnostics


def reports(module, _offsets=()):
    modules = module.workspace.modules
    for found in diagnostics(module):
        require(found.code != "internal-error", found.message[:90], found.message)
        inside(module, found.span)
        for location, _ in found.related:
            located(module, location)
        words = [found.message, found.label, found.help, *found.notes, *[text for _, text in found.related]]
        for text in words + [fix.title for fix in found.fixes]:
            in_users_terms(module, text)
        rendering.render(found, module.file, lambda file: modules[file].lines, str)


def applied(module, edits):
    spans = sorted(edit.span for edit in edits)
    inside(module, *spans)
    require(all(left.end <= right.start for left, right in pairwise(spans)), "edits that overlap", edits)
    return apply_edits(module.text, edits)


def fixes(module, offsets):
    """Applying one crashes nothing. In code that parses, it leaves code that parses."""
    found = diagnostics(module)
    starts = [diagnostic.span.start for diagnostic in found if diagnostic.fixes]
    offered = {
        action.edits: action.title
        for offset in (*offsets, *starts[:2])
        for action in code_actions(module, Span(offset, offset), found, lambda _: None)
        if action.edits
    }
    for edits, title in list(offered.items())[: 2 * len(offsets)]:
        fixed = afresh(module, {module.file: applied(module, edits)})
        reports(fixed)
        require(
            _parses(fixed) or not _parses(module), f"`{title.split()[0]} …` breaks the syntax", fixed.text
        )


def _parses(module):
    return not any(item.parsed.problems for item in module.items)


def reuse(module, _offsets):
    def results(module):
        items = [(i.parsed.text, show_type(module.checked(i).type), module.is_sound(i)) for i in module.items]
        return [*diagnostics(module), *items]

    kept, fresh = results(module), results(afresh(module))
    require(kept == fresh, "incremental differs from fresh", *set(kept).symmetric_difference(fresh))


# Meaning


def _sound(module):
    return [(item, module.checked(item)) for item in module.items if module.is_sound(item)]


def elaboration(module, _offsets):
    for _, checked in _sound(module):
        if checked.core:
            with suppress(LimitExceeded):
                # Typ-mergev compares the terms that names abbreviate. One with no type is never compared.
                term = checked.export.abbreviates if isinstance(checked.export, TermExport) else None
                mergev = module.is_strict and not (term and only_checks(term))
                core = without_definitions(checked.core, module) if mergev else checked.core
                a = Typing(mergev=mergev).infer(EMPTY, core)
                require(equivalent(a, checked.type), "the core has another type", show_type(a))


def evaluation(module, _offsets):
    """Nothing gets stuck, and where the reducer reaches a value, the evaluator gives the same."""
    definitions = Definitions(module.workspace)
    for item, checked in _sound(module):
        if item.is_expression:
            try:
                value = capped(lambda i=item, a=checked.type: _value(definitions.of(i), a), RUN_SECONDS)
            except (Stopped, LimitExceeded):
                return
            reducer = reducer_for(module, 2_000)
            with suppress(Failure, LimitExceeded):
                reduced = observed(reducer, checked.core, checked.type)
                require(same_as_observed(value, reduced), "the evaluators disagree", reduced, value)


def _value(definition, a):
    try:
        return show_value(definition, a, 10**6).text
    except RunError as error:
        return f"error: {error}"


def listings(module, _offsets):
    listing = afresh(module, {module.file: core_text(module, module.items)})
    require(has_errors(module) or not has_errors(listing), "the core listing doesn't check", listing.text)
    for format in ("text", "latex"):
        steps_text(module, module.items[-1:], 3, format)
        steps_text(module, module.items[-1:], 8, format, short=True)


# Editor features


def whole_file(module, _offsets):
    inside(
        module, *[Span(hint.offset, hint.offset) for hint in inlay_hints(module, Span(0, len(module.text)))]
    )
    symbols = [
        (item.start, each) for item in module.items for each, _ in flattened(item_symbols(item.parsed))
    ]
    symbols += [(match.start, match.symbol) for match in finish(workspace_symbols([module], "a"))]
    for start, symbol in symbols:
        inside(module, symbol.span.shift(start), symbol.name_span.shift(start))
    for fold in folds(module):
        require(fold.first_line < fold.last_line < len(module.lines.starts), "a fold outside the text", fold)
    for lens in lenses(module, lambda _: None, steps=True):
        inside(module, Span(lens.offset, lens.offset))
    spans = [token.span.shift(item.start) for item in module.items for token in semantic_tokens(item)]
    inside(module, *spans)
    require(all(left.end <= right.start for left, right in pairwise(spans)), "tokens that overlap")


def reading(module, offsets):
    for offset in offsets:
        if found := hover(module, offset):
            inside(module, found.span)
            in_users_terms(module, render(found.blocks, markdown=True))
        targets = navigation.definition(module, offset) + navigation.type_definition(module, offset)
        for target in targets + implementations(module, offset, [module]):
            inside(module.workspace.modules[target.file], target.name, target.whole)
        for occurrence in references(module, offset) + highlights(module, offset):
            located(module, occurrence.location)
        inside(module, *selection_ranges(module, offset))
        if signature := signature_help(module, offset):
            require(signature.label[slice(*signature.parameters[signature.active])], "an empty parameter")


def completion(module, offsets):
    for offset in offsets:
        completions = finish(completing(module, offset))
        inside(module, completions.span)
        require(completions.span.touches(offset), "a completion away from the cursor", offset)
        in_users_terms(module, " ".join(f"`{entry.label}`" for entry in completions.entries))


def renaming(module, offsets):
    """One that isn't refused leaves a correct program correct."""
    for offset in offsets:
        with suppress(RenameError):
            if target := prepare_rename(module, offset):
                new = ("Renamed", "C") if target.name[:1].isupper() else ("renamed", "x")
                edits = rename(module, offset, new[offset % 2]).items()
                texts = {file: applied(module.workspace.modules[file], each) for file, each in edits}
                renamed = afresh(module, texts)
                require(has_errors(module) or not has_errors(renamed), "a rename adds an error", renamed.text)


def explaining(module, offsets):
    for offset in offsets:
        for kind, _ in titles_at(module, offset):
            with suppress(BadJudgement):
                explain_at(module, offset, kind)


ALWAYS = (reports, elaboration, evaluation, reading, completion)
SOMETIMES = (reuse, fixes, listings, whole_file, renaming, explaining)  # These cost more.
