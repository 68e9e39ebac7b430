"""The two judgements, `e ⇒ A` and `e ⇐ A`. The files in `rules` register a rule for each construct."""

from collections.abc import Callable
from typing import Any, TypeVar

from fip_lsp.calculus import terms
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.shapes import arms, fields, of_form
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import UNIT, UNKNOWN, And, Record, Type
from fip_lsp.checking.context import ERROR, Context, Demand
from fip_lsp.checking.errors.mismatch import report_mismatch
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.scope import Scope
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span

Synthesis = TypeVar("Synthesis", bound=Callable[[Context, Scope, Any, Type | None], Fact])
Checking = TypeVar("Checking", bound=Callable[[Context, Scope, Any, Type, Demand], Fact])

_synthesis: dict[type, Callable[[Context, Scope, Any, Type | None], Fact]] = {}
_checking: dict[type, Callable[[Context, Scope, Any, Type, Demand], Fact]] = {}


def synthesizes(form: type[tree.Expr]) -> Callable[[Synthesis], Synthesis]:
    def register(rule: Synthesis) -> Synthesis:
        _synthesis[form] = rule
        return rule

    return register


def checks(form: type[tree.Expr]) -> Callable[[Checking], Checking]:
    """A checking rule may give up and synthesize instead. Then Typ-sub follows."""

    def register(rule: Checking) -> Checking:
        _checking[form] = rule
        return rule

    return register


def infer(cx: Context, scope: Scope, e: tree.Expr, hint: Type | None = None) -> Fact:
    """`e ⇒ A`. A `hint` supplies the annotations that `e` leaves out, and neither narrows nor demands."""
    cx.spend(1)
    fact = cx.out.facts[e] = _synthesis[type(e)](cx, scope, e, hint)
    fact.hint = hint
    return fact


def check(cx: Context, scope: Scope, e: tree.Expr, expected: Type, why: Demand) -> Term:
    """`e ⇐ A`"""
    if rule := _checking.get(type(e)):
        fact = cx.out.facts[e] = rule(cx, scope, e, expected, why)
    else:
        fact = infer(cx, scope, e, expected)
    if fact.expected is None:
        fact.core = subsume(cx, e.span, fact.core, fact.type, expected, why)
        fact.expected = expected
    return fact.core


def subsume(cx: Context, span: Span, e: Term, a: Type, b: Type, why: Demand) -> Term:
    """Typ-sub: `e ⇒ A` and `A ≤ B` give `e ⇐ B`."""
    cx.flow(a, b)
    if is_subtype(a, b):
        return e
    if why.kind == "argument":
        given = a
        for label in dict.fromkeys([field.label for field in of_form(b, Record) if is_optional(field.field)]):
            absent = Record(label, UNIT)  # An optional argument that is left out is `()`.
            if not fields(given, label) and is_disjoint(given, absent):
                e = terms.Merge(e, terms.Anno(terms.Rcd(label, terms.Lit(None, UNIT)), absent))
                a = And(a, absent)
    if not is_subtype(a, b):
        report_mismatch(cx, span, a, b, why)
    return e


def is_optional(a: Type) -> bool:
    return a.unions and UNIT in arms(a)


def unknown(scope: Scope, rule: str) -> Fact:
    """The result of a rule whose premise failed. It causes no further error."""
    return Fact(scope, rule, ERROR, UNKNOWN)
