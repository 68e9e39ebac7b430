"""Typing rules for literals, variables, holes, parentheses, annotations and fixpoints."""

from dataclasses import replace

from fip_lsp.calculus import terms
from fip_lsp.calculus.types import BOT, Base, Type
from fip_lsp.checking import problems
from fip_lsp.checking.bidirectional import check, error_fact, infer
from fip_lsp.checking.context import Context
from fip_lsp.checking.contextual_types import has_unknown_part, parts_with_head
from fip_lsp.checking.facts import Fact, TermExport
from fip_lsp.checking.library_primitives import primitive_binding
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.scope import Binding, Opened, Scope
from fip_lsp.checking.written_types import lower_type
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import is_capitalised


def infer_literal(cx: Context, scope: Scope, e: tree.Literal, contextual: Type | None) -> Fact:
    a = Base(e.type)
    return Fact(scope, "Typ-lit", terms.Lit(e.value, a), a)


def infer_undefined(cx: Context, scope: Scope, e: tree.Undefined, contextual: Type | None) -> Fact:
    return Fact(scope, "Typ-undefined", terms.Prim("undefined", BOT, (), cx.item, e.span), BOT)


def infer_missing(cx: Context, scope: Scope, e: tree.Missing, contextual: Type | None) -> Fact:
    """Give the error type to an expression that the parser had to supply."""
    return error_fact(scope, "Typ-hole")


def infer_hole(cx: Context, scope: Scope, e: tree.Hole, contextual: Type | None) -> Fact:
    cx.report(problems.Hole(e.span, e.name, scope, contextual))
    return error_fact(scope, "Typ-hole")


def look_up(cx: Context, scope: Scope, name: str) -> Binding | None:
    """Find a term name: in `scope`, or else at the top level."""
    binding = scope.term(name, only_opened=name not in cx.locals)
    if binding is None and not is_capitalised(name) and isinstance(export := cx.top_level(name), TermExport):
        return Binding(name, export.type, terms.Global(name, export.site.item, export.type), (export.site,))
    return binding or (primitive_binding(scope, name) if cx.in_library else None)


def infer_variable(
    cx: Context, scope: Scope, e: tree.Variable | tree.Constructor, contextual: Type | None
) -> Fact:
    """Typ-var: `x:A ∈ Γ` gives `x ⇒ A`."""
    binding = look_up(cx, scope, e.name.text) if e.name.text else None
    if binding is None:
        if e.name.text:
            _report_unknown_name(cx, scope, e)
        return error_fact(scope, "Typ-var")
    cx.out.references[e.name] = binding.sites
    cx.used.update(binding.sites)
    if type(binding.term) is terms.Global:
        binding.term.use = terms.Place(cx.item, e.name.span)
    return Fact(scope, "Typ-var", binding.term, binding.type)


def _report_unknown_name(cx: Context, scope: Scope, e: tree.Variable | tree.Constructor) -> None:
    name, span = e.name.text, e.name.span
    if may_have_any_name(scope):
        return
    if self := unopened_self(cx, scope, name):
        cx.report(problems.NameInUnopenedSelf(span, name, self, e))
    else:
        cx.report(problems.UnknownName(span, name, scope, isinstance(e, tree.Constructor)))


def may_have_any_name(scope: Scope) -> bool:
    """Whether something of the error type is open here."""
    opened = scope.last_opened
    while opened and isinstance(opened.entry, Opened):
        if has_unknown_part(opened.entry.type):
            return True
        opened = opened.parent and opened.parent.last_opened
    return False


def unopened_self(cx: Context, scope: Scope, label: str) -> tree.Token | None:
    """Find the name of a self in scope that has this label."""
    for entry in scope.entries():
        if isinstance(entry, Binding) and entry.sites:
            declaration = cx.out.declarations.get(entry.sites[0])
            if declaration and declaration.kind == "self" and parts_with_head(declaration.type, label):
                return declaration.name if scope.term(declaration.name.text) is entry else None
    return None


def infer_parentheses(cx: Context, scope: Scope, e: tree.Paren, contextual: Type | None) -> Fact:
    inner = infer(cx, scope, e.inner, contextual)
    return Fact(scope, inner.rule, inner.core, inner.synthesized)


def check_parentheses(cx: Context, scope: Scope, e: tree.Paren, expected: Type, why: Demand) -> Fact:
    check(cx, scope, e.inner, expected, why)
    return replace(cx.out.facts[e.inner])


def infer_annotation(cx: Context, scope: Scope, e: tree.Annotation, contextual: Type | None) -> Fact:
    """Typ-anno: `e ⇐ A` gives `e : A ⇒ A`."""
    a = lower_type(cx, scope, e.type)
    return Fact(
        scope, "Typ-anno", terms.Anno(check(cx, scope, e.inner, a, Demand("annotation", e.type)), a), a
    )


def infer_fixpoint(cx: Context, scope: Scope, e: tree.Fix, contextual: Type | None) -> Fact:
    """Typ-fix: `Γ, x:A ⊢ e ⇐ A` gives `fix x:A. e ⇒ A`."""
    a = lower_type(cx, scope, e.type)
    inner, name = cx.bind(scope, e.name, "local", e, a)
    return Fact(
        scope, "Typ-fix", terms.Fix(name, a, check(cx, inner, e.body, a, Demand("annotation", e.type))), a
    )
