"""Record literals, projection and update."""

from collections.abc import Sequence

from fip_lsp.calculus import terms
from fip_lsp.calculus.difference import Inseparable, difference
from fip_lsp.calculus.shapes import by_head, fields, ordinary_parts
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import ANY_HEAD, TOP, And, Record, Type, intersect
from fip_lsp.checking import hints
from fip_lsp.checking.bidirectional import checks, infer, synthesizes, unknown
from fip_lsp.checking.context import Context, Demand, Member
from fip_lsp.checking.errors.mismatch import report_update
from fip_lsp.checking.errors.names import report_unknown_label
from fip_lsp.checking.errors.overlap import report_fields, report_inseparable
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.projection import project
from fip_lsp.checking.rules.functions import check_function, infer_function
from fip_lsp.checking.rules.patterns import declare_label, default_members, meant_label, pattern_member
from fip_lsp.checking.scope import Scope
from fip_lsp.parsing import tree


@synthesizes(tree.Record)
def record(cx: Context, scope: Scope, e: tree.Record, hint: Type | None, why: Demand | None = None) -> Fact:
    """`{ l = a; m = b }` is `{l = a} ,, {m = b}`. With `why`, the hint is demanded of the fields."""
    if not e.fields:
        cx.members[e] = []
        return Fact(scope, "Typ-top", terms.TopValue(), TOP)
    counts: dict[str, int] = {}
    for node in e.fields:
        if label := node.label if isinstance(node, tree.Field) else node.constructor:
            counts[label.text] = counts.get(label.text, 0) + 1
    members = cx.members[e] = []
    cx.records.append(e)
    for node in e.fields:
        if isinstance(node, tree.Field):
            members.append(_field(cx, scope, node, hint, why if counts[node.label.text] == 1 else None))
        elif node.constructor:
            members.append(pattern_member(cx, scope, node, node.constructor, hint))
    for node in e.fields:
        if isinstance(node, tree.MethodPattern) and not node.constructor:
            members += default_members(cx, scope, node, hint, members)
    cx.records.pop()
    return Fact(scope, "Typ-rcd" if len(members) == 1 else "Typ-merge", *_merged(cx, members))


@checks(tree.Record)
def check_record(cx: Context, scope: Scope, e: tree.Record, expected: Type, why: Demand) -> Fact:
    heads = by_head(expected)
    if ANY_HEAD in heads:  # A union or a variable might want more of a field than the records do.
        return infer(cx, scope, e, expected)
    fact = record(cx, scope, e, expected, Demand("part", why.origin))
    members = cx.members[e]
    if len(members) == 1 and isinstance(members[0].node, tree.Field) and list(heads) == [members[0].label]:
        cx.flow(fact.type, expected)
        rule = "Typ-rcd" if len(heads[members[0].label]) == 1 else "Typ-inter"
        return Fact(scope, rule, members[0].term, None, expected)
    return fact


def _field(cx: Context, scope: Scope, e: tree.Field, hint: Type | None, why: Demand | None) -> Member:
    label = meant_label(cx, e.label, e.params, hint)
    if why and hint and (wanted := fields(hint, label)):
        a = intersect([part.field for part in wanted])
        term, checked = check_function(cx, scope, e.params, e.body, a, why), True
    else:
        (term, a), checked = infer_function(cx, scope, e.params, e.body, hints.field(hint, label)), False
    member = Member(
        e, label, terms.Rcd(label, term), Record(label, a, declare_label(cx, e.label, e, a, hint))
    )
    fact = cx.out.facts[e] = Fact(
        scope, "Typ-rcd", terms.Anno(member.term, member.type), member.type, hint=hint
    )
    if checked:
        fact.core, fact.synthesized, fact.expected = member.term, None, member.type
    return member


def _merged(cx: Context, members: Sequence[Member]) -> tuple[Term, Type]:
    earlier: dict[str, list[Member]] = {}
    for member in members:
        namesakes = earlier.setdefault(member.label, [])
        if rival := next((other for other in namesakes if not cx.disjoint(other.type, member.type)), None):
            report_fields(cx, rival, member)
        namesakes.append(member)
    return _balanced(members), intersect([member.type for member in members])


def _balanced(members: Sequence[Member]) -> Term:
    """Grouped as `intersect` groups their types."""
    if len(members) <= 1:
        return terms.Anno(members[0].term, members[0].type) if members else terms.TopValue()
    middle = (len(members) + 1) // 2
    return terms.Merge(_balanced(members[:middle]), _balanced(members[middle:]))


@synthesizes(tree.Project)
def projection(cx: Context, scope: Scope, e: tree.Project, hint: Type | None) -> Fact:
    fact = infer(cx, scope, e.record)
    found = project(cx.exact(fact), fact.type, e.label.text)
    if found is None:
        report_unknown_label(cx, e.label, e.record, fact.type)
        return unknown(scope, "Typ-proj")
    cx.out.references[e.label] = found.sites
    return Fact(scope, "Typ-proj", found.term, found.type)


@synthesizes(tree.Update)
def update(cx: Context, scope: Scope, e: tree.Update, hint: Type | None) -> Fact:
    """`{ e with l = v }` is `(e : T \\ {l:V}) ,, {l = v}`, at the type `T` of `e`."""
    fact = infer(cx, scope, e.record)
    a = fact.type
    members = [_replacement(cx, e, _field(cx, scope, node, a, None), a) for node in e.fields]
    new, b = _merged(cx, [member for member in members if member])
    cx.flow(b, a)
    try:
        rest = difference(a, b)
    except Inseparable as error:
        report_inseparable(cx, e.fields[0].label.span, error, update=True)
        rest = a
    if not is_subtype(And(rest, b), a):
        report_update(cx, e.fields[0], b, a)
    kept = terms.Anno(fact.core, rest)
    return Fact(scope, "Typ-update", terms.Anno(terms.Merge(kept, new), a), a)


def _replacement(cx: Context, e: tree.Update, member: Member, a: Type) -> Member | None:
    """`member` at a type that the record has. A value such as `[]` is widened, if it loses no part."""
    assert isinstance(member.node, tree.Field)
    old = fields(a, member.label)
    if not old:
        report_unknown_label(cx, member.node.label, e.record, a, update=True)
        return None
    if is_subtype(a, member.type):
        return member
    fitting = [part for part in old if is_subtype(member.type, part)]
    if fitting and not any(cx.disjoint(part, intersect(fitting)) for part in ordinary_parts(member.type)):
        return member._replace(term=terms.Anno(member.term, member.type), type=intersect(fitting))
    report_update(cx, member.node, member.type, intersect(old))
    return None
