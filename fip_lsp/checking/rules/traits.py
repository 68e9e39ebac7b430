"""The typing rule for traits, with `implements` and `inherits`."""

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import conjuncts
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import (
    BOT,
    TOP,
    UNKNOWN,
    Arrow,
    Record,
    Type,
    Var,
    intersect,
)
from fip_lsp.checking import blame, problems
from fip_lsp.checking.assumptions import assume, attempts
from fip_lsp.checking.bidirectional import infer
from fip_lsp.checking.conflicts import conflict
from fip_lsp.checking.context import ERROR, Context, ElaboratedField
from fip_lsp.checking.contextual_types import function_types, has_unknown_part, parts_with_head
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.interface_names import with_names_of, with_names_of_parent
from fip_lsp.checking.misspellings import report_misspelt_members
from fip_lsp.checking.parameters import TermBinder, abstraction, bind_self, open_self
from fip_lsp.checking.projection import labels_of, recursive_part
from fip_lsp.checking.rules.merges import conjoin
from fip_lsp.checking.rules.patterns import is_default
from fip_lsp.checking.rules.recursive_types import fold_implicitly
from fip_lsp.checking.rules.removal import subtract_value
from fip_lsp.checking.scope import Binding, Scope
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.checking.written_types import lower_type
from fip_lsp.parsing import tree


def infer_trait(cx: Context, scope: Scope, e: tree.Trait, contextual: Type | None) -> Fact:
    """Typ-trait: elaborate a trait to `λself. super ,, body`."""
    interface = lower_type(cx, scope, e.implements) if e.implements else None
    needs, wanted = function_types(contextual)
    own = interface if e.self and interface else TOP
    suggested = None if e.self and e.self.type else assume(cx, needs, own)
    inner, self = bind_self(cx, scope, e, suggested or own)
    errors = cx.errors
    if interface:
        for _ in attempts(cx, inner, e, Arrow(self.type, interface), is_exact=not interface.unions):
            term, output = _implement(cx, inner, e, *_body(cx, inner, e, self, interface), interface)
        if cx.errors == errors:
            report_misspelt_members(cx, e, _fields_of(cx, e.body), interface, self.type)
    else:
        term, output = _body(cx, inner, e, self, wanted)
        members = _fields_of(cx, e.body)
        # A default pattern takes the contextual type for its interface.
        if wanted and cx.errors == errors and any(is_default(member.node) for member in members):
            report_misspelt_members(cx, e, members, wanted, self.type)
    a = Arrow(self.type, output, trait=True)
    return Fact(scope, "Typ-trait", terms.Anno(abstraction([self], term), a), a)


def _body(
    cx: Context, scope: Scope, e: tree.Trait, self: TermBinder, contextual: Type | None
) -> tuple[Term, Type]:
    """Elaborate all that a trait provides, inherited or not."""
    if e.inherits:
        return _inherit(cx, scope, e, e.inherits, self, contextual)
    fact = infer(cx, open_self(cx, scope, e.self, self), e.body, contextual)
    for member in _fields_of(cx, e.body):
        if member.node.override:
            cx.report(problems.NeedlessOverride(member.node.override.span, member.label, None))
    return fact.core, fact.type


def _records_in(body: tree.Expr) -> list[tree.Record]:
    """Find the record literals that a trait's body is made of."""
    found, pending = [], [body]
    while pending:
        match e := pending.pop():
            case tree.Record():
                found.append(e)
            case tree.Paren() | tree.Annotation():
                pending.append(e.inner)
            case tree.Let() | tree.Open():
                pending.append(e.body)
            case tree.Merge():
                pending += e.operands[::-1]
    return found


def _fields_of(cx: Context, body: tree.Expr) -> list[ElaboratedField]:
    return [member for record in _records_in(body) for member in cx.fields.get(record, ())]


def _inherit(
    cx: Context, scope: Scope, e: tree.Trait, inherits: tree.Expr, self: TermBinder, contextual: Type | None
) -> tuple[Term, Type]:
    """Elaborate the body of a trait that has a parent, merged with what it doesn't override."""
    fact = infer(cx, scope, inherits)
    parent = as_trait(fact.type)
    if parent is None:
        blame.report_not_trait(cx, "inherits", inherits, fact.type)
        parent = Arrow(UNKNOWN, UNKNOWN)
    cx.record_flow(self.type, parent.param)
    if not is_subtype(self.type, parent.param):
        cx.report(problems.UnmetSelfType(cx.first_line(inherits), self.type, parent.param, e, inherits))
    super_ = terms.Variable(cx.core_name(scope, "super", e, implicit=True))
    inner = cx.extend(scope, Binding("super", parent.result, super_, ()))
    body = infer(cx, open_self(cx, inner, e.self, self), e.body, contextual)
    members = _fields_of(cx, e.body)
    kept, rest = _without_overridden(cx, super_, parent.result, members)
    cx.record_flow(body.type, parent.result)
    if conflict(rest, body.type):
        blame.report_inherited_overlaps(cx, e, members, rest, body.type)
        # A type variable stays, since all that is wrong with it is its constraint.
        rest = intersect(
            [part for part in conjuncts(rest) if isinstance(part, Var) or not conflict(part, body.type)]
        )
    if as_trait(rest):  # As a plain function, so that a listing doesn't read back as a merge of traits.
        kept = terms.Anno(kept, rest.bare)
    applied = terms.App(cx.synthesizing(fact), terms.Variable(self.name))
    merged = terms.Let(super_.name, parent.result, applied, terms.Merge(kept, body.core))
    output = conjoin(rest, body.type)
    # Taking the overridden members out of the parent's type took its names too.
    if e.implements or rest is parent.result or recursive_part(parent.result):
        return merged, output
    inherited = labels_of(parent.result)
    lost = [part for member in members if member.node.override for part in inherited.get(member.label, ())]
    is_like_parent = is_subtype(body.type, intersect(lost))
    return merged, with_names_of_parent(parent.result, body.type, output) if is_like_parent else output


def _without_overridden(
    cx: Context, super_: Term, a: Type, members: list[ElaboratedField]
) -> tuple[Term, Type]:
    """Cast `super`, of type `a`, so that it loses the labels that `members` override."""
    overriding = {member.label: member.node.override for member in members if member.node.override}
    if not overriding:
        return super_, a
    inherited = labels_of(a)
    for label, keyword in overriding.items():
        if label not in inherited and not has_unknown_part(a):
            cx.report(problems.NeedlessOverride(keyword.span, label, a))
    first = next(iter(overriding.values()))
    return subtract_value(cx, first.span, super_, a, intersect([Record(label, BOT) for label in overriding]))


def _implement(
    cx: Context, scope: Scope, e: tree.Trait, term: Term, output: Type, interface: Type
) -> tuple[Term, Type]:
    """Check that the output is below the interface, folding it if need be. It is not narrowed."""
    cx.record_flow(output, interface)
    if is_subtype(output, interface):
        return term, with_names_of(interface, output)
    if folded := fold_implicitly(cx, scope, term, output, interface):
        return folded[0], with_names_of(interface, folded[1])
    assert e.implements
    blame.report_unimplemented(cx, e.implements, _records_in(e.body), output, interface)
    extra = [part for part in conjuncts(output) if not parts_with_head(interface, part.head)]
    return ERROR, conjoin(interface, intersect(extra))
