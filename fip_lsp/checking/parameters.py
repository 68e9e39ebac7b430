"""Binds parameters: `x`, `(x : T)`, `(X * T)` and `{ x : T; y = d; .. }`."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import arms, conjuncts, top_like
from fip_lsp.calculus.substitution import forall
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import UNIT, UNKNOWN, Arrow, Or, Record, Type, Var, intersect
from fip_lsp.checking import problems
from fip_lsp.checking.assumptions import assume
from fip_lsp.checking.bidirectional import check, infer, is_optional
from fip_lsp.checking.context import Context
from fip_lsp.checking.contextual_types import (
    body_type,
    field_type,
    function_types,
    join,
    quantifiers,
    records_with_label,
)
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.projection import project
from fip_lsp.checking.scope import Binding, Opened, Scope
from fip_lsp.checking.type_matching import is_opaque
from fip_lsp.checking.written_types import bind_type_param, lower_type
from fip_lsp.parsing import tree


class TermBinder(NamedTuple):
    """A `λx:A` of the core, with a `let` for each named parameter that has a default."""

    name: str
    type: Type
    defaults: Sequence[tuple[str, Type, Term]] = ()
    trait: bool = False


Binder = TermBinder | Var


class BoundParams(NamedTuple):
    """The scope of a function's body, and the binders that go around its term."""

    scope: Scope
    binders: list[Binder]
    contextual: Type | None  # For the body.
    too_many: bool  # Whether there are more parameters than the contextual type has. That has been reported.


def abstraction(binders: Sequence[Binder], body: Term) -> Term:
    """Build the term `λx:A. ΛX. … body`, which checks but doesn't synthesize."""
    for binder in reversed(binders):
        if isinstance(binder, Var):
            body = terms.TLam(binder, body)
            continue
        for name, a, value in reversed(binder.defaults):
            body = terms.Let(name, a, value, body)
        body = terms.Lam(binder.name, binder.type, body)
    return body


def function_type(binders: Sequence[Binder], result: Type) -> Type:
    """Build the type of the `abstraction` whose body has type `result`."""
    for binder in reversed(binders):
        result = (
            forall(binder, result) if isinstance(binder, Var) else Arrow(binder.type, result, binder.trait)
        )
    return result


def bind_params(
    cx: Context,
    scope: Scope,
    params: Sequence[tree.Param],
    contextual: Type | None,
    pattern: tree.MethodPattern | None = None,
) -> BoundParams:
    """Bind the parameters of a function, or of the constructor of `pattern`.

    Those without a type take it from `contextual`.
    """
    binders: list[Binder] = []
    too_many = False
    for param in params:
        binder: Binder
        if isinstance(param, tree.TypeParam):
            constraints = [part.constraint for part in quantifiers(contextual)]
            suggested = assume(cx, join(constraints)) if constraints and not param.constraint else None
            scope, binder = bind_type_param(cx, scope, param, suggested)
            contextual = body_type(contextual, binder)
        else:
            suggested, result = function_types(contextual) if contextual else (None, None)
            if suggested is None and needs_context(param):
                _report_untyped(cx, param, contextual, pattern)
                too_many = too_many or contextual is not None
                suggested, result = UNKNOWN, contextual and UNKNOWN
            scope, binder = bind_param(cx, scope, param, suggested)
            contextual = result
        binders.append(binder)
    return BoundParams(scope, binders, contextual, too_many)


def _report_untyped(
    cx: Context,
    param: tree.TermParam | tree.NamedParams | tree.NamedParam,
    contextual: Type | None = None,
    pattern: tree.MethodPattern | None = None,
) -> None:
    """Report a parameter without a type. `contextual` is what was expected in place of a function."""
    if contextual is not None and not is_opaque(contextual) and not top_like(contextual):
        cx.report(problems.UnexpectedParameter(param.span, contextual))
    elif isinstance(param, tree.NamedParams):
        cx.report(problems.UntypedParameter(param.span, param))
    elif param.name.text:
        cx.report(problems.UntypedParameter(param.name.span, param, pattern))


def needs_context(param: tree.Param) -> bool:
    """Whether a parameter leaves some of its type for the contextual type to give."""
    if isinstance(param, tree.NamedParams):
        return bool(param.wildcard) or any(not named.type and not named.default for named in param.params)
    return isinstance(param, tree.TermParam) and not param.type


