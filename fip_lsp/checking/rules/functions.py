"""Typing rules for lambdas, type abstractions, and the functions that definitions and fields stand for."""

from collections.abc import Sequence
from functools import reduce

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import as_constraint, conjuncts, meet, top_like
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import equivalent, is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import TOP, UNKNOWN, Arrow, Forall, Type, intersect
from fip_lsp.checking import problems
from fip_lsp.checking.assumptions import assume, attempts
from fip_lsp.checking.bidirectional import check, infer, subsume
from fip_lsp.checking.conflicts import conflict
from fip_lsp.checking.context import Context
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.parameters import abstraction, bind_param, bind_params, function_type, needs_context
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.rechecking import all_alike, elaborate_once
from fip_lsp.checking.scope import Binding, Scope
from fip_lsp.checking.written_types import bind_type_param, lower_type
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span


def abstraction_rule(e: tree.Lambda) -> str:
    """Name the rule for the first parameter of a lambda."""
    return "Typ-tabs" if e.params and isinstance(e.params[0], tree.TypeParam) else "Typ-abs"


def infer_lambda(cx: Context, scope: Scope, e: tree.Lambda, contextual: Type | None) -> Fact:
    """Synthesize the type of a lambda that has enough annotations. In the paper, lambdas only check."""
    term, a = infer_function(cx, scope, e.params, e.body, contextual)
    return Fact(scope, abstraction_rule(e), terms.Anno(term, a), a)


def check_lambda(cx: Context, scope: Scope, e: tree.Lambda, expected: Type, why: Demand) -> Fact:
    """Check a lambda by Typ-abs or Typ-tabs, under Typ-inter if several function types are expected."""
    goals = _function_conjuncts(cx, scope, e.params[0], expected) if e.params else None
    if not goals:
        return infer(cx, scope, e, expected)
    term = check_function(cx, scope, e.params, e.body, expected, why)
    return Fact(scope, abstraction_rule(e) if len(goals) == 1 else "Typ-inter", term, None, expected)


def infer_function(
    cx: Context, scope: Scope, params: Sequence[tree.Param], body: tree.Expr, contextual: Type | None
) -> tuple[Term, Type]:
    """Infer the type of `\\params -> body`, and return a term that checks against it, with that type."""
    if not params:
        fact = infer(cx, scope, body, contextual)
        return fact.core, fact.type
    bound = bind_params(cx, scope, params, contextual)
    fact = infer(cx, bound.scope, body, bound.contextual)
    a = UNKNOWN if bound.too_many else function_type(bound.binders, fact.type)
    return abstraction(bound.binders, fact.core), a


def define(
    cx: Context, scope: Scope, e: tree.Definition | tree.Let, body: tree.Expr, *, recursive: bool
) -> tuple[Term, Type]:
    """Elaborate `name params : result = body` to a term and the type that it checks against."""
    if e.result is None:
        return infer_function(cx, scope, e.params, body, None)
    own = Scope(scope)  # Filled in once the signature is known. The parameters may hide it.
    inner, binders, _, _ = bind_params(cx, own, e.params, None)
    result = lower_type(cx, inner, e.result)
    a = function_type(binders, result)
    # The `fix` goes around the parameters' defaults too, which see only the outer scope.
    site, name = cx.site(e.name), cx.core_name(scope, e.name.text, e.name, implicit=recursive)
    if recursive:
        inner.insert(own, Binding(e.name.text, a, terms.Variable(name), (site,)))
        cx.locals.add(e.name.text)
    term = abstraction(binders, check(cx, inner, body, result, Demand("result", e.result)))
    if site in cx.used and recursive:
        cx.used.remove(site)  # A use by itself doesn't count as one.
        term = terms.Fix(name, a, term)
    return term, a


