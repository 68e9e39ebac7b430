"""Taking parts out of a value or of a trait's output: `e \\ l`, `e \\\\ T`, and `e [old <- new]`."""

from fip_lsp.calculus import terms
from fip_lsp.calculus.difference import Inseparable, difference
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.shapes import conjuncts, fields, meet
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import BOT, TOP, UNKNOWN, And, Arrow, Record, Type, intersect
from fip_lsp.checking.bidirectional import infer, synthesizes
from fip_lsp.checking.context import ERROR, Context
from fip_lsp.checking.errors.names import report_unknown_label
from fip_lsp.checking.errors.overlap import report_inseparable, report_rename
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.hints import as_trait
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.written_types import meaning
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Site, Span


def offered(a: Type) -> Type:
    """What these operators act on: the output of a trait, and all of anything else."""
    trait = as_trait(a)
    return trait.result if trait else a


def less(cx: Context, span: Span, a: Type, removed: Type) -> Type:
    cx.flow(a, removed)
    cx.spend(len(conjuncts(a)) // 4)
    try:
        return difference(a, removed)
    except Inseparable as error:
        report_inseparable(cx, span, error)
        return UNKNOWN


def subtract(cx: Context, span: Span, e: Term, a: Type, removed: Type) -> tuple[Term, Type]:
    """`e` cast to its type less `removed`."""
    trait = as_trait(a)
    rest = less(cx, span, offered(a), removed)
    rest = Arrow(trait.param, rest, trait=True) if trait else rest
    return terms.Anno(e, rest), rest


def _refer(cx: Context, label: tree.Token, e: tree.Expr, a: Type) -> bool:
    """Whether `a` has the label."""
    records = fields(a, label.text)
    if records:
        cx.out.references[label] = tuple(dict.fromkeys(record.site for record in records if record.site))
    else:
        report_unknown_label(cx, label, e, a, update=True)
    return bool(records)


@synthesizes(tree.Remove)
def remove(cx: Context, scope: Scope, e: tree.Remove, hint: Type | None) -> Fact:
    fact = infer(cx, scope, e.record)
    if not _refer(cx, e.label, e.record, offered(fact.type)):
        return Fact(scope, "Typ-diff", ERROR, UNKNOWN)
    return Fact(
        scope, "Typ-diff", *subtract(cx, e.label.span, fact.core, fact.type, Record(e.label.text, BOT))
    )


@synthesizes(tree.Exclude)
def exclude(cx: Context, scope: Scope, e: tree.Exclude, hint: Type | None) -> Fact:
    fact = infer(cx, scope, e.record)
    return Fact(
        scope, "Typ-diff", *subtract(cx, e.type.span, fact.core, fact.type, meaning(cx, scope, e.type))
    )


@synthesizes(tree.Rename)
def rename(cx: Context, scope: Scope, e: tree.Rename, hint: Type | None) -> Fact:
    """`e \\ old ,, {new = e.old}`. A trait gets a self with the label renamed back."""
    fact = infer(cx, scope, e.record)
    old, new = e.old.text, e.new.text
    trait = as_trait(fact.type)
    whole = And(trait.result, trait.param) if trait else fact.type
    if not _refer(cx, e.old, e.record, whole):
        return Fact(scope, "Typ-rename", ERROR, UNKNOWN)
    site = cx.declare(e.new, "label", e, meet([part.field for part in fields(whole, old)]), inferred=True)
    if trait is None:
        return Fact(scope, "Typ-rename", *_renamed(cx, e, fact.core, fact.type, site))
    self, needs = terms.Variable(cx.fresh("self")), trait.param
    given: Term = self
    if asked := fields(needs, old):
        rest = less(cx, e.old.span, needs, Record(old, BOT))
        moved = Record(new, intersect([part.field for part in asked]), site)
        back = terms.Rcd(old, terms.Proj(terms.Anno(self, moved), new))
        given = terms.Merge(terms.Anno(self, rest), terms.Anno(back, Record(old, moved.field)))
        needs = moved if rest is TOP else And(rest, moved)
    body, output = _renamed(cx, e, terms.App(cx.exact(fact), given), trait.result, site)
    a = Arrow(needs, output, trait=True)
    return Fact(scope, "Typ-rename", terms.Anno(terms.Lam(self.name, needs, body), a), a)


def _renamed(cx: Context, e: tree.Rename, value: Term, a: Type, site: Site) -> tuple[Term, Type]:
    old, new = e.old.text, e.new.text
    records = fields(a, old)
    if not records:
        return value, a
    rest = less(cx, e.old.span, a, Record(old, BOT))
    moved = Record(new, intersect([record.field for record in records]), site)
    if not is_disjoint(rest, moved):
        report_rename(cx, e, rest, moved)
    whole = terms.Variable(cx.fresh("record"))
    field = terms.Anno(terms.Rcd(new, terms.Proj(terms.Anno(whole, intersect(records)), old)), moved)
    b = moved if rest is TOP else And(rest, moved)
    return terms.Let(whole.name, a, value, terms.Anno(terms.Merge(terms.Anno(whole, rest), field), b)), b
