"""Words the problems of a strict file. Each message names the rule of the paper that fails."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from fip_lsp.calculus.consistency import is_closed_prevalue
from fip_lsp.calculus.shapes import conjuncts, fields, of_form, top_like
from fip_lsp.calculus.term_variables import FreeVariables
from fip_lsp.calculus.terms import principal_type
from fip_lsp.calculus.types import Arrow, Forall, Type, intersect
from fip_lsp.checking.problems import ParameterMismatch, TypeArgumentOverlap, TypeMismatch
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.strict import problems
from fip_lsp.messages import mismatches, overlaps
from fip_lsp.messages.edits import insert, respellings
from fip_lsp.messages.expression_edits import source_at
from fip_lsp.messages.foreign_constructs import describe_construct
from fip_lsp.messages.phrases import MAX_TYPE_LENGTH, CheckedItem, message
from fip_lsp.parsing import tree
from fip_lsp.parsing.strict import PRAGMA
from fip_lsp.printing.failures import explain_reason, show_sentence
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message, Problem, first_line_span
from fip_lsp.text.english import nearest
from fip_lsp.text.spans import Edit, Span

_WHY = "this file is strict, so it may use only the terms and types of the paper"


def _quote(a: Type) -> str:
    return f"`{show_type(a, MAX_TYPE_LENGTH, paper=True)}`"


def not_fi_plus(item: CheckedItem, problem: problems.NotFiPlus) -> Message:
    what, help = describe_construct(problem.construct)
    return message(problem, f"{what} isn't Fi+", notes=[_WHY], help=help)


def recursive_definition(item: CheckedItem, problem: problems.RecursiveDefinition) -> Message:
    name, result, body = problem.definition.name, problem.definition.result, problem.definition.body
    assert result
    written = item.parsed.text[result.start : result.end]
    edits = Edit(Span(name.end, body.start), f" = fix {name.text} : ({written}). ("), insert(body.end, ")")
    return message(
        problem,
        "a recursive definition isn't Fi+",
        f"`{name.text}` mentions itself",
        notes=["in a strict file a definition only abbreviates a term"],
        help=f"write `{name.text} = fix {name.text}:A. …`",
        fixes=[Fix("Use `fix`", edits)],
    )


def misplaced_pragma(item: CheckedItem, problem: problems.MisplacedPragma) -> Message:
    return message(problem, f"`{PRAGMA}` has no effect here", help="move it before the file's first item")


def _annotating(item: CheckedItem, span: Span, a: Type, *, is_atom: bool) -> list[Fix]:
    """Offer to put the code at `span` under the annotation `a`, if that can be written there."""
    written = source_at(item, a, span.start, paper=True)
    if not written:
        return []
    opening, closing = ("(", "") if is_atom else ("((", ")")
    edits = insert(span.start, opening), insert(span.end, f"{closing} : {written})")
    return [Fix(f"Annotate it with {_quote(a)}", edits)]


def _form_and_rule(form: tree.Node) -> tuple[str, str, str]:
    """Name a checkable term by its first parameter or its field. Also give its rule, and that rule's type."""
    if isinstance(form, tree.Field):
        return "a record", "Typ-rcd", f"`{{{form.label.text} : A}}`"
    if isinstance(form, tree.TypeParam):
        return "a `Λ`", "Typ-tabs", "`∀X*A. B`"
    return "a `λ`", "Typ-abs", "`A → B`"


def needs_annotation(item: CheckedItem, problem: problems.NeedsAnnotation) -> Message:
    e, a = problem.term, problem.suggested
    if isinstance(e, tree.Variable):
        what, rule = f"the term that `{e.name.text}` abbreviates", "each of Typ-abs, Typ-tabs and Typ-rcd"
    else:
        what, rule, _ = _form_and_rule(e.params[0] if isinstance(e, tree.Lambda) else e.fields[0])
    return message(
        problem,
        f"{what} synthesizes no type in Fi+, so it needs an annotation here",
        notes=[f"{rule} only checks (⇐) a term against a type that is given"],
        help=f"write `(…) : {'A' if a.unknowns else show_type(a, MAX_TYPE_LENGTH, paper=True)}`",
        fixes=_annotating(item, e.span, a, is_atom=not isinstance(e, tree.Lambda)),
    )


def abbreviation_mismatch(item: CheckedItem, problem: problems.AbbreviationMismatch) -> Message:
    return message(
        problem,
        f"the term that `{problem.name}` abbreviates does not check against {_quote(problem.expected)}",
        related=[(problem.site, f"`{problem.name}` is defined here")],
        notes=[show_sentence(explain_reason(problem.reason))],
    )


