"""Typing rules for the forms that pass an expected type on: `if`, `switch`, `let`, `open` and arrays."""

from collections.abc import Callable, Sequence
from functools import reduce

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import arms, conjuncts
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import BOOL, BOT, UNKNOWN, Array, Or, Type, intersect
from fip_lsp.checking import problems
from fip_lsp.checking.bidirectional import check, infer
from fip_lsp.checking.context import Context
from fip_lsp.checking.contextual_types import element_type, join
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.reachability import report_unreachable_cases
from fip_lsp.checking.rules.functions import define
from fip_lsp.checking.scope import Opened, Scope
from fip_lsp.checking.written_types import lower_type
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span


def common_type(
    cx: Context,
    whole: tree.If | tree.Switch | tree.Array | tree.Binary,
    nodes: Sequence[tree.Expr],
    types: list[Type],
    contextual: Type | None,
) -> Type:
    """Return the one of `types` that is above all the others, or else the contextual type, if that is."""
    a = join(types)
    if a is None and contextual and all(is_subtype(b, contextual) for b in types):
        a = contextual
    if a is None:
        _report_no_common_type(cx, whole, nodes, types, contextual)
        return UNKNOWN
    for b in types:
        cx.record_flow(b, a)
    return a


def _report_no_common_type(
    cx: Context,
    whole: tree.If | tree.Switch | tree.Array | tree.Binary,
    nodes: Sequence[tree.Expr],
    types: list[Type],
    contextual: Type | None,
) -> None:
    """Blame the alternatives that don't fit the contextual type, if others do.

    Otherwise blame the first that is unrelated to an earlier one, or else not below it. An alternative that
    is above all the others, as an error in it can make it, is no measure for them.
    """
    if contextual and any(not a.unknowns and is_subtype(a, contextual) for a in types):
        for e, a in zip(nodes, types, strict=True):
            if not is_subtype(a, contextual):
                cx.report(problems.TypeMismatch(cx.first_line(e), a, contextual, Demand("part")))
        return
    distinct = dict.fromkeys([a.bare for a in types])
    first = next(index for index, b in enumerate(types) if not all(is_subtype(a, b) for a in distinct))
    b = types[first]
    not_below = [index for index, a in enumerate(types) if not is_subtype(a, b)]
    odd = next((index for index in not_below if not is_subtype(b, types[index])), not_below[0])
    cx.report(problems.NoCommonType(cx.first_line(nodes[odd]), types[odd], b, whole, nodes[first], not first))


def _alternatives(
    cx: Context, scope: Scope, nodes: Sequence[tree.Expr], contextual: Type | None
) -> list[Fact]:
    """Infer each alternative. Without a contextual type, a hole among them wants the type of the others."""
    facts = {e: infer(cx, scope, e, contextual) for e in nodes if type(e) is not tree.Hole}
    if 0 < len(facts) < len(nodes):
        contextual = contextual or join([fact.type for fact in facts.values()])
    return [facts.get(e) or infer(cx, scope, e, contextual) for e in nodes]


def infer_if(cx: Context, scope: Scope, e: tree.If, contextual: Type | None) -> Fact:
    condition = check(cx, scope, e.condition, BOOL, Demand("condition"))
    then, otherwise = _alternatives(cx, scope, (e.then, e.otherwise), contextual)
    a = common_type(cx, e, (e.then, e.otherwise), [then.type, otherwise.type], contextual)
    return Fact(scope, "Typ-if", terms.Anno(terms.If(condition, then.core, otherwise.core), a), a)


def check_if(cx: Context, scope: Scope, e: tree.If, expected: Type, why: Demand) -> Fact:
    condition = check(cx, scope, e.condition, BOOL, Demand("condition"))
    then, otherwise = check(cx, scope, e.then, expected, why), check(cx, scope, e.otherwise, expected, why)
    return Fact(scope, "Typ-if", terms.If(condition, then, otherwise), None, expected)


