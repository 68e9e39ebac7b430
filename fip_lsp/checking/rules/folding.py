"""Typing rules for recursive types: `fold`, `unfold`, and the folds that `implements` leaves implicit."""

from functools import reduce

from fip_lsp.calculus import terms
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.shapes import by_head, conjuncts, fields, meet, of_form, unfold
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import UNKNOWN, And, Arrow, Forall, Mu, Record, Type, Var, intersect
from fip_lsp.checking import problems
from fip_lsp.checking.bidirectional import check, failed, infer
from fip_lsp.checking.context import Context
from fip_lsp.checking.contextual_types import is_unknown
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.written_types import lower_type
from fip_lsp.parsing import tree


def infer_fold(cx: Context, scope: Scope, e: tree.Fold, contextual: Type | None) -> Fact:
    """Typ-fold and Typ-unfold: go between a recursive type and its unfolding."""
    a, rule = lower_type(cx, scope, e.type), f"Typ-{e.keyword.text}"
    unfolded = unfold(a)
    if unfolded is None:
        if not is_unknown(a):
            cx.report(problems.NotRecursive(e.type.span, e.keyword.text, a))
        infer(cx, scope, e.operand, UNKNOWN)
        return failed(scope, rule)
    why = Demand("fold", e.type)
    if e.keyword.text == "fold":
        return Fact(scope, rule, terms.Anno(terms.Fold(check(cx, scope, e.operand, unfolded, why)), a), a)
    return Fact(scope, rule, terms.Unfold(terms.Anno(check(cx, scope, e.operand, a, why), a)), unfolded)


def fold_implicitly(cx: Context, scope: Scope, e: Term, a: Type, interface: Type) -> tuple[Term, Type] | None:
    """Make `e` implement the interface by folding parts of it, if that is all it takes."""
    unmet = [part for part in conjuncts(interface) if not is_subtype(a, part)]
    heads = {part.head for part in unmet}
    heads.update(*[labels_of(part) for part in unmet if isinstance(part, Mu)])
    rebuilt = intersect([part for part in conjuncts(interface) if part.head in heads])
    kept = [part for part in conjuncts(a) if part.head not in heads]
    whole = terms.Variable(cx.fresh("unfolded"))
    folded = _coerce(cx, scope.level, whole, a, rebuilt)
    if folded is None or not is_disjoint(rebuilt, intersect(kept)):
        return None
    if kept:
        folded, rebuilt = (
            terms.Merge(folded, terms.Anno(whole, intersect(kept))),
            And(rebuilt, intersect(kept)),
        )
    return (terms.Let(whole.name, a, e, folded), rebuilt) if is_subtype(rebuilt, interface) else None


def _coerce(cx: Context, level: int, e: Term, a: Type, b: Type) -> Term | None:
    """Build, from `e ⇒ a`, a term that synthesizes a type equivalent to `b`, if folds are enough."""
    if is_subtype(a, b):
        return terms.Anno(e, b)
    wanted = conjuncts(meet(conjuncts(b)))
    if len(wanted) == 1:
        part = _coerce_part(cx, level, e, a, wanted[0])
        return part and terms.Anno(part, b)
    shared = terms.Variable(cx.fresh("whole"))
    parts: list[Term] = []
    for index, one in enumerate(wanted):
        namesakes = [other for other in wanted[:index] if other.head == one.head]
        part = _coerce(cx, level, shared, a, one)
        if part is None or not is_disjoint(intersect(namesakes), one):
            return None
        parts.append(part)
    return terms.Let(shared.name, a, e, reduce(terms.Merge, parts))


def _coerce_part(cx: Context, level: int, e: Term, a: Type, b: Type) -> Term | None:
    """Rebuild `e` in the form of `b`, which is no intersection."""
    inner: Term | None
    match b:
        case Mu() if (unfolded := unfold(b)) and Mu.head not in by_head(unfolded):
            inner = _coerce(cx, level, e, a, unfolded)
            return inner and terms.Fold(inner)
        case Record() if records := fields(a, b.label):
            field = terms.Proj(terms.Anno(e, intersect(records)), b.label)
            inner = _coerce(cx, level, field, intersect([record.field for record in records]), b.field)
            return inner and terms.Rcd(b.label, inner)
        case Arrow() if arrows := [part for part in of_form(a, Arrow) if is_subtype(b.param, part.param)]:
            x = terms.Variable(cx.fresh("x"))
            applied = terms.App(terms.Anno(e, intersect(arrows)), x)
            inner = _coerce(cx, level, applied, intersect([arrow.result for arrow in arrows]), b.result)
            return inner and terms.Lam(x.name, b.param, inner)
        case Forall() if alls := [p for p in of_form(a, Forall) if is_subtype(b.constraint, p.constraint)]:
            y = Var(level, b.constraint, b.name)
            body = intersect([instantiate(part, y) for part in alls])
            inner = _coerce(
                cx, level + 1, terms.TApp(terms.Anno(e, intersect(alls)), y), body, instantiate(b, y)
            )
            return inner and terms.TLam(y, inner)
    return None
