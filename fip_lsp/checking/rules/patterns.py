"""Elaborates method patterns `(Ctor x).m p = e` and default patterns `_.m p = e` to fields."""

from collections.abc import Sequence

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import conjuncts, meet, of_form
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import TOP, UNKNOWN, Arrow, Record, Type, Var
from fip_lsp.checking import problems
from fip_lsp.checking.assumptions import assume
from fip_lsp.checking.context import Context, ElaboratedField
from fip_lsp.checking.contextual_types import (
    body_type,
    field_type,
    function_types,
    has_unknown_part,
    join,
    parts_with_head,
    quantifiers,
    records_with_label,
)
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.parameters import (
    Binder,
    TermBinder,
    abstraction,
    bind_params,
    bind_self,
    function_type,
    needs_context,
    open_self,
)
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.rules.functions import infer_function
from fip_lsp.checking.scope import Scope, TypeBinding
from fip_lsp.checking.trait_types import as_trait, has_method, signatures
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.text.english import nearest
from fip_lsp.text.spans import Site


def declare_label(cx: Context, label: tree.Token, node: tree.Node, a: Type, interface: Type | None) -> Site:
    """Declare a field's label, and record which of the interface's declarations it implements."""
    if declared := records_with_label(interface, label.text):
        cx.out.implements[label] = tuple([record.site for record in declared if record.site])
    return cx.declare(label, "label", node, a, inferred=True)


def meant_label(cx: Context, label: tree.Token, params: Sequence[tree.Param], interface: Type | None) -> str:
    """Return the label that a member is taken to have.

    One that needs the interface for its parameters, and is nearly in it, is reported as misspelt.
    """
    if not interface or parts_with_head(interface, label.text) or not any(map(needs_context, params)):
        return label.text
    if similar := nearest(label.text, labels_of(interface)):
        cx.report(problems.MisspeltMember(label.span, label.text, interface, similar))
    return similar[0] if similar else label.text


def pattern_field(
    cx: Context, scope: Scope, e: tree.MethodPattern, constructor: tree.Token, interface: Type | None
) -> ElaboratedField:
    """Elaborate `(Ctor x).m p = e` to `Ctor = \\x -> trait => { m = \\p -> e }`."""
    label = meant_label(cx, constructor, e.params, interface)
    bound = bind_params(cx, scope, e.params, _signatures_with(field_type(interface, label), e.method.text), e)
    term, a = _method(cx, bound.scope, e, bound.contextual)
    a = UNKNOWN if bound.too_many else function_type(bound.binders, a)
    site = declare_label(cx, constructor, e, a, interface)
    member = ElaboratedField(
        e, label, terms.Rcd(label, abstraction(bound.binders, term)), Record(label, a, site)
    )
    cx.out.facts[e] = Fact(
        scope, "Typ-rcd", terms.Anno(member.term, member.type), member.type, contextual=interface
    )
    return member


def _signatures_with(contextual: Type | None, method: str) -> Type | None:
    """Keep those of a constructor's signatures that ask for this method, if any do."""
    if contextual is None or len(conjuncts(contextual)) == 1:
        return contextual
    return meet([part for part in conjuncts(contextual) if has_method(part, method)] or [contextual])


def _method(cx: Context, scope: Scope, e: tree.MethodPattern, contextual: Type | None) -> tuple[Term, Type]:
    """Elaborate the trait that holds a pattern's one method."""
    needs, output = function_types(contextual)
    arrows = parts_with_head(contextual, Arrow.head)
    if any(isinstance(part, Arrow) and not part.trait for part in arrows):
        needs = output = None  # The pattern has too few parameters, so these types are not its trait's.
        if (e.self and not e.self.type) or any(map(needs_context, e.method_params)):
            name = e.constructor or e.method
            cx.report(problems.MissingPatternParameters(name.span, name.text))
            needs = output = UNKNOWN
    is_prescribed = cx.attempt.is_exact and len(arrows) == 1  # Then a second attempt could not help.
    if not is_prescribed and not (e.self and e.self.type):
        needs = assume(cx, needs)
    scope, self = bind_self(cx, scope, e, needs or TOP)
    label = meant_label(cx, e.method, e.method_params, output)
    inner = open_self(cx, scope, e.self, self)
    term, a = infer_function(cx, inner, e.method_params, cx.body_of(e), field_type(output, label))
    method = Record(label, a, declare_label(cx, e.method, e, a, output))
    return abstraction([self], terms.Rcd(label, term)), function_type([self], method)


def is_default(e: tree.Field | tree.MethodPattern) -> bool:
    """Whether a member is a default pattern."""
    return isinstance(e, tree.MethodPattern) and not e.constructor


def default_fields(
    cx: Context,
    scope: Scope,
    e: tree.MethodPattern,
    interface: Type | None,
    given: Sequence[Record],
) -> list[ElaboratedField]:
    """Give the method to every constructor that doesn't have it among the `given` fields."""
    cx.default_patterns += 1
    method = e.method.text
    constructors = {
        label: meet([record.field for record in records])
        for label, records in (labels_of(interface) if interface else {}).items()
        if is_capitalised(label) and any(signatures(record.field) for record in records)
    }
    if not constructors and not has_unknown_part(interface):
        cx.report(problems.DefaultWithoutConstructors(e.method.span))
    if e.self or any(map(needs_context, e.method_params)):  # It can only serve those that have the method.
        constructors = {
            label: a for label, a in constructors.items() if has_method(a, method)
        } or constructors
    for record in given:
        if has_method(record.field, method):
            constructors.pop(record.label, None)
    traits: dict[tuple[int, Type | None], tuple[Term, Type]] = {}
    added = []
    for label, signature in constructors.items():
        inner, binders, contextual = _skip_params(scope, _signatures_with(signature, method))
        if (inner.level, contextual) not in traits:
            traits[inner.level, contextual] = _method(cx, inner, e, contextual)
        term, a = traits[inner.level, contextual]
        site = records_with_label(interface, label)[0].site
        field = Record(label, function_type(binders, a), site)
        added.append(ElaboratedField(e, label, terms.Rcd(label, abstraction(binders, term)), field))
    if not added:  # Its body is still checked.
        types = [record.field for record in of_form(interface or TOP, Record)]
        inner, _, contextual = _skip_params(scope, next((a for a in types if has_method(a, method)), None))
        traits[0, None] = _method(cx, inner, e, contextual or UNKNOWN)
    term, a = next(iter(traits.values()))
    cx.out.facts[e] = Fact(scope, "Typ-trait", terms.Anno(term, a), a, contextual=interface)
    return added


def _skip_params(scope: Scope, contextual: Type | None) -> tuple[Scope, list[Binder], Type | None]:
    """Bind a constructor's parameters without names, up to its trait."""
    binders: list[Binder] = []
    while contextual and not as_trait(contextual):
        if foralls := quantifiers(contextual):
            x = Var(scope.level, foralls[0].constraint, foralls[0].name)
            scope, contextual = Scope(scope, TypeBinding("_", x)), body_type(contextual, x)
            binders.append(x)
        elif arrows := of_form(contextual, Arrow):
            binders.append(TermBinder("_", join([arrow.param for arrow in arrows]) or TOP))
            _, contextual = function_types(contextual)
        else:
            break
    return scope, binders, contextual