def wrong_form(item: CheckedItem, problem: problems.WrongForm) -> Message:
    what, rule, shape = _form_and_rule(problem.form)
    notes = [f"{rule} needs a type {shape}, and Typ-sub needs a term that synthesizes its own"]
    if len(conjuncts(problem.expected)) > 1:
        notes.insert(0, f"Typ-inter checks it against each part of {_quote(problem.expected)}")
    help = "annotate it with a type of its own form first, and Typ-sub does the rest"
    return message(
        problem,
        f"no rule of Fi+ checks {what} against {_quote(problem.part)}",
        related=mismatches.demanded_by(problem.why),
        notes=notes,
        help=help if top_like(problem.part) else "",
    )


def _no_distribution(
    item: CheckedItem, problem: problems.NoDistribution, rule: str, shape: str, usable: Sequence[Type]
) -> Message:
    """Word a failure of `▷`. `usable` are the conjuncts that have the form that `rule` needs."""
    a = problem.type
    return message(
        problem,
        f"{_quote(a)} does not distribute to {shape}, as {rule} needs",
        related=[(first_line_span(item.parsed.text, problem.subject), "it is given to this")],
        notes=["`A & B ▷ C` holds only if both `A` and `B` have the form of `C`"] if usable else [],
        help=f"cast it first: `(… : {show_type(intersect(usable), MAX_TYPE_LENGTH, paper=True)})`"
        if usable
        else "",
        fixes=_annotating(item, problem.subject, intersect(usable), is_atom=True) if usable else (),
    )


def no_arrow(item: CheckedItem, problem: problems.NoArrow) -> Message:
    return _no_distribution(item, problem, "Typ-app", "a function type", of_form(problem.type, Arrow))


def no_quantifier(item: CheckedItem, problem: problems.NoQuantifier) -> Message:
    return _no_distribution(item, problem, "Typ-tapp", "a `∀` type", of_form(problem.type, Forall))


def no_record(item: CheckedItem, problem: problems.NoRecord) -> Message:
    usable = fields(problem.type, problem.label)
    worded = _no_distribution(item, problem, "Typ-proj", f"`{{{problem.label} : …}}`", usable)
    if usable:
        return replace(worded, related=())
    similar = nearest(problem.label, labels_of(problem.type))
    help = f"did you mean `{similar[0]}`?" if similar else ""
    return replace(worded, related=(), help=help, fixes=tuple(respellings(problem.span, similar)))


def no_type_argument(item: CheckedItem, problem: problems.NoTypeArgument) -> Message:
    return message(
        problem,
        f"a type argument is missing before this: Typ-app can't apply {_quote(problem.type)}",
        notes=["in a strict file no type argument is inferred"],
        help="give the type first, as in `f Int 1` or `f @Int 1`",
    )


def inconsistent_merge(item: CheckedItem, problem: problems.InconsistentMerge) -> Message:
    if principal_type(problem.term) is None:
        why = "takes only pre-values: literals, annotated terms, and merges of them"
    elif not is_closed_prevalue(problem.term, FreeVariables()):
        why = "takes only terms without free variables"
    else:
        why = "needs the two to be consistent (≈), and they differ where their types overlap"
    notes = "Typ-merge needs the two types to be disjoint", f"Typ-mergev {why}"
    return replace(overlaps.merge_overlap(item, problem), notes=notes, help="", fixes=())


def _naming(
    premise: str, word: Callable[[CheckedItem, Any], Message]
) -> Callable[[CheckedItem, Any], Message]:
    """Word a problem as in other files, but with the `premise` that fails in place of their advice."""

    def worded(item: CheckedItem, problem: Problem) -> Message:
        plain = word(item, problem)
        return replace(plain, notes=(*plain.notes, premise), help="", fixes=())

    return worded


WORDING: dict[type[Problem], Callable[[CheckedItem, Any], Message]] = {
    problems.NotFiPlus: not_fi_plus,
    problems.RecursiveDefinition: recursive_definition,
    problems.NeedsAnnotation: needs_annotation,
    problems.AbbreviationMismatch: abbreviation_mismatch,
    problems.WrongForm: wrong_form,
    problems.NoArrow: no_arrow,
    problems.NoQuantifier: no_quantifier,
    problems.NoRecord: no_record,
    problems.NoTypeArgument: no_type_argument,
    problems.InconsistentMerge: inconsistent_merge,
    TypeMismatch: _naming(
        "Typ-sub needs this term's type to be below the expected one", mismatches.type_mismatch
    ),
    ParameterMismatch: _naming(
        "Typ-abs checks `λx:A. e` against `B → C` only if `B ≤ A`", mismatches.parameter_mismatch
    ),
    TypeArgumentOverlap: _naming(
        "Typ-tapp needs the argument to be disjoint from the constraint", overlaps.type_argument_overlap
    ),
}
"""What a strict file words in its own way. `wording.py` has the rest."""
