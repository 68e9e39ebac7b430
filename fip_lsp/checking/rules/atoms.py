"""Literals, variables, holes, parentheses and annotations."""

from dataclasses import replace

from fip_lsp.calculus import terms
from fip_lsp.calculus.types import BOT, Base, Type
from fip_lsp.checking.bidirectional import check, checks, infer, synthesizes, unknown
from fip_lsp.checking.context import Context, Demand
from fip_lsp.checking.errors.names import report_hole, report_unknown_name
from fip_lsp.checking.facts import Fact, TermExport
from fip_lsp.checking.scope import Binding, Scope
from fip_lsp.checking.written_types import meaning
from fip_lsp.parsing import tree


@synthesizes(tree.Literal)
def literal(cx: Context, scope: Scope, e: tree.Literal, hint: Type | None) -> Fact:
    a = Base(e.type)
    return Fact(scope, "Typ-lit", terms.Lit(e.value, a), a)


@synthesizes(tree.Undefined)
def undefined(cx: Context, scope: Scope, e: tree.Undefined, hint: Type | None) -> Fact:
    return Fact(scope, "Typ-undefined", terms.Prim("undefined", BOT, (), cx.item, e.span), BOT)


@synthesizes(tree.Missing)
def missing(cx: Context, scope: Scope, e: tree.Missing, hint: Type | None) -> Fact:
    return unknown(scope, "Typ-hole")


@synthesizes(tree.Hole)
def hole(cx: Context, scope: Scope, e: tree.Hole, hint: Type | None) -> Fact:
    report_hole(cx, scope, e, hint)
    return unknown(scope, "Typ-hole")


def look_up(cx: Context, scope: Scope, name: str) -> Binding | None:
    binding = scope.term(name, only_opened=name not in cx.locals)
    if binding is None and not name[:1].isupper() and isinstance(export := cx.top_level(name), TermExport):
        return Binding(name, export.type, terms.Global(name, export.site.item, export.type), (export.site,))
    return binding


@synthesizes(tree.Variable)
def variable(cx: Context, scope: Scope, e: tree.Variable | tree.Constructor, hint: Type | None) -> Fact:
    binding = look_up(cx, scope, e.name.text) if e.name.text else None
    if binding is None:
        report_unknown_name(cx, scope, e, hint)
        return unknown(scope, "Typ-var")
    cx.out.references[e.name] = binding.sites
    cx.used.update(binding.sites)
    return Fact(scope, "Typ-var", binding.term, binding.type)


@synthesizes(tree.Paren)
def parentheses(cx: Context, scope: Scope, e: tree.Paren, hint: Type | None) -> Fact:
    inner = infer(cx, scope, e.inner, hint)
    return Fact(scope, inner.rule, inner.core, inner.synthesized)


@checks(tree.Paren)
def check_parentheses(cx: Context, scope: Scope, e: tree.Paren, expected: Type, why: Demand) -> Fact:
    check(cx, scope, e.inner, expected, why)
    return replace(cx.out.facts[e.inner])


@synthesizes(tree.Annotation)
def annotation(cx: Context, scope: Scope, e: tree.Annotation, hint: Type | None) -> Fact:
    a = meaning(cx, scope, e.type)
    return Fact(
        scope, "Typ-anno", terms.Anno(check(cx, scope, e.inner, a, Demand("annotation", e.type)), a), a
    )


@synthesizes(tree.Fix)
def fixpoint(cx: Context, scope: Scope, e: tree.Fix, hint: Type | None) -> Fact:
    a = meaning(cx, scope, e.type)
    inner, name = cx.bind(scope, e.name, "local", e, a)
    return Fact(
        scope, "Typ-fix", terms.Fix(name, a, check(cx, inner, e.body, a, Demand("annotation", e.type))), a
    )
