"""The paper's typing rules, for the constructs of the calculus. Nothing is supplied, dropped or cast."""

from collections.abc import Sequence

from fip_lsp.calculus import terms
from fip_lsp.calculus.abbreviations import unabbreviated
from fip_lsp.calculus.consistency import consistent, is_closed_prevalue
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.failures import IllTyped
from fip_lsp.calculus.shapes import Form, conjuncts, distribute, fields
from fip_lsp.calculus.substitution import free_variables, instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.term_typing import Typing, TypingContext
from fip_lsp.calculus.term_variables import FreeVariables
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import TOP, UNKNOWN, And, Arrow, Base, Forall, Record, Type, intersect
from fip_lsp.checking.bidirectional import check, error_fact, infer
from fip_lsp.checking.context import ERROR, PARTS_PER_STEP, Checkpoint, Context, Rules
from fip_lsp.checking.contextual_types import has_unknown_part
from fip_lsp.checking.facts import Fact, TermExport
from fip_lsp.checking.parameters import bind_param
from fip_lsp.checking.problems import (
    AppliedTypeVariable,
    Demand,
    ParameterMismatch,
    TypeArgumentOverlap,
    UnresolvedName,
    WrongAliasArity,
)
from fip_lsp.checking.rechecking import elaborate_once
from fip_lsp.checking.rules.basic import infer_variable
from fip_lsp.checking.rules.functions import abstraction_rule
from fip_lsp.checking.rules.patterns import declare_label
from fip_lsp.checking.rules.table import RULES
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.strict import problems
from fip_lsp.checking.strict.constructs import as_type
from fip_lsp.checking.written_types import bind_type_param, lower_type
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span

_CHECKING_RULES: dict[type, str] = {terms.Lam: "Typ-abs", terms.TLam: "Typ-tabs", terms.Rcd: "Typ-rcd"}


def infer_negative_number(cx: Context, scope: Scope, e: tree.Prefix, contextual: Type | None) -> Fact:
    assert isinstance(e.operand, tree.Literal)
    assert isinstance(e.operand.value, int | float)
    infer(cx, scope, e.operand)
    a = Base(e.operand.type)
    return Fact(scope, "Typ-lit", terms.Lit(-e.operand.value, a), a)


# The checkable terms `p`


def infer_checkable(cx: Context, scope: Scope, e: tree.Lambda | tree.Record, contextual: Type | None) -> Fact:
    """Apply Typ-top. Any other record, like a `λ` or a `Λ`, has no rule for synthesis."""
    if isinstance(e, tree.Record) and not e.fields:
        cx.fields[e] = []
        return Fact(scope, "Typ-top", terms.TopValue(), TOP)
    # The rules of other files find a type to suggest, and the facts that the editor needs inside `e`.
    start, cx.rules = cx.checkpoint(), RULES
    suggested = infer(cx, scope, e).type
    cx.rules = STRICT_RULES
    _forget_type_errors(cx, start)
    cx.report(problems.NeedsAnnotation(cx.first_line(e), e, suggested))
    return error_fact(scope, "Typ-anno")


def _forget_type_errors(cx: Context, start: Checkpoint) -> None:
    """Keep only the problems with names, of those that the rules of other files have found since `start`."""
    found = cx.out.problems[start.problems :]
    cx.forget_problems(start)
    for problem in found:
        if isinstance(problem, UnresolvedName | WrongAliasArity | AppliedTypeVariable):
            cx.report(problem)


def infer_name(cx: Context, scope: Scope, e: tree.Variable, contextual: Type | None) -> Fact:
    """Apply Typ-var. The name of a definition has the type of its term, if that has one."""
    fact = infer_variable(cx, scope, e, None)
    if not _abbreviated_checkable(cx, fact.core):
        return fact
    cx.report(problems.NeedsAnnotation(e.span, e, UNKNOWN if fact.type is TOP else fact.type))
    return error_fact(scope, "Typ-anno")


def check_name(cx: Context, scope: Scope, e: tree.Variable, expected: Type, why: Demand) -> Fact:
    """Check the `λ`, `Λ` or record that a name abbreviates, as if it stood here."""
    fact = infer_variable(cx, scope, e, None)
    p = _abbreviated_checkable(cx, fact.core)
    if p is None:
        return fact
    cx.record_flow(fact.type, expected)
    try:
        if not expected.unknowns:
            Typing(mergev=True).check(TypingContext(tuple(free_variables(expected))), p, expected)
    except IllTyped as error:
        site = cx.out.references[e.name][0]
        cx.report(problems.AbbreviationMismatch(e.span, e.name.text, site, expected, error.reason))
    return Fact(scope, _under_inter(_CHECKING_RULES[type(p)], expected), p, None, expected)


def _abbreviated_checkable(cx: Context, e: Term) -> Term | None:
    p = written_out(cx, e) if type(e) is terms.Global else None
    return p if type(p) in _CHECKING_RULES else None


