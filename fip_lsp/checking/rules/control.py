"""Forms that pass an expected type on to their parts: `if`, `switch`, `let`, `open` and arrays."""

from collections.abc import Callable, Sequence
from functools import reduce

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import arms, conjuncts
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import BOOL, BOT, UNKNOWN, Array, Or, Type, intersect
from fip_lsp.checking import hints
from fip_lsp.checking.bidirectional import check, checks, infer, synthesizes
from fip_lsp.checking.context import Context, Demand
from fip_lsp.checking.errors.forms import report_uncovered
from fip_lsp.checking.errors.mismatch import report_no_join
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.rules.functions import define
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.written_types import meaning
from fip_lsp.parsing import tree


def common_type(
    cx: Context, what: str, nodes: Sequence[tree.Expr], types: list[Type], hint: Type | None
) -> Type:
    """The one of `types` that is above all the others, or else the hint, if that is."""
    a = hints.join(types)
    if a is None and hint and all(is_subtype(b, hint) for b in types):
        a = hint
    if a is None:
        report_no_join(cx, what, nodes, types)
        return UNKNOWN
    for b in types:
        cx.flow(b, a)
    return a


def _alternatives(cx: Context, scope: Scope, nodes: Sequence[tree.Expr], hint: Type | None) -> list[Fact]:
    """Without a hint, a hole among them wants the type of the others."""
    facts = {e: infer(cx, scope, e, hint) for e in nodes if type(e) is not tree.Hole}
    if 0 < len(facts) < len(nodes):
        hint = hint or hints.join([fact.type for fact in facts.values()])
    return [facts.get(e) or infer(cx, scope, e, hint) for e in nodes]


@synthesizes(tree.If)
def conditional(cx: Context, scope: Scope, e: tree.If, hint: Type | None) -> Fact:
    condition = check(cx, scope, e.condition, BOOL, Demand("condition"))
    then, otherwise = _alternatives(cx, scope, (e.then, e.otherwise), hint)
    a = common_type(cx, "branch", (e.then, e.otherwise), [then.type, otherwise.type], hint)
    return Fact(scope, "Typ-if", terms.Anno(terms.If(condition, then.core, otherwise.core), a), a)


@checks(tree.If)
def check_conditional(cx: Context, scope: Scope, e: tree.If, expected: Type, why: Demand) -> Fact:
    condition = check(cx, scope, e.condition, BOOL, Demand("condition"))
    then, otherwise = check(cx, scope, e.then, expected, why), check(cx, scope, e.otherwise, expected, why)
    return Fact(scope, "Typ-if", terms.If(condition, then, otherwise), None, expected)


def _switch(cx: Context, scope: Scope, e: tree.Switch, body: Callable[[Scope, tree.Expr], Term]) -> Term:
    subject = infer(cx, scope, e.subject)
    name = cx.core_name(scope, e.name.text) if e.name else "_"
    cases = []
    for case in e.cases:
        a = meaning(cx, scope, case.type)
        inner = cx.bind(scope, e.name, "local", e, a, core=name)[0] if e.name else scope
        cases.append((a, body(inner, case.body)))
    if e.name:
        cx.declare(e.name, "local", e, subject.type)
    covered = reduce(Or, [a for a, _ in cases] or [BOT])
    cx.flow(subject.type, covered)
    if not is_subtype(subject.type, covered):
        report_uncovered(cx, e, [arm for arm in arms(subject.type) if not is_subtype(arm, covered)])
    return terms.Switch(cx.exact(subject), name, tuple(cases))


@synthesizes(tree.Switch)
def switch(cx: Context, scope: Scope, e: tree.Switch, hint: Type | None) -> Fact:
    term = _switch(cx, scope, e, lambda inner, body: infer(cx, inner, body, hint).core)
    bodies = [case.body for case in e.cases]
    a = common_type(cx, "case", bodies, [cx.out.facts[body].type for body in bodies] or [UNKNOWN], hint)
    return Fact(scope, "Typ-switch", terms.Anno(term, a), a)


@checks(tree.Switch)
def check_switch(cx: Context, scope: Scope, e: tree.Switch, expected: Type, why: Demand) -> Fact:
    term = _switch(cx, scope, e, lambda inner, body: check(cx, inner, body, expected, why))
    return Fact(scope, "Typ-switch", term, None, expected)


def _enter(cx: Context, scope: Scope, e: tree.Let | tree.Open) -> tuple[Scope, Callable[[Term], Term]]:
    """The scope of the body, and what to put around its term."""
    if isinstance(e, tree.Let):
        value, a = define(cx, scope, e, e.value, recursive=e.recursive)
        inner, name = cx.bind(scope, e.name, "local", e, a, inferred=e.result is None)
        return inner, lambda body: terms.Let(name, a, value, body)
    fact = infer(cx, scope, e.record)
    if isinstance(fact.core, terms.Variable | terms.Global):
        return cx.open(scope, fact.core, fact.type), lambda body: body
    record = terms.Variable(cx.fresh("opened"))
    return cx.open(scope, record, fact.type), lambda body: terms.Let(record.name, fact.type, fact.core, body)


def _rule(e: tree.Let | tree.Open) -> str:
    return "Typ-let" if isinstance(e, tree.Let) else "Typ-open"


@synthesizes(tree.Let)
@synthesizes(tree.Open)
def binding(cx: Context, scope: Scope, e: tree.Let | tree.Open, hint: Type | None) -> Fact:
    inner, around = _enter(cx, scope, e)
    body = infer(cx, inner, e.body, hint)
    return Fact(scope, _rule(e), around(cx.exact(body)), body.type)


@checks(tree.Let)
@checks(tree.Open)
def check_binding(cx: Context, scope: Scope, e: tree.Let | tree.Open, expected: Type, why: Demand) -> Fact:
    inner, around = _enter(cx, scope, e)
    return Fact(scope, _rule(e), around(check(cx, inner, e.body, expected, why)), None, expected)


@synthesizes(tree.Array)
def array(cx: Context, scope: Scope, e: tree.Array, hint: Type | None) -> Fact:
    suggested = hints.element(hint)
    facts = _alternatives(cx, scope, e.elements, suggested)
    a = Array(common_type(cx, "element", e.elements, [fact.type for fact in facts] or [BOT], suggested))
    return Fact(scope, "Typ-array", terms.Anno(terms.Elements(tuple([fact.core for fact in facts])), a), a)


@checks(tree.Array)
def check_array(cx: Context, scope: Scope, e: tree.Array, expected: Type, why: Demand) -> Fact:
    wanted = [part.element for part in conjuncts(expected) if isinstance(part, Array)]
    if len(wanted) < len(conjuncts(expected)):
        return infer(cx, scope, e, expected)
    a, why = intersect(wanted), Demand("part", why.origin)
    elements = [check(cx, scope, element, a, why) for element in e.elements]
    return Fact(scope, "Typ-array", terms.Elements(tuple(elements)), None, expected)
