"""Casting `v ↪A v'` and expression wrapping `e ⇝A u`."""

from collections.abc import Callable, Iterator
from functools import reduce

from fip_lsp.calculus.part_selection import select_parts
from fip_lsp.calculus.shapes import ordinary_parts, split, top_like
from fip_lsp.calculus.subtyping import is_subtype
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
    only_checks,
)
from fip_lsp.calculus.types import TOP, Array, Arrow, Forall, Mu, Or, Record, Type, Var, intersect, unalias


def top_value(a: Type) -> Term:
    """`⟦A°⟧`, the value of an ordinary top-like type, or of another above `Top` that is no union."""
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


class Caster:
    """Casts values and wraps terms, and lists the rules that it uses, each conclusion before its premises.

    `spend` is called for each unit of work, so that a `Reducer` can limit that.
    """

    def __init__(self, spend: Callable[[], None] = lambda: None) -> None:
        self.spend = spend
        self.rules: list[str] = []
        self.unions = False  # Whether the program has any. Only then can the parts that fit a type differ.

    def wrap(self, e: Term, a: Type) -> Term:
        """`e ⇝A u`: give `e` the type `a`, without evaluating it."""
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
        """Annotate an array element or a folded term with its type.

        `[Top]` is not top-like, so a cast to it keeps an element such as `λx:Int. x`, which `Top` can't
        annotate. Wrapping it puts that right.
        """
        if only_checks(e) and any(top_like(part) for part in ordinary_parts(a)):
            return self.wrap(e, a)
        return Anno(e, a)

    def cast(self, v: Term, a: Type) -> Term | None:
        """`v ↪A v'`: the value that `v` is cast to, or None if no rule applies."""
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
            return self._try_rule("Cast-orl", self.cast, v, union.left) or self._try_rule(
                "Cast-orr", self.cast, v, union.right
            )
        return self._select_with_unions(v, a) if self.unions else self.select(v, a)

    def select(self, v: Term, a: Type) -> Term | None:
        """Cast to an ordinary type that is neither top-like nor a union, by the paper's rules."""
        self.spend()
        match v:
            case Merge():
                return self._try_rule("Cast-mergel", self.select, v.left, a) or self._try_rule(
                    "Cast-merger", self.select, v.right, a
                )
            case Lit() if v.type is a.bare:
                self.rules.append("Cast-int")
                return v
            case Anno(p, old) if is_subtype(old, a):
                self.rules.append("Cast-anno")
                return Anno(p, a)
        return None

    def _try_rule(
        self, rule: str, premise: Callable[[Term, Type], Term | None], v: Term, a: Type
    ) -> Term | None:
        """Cast by a `rule` that has one `premise`, and list the rule only if that holds."""
        self.rules.append(rule)
        result = premise(v, a)
        if result is None:
            self.rules.pop()
        return result

    def _select_with_unions(self, v: Term, a: Type) -> Term | None:
        """The same as `select` in a program with unions, where `select_parts` says which parts to take."""
        parts = list(self._parts(v, ()))
        chosen = select_parts(intersect([part.type.bare for _, part in parts]), a.bare)
        if chosen is None:
            return None
        if len(chosen) != 1:
            self.rules.append("Cast-dist")
            taken: list[Term] = [parts[position][1] for position in chosen]
            return self.eta_expand(reduce(Merge, taken), a) if taken else top_value(a)
        path, part = parts[chosen[0]]
        self.rules += path
        if isinstance(part, Lit) or part.type.bare is a.bare:
            return self.select(part, a)
        self.rules.append("Cast-keep")  # Cast-anno would forget the old type, which may decide an arm.
        match part.term, unalias(part.type):
            case Elements(elements), Array(old):
                return Anno(Elements(tuple([self.annotate(e, old) for e in elements])), a)
        return self.eta_expand(part, a)

    def _parts(self, v: Term, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Lit | Anno]]:
        """The parts of `v` at ordinary types, each after the rules that lead to it."""
        self.spend()
        match v:
            case Merge():
                yield from self._parts(v.left, (*path, "Cast-mergel"))
                yield from self._parts(v.right, (*path, "Cast-merger"))
            case Anno():
                yield from [(path, Anno(v.term, part)) for part in ordinary_parts(v.type)]
            case Lit():
                yield path, v

    def eta_expand(self, v: Term, a: Type) -> Term:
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