def _switch(cx: Context, scope: Scope, e: tree.Switch, body: Callable[[Scope, tree.Expr], Term]) -> Term:
    """Typ-switch: elaborate each case with `body`, and check that the cases cover the subject."""
    subject = infer(cx, scope, e.subject)
    name = cx.core_name(scope, e.name.text, e.name) if e.name else "_"
    cases = []
    for case in e.cases:
        a = lower_type(cx, scope, case.type)
        inner = cx.bind(scope, e.name, "local", e, a)[0] if e.name else scope
        cases.append((a, body(inner, case.body)))
    if e.name:
        cx.declare(e.name, "local", e, subject.type)
    covered = reduce(Or, [a for a, _ in cases] or [BOT])
    cx.record_flow(subject.type, covered)
    if not is_subtype(subject.type, covered):
        uncovered = [arm for arm in arms(subject.type) if not is_subtype(arm, covered)]
        keyword = Span(e.start, e.start + len("switch"))
        cx.report(problems.MissingCases(keyword, e, subject.type, uncovered))
    report_unreachable_cases(cx, e, subject.type, [a for a, _ in cases])
    return terms.Switch(cx.synthesizing(subject), name, tuple(cases))


def infer_switch(cx: Context, scope: Scope, e: tree.Switch, contextual: Type | None) -> Fact:
    term = _switch(cx, scope, e, lambda inner, body: infer(cx, inner, body, contextual).core)
    bodies = [case.body for case in e.cases]
    a = common_type(cx, e, bodies, [cx.out.facts[body].type for body in bodies] or [UNKNOWN], contextual)
    return Fact(scope, "Typ-switch", terms.Anno(term, a), a)


def check_switch(cx: Context, scope: Scope, e: tree.Switch, expected: Type, why: Demand) -> Fact:
    term = _switch(cx, scope, e, lambda inner, body: check(cx, inner, body, expected, why))
    return Fact(scope, "Typ-switch", term, None, expected)


def _bind_head(cx: Context, scope: Scope, e: tree.Let | tree.Open) -> tuple[Scope, Callable[[Term], Term]]:
    """Elaborate the head of a `let` or `open`. Return its body's scope, and what wraps the body's term."""
    if isinstance(e, tree.Let):
        value, a = define(cx, scope, e, e.value, recursive=e.recursive)
        inner, name = cx.bind(scope, e.name, "local", e, a, inferred=e.result is None)
        return inner, lambda body: terms.Let(name, a, value, body)
    fact = infer(cx, scope, e.record)
    if isinstance(fact.core, terms.Variable | terms.Global):
        return Scope(scope, Opened(fact.core, fact.type)), lambda body: body
    record = terms.Variable(cx.fresh("opened", e))
    inner = Scope(scope, Opened(record, fact.type))
    return inner, lambda body: terms.Let(record.name, fact.type, fact.core, body)


def _rule(e: tree.Let | tree.Open) -> str:
    return "Typ-let" if isinstance(e, tree.Let) else "Typ-open"


def infer_binding(cx: Context, scope: Scope, e: tree.Let | tree.Open, contextual: Type | None) -> Fact:
    inner, around = _bind_head(cx, scope, e)
    body = infer(cx, inner, e.body, contextual)
    return Fact(scope, _rule(e), around(cx.synthesizing(body)), body.type)


def check_binding(cx: Context, scope: Scope, e: tree.Let | tree.Open, expected: Type, why: Demand) -> Fact:
    inner, around = _bind_head(cx, scope, e)
    return Fact(scope, _rule(e), around(check(cx, inner, e.body, expected, why)), None, expected)


def infer_array(cx: Context, scope: Scope, e: tree.Array, contextual: Type | None) -> Fact:
    suggested = element_type(contextual)
    facts = _alternatives(cx, scope, e.elements, suggested)
    a = Array(common_type(cx, e, e.elements, [fact.type for fact in facts] or [BOT], suggested))
    return Fact(scope, "Typ-array", terms.Anno(terms.Elements(tuple([fact.core for fact in facts])), a), a)


def check_array(cx: Context, scope: Scope, e: tree.Array, expected: Type, why: Demand) -> Fact:
    wanted = [part.element for part in conjuncts(expected) if isinstance(part, Array)]
    if len(wanted) < len(conjuncts(expected)):
        return infer(cx, scope, e, expected)
    a, why = intersect(wanted), Demand("part", why.origin)
    elements = [check(cx, scope, element, a, why) for element in e.elements]
    return Fact(scope, "Typ-array", terms.Elements(tuple(elements)), None, expected)
