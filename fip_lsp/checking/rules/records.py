"""Typing rules for record literals, projection and update."""

from collections.abc import Sequence

from fip_lsp.calculus import terms
from fip_lsp.calculus.difference import Inseparable
from fip_lsp.calculus.shapes import by_head, fields, of_form, ordinary_parts
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import ANY_HEAD, TOP, And, Record, Type, intersect
from fip_lsp.checking import problems
from fip_lsp.checking.assumptions import attempts
from fip_lsp.checking.bidirectional import error_fact, infer
from fip_lsp.checking.conflicts import remainder
from fip_lsp.checking.context import Context, ElaboratedField
from fip_lsp.checking.contextual_types import field_type, has_unknown_part
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.projection import project
from fip_lsp.checking.rules.functions import check_function, infer_function
from fip_lsp.checking.rules.patterns import (
    declare_label,
    default_fields,
    is_default,
    meant_label,
    pattern_field,
)
from fip_lsp.checking.scope import Scope
from fip_lsp.parsing import tree


def infer_record(
    cx: Context, scope: Scope, e: tree.Record, contextual: Type | None, why: Demand | None = None
) -> Fact:
    """Elaborate `{ l = a; m = b }` to `{l = a} ,, {m = b}`.

    With `why`, each field is checked against its part of the contextual type.
    """
    if not e.fields:
        cx.fields[e] = []
        return Fact(scope, "Typ-top", terms.TopValue(), TOP)
    counts: dict[str, int] = {}
    for node in e.fields:
        if label := tree.outer_label(node):
            counts[label.text] = counts.get(label.text, 0) + 1
    members = cx.fields[e] = []
    for node in e.fields:
        if isinstance(node, tree.Field):
            members.append(_field(cx, scope, node, contextual, why if counts[node.label.text] == 1 else None))
        elif node.constructor:
            members.append(pattern_field(cx, scope, node, node.constructor, contextual))
    for node in e.fields:
        if isinstance(node, tree.MethodPattern) and not node.constructor:
            given = [a for operand in cx.merged_with.get(e, [e]) for a in _given_fields(cx, operand)]
            members += default_fields(cx, scope, node, contextual, given)
    return Fact(scope, "Typ-rcd" if len(members) == 1 else "Typ-merge", *_merged(cx, members))


def _given_fields(cx: Context, e: tree.Record | tree.Annotation) -> list[Record]:
    """List the fields that `e` has without its default patterns."""
    if isinstance(e, tree.Annotation):
        return of_form(cx.out.facts[e].type, Record)
    return of_form(intersect([field.type for field in cx.fields[e] if not is_default(field.node)]), Record)


def check_record(cx: Context, scope: Scope, e: tree.Record, expected: Type, why: Demand) -> Fact:
    """Check each field against its part of `expected`. Only a lone field needs no Typ-sub afterwards."""
    heads = by_head(expected)
    if ANY_HEAD in heads:  # A union or a variable might want more of a field than the records do.
        return infer(cx, scope, e, expected)
    fact = infer_record(cx, scope, e, expected, Demand("part", why.origin))
    members = cx.fields[e]
    if len(members) == 1 and isinstance(members[0].node, tree.Field) and list(heads) == [members[0].label]:
        cx.record_flow(fact.type, expected)
        rule = "Typ-rcd" if len(heads[members[0].label]) == 1 else "Typ-inter"
        return Fact(scope, rule, members[0].term, None, expected)
    return fact


def _field(
    cx: Context, scope: Scope, e: tree.Field, contextual: Type | None, why: Demand | None
) -> ElaboratedField:
    """Typ-rcd: elaborate one field. With `why`, it is checked against its part of the contextual type."""
    label, body = meant_label(cx, e.label, e.params, contextual), cx.body_of(e)
    if why and contextual and (wanted := fields(contextual, label)):
        a = intersect([part.field for part in wanted])
        term, checked = check_function(cx, scope, e.params, body, a, why), True
    else:
        (term, a), checked = infer_function(cx, scope, e.params, body, field_type(contextual, label)), False
    member = ElaboratedField(
        e, label, terms.Rcd(label, term), Record(label, a, declare_label(cx, e.label, e, a, contextual))
    )
    fact = cx.out.facts[e] = Fact(
        scope, "Typ-rcd", terms.Anno(member.term, member.type), member.type, contextual=contextual
    )
    if checked:
        fact.core, fact.synthesized, fact.expected = member.term, None, member.type
    return member