def check_lambda(cx: Context, scope: Scope, e: tree.Lambda, expected: Type, why: Demand) -> Fact:
    term = _check_function(cx, scope, e.params, e.body, expected, why)
    return Fact(scope, _under_inter(abstraction_rule(e), expected), term, None, expected)


def _check_function(
    cx: Context, scope: Scope, params: Sequence[tree.Param], body: tree.Expr, expected: Type, why: Demand
) -> Term:
    """Check one `λ` or `Λ` for each parameter.

    Typ-inter asks for the body at each conjunct's result, which is to ask for it once at their intersection.
    """
    if not params:
        return check(cx, scope, body, expected, why)
    cx.spend(1)
    param, inner_why = params[0], Demand("part", why.origin)
    if isinstance(param, tree.TypeParam):
        return _check_type_abstraction(cx, scope, params, body, expected, why)
    arrows = _goals(cx, param, expected, Arrow, why)  # Typ-abs
    inner, binder = bind_param(cx, scope, param, None)
    for arrow in arrows:
        cx.record_flow(arrow.param, binder.type)
        if not is_subtype(arrow.param, binder.type):
            cx.report(ParameterMismatch(param.span, arrow.param, binder.type, param, why))
    result = intersect([arrow.result for arrow in arrows] or [UNKNOWN])
    return terms.Lam(
        binder.name, binder.type, _check_function(cx, inner, params[1:], body, result, inner_why)
    )


def _check_type_abstraction(
    cx: Context, scope: Scope, params: Sequence[tree.Param], body: tree.Expr, expected: Type, why: Demand
) -> Term:
    """Typ-tabs, once for each constraint. The term is the same under all of them."""
    param = params[0]
    assert isinstance(param, tree.TypeParam)

    def elaborate(goal: Type) -> Term:
        quantifiers = [part for part in conjuncts(goal) if isinstance(part, Forall)]
        inner, x = bind_type_param(cx, scope, param, quantifiers[0].constraint)
        result = intersect([instantiate(quantifier, x) for quantifier in quantifiers])
        return terms.TLam(x, _check_function(cx, inner, params[1:], body, result, Demand("part", why.origin)))

    by_constraint: dict[Type, list[Type]] = {}
    for quantifier in _goals(cx, param, expected, Forall, why) or [Forall(UNKNOWN, UNKNOWN)]:
        by_constraint.setdefault(quantifier.constraint.bare, []).append(quantifier)
    first, *others = map(intersect, by_constraint.values())
    for goal in others:
        elaborate_once(cx, scope, [*params, body], goal, elaborate)
    return elaborate_once(cx, scope, [*params, body], first, elaborate) if others else elaborate(first)


def check_record(cx: Context, scope: Scope, e: tree.Record, expected: Type, why: Demand) -> Fact:
    """Typ-rcd: `e ⇐ A` gives `{l = e} ⇐ {l : A}`."""
    if not e.fields:
        return infer(cx, scope, e)
    field = e.fields[0]
    assert isinstance(field, tree.Field)
    label = field.label.text
    a = intersect([record.field for record in _goals(cx, field, expected, Record, why)] or [UNKNOWN])
    term = terms.Rcd(label, check(cx, scope, field.body, a, Demand("part", why.origin)))
    own = Record(label, a, declare_label(cx, field.label, field, a, expected))
    cx.record_flow(own, expected)
    cx.out.facts[field] = Fact(scope, "Typ-rcd", term, None, own, expected)
    return Fact(scope, _under_inter("Typ-rcd", expected), term, None, expected)


def _goals(
    cx: Context, p: tree.Param | tree.Field, expected: Type, form: type[Form], why: Demand
) -> list[Form]:
    """Typ-inter: list the conjuncts of `expected` that have the form of `p`, and report any other."""
    goals: list[Form] = []
    for part in conjuncts(expected):
        if isinstance(part, form) and not (isinstance(p, tree.Field) and part.head != p.label.text):
            goals.append(part)
        elif part is not UNKNOWN:
            span = p.label.span if isinstance(p, tree.Field) else p.span
            cx.report(problems.WrongForm(span, p, part, expected, why))
    return goals


def _under_inter(rule: str, expected: Type) -> str:
    return rule if len(conjuncts(expected)) == 1 else "Typ-inter"


# Application and projection


