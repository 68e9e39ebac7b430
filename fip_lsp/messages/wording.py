"""The entry point of the layer: words any problem of an item, from a table of every kind."""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fip_lsp.checking import problems
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.strict.problems import MisplacedPragma
from fip_lsp.messages import (
    cascading_errors,
    mismatches,
    names,
    overlaps,
    root_causes,
    strict,
    switches,
    traits,
    type_arguments,
    wrong_forms,
)
from fip_lsp.messages.cascading_errors import NO_NEIGHBOURS, Neighbours, visible_problems
from fip_lsp.messages.definition_order import joining_signature
from fip_lsp.messages.edits import insert
from fip_lsp.messages.limits import word_limit
from fip_lsp.messages.phrases import CheckedItem, advice, message, quote_name, quote_type
from fip_lsp.messages.suggestions import suggest
from fip_lsp.messages.syntax import word_syntax_problem
from fip_lsp.messages.syntax.rewrites import with_working_fixes
from fip_lsp.messages.top_level import TopLevel
from fip_lsp.messages.trials import Trials
from fip_lsp.parsing.problems import Lookalike, SyntaxProblem
from fip_lsp.parsing.tree import ParsedItem
from fip_lsp.text.diagnostics import Fix, Message, Problem, first_line_span
from fip_lsp.text.limits import LimitExceeded
from fip_lsp.text.spans import Edit, Span

_MAX_BUG_REPORT_LENGTH = 300
_REPORT_IT = "please report it, with this item's text"
_SPLIT_IT = "split it into smaller parts"


def item_messages(
    parsed: ParsedItem, checked: Checked, neighbours: Neighbours = NO_NEIGHBOURS, trials: Trials | None = None
) -> list[tuple[Problem, Message]]:
    """Return the problems of an item that are shown, each with its message."""
    item = CheckedItem(parsed, checked, trials or Trials(parsed, checked, None))
    return [(problem, _word(item, problem)) for problem in visible_problems(item, neighbours)]


def with_suggestions(item: CheckedItem, worded: Message, problem: Problem, top_level: TopLevel) -> Message:
    """Add what depends on the whole file, such as what an unknown name may mean or what fits a hole."""
    try:
        return suggest(item, worded, problem, top_level)
    except Exception as error:
        return replace(worded, notes=(*worded.notes, _why_incomplete(error)))


def _word(item: CheckedItem, problem: Problem) -> Message:
    """Word one problem. If that fails, the message still has its code, place and severity."""
    try:
        if isinstance(problem, SyntaxProblem):
            worded = with_working_fixes(item, problem, word_syntax_problem(problem, item.parsed.text))
            return _with_every_lookalike(item, problem, worded)
        if item.parsed.strict and type(problem) in strict.WORDING:
            return strict.WORDING[type(problem)](item, problem)
        return _WORDING[type(problem)](item, problem)
    except Exception as error:
        text = f"this code has a problem of the kind `{problem.code}`"
        return message(problem, text, notes=[_why_incomplete(error)])


def _with_every_lookalike(item: CheckedItem, problem: SyntaxProblem, worded: Message) -> Message:
    """Add a fix for all the typeset characters of an item, as text from a PDF tends to have many."""
    found = [each for each in item.parsed.problems if isinstance(each, Lookalike)]
    if not isinstance(problem, Lookalike) or len(found) == 1:
        return worded
    edits = tuple([Edit(each.span, each.meant) for each in found])
    return replace(worded, fixes=(*worded.fixes, Fix(f"Replace all {len(found)} in this item", edits)))


def _why_incomplete(error: Exception) -> str:
    if isinstance(error, LimitExceeded | RecursionError | MemoryError):
        return "the code or its types are too complex to say more"
    logging.getLogger(__name__).debug("wording a problem failed", exc_info=error)
    return f"a bug in fip-lsp kept it from saying more: {error!r}"[:_MAX_BUG_REPORT_LENGTH]


def _over_limit(item: CheckedItem, problem: problems.OverLimit) -> Message:
    return message(problem, word_limit(problem.limit), help=_SPLIT_IT)


def _checker_bug(item: CheckedItem, problem: problems.CheckerBug) -> Message:
    text = "a bug in fip-lsp left a part of this item without a type"
    if problem.exception:
        text = f"a bug in fip-lsp stopped the check of this item: {problem.exception}"
    return message(problem, text[:_MAX_BUG_REPORT_LENGTH], help=_REPORT_IT)


def _run_on_item(item: CheckedItem, problem: cascading_errors.RunOnItem) -> Message:
    return message(
        problem,
        "a `;` seems to be missing, so this line is read as an argument of the one before",
        "this continues the item above",
        related=[(Span(problem.end - 1, problem.end), "add `;` after this")],
        help="items are separated by `;`, not by line ends",
        fixes=[Fix("Insert `;`", (insert(problem.end, ";"),))],
    )


