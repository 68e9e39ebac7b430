"""Binding parameters: `x`, `(x : T)`, `(X * T)` and `{ x : T; y = d; .. }`."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import arms, conjuncts
from fip_lsp.calculus.substitution import forall
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import UNIT, UNKNOWN, Arrow, Or, Record, Type, Var, intersect
from fip_lsp.checking import hints
from fip_lsp.checking.bidirectional import check, infer, is_optional
from fip_lsp.checking.context import ERROR, Context, Demand
from fip_lsp.checking.errors.names import report_untyped
from fip_lsp.checking.projection import project
from fip_lsp.checking.scope import Binding, Scope
from fip_lsp.checking.written_types import bind_type_param, meaning
from fip_lsp.parsing import tree


class TermBinder(NamedTuple):
    name: str
    type: Type
    defaults: Sequence[tuple[str, Type, Term]] = ()
    trait: bool = False


Binder = TermBinder | Var


class Bound(NamedTuple):
    scope: Scope
    binders: list[Binder]
    hint: Type | None  # For the body.
    surplus: bool  # Whether the hint had no room for a parameter, which has been reported.


def abstraction(binders: Sequence[Binder], body: Term) -> Term:
    """`λx:A. ΛX. … body`, which only checks."""
    for binder in reversed(binders):
        if isinstance(binder, Var):
            body = terms.TLam(binder, body)
            continue
        for name, a, value in reversed(binder.defaults):
            body = terms.Let(name, a, value, body)
        body = terms.Lam(binder.name, binder.type, body)
    return body


def function_type(binders: Sequence[Binder], result: Type) -> Type:
    for binder in reversed(binders):
        result = (
            forall(binder, result) if isinstance(binder, Var) else Arrow(binder.type, result, binder.trait)
        )
    return result


def bind_params(cx: Context, scope: Scope, params: Sequence[tree.Param], hint: Type | None) -> Bound:
    binders: list[Binder] = []
    surplus = False
    for param in params:
        binder: Binder
        if isinstance(param, tree.TypeParam):
            constraints = [part.constraint for part in hints.quantifiers(hint)]
            scope, binder = bind_type_param(
                cx, scope, param, hints.join(constraints) if constraints else None
            )
            hint = hints.body(hint, binder)
        else:
            suggested, result = hints.function(hint) if hint else (None, None)
            if suggested is None and needs_hint(param):
                report_untyped(cx, param, hint)
                surplus = surplus or hint is not None
                suggested, result = UNKNOWN, hint and UNKNOWN
            scope, binder = bind_param(cx, scope, param, suggested)
            hint = result
        binders.append(binder)
    return Bound(scope, binders, hint, surplus)


def needs_hint(param: tree.Param) -> bool:
    if isinstance(param, tree.NamedParams):
        return bool(param.wildcard) or any(not named.type and not named.default for named in param.params)
    return isinstance(param, tree.TermParam) and not param.type


def bind_param(
    cx: Context, scope: Scope, param: tree.TermParam | tree.NamedParams, suggested: Type | None
) -> tuple[Scope, TermBinder]:
    if isinstance(param, tree.NamedParams):
        return _bind_named(cx, scope, param, suggested)
    a = meaning(cx, scope, param.type) if param.type else suggested or UNKNOWN
    scope, name = cx.bind(scope, param.name, "parameter", param, a, inferred=not param.type)
    return scope, TermBinder(name, a)


def bind_self(
    cx: Context, scope: Scope, param: tree.TermParam | None, suggested: Type, *, needed: bool = False
) -> tuple[Scope, TermBinder]:
    """A trait's self, not yet opened. If it is `needed`, it has a name in the core even without one here."""
    a = meaning(cx, scope, param.type) if param and param.type else suggested
    if param and param.name.text != "_":
        scope, name = cx.bind(scope, param.name, "self", param, a, inferred=not param.type)
    else:
        name = cx.fresh("self") if param or needed else "_"
    return scope, TermBinder(name, a, trait=True)


def open_self(cx: Context, scope: Scope, param: tree.TermParam | None, binder: TermBinder) -> Scope:
    return cx.open(scope, terms.Variable(binder.name), binder.type) if param and cx.open_self else scope


def _bind_named(
    cx: Context, scope: Scope, param: tree.NamedParams, suggested: Type | None
) -> tuple[Scope, TermBinder]:
    """One record argument, whose fields become variables. The defaults see only the outer scope."""
    outer, cx.named_params = cx.named_params, param.params
    named = [_named_field(cx, scope, one, suggested) for one in param.params]
    cx.named_params = outer
    parts: list[Type] = [record for record, _ in named]
    if param.wildcard and suggested:
        labels = {one.name.text for one in param.params}
        parts += [part for part in conjuncts(suggested) if part.head not in labels]
    a = intersect(parts)
    argument = terms.Variable(cx.fresh("args"))
    inner = cx.open(scope, argument, a) if param.wildcard else scope
    defaults = []
    for one, (record, default) in zip(param.params, named, strict=True):
        found = project(argument, a, record.label)
        value, b = found.term if found else ERROR, record.field
        if default:
            b, otherwise = default
            name = cx.fresh(record.label) if scope.term(record.label) else cx.core_name(scope, record.label)
            given = cx.fresh("given")
            defaults.append(
                (name, b, terms.Switch(value, given, ((b, terms.Variable(given)), (UNIT, otherwise))))
            )
            value = terms.Variable(name)
        site = cx.declare(one.name, "label", one, b, inferred=not one.type)
        inner = cx.extend(inner, Binding(record.label, b, value, (site,)))
    return inner, TermBinder(argument.name, a, defaults)


def _named_field(
    cx: Context, scope: Scope, param: tree.NamedParam, suggested: Type | None
) -> tuple[Record, tuple[Type, Term] | None]:
    """The field of the argument, and the type and term of its default."""
    label = param.name.text
    declared = hints.records(suggested, label)
    cx.out.implements[param.name] = tuple(record.site for record in declared if record.site)
    a = meaning(cx, scope, param.type) if param.type else hints.field(suggested, label)
    if not param.default:
        if a is None:
            report_untyped(cx, param, None)
        return Record(label, a or UNKNOWN, cx.site(param.name)), None
    if a is None:
        fact = infer(cx, scope, param.default)
        a, default = fact.type, fact.core
    else:
        if is_optional(a):
            a = reduce(Or, [arm for arm in arms(a) if arm is not UNIT] or [UNIT])
        default = check(cx, scope, param.default, a, Demand("default", param.name))
    return Record(label, Or(a, UNIT), cx.site(param.name)), (a, default)