def bind_param(
    cx: Context, scope: Scope, param: tree.TermParam | tree.NamedParams, suggested: Type | None
) -> tuple[Scope, TermBinder]:
    """Bind one term parameter at its written type, or else the `suggested` one."""
    if isinstance(param, tree.NamedParams):
        return _bind_named(cx, scope, param, suggested)
    a = lower_type(cx, scope, param.type) if param.type else suggested or UNKNOWN
    scope, name = cx.bind(scope, param.name, "parameter", param, a, inferred=not param.type)
    return scope, TermBinder(name, a)


def bind_self(
    cx: Context, scope: Scope, e: tree.Trait | tree.MethodPattern, suggested: Type
) -> tuple[Scope, TermBinder]:
    """Bind a trait's self without opening it. It has a core name if it is written, or goes to a parent."""
    param = e.self
    a = lower_type(cx, scope, param.type) if param and param.type else suggested
    if param and param.name.text != "_":
        scope, name = cx.bind(scope, param.name, "self", param, a, inferred=not param.type)
    else:
        name = cx.fresh("self", e) if param or (isinstance(e, tree.Trait) and e.inherits) else "_"
    return scope, TermBinder(name, a, trait=True)


def open_self(cx: Context, scope: Scope, param: tree.TermParam | None, binder: TermBinder) -> Scope:
    """Bring the labels of a declared self into scope, if this file opens self."""
    return Scope(scope, Opened(terms.Variable(binder.name), binder.type)) if param and cx.open_self else scope


def _bind_named(
    cx: Context, scope: Scope, param: tree.NamedParams, suggested: Type | None
) -> tuple[Scope, TermBinder]:
    """Bind one record argument, whose fields become variables. The defaults see only the outer scope."""
    named = [_named_field(cx, scope, one, suggested) for one in param.params]
    parts: list[Type] = [record for record, _ in named]
    if param.wildcard and suggested:
        labels = {one.name.text for one in param.params}
        parts += [part for part in conjuncts(suggested) if part.head not in labels]
    a = intersect(parts)
    argument = terms.Variable(cx.fresh("args", param))
    inner = Scope(scope, Opened(argument, a)) if param.wildcard else scope
    defaults = []
    for one, (record, default) in zip(param.params, named, strict=True):
        found = project(argument, a, record.label)
        assert found
        b = record.field
        value = found.term if found.type is b else terms.Anno(found.term, b)  # A label may be repeated.
        if default:
            b, otherwise = default
            name = cx.core_name(inner, record.label, one, implicit=True)
            given = terms.Variable(cx.fresh("given"))
            cases = ((b, given), (UNIT, otherwise))
            defaults.append((name, b, terms.Switch(value, given.name, cases[:: -1 if is_optional(b) else 1])))
            value = terms.Variable(name)
        site = cx.declare(one.name, "label", one, b, inferred=not one.type)
        inner = cx.extend(inner, Binding(record.label, b, value, (site,)))
    return inner, TermBinder(argument.name, a, defaults)


def _named_field(
    cx: Context, scope: Scope, param: tree.NamedParam, suggested: Type | None
) -> tuple[Record, tuple[Type, Term] | None]:
    """Return a named parameter's field in the argument, and the type and term of its default."""
    label = param.name.text
    declared = records_with_label(suggested, label)
    cx.out.implements[param.name] = tuple(record.site for record in declared if record.site)
    a = lower_type(cx, scope, param.type) if param.type else field_type(suggested, label)
    if not param.default:
        if a is None:
            _report_untyped(cx, param)
        return Record(label, a or UNKNOWN, cx.site(param.name)), None
    if a is None or not (param.type or assume(cx, a, own=None)):
        fact = infer(cx, scope, param.default, a)
        a, default = fact.type, fact.core
    else:
        if is_optional(a):
            a = reduce(Or, [arm for arm in arms(a) if arm is not UNIT] or [UNIT])
        default = check(cx, scope, param.default, a, Demand("default", param.name))
    return Record(label, Or(a, UNIT), cx.site(param.name)), (a, default)
