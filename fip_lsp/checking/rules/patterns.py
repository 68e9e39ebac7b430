"""Method patterns `(Ctor x).m p = e` and default patterns `_.m p = e`, as fields that hold traits."""

from collections.abc import Sequence

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import conjuncts, meet
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import TOP, UNKNOWN, Arrow, Record, Type, Var
from fip_lsp.checking import hints
from fip_lsp.checking.context import Context, Member
from fip_lsp.checking.errors.names import report_misspelt_member
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.parameters import (
    Binder,
    TermBinder,
    abstraction,
    bind_params,
    bind_self,
    function_type,
    needs_hint,
    open_self,
)
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.rules.functions import infer_function
from fip_lsp.checking.scope import Scope, TypeBinding
from fip_lsp.parsing import tree
from fip_lsp.text.english import nearest
from fip_lsp.text.spans import Site


def declare_label(cx: Context, label: tree.Token, node: tree.Node, a: Type, interface: Type | None) -> Site:
    if declared := hints.records(interface, label.text):
        cx.out.implements[label] = tuple([record.site for record in declared if record.site])
    return cx.declare(label, "label", node, a, inferred=True)


def meant_label(cx: Context, label: tree.Token, params: Sequence[tree.Param], interface: Type | None) -> str:
    """A member that needs the interface for its parameters, and is nearly in it, is taken as misspelt."""
    if not interface or hints.parts(interface, label.text) or not any(map(needs_hint, params)):
        return label.text
    if similar := nearest(label.text, labels_of(interface)):
        report_misspelt_member(cx, label, interface, similar)
    return similar[0] if similar else label.text


def pattern_member(
    cx: Context, scope: Scope, e: tree.MethodPattern, constructor: tree.Token, interface: Type | None
) -> Member:
    """`(Ctor x).m p = e` is `Ctor = \\x -> trait => { m = \\p -> e }`."""
    label = meant_label(cx, constructor, e.params, interface)
    bound = bind_params(cx, scope, e.params, _constructor_hint(hints.field(interface, label), e.method.text))
    term, a = _method(cx, bound.scope, e, bound.hint)
    a = UNKNOWN if bound.surplus else function_type(bound.binders, a)
    site = declare_label(cx, constructor, e, a, interface)
    member = Member(e, label, terms.Rcd(label, abstraction(bound.binders, term)), Record(label, a, site))
    cx.out.facts[e] = Fact(
        scope, "Typ-rcd", terms.Anno(member.term, member.type), member.type, hint=interface
    )
    return member


def _constructor_hint(hint: Type | None, method: str) -> Type | None:
    """Of several signatures for one constructor, those that ask for this method."""
    if hint is None or len(conjuncts(hint)) == 1:
        return hint
    return meet([part for part in conjuncts(hint) if hints.has_method(part, method)] or [hint])


def _method(cx: Context, scope: Scope, e: tree.MethodPattern, hint: Type | None) -> tuple[Term, Type]:
    """The trait with the one method."""
    needs, output = hints.function(hint)
    if any(isinstance(part, Arrow) and not part.trait for part in hints.parts(hint, Arrow.head)):
        needs = output = None  # The pattern has too few parameters, so these types are not its trait's.
        if (e.self and not e.self.type) or any(map(needs_hint, e.method_params)):
            name = e.constructor or e.method
            message = f"`{name.text}` takes more parameters than this pattern has"
            cx.error("wrong-member", name.span, message, help="write `_` for one that is unused")
            needs = output = UNKNOWN
    scope, self = bind_self(cx, scope, e.self, needs or TOP)
    label = meant_label(cx, e.method, e.method_params, output)
    inner = open_self(cx, scope, e.self, self)
    term, a = infer_function(cx, inner, e.method_params, e.body, hints.field(output, label))
    method = Record(label, a, declare_label(cx, e.method, e, a, output))
    return abstraction([self], terms.Rcd(label, term)), function_type([self], method)


def default_members(
    cx: Context, scope: Scope, e: tree.MethodPattern, interface: Type | None, members: Sequence[Member]
) -> list[Member]:
    """Give the method to every constructor that the other members leave without it."""
    method = e.method.text
    constructors = {
        label: meet([record.field for record in records])
        for label, records in (labels_of(interface) if interface else {}).items()
        if label[:1].isupper() and any(hints.signatures(record.field) for record in records)
    }
    if not constructors and not hints.is_unknown(interface):
        cx.error(
            "no-interface",
            e.method.span,
            "a default pattern needs an interface with constructors",
            "there is no constructor to give this method to",
            "put it in the body of a `trait implements Sig<…>`",
        )
    if e.self or any(map(needs_hint, e.method_params)):  # It can only serve those that have the method.
        constructors = {
            label: a for label, a in constructors.items() if hints.has_method(a, method)
        } or constructors
    for member in members:
        if isinstance(member.type, Record) and hints.has_method(member.type.field, method):
            constructors.pop(member.label, None)
    traits: dict[tuple[int, Type | None], tuple[Term, Type]] = {}
    added = []
    for label, signature in constructors.items():
        inner, binders, hint = _skip_params(scope, _constructor_hint(signature, method))
        if (inner.level, hint) not in traits:
            traits[inner.level, hint] = _method(cx, inner, e, hint)
        term, a = traits[inner.level, hint]
        site = hints.records(interface, label)[0].site
        field = Record(label, function_type(binders, a), site)
        added.append(Member(e, label, terms.Rcd(label, abstraction(binders, term)), field))
    if not added:  # Its body is still checked.
        served = [
            a for record in conjuncts(interface or TOP) if isinstance(record, Record) for a in [record.field]
        ]
        like = next((a for a in served if hints.has_method(a, method)), None)
        inner, _, hint = _skip_params(scope, like)
        traits[0, None] = _method(cx, inner, e, hint or UNKNOWN)
    term, a = next(iter(traits.values()))
    cx.out.facts[e] = Fact(scope, "Typ-trait", terms.Anno(term, a), a, hint=interface)
    return added


def _skip_params(scope: Scope, hint: Type | None) -> tuple[Scope, list[Binder], Type | None]:
    """Bind a constructor's parameters without names, up to its trait."""
    binders: list[Binder] = []
    while hint and not hints.as_trait(hint):
        if quantifiers := hints.quantifiers(hint):
            x = Var(scope.level, quantifiers[0].constraint, quantifiers[0].name)
            scope, hint = Scope(scope, TypeBinding("_", x)), hints.body(hint, x)
            binders.append(x)
        elif any(isinstance(part, Arrow) for part in conjuncts(hint)):
            param, hint = hints.function(hint)
            binders.append(TermBinder("_", param or TOP))
        else:
            break
    return scope, binders, hint