def infer_application(cx: Context, scope: Scope, e: tree.Apply, contextual: Type | None) -> Fact:
    """Apply Typ-app or Typ-tapp for each argument in turn."""
    fact = infer(cx, scope, e.function)
    for before, argument in zip([e.function, *e.arguments], e.arguments, strict=False):
        form, so_far = distribute(fact.type), Span(e.start, before.end)
        if isinstance(argument, tree.TypeArgument):
            b = lower_type(cx, scope, argument.type)
            fact = cx.out.facts[argument] = _apply_to_type(cx, e, so_far, fact, argument.type, b)
        elif isinstance(form, Forall) and (ambiguous := as_type(argument)):
            infer(cx, scope, argument)
            fact = _apply_to_type(cx, e, so_far, fact, argument, ambiguous)
        elif isinstance(form, Arrow):
            operand = check(cx, scope, argument, form.param, Demand("argument", e.function))
            fact = Fact(scope, "Typ-app", terms.App(fact.core, operand), form.result)
        else:
            if not has_unknown_part(fact.type):
                failure = problems.NoTypeArgument if isinstance(form, Forall) else problems.NoArrow
                cx.report(failure(cx.first_line(argument), so_far, fact.type))
            check(cx, scope, argument, UNKNOWN, Demand("argument"))
            fact = error_fact(scope, "Typ-app")
    return Fact(scope, fact.rule, fact.core, fact.type)


def _apply_to_type(
    cx: Context, e: tree.Apply, so_far: Span, function: Fact, argument: tree.Node, b: Type
) -> Fact:
    """Typ-tapp: `e ⇒ A`, `A ▷ ∀X*C. D` and `B * C` give `e B ⇒ D[X ↦ B]`."""
    form = distribute(function.type)
    if not isinstance(form, Forall):
        if not has_unknown_part(function.type):
            cx.report(problems.NoQuantifier(cx.first_line(argument), so_far, function.type))
        return error_fact(function.scope, "Typ-tapp")
    cx.record_flow(b, form.constraint)
    if not is_disjoint(b, form.constraint):
        cx.report(TypeArgumentOverlap(argument.span, b, form.constraint, e, form.name, inferred=False))
    return Fact(function.scope, "Typ-tapp", terms.TApp(function.core, b), instantiate(form, b))


def infer_projection(cx: Context, scope: Scope, e: tree.Project, contextual: Type | None) -> Fact:
    """Typ-proj: `e ⇒ A` and `A ▷ {l : C}` give `e.l ⇒ C`."""
    fact, label = infer(cx, scope, e.record), e.label.text
    if sites := tuple(dict.fromkeys([part.site for part in fields(fact.type, label) if part.site])):
        cx.out.references[e.label] = sites
    form = distribute(fact.type)
    if isinstance(form, Record) and form.label == label:
        return Fact(scope, "Typ-proj", terms.Proj(fact.core, label), form.field)
    if label and not has_unknown_part(fact.type):
        cx.report(problems.NoRecord(e.label.span, e.record.span, fact.type, label))
    return error_fact(scope, "Typ-proj")


# Merges


def infer_merge(cx: Context, scope: Scope, e: tree.Merge, contextual: Type | None) -> Fact:
    """Apply Typ-merge, or else Typ-mergev, for each operator in turn."""
    left = infer(cx, scope, e.operands[0])
    operand_types = [left.type]
    for index, operator in enumerate(e.operators):
        right = infer(cx, scope, e.operands[index + 1])
        operand_types.append(right.type)
        a, b, term, rule = left.type, right.type, terms.Merge(left.core, right.core), "Typ-merge"
        if a.free or b.free:
            cx.record_flow(a, b)
        cx.spend(index // PARTS_PER_STEP)  # The test goes through all the operands so far.
        if not is_disjoint(a, b):
            whole = written_out(cx, term)
            assert isinstance(whole, terms.Merge)
            if is_closed_prevalue(whole, FreeVariables()) and consistent(whole.left, whole.right):
                rule = "Typ-mergev"
            else:
                cx.report(
                    problems.InconsistentMerge(operator.span, a, b, e, index, operand_types, False, whole)
                )
        left = cx.out.facts[operator] = Fact(scope, rule, term, And(a, b))
    return Fact(scope, left.rule, left.core, left.type)


def written_out(cx: Context, e: Term) -> Term:
    """Return `e` with the term of each definition in place of its name."""

    def definition(use: terms.Global) -> Term:
        export = cx.top_level(use.name)
        return export.abbreviates or ERROR if isinstance(export, TermExport) else ERROR

    return unabbreviated(e, definition)


STRICT_RULES: dict[type[tree.Expr], Rules] = {
    **{
        construct: RULES[construct]
        for construct in (
            tree.Literal,
            tree.Missing,
            tree.Hole,
            tree.Paren,
            tree.Annotation,
            tree.Fix,
        )
    },
    tree.Variable: Rules(infer_name, check_name),
    tree.Prefix: Rules(infer_negative_number),
    tree.Lambda: Rules(infer_checkable, check_lambda),
    tree.Record: Rules(infer_checkable, check_record),
    tree.Apply: Rules(infer_application),
    tree.Project: Rules(infer_projection),
    tree.Merge: Rules(infer_merge),
}
"""The rules for an item that has no `foreign_constructs`."""