def _merged(cx: Context, members: Sequence[ElaboratedField]) -> tuple[Term, Type]:
    """Typ-merge: merge the fields, of which those with one label must be disjoint."""
    earlier: dict[str, list[ElaboratedField]] = {}
    for member in members:
        namesakes = earlier.setdefault(member.label, [])
        for other in namesakes:
            if cx.conflict(other.type, member.type):
                cx.report(
                    problems.FieldOverlap(member.span, other.type, member.type, other.node, member.node)
                )
                break
        namesakes.append(member)
    return _balanced(members), intersect([member.type for member in members])


def _balanced(members: Sequence[ElaboratedField]) -> Term:
    """Merge the terms of the fields, grouped as `intersect` groups their types."""
    if len(members) <= 1:
        return terms.Anno(members[0].term, members[0].type) if members else terms.TopValue()
    middle = (len(members) + 1) // 2
    return terms.Merge(_balanced(members[:middle]), _balanced(members[middle:]))


def infer_projection(cx: Context, scope: Scope, e: tree.Project, contextual: Type | None) -> Fact:
    """Typ-proj, after a cast to the parts that have the label."""
    fact = infer(cx, scope, e.record)
    found = project(cx.synthesizing(fact), fact.type, e.label.text)
    if found is None:
        report_unknown_label(cx, e.label, e.record, fact.type, modifying=False)
        return error_fact(scope, "Typ-proj")
    cx.out.references[e.label] = found.sites
    return Fact(scope, "Typ-proj", found.term, found.type)


def report_unknown_label(
    cx: Context, label: tree.Token, record: tree.Expr, a: Type, *, modifying: bool
) -> None:
    """Report that `record` lacks a label, unless that is yet to be typed, or an error may have hidden it."""
    if label.text and not has_unknown_part(a):
        cx.report(problems.UnknownLabel(label.span, label.text, record, a, modifying))


def infer_update(cx: Context, scope: Scope, e: tree.Update, contextual: Type | None) -> Fact:
    """Typ-update: `{ e with l = v }` is `(e : T \\ {l:V}) ,, {l = v}`, at the type `T` of `e`."""
    fact = infer(cx, scope, e.record)
    for _ in attempts(cx, scope, e, fact.type):
        term = _updated(cx, scope, e, fact.core, fact.type)
    return Fact(scope, "Typ-update", term, fact.type)


def _updated(cx: Context, scope: Scope, e: tree.Update, record: Term, a: Type) -> Term:
    members = [_replacement(cx, e, _field(cx, scope, node, a, None), a) for node in e.fields]
    new, b = _merged(cx, [member for member in members if member])
    cx.record_flow(b, a)
    first = e.fields[0].label
    try:
        rest = remainder(a, b)
    except Inseparable as error:
        cx.report(problems.CannotSubtract(first.span, error.part, error.removed, updating=True))
        rest = a
    if not is_subtype(And(rest, b), a):
        cx.report(problems.UpdateMismatch(first.span, b, a, first.text))
    return terms.Anno(terms.Merge(terms.Anno(record, rest), new), a)


def _replacement(cx: Context, e: tree.Update, member: ElaboratedField, a: Type) -> ElaboratedField | None:
    """Return `member` at a type that the record has. A value such as `[]` is widened, if it loses no part."""
    assert isinstance(member.node, tree.Field)
    old = fields(a, member.label)
    if not old:
        report_unknown_label(cx, member.node.label, e.record, a, modifying=True)
        return None
    if is_subtype(a, member.type):
        return member
    fitting = [part for part in old if is_subtype(member.type, part)]
    if fitting and all(cx.conflict(part, intersect(fitting)) for part in ordinary_parts(member.type)):
        return member._replace(term=terms.Anno(member.term, member.type), type=intersect(fitting))
    cx.report(problems.UpdateMismatch(member.span, member.type, intersect(old), member.node.label.text))
    return None
