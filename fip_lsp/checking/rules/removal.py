"""Typing rules that take parts out of a value or a trait's output: `e \\ l`, `e \\\\ T`, `e [old <- new]`."""

from fip_lsp.calculus import terms
from fip_lsp.calculus.difference import Inseparable
from fip_lsp.calculus.shapes import fields, meet
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import BOT, UNKNOWN, And, Arrow, Record, Type, intersect
from fip_lsp.checking import problems
from fip_lsp.checking.bidirectional import error_fact, infer
from fip_lsp.checking.conflicts import conflict, unfold_conflicting
from fip_lsp.checking.context import Context
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.rules.records import report_unknown_label
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.checking.written_types import lower_type, subtract_type
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Site, Span


def provided(a: Type) -> Type:
    """Return what these operators act on: the output of a trait, and the whole of any other type."""
    trait = as_trait(a)
    return trait.result if trait else a


def subtract_value(cx: Context, span: Span, e: Term, a: Type, removed: Type) -> tuple[Term, Type]:
    """Cast `e ⇐ a` so that it no longer has `removed`. A fold that has a part of that is unfolded first."""
    e, a = _exposing(cx, span, e, a, removed)
    rest = subtract_type(cx, span, a, removed)
    return terms.Anno(e, rest), rest


def subtract(cx: Context, span: Span, e: Term, a: Type, removed: Type) -> tuple[Term, Type]:
    """Cast `e ⇐ a` so that it no longer provides `removed`. A trait loses that from its output."""
    trait = as_trait(a)
    if trait is None:
        return subtract_value(cx, span, e, a, removed)
    self = terms.Variable(cx.fresh("self"))
    whole = terms.Variable(cx.fresh("whole"))
    applied = terms.App(whole, self)
    output, b = _exposing(cx, span, applied, trait.result, removed)
    rest = Arrow(trait.param, subtract_type(cx, span, b, removed), trait=True)
    if output is not applied:
        e = terms.Let(whole.name, a, e, terms.Lam(self.name, trait.param, output))
    return terms.Anno(e, rest), rest


def _exposing(cx: Context, span: Span, e: Term, a: Type, removed: Type) -> tuple[Term, Type]:
    """Unfold what must be, for `removed` to be subtracted from `e ⇐ a`."""
    try:
        return unfold_conflicting(e, a, removed)
    except Inseparable as error:
        cx.report(problems.CannotSubtract(span, error.part, error.removed))
        return e, UNKNOWN


def _resolve_label(cx: Context, label: tree.Token, e: tree.Expr, a: Type) -> bool:
    """Record where `a` declares the label, or report that it has none. Return whether it has."""
    records = fields(a, label.text)
    if records:
        cx.out.references[label] = tuple(dict.fromkeys(record.site for record in records if record.site))
    else:
        report_unknown_label(cx, label, e, a, modifying=True)
    return bool(records)


def infer_removal(cx: Context, scope: Scope, e: tree.Remove, contextual: Type | None) -> Fact:
    fact = infer(cx, scope, e.record)
    if not _resolve_label(cx, e.label, e.record, provided(fact.type)):
        return error_fact(scope, "Typ-diff")
    return Fact(
        scope, "Typ-diff", *subtract(cx, e.label.span, fact.core, fact.type, Record(e.label.text, BOT))
    )


def infer_exclusion(cx: Context, scope: Scope, e: tree.Exclude, contextual: Type | None) -> Fact:
    fact = infer(cx, scope, e.record)
    return Fact(
        scope, "Typ-diff", *subtract(cx, e.type.span, fact.core, fact.type, lower_type(cx, scope, e.type))
    )


def infer_rename(cx: Context, scope: Scope, e: tree.Rename, contextual: Type | None) -> Fact:
    """Typ-rename: `e \\ old ,, {new = e.old}`. A trait gets a self with the label renamed back."""
    fact = infer(cx, scope, e.record)
    old, new = e.old.text, e.new.text
    trait = as_trait(fact.type)
    whole = And(trait.result, trait.param) if trait else fact.type
    if not _resolve_label(cx, e.old, e.record, whole):
        return error_fact(scope, "Typ-rename")
    site = cx.declare(e.new, "label", e, meet([part.field for part in fields(whole, old)]), inferred=True)
    if trait is None:
        return Fact(scope, "Typ-rename", *_renamed(cx, e, fact.core, fact.type, site))
    self, needs = terms.Variable(cx.fresh("self")), trait.param
    given: Term = self
    if asked := fields(needs, old):
        rest = subtract_type(cx, e.old.span, needs, Record(old, BOT))
        moved = Record(new, intersect([part.field for part in asked]), site)
        back = terms.Rcd(old, terms.Proj(terms.Anno(self, moved), new))
        given = terms.Merge(terms.Anno(self, rest), terms.Anno(back, Record(old, moved.field)))
        needs = meet([rest, moved])
    body, output = _renamed(cx, e, terms.App(cx.synthesizing(fact), given), trait.result, site)
    a = Arrow(needs, output, trait=True)
    return Fact(scope, "Typ-rename", terms.Anno(terms.Lam(self.name, needs, body), a), a)


def _renamed(cx: Context, e: tree.Rename, value: Term, a: Type, site: Site) -> tuple[Term, Type]:
    old, new = e.old.text, e.new.text
    records = fields(a, old)
    if not records:
        return value, a
    rest = subtract_type(cx, e.old.span, a, Record(old, BOT))
    moved = Record(new, intersect([record.field for record in records]), site)
    if conflict(rest, moved):
        cx.report(problems.RenameOverlap(e.new.span, rest, moved, e))
    whole = terms.Variable(cx.fresh("record"))
    field = terms.Anno(terms.Rcd(new, terms.Proj(terms.Anno(whole, intersect(records)), old)), moved)
    b = meet([rest, moved])
    return terms.Let(whole.name, a, value, terms.Anno(terms.Merge(terms.Anno(whole, rest), field), b)), b
