"""The two typing judgements, `e ⇒ A` and `e ⇐ A`. They dispatch to the rules in `rules/table.py`."""

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import arms, fields, of_form
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import UNIT, UNKNOWN, And, Record, Type
from fip_lsp.checking import problems
from fip_lsp.checking.assumptions import attempts
from fip_lsp.checking.conflicts import conflict
from fip_lsp.checking.context import ERROR, Context
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.scope import Scope
from fip_lsp.parsing import tree
from fip_lsp.text.diagnostics import first_line_span
from fip_lsp.text.spans import Span


def infer(cx: Context, scope: Scope, e: tree.Expr, contextual: Type | None = None) -> Fact:
    """Synthesize `e ⇒ A`.

    A `contextual` type supplies the annotations that `e` leaves out. It neither narrows nor demands.
    """
    cx.spend(1)
    fact = cx.out.facts[e] = cx.rules[type(e)].infer(cx, scope, e, contextual)
    fact.contextual = contextual
    return fact


def check(cx: Context, scope: Scope, e: tree.Expr, expected: Type, why: Demand) -> Term:
    """Check `e ⇐ A`, and return the core term."""
    for _ in attempts(cx, scope, e, expected):
        if rule := cx.rules[type(e)].check:
            fact = cx.out.facts[e] = rule(cx, scope, e, expected, why)
        else:
            fact = infer(cx, scope, e, expected)
        if fact.expected is None:
            fact.core = subsume(cx, e.span, fact.core, fact.type, expected, why)
            fact.expected = expected
    return fact.core


def subsume(cx: Context, span: Span, e: Term, a: Type, b: Type, why: Demand) -> Term:
    """Typ-sub: `e ⇒ A` and `A ≤ B` give `e ⇐ B`."""
    cx.record_flow(a, b)
    if is_subtype(a, b):
        return e
    if why.kind == "argument":
        given = a
        for label in dict.fromkeys([field.label for field in of_form(b, Record) if is_optional(field.field)]):
            absent = Record(label, UNIT)  # An optional argument that is left out is `()`.
            if not fields(given, label) and not conflict(given, absent):
                e = terms.Merge(e, terms.Anno(terms.Rcd(label, terms.Lit(None, UNIT)), absent))
                a = And(a, absent)
    if not is_subtype(a, b):
        cx.report(problems.TypeMismatch(first_line_span(cx.parsed.text, span), a, b, why))
    return e


def is_optional(a: Type) -> bool:
    """Whether a field of this type may be left out of an argument."""
    return a.unions and UNIT in arms(a)


def error_fact(scope: Scope, rule: str) -> Fact:
    """Conclude a rule whose premise failed. The error type causes no further error."""
    return Fact(scope, rule, ERROR, UNKNOWN)