def _separate_signature(item: CheckedItem, problem: cascading_errors.SeparateSignature) -> Message:
    name = problem.name
    help = f"write the two as one: `{name} (n : Int) : Int = …`, or `{name} : Int -> Int = \\n -> …`"
    return message(
        problem,
        f"the type of `{name}` can't stand apart from its definition",
        help=help,
        advice=item.advise(problem, joining_signature(item, problem.definition)),
    )


def _detached_cases(item: CheckedItem, problem: cascading_errors.DetachedCases) -> Message:
    removal = Edit(Span(problem.semicolon, problem.semicolon + 1), "")
    return replace(
        word_syntax_problem(problem.symptom, item.parsed.text),
        fixes=(Fix("Remove the `;` above", (removal,)),),
    )


def _misplaced_arguments(item: CheckedItem, problem: root_causes.MisplacedArguments) -> Message:
    call, symptom = problem.call, _word(item, problem.symptom)
    verb = "swap" if len(problem.edits) == 2 else "reorder"
    cure = advice(
        f"the arguments fit in another order: {verb} them", f"{verb.title()} the arguments", problem.edits
    )
    if problem.is_alone:
        return symptom if symptom.fixes else replace(symptom, help=cure.help, fixes=tuple(cure.fixes))
    function = item.checked.facts[call.function].type
    text = f"the arguments of {quote_name(call, 'this function')} are in the wrong order"
    related = [(item.first_line(call.function), f"this is {quote_type(function, 100)}")]
    worded = message(problem, text, symptom.message, related=related, advice=cure)
    return replace(worded, span=first_line_span(item.parsed.text, problem.edits[0].span))


_WORDING: dict[type[Problem], Callable[[CheckedItem, Any], Message]] = {
    problems.UnknownName: names.unknown_name,
    problems.UnknownType: names.unknown_type,
    problems.Hole: names.hole,
    problems.NameInUnopenedSelf: names.name_in_unopened_self,
    problems.MissingDocumentConstructor: names.missing_document_constructor,
    problems.WrongAliasArity: names.wrong_alias_arity,
    problems.AppliedTypeVariable: names.applied_type_variable,
    problems.UnknownLabel: names.unknown_label,
    problems.MisspeltMember: names.misspelt_member,
    problems.SurplusMember: names.surplus_member,
    problems.MisspeltOption: names.misspelt_option,
    problems.UnusedName: names.unused_name,
    problems.UntypedParameter: names.untyped_parameter,
    problems.UnexpectedParameter: names.unexpected_parameter,
    problems.AmbiguousParameter: names.ambiguous_parameter,
    problems.NotAFunction: wrong_forms.not_a_function,
    problems.NotPolymorphic: wrong_forms.not_polymorphic,
    problems.TypeAsTermArgument: type_arguments.type_as_term_argument,
    problems.CannotInferTypeArgument: type_arguments.cannot_infer_type_argument,
    problems.WrongDocumentConstructor: wrong_forms.wrong_document_constructor,
    problems.NotATrait: wrong_forms.not_a_trait,
    problems.NotRecursive: wrong_forms.not_recursive,
    problems.MissingCases: switches.missing_cases,
    problems.UnreachableCase: switches.unreachable_case,
    problems.WrongOperand: wrong_forms.wrong_operand,
    problems.NotData: wrong_forms.not_data,
    problems.Incomparable: wrong_forms.incomparable,
    problems.NoMatchingOverload: wrong_forms.no_matching_overload,
    problems.TypeMismatch: mismatches.type_mismatch,
    problems.DocumentPieceMismatch: mismatches.document_piece_mismatch,
    problems.ParameterMismatch: mismatches.parameter_mismatch,
    problems.UpdateMismatch: mismatches.update_mismatch,
    problems.NoCommonType: mismatches.no_common_type,
    problems.MergeOverlap: overlaps.merge_overlap,
    problems.FieldOverlap: overlaps.field_overlap,
    problems.InheritedOverlap: overlaps.inherited_overlap,
    problems.TypeArgumentOverlap: overlaps.type_argument_overlap,
    problems.RenameOverlap: overlaps.rename_overlap,
    problems.CannotSubtract: overlaps.cannot_subtract,
    problems.IncompleteTrait: traits.incomplete_trait,
    problems.UnmetSelfType: traits.unmet_self_type,
    problems.MissingMembers: traits.missing_members,
    problems.WrongMember: traits.wrong_member,
    problems.MissingPatternParameters: traits.missing_pattern_parameters,
    problems.DefaultWithoutConstructors: traits.default_without_constructors,
    problems.NeedlessOverride: traits.needless_override,
    MisplacedPragma: strict.misplaced_pragma,
    problems.OverLimit: _over_limit,
    problems.CheckerBug: _checker_bug,
    cascading_errors.CommasInArray: overlaps.commas_in_array,
    cascading_errors.DetachedCases: _detached_cases,
    root_causes.SwallowedCases: switches.swallowed_cases,
    root_causes.MisplacedArguments: _misplaced_arguments,
    cascading_errors.RunOnItem: _run_on_item,
    cascading_errors.SeparateSignature: _separate_signature,
}
