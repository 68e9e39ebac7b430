"""Casting `v ↪A v'` and expression wrapping `e ⇝A u`."""

from collections.abc import Callable

from fip_lsp.calculus.prevalues import merged, only_checks
from fip_lsp.calculus.shapes import conjuncts, ordinary_parts, split, top_like
from fip_lsp.calculus.subtyping import is_subtype, takes_all
from fip_lsp.calculus.terms import (
    Anno,
    App,
    Elements,
    Fold,
    Lam,
    Lit,
    Merge,
    Proj,
    Rcd,
    TApp,
    Term,
    TLam,
    TopValue,
    Unfold,
    Variable,
)
from fip_lsp.calculus.types import TOP, Array, Arrow, Forall, Mu, Or, Record, Type, Var, intersect, unalias


def top_value(a: Type) -> Term:
    """`⟦A°⟧`, the value of an ordinary top-like type."""
    match unalias(a):
        case Arrow():
            return Anno(Lam("x", TOP, TopValue()), a)
        case Record(label):
            return Anno(Rcd(label, TopValue()), a)
        case Forall():
            return Anno(TLam(Var(0, TOP, "X"), TopValue()), a)
        case Mu():
            return Anno(Fold(TopValue()), a)
    return TopValue()


class Casts:
    """Casts and wraps, and lists the rules that it uses, each conclusion before its premises."""

    def __init__(self, spend: Callable[[], None] = lambda: None) -> None:
        self.spend = spend
        self.rules: list[str] = []

    def wrap(self, e: Term, a: Type) -> Term:
        self.spend()
        if parts := split(a):
            self.rules.append("EW-and")
            return Merge(self.wrap(e, parts[0]), self.wrap(e, parts[1]))
        if top_like(a):
            self.rules.append("EW-top")
            return top_value(a)
        self.rules.append("EW-anno")
        return Anno(e, a)

    def annotate(self, e: Term, a: Type) -> Term:
        """An element or a folded term, at its type.

        `[Top]` is not top-like, so a cast to it keeps an element such as `λx:Int. x`, which `Top` can't
        annotate. Wrapping it puts that right.
        """
        if only_checks(e) and any(top_like(part) for part in ordinary_parts(a)):
            return self.wrap(e, a)
        return Anno(e, a)

    def cast(self, v: Term, a: Type) -> Term | None:
        """The value that `v` is cast to, or None if no rule applies."""
        self.spend()
        if parts := split(a):
            start = len(self.rules)
            self.rules.append("Cast-and")
            if (left := self.cast(v, parts[0])) and (right := self.cast(v, parts[1])):
                return Merge(left, right)
            del self.rules[start:]
            return None
        if top_like(a):
            self.rules.append("Cast-top")
            return top_value(a)
        if type(union := unalias(a)) is Or:
            return self._by("Cast-orl", self.cast, v, union.left) or self._by(
                "Cast-orr", self.cast, v, union.right
            )
        return (self._join(v, a) if a.unions else None) or self.select(v, a)

    def select(self, v: Term, a: Type) -> Term | None:
        """Cast to an ordinary type that is neither top-like nor a union."""
        self.spend()
        match v:
            case Merge():
                return self._by("Cast-mergel", self.select, v.left, a) or self._by(
                    "Cast-merger", self.select, v.right, a
                )
            case Lit() if v.type is a.bare:
                self.rules.append("Cast-int")
                return v
            case Anno(p, old) if is_subtype(old, a):
                unions = a.unions or old.unions or (type(p) is Lam and p.type.unions)
                if unions and a.bare not in ordinary_parts(old.bare):
                    self.rules.append("Cast-keep")
                    return self._keep(v, a)
                self.rules.append("Cast-anno")
                return Anno(p, a)
        return None

    def _by(self, rule: str, premise: Callable[[Term, Type], Term | None], v: Term, a: Type) -> Term | None:
        self.rules.append(rule)
        result = premise(v, a)
        if result is None:
            self.rules.pop()
        return result

    def _keep(self, v: Anno, a: Type) -> Term:
        """Cast-anno would forget the old annotation, which may decide which arm of a union a value is."""
        if type(v.term) is not Elements:
            return _expand(_usable_as(v, a) or v, a)
        old = next(part for part in conjuncts(v.type) if is_subtype(part, a))
        assert isinstance(old, Array)
        return Anno(Elements(tuple([self.annotate(e, old.element) for e in v.term.elements])), a)

    def _join(self, v: Term, a: Type) -> Term | None:
        """`{l : A & B | C}` does not split, so all the parts of `v` with that label make one value of it.

        A part that has this very type has been through that already, and keeps the arm that it took.
        """
        parts = [usable for part in merged(v) if (usable := _usable_as(part, a))]
        if len(parts) < 2 or not is_subtype(intersect([part.type for part in parts]), a):
            return None
        self.rules.append("Cast-dist")
        whole: Term | None = None
        for part in parts:
            if a.bare in ordinary_parts(part.type.bare):
                return Anno(part.term, a)
            whole = Merge(whole, part) if whole else part
        return whole and _expand(whole, a)


def _usable_as(v: Term, a: Type) -> Anno | None:
    """`v`, without the parts of its annotation that ask more of an argument than `a` does."""
    if type(v) is not Anno:
        return None
    parts = [part for part in conjuncts(v.type) if takes_all(part, unalias(a))]
    return Anno(v.term, intersect(parts)) if parts else None


def _expand(v: Term, a: Type) -> Term:
    """A value of the ordinary type `a` that passes everything on to `v`."""
    match unalias(a):
        case Record(label):
            return Anno(Rcd(label, Proj(v, label)), a)
        case Arrow(param):
            return Anno(Lam("x", param, App(v, Variable("x"))), a)
        case Forall(constraint, _, name):
            x = Var(0, constraint, name or "X")
            return Anno(TLam(x, TApp(v, x)), a)
    return Anno(Fold(Unfold(v)), a)
