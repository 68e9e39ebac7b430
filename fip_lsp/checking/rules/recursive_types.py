"""Typing rules for recursive types: `fold`, `unfold`, and the folds that `implements` leaves implicit."""

from collections.abc import Sequence
from functools import reduce

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import by_head, conjuncts, distribute, meet, unfold
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import accepts_uses_of, is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import UNKNOWN, And, Arrow, Forall, Mu, Record, Type, Var, intersect
from fip_lsp.checking import problems
from fip_lsp.checking.bidirectional import check, error_fact, infer
from fip_lsp.checking.conflicts import conflict, folded_overlap
from fip_lsp.checking.context import Context
from fip_lsp.checking.contextual_types import has_unknown_part
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.projection import labels_of, project
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.written_types import lower_type
from fip_lsp.parsing import tree


def infer_fold(cx: Context, scope: Scope, e: tree.Fold, contextual: Type | None) -> Fact:
    """Typ-fold and Typ-unfold: go between a recursive type and its unfolding."""
    a, rule = lower_type(cx, scope, e.type), f"Typ-{e.keyword.text}"
    unfolded = unfold(a)
    if unfolded is None:
        if not has_unknown_part(a):
            cx.report(problems.NotRecursive(e.type.span, e.keyword.text, a))
        infer(cx, scope, e.operand, UNKNOWN)
        return error_fact(scope, rule)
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
    kept = [
        part
        for part in conjuncts(a)
        if part.head not in heads or (isinstance(part, Mu) and not conflict(part, rebuilt))
    ]
    whole = terms.Variable(cx.fresh("unfolded"))
    folded = _Coercion(cx).coerce(scope.level, whole, a, rebuilt)
    if folded is None or conflict(rebuilt, intersect(kept)):
        return None
    if kept:
        folded = terms.Merge(folded, terms.Anno(whole, intersect(kept)))
        rebuilt = And(rebuilt, intersect(kept))
    return (terms.Let(whole.name, a, e, folded), rebuilt) if is_subtype(rebuilt, interface) else None


class _Coercion:
    """Rebuilds a value at another type, with folds where that has recursive types."""

    def __init__(self, cx: Context) -> None:
        self.cx = cx
        self.goals: list[tuple[Type, Type]] = []  # Those in progress. One that needs itself fails.

    def coerce(self, level: int, e: Term, a: Type, b: Type) -> Term | None:
        """Build, from `e ⇒ a`, a term that synthesizes a type equivalent to `b`, if folds are enough."""
        if is_subtype(a, b):
            return terms.Anno(e, b)
        if (a.bare, b.bare) in self.goals:
            return None
        self.cx.spend(1)
        self.goals.append((a.bare, b.bare))
        term = self._intersection(level, e, a, b)
        self.goals.pop()
        return term

    def _variable(self, stem: str) -> terms.Variable:
        return terms.Variable(self.cx.fresh(stem, len(self.goals)))

    def _intersection(self, level: int, e: Term, a: Type, b: Type) -> Term | None:
        """Rebuild the conjuncts of `b` apart and merge them. Those that overlap are rebuilt as one."""
        wanted = meet(conjuncts(b))
        folds = intersect(by_head(wanted).get(Mu.head, ()))
        plain = intersect([part for part in conjuncts(wanted) if not isinstance(part, Mu)])
        shared = self._variable("whole")
        if folded_overlap(plain, folds) and (unfolded := unfold(folds)):
            flat = And(plain, unfolded)
            value = self.coerce(level, e, a, flat)
            both = terms.Merge(terms.Anno(shared, plain), terms.Anno(terms.Fold(shared), folds))
            return value and terms.Let(shared.name, flat, value, both)
        groups: list[Sequence[Type]] = []
        for same in by_head(wanted).values():
            pairs = [(one, other) for index, one in enumerate(same) for other in same[:index]]
            groups += [same] if any(self.cx.conflict(*pair) for pair in pairs) else [[one] for one in same]
        if len(groups) == 1:
            part = self._group(level, e, a, groups[0])
            return part and terms.Anno(part, b if len(conjuncts(b)) == len(groups[0]) else wanted)
        parts: list[Term] = []
        for group in sorted(groups, key=lambda group: conjuncts(wanted).index(group[0])):
            one = intersect(group)
            part = shared if is_subtype(a, one) else self._group(level, shared, a, group)
            if part is None:
                return None
            parts.append(terms.Anno(part, one))
        return terms.Let(shared.name, a, e, reduce(terms.Merge, parts))

    def _group(self, level: int, e: Term, a: Type, group: Sequence[Type]) -> Term | None:
        """Build one term that checks against all of `group`, which are conjuncts with one head."""
        inner: Term | None
        match b := distribute(intersect(group)) or group[0]:
            case Mu() if (unfolded := unfold(intersect(group))) and Mu.head not in by_head(unfolded):
                inner = self.coerce(level, e, a, unfolded)
                return inner and terms.Fold(inner)
            case Record() if field := project(e, a, b.label):
                inner = self.coerce(level, field.term, field.type, b.field)
                return inner and terms.Rcd(b.label, inner)
            case Arrow() if _alike(group) and (arrows := _taking_all(a, b)):
                x, function = self._variable("x"), distribute(arrows)
                assert isinstance(function, Arrow)
                inner = self.coerce(level, terms.App(terms.Anno(e, arrows), x), function.result, b.result)
                return inner and terms.Lam(x.name, b.param, inner)
            case Forall() if _alike(group) and (alls := _taking_all(a, b)):
                y, generic = Var(level, b.constraint, b.name), distribute(alls)
                assert isinstance(generic, Forall)
                applied = terms.TApp(terms.Anno(e, alls), y)
                inner = self.coerce(level + 1, applied, instantiate(generic, y), instantiate(b, y))
                return inner and terms.TLam(y, inner)
        return None


def _alike(group: Sequence[Type]) -> bool:
    """Whether these functions all take the same arguments."""
    return all(accepts_uses_of(one, group[0]) and accepts_uses_of(group[0], one) for one in group[1:])


def _taking_all(a: Type, b: Type) -> Type | None:
    """Intersect the conjuncts of `a` that take every argument that `b` does, if there are any."""
    parts = [part for part in conjuncts(a) if accepts_uses_of(part, b)]
    return intersect(parts) if parts else None