def check_function(
    cx: Context, scope: Scope, params: Sequence[tree.Param], body: tree.Expr, expected: Type, why: Demand
) -> Term:
    """Check `\\params -> body` against `expected`, one parameter at a time."""
    if not params:
        return check(cx, scope, body, expected, why)
    cx.spend(1)
    param = params[0]
    goals = _function_conjuncts(cx, scope, param, expected)
    if not goals:
        term, a = infer_function(cx, scope, params, body, expected)
        return subsume(cx, Span(param.start, body.end), terms.Anno(term, a), a, expected, why)
    # Typ-inter. Where all the goals give the parameter one type, the body is checked just once.
    given = [goal.param if isinstance(goal, Arrow) else goal.constraint for goal in goals]
    takes_type_from_goal = isinstance(param, tree.TypeParam) or needs_context(param)
    why = why if why.kind != "argument" else Demand("part", why.origin)
    compared = list(map(as_constraint, given)) if isinstance(param, tree.TypeParam) else given
    if takes_type_from_goal and not all(equivalent(a, compared[0]) for a in compared[1:]):
        term = _check_each(cx, scope, params, body, goals, why)
    elif isinstance(param, tree.TypeParam):  # Typ-tabs
        inner, x = bind_type_param(cx, scope, param, given[0])
        result = meet([instantiate(goal, x) for goal in goals if isinstance(goal, Forall)])
        term = terms.TLam(x, check_function(cx, inner, params[1:], body, result, why))
    else:  # Typ-abs
        inner, binder = bind_param(cx, scope, param, given[0])
        for a in given:
            cx.record_flow(a, binder.type)
            if not is_subtype(a, binder.type):
                cx.report(problems.ParameterMismatch(param.span, a, binder.type, param, why))
        result = intersect([goal.result for goal in goals if isinstance(goal, Arrow)])
        term = abstraction([binder], check_function(cx, inner, params[1:], body, result, why))
    return term if len(goals) == len(conjuncts(expected)) else terms.Anno(term, intersect(goals))


def _function_conjuncts(
    cx: Context, scope: Scope, param: tree.Param, expected: Type
) -> list[Arrow | Forall] | None:
    """Return the conjuncts that Typ-abs or Typ-tabs must meet, or None if it takes Typ-sub."""
    goals: list[Arrow | Forall] = []
    for part in conjuncts(expected):
        if isinstance(part, Forall) and isinstance(param, tree.TypeParam):
            own = lower_type(cx, scope, param.constraint) if param.constraint else assume(cx, part.constraint)
            if not equivalent(as_constraint(own or TOP), as_constraint(part.constraint)):
                return None
            goals.append(part)
        elif isinstance(part, Arrow) and not isinstance(param, tree.TypeParam):
            if not top_like(part) or _accepts(cx, scope, param, part.param):
                goals.append(part)
        elif not top_like(part):
            return None
    return goals


def _accepts(cx: Context, scope: Scope, param: tree.TermParam | tree.NamedParams, a: Type) -> bool:
    """Whether a parameter can be given an argument of type `a`."""
    if isinstance(param, tree.NamedParams):
        return needs_context(param)
    return not param.type or is_subtype(a, lower_type(cx, scope, param.type))


def _check_each(
    cx: Context,
    scope: Scope,
    params: Sequence[tree.Param],
    body: tree.Expr,
    goals: list[Arrow | Forall],
    why: Demand,
) -> Term:
    """Apply Typ-inter where the parameter differs from goal to goal, so that the elaborations may too."""

    def elaborate(goal: Type) -> Term:
        for _ in attempts(cx, scope, body, goal):
            term = check_function(cx, scope, params, body, goal, why)
        return term

    each = [elaborate_once(cx, scope, [*params, body], goal, elaborate) for goal in goals]
    if all_alike(cx, each):
        return each[0]
    if any(conflict(goal, other) for index, goal in enumerate(goals) for other in goals[:index]):
        cx.report(problems.AmbiguousParameter(params[0].span))
    annotated: list[Term] = [terms.Anno(term, goal) for term, goal in zip(each, goals, strict=True)]
    return reduce(terms.Merge, annotated)
