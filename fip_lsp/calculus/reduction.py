"""Call-by-name reduction `e ↪ e'` of closed terms, which specifies what programs do."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from fip_lsp.calculus.casting import Caster
from fip_lsp.calculus.failures import Stuck
from fip_lsp.calculus.primitive_reduction import PrimitiveReducer
from fip_lsp.calculus.shapes import distribute, ends_in_union, unfold
from fip_lsp.calculus.signatures import REFERENCE_OPERATORS
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subterms import annotations, children, rebuild, subterms
from fip_lsp.calculus.term_substitution import Substitution
from fip_lsp.calculus.terms import (
    CHECKABLE,
    Anno,
    App,
    Fix,
    Fold,
    Global,
    Highlighted,
    If,
    Lam,
    Let,
    Merge,
    Prim,
    Proj,
    Rcd,
    Switch,
    TApp,
    Term,
    TLam,
    Unfold,
    principal_type,
)
from fip_lsp.calculus.types import BOOL, And, Arrow, Forall, Record, Type, unalias
from fip_lsp.text.limits import LimitExceeded

MAX_WORK = 800_000
"""The parts of terms that one reducer may visit, over all its steps."""

_ELIMINATIONS = {App: "Step-papp", TApp: "Step-ptapp", Proj: "Step-pproj", Unfold: "Step-punfold"}
_STRICT_IN_FIRST = {Anno, If, Switch, *_ELIMINATIONS}


class Step(NamedTuple):
    """One step of reduction."""

    rules: tuple[str, ...]  # Each once, conclusions before their premises.
    before: Term  # With its redexes `Highlighted`.
    after: Term
    redex: Highlighted  # The leftmost.


def strict_parts(e: Term) -> tuple[Term, ...]:
    """The leading children of `e` that are evaluation contexts: they must be values before `e` contracts."""
    if type(e) in _STRICT_IN_FIRST:
        return children(e)[:1]
    if type(e) is Prim and e.operator not in REFERENCE_OPERATORS:
        return e.operands[:1] if e.operator in ("&&", "||", ">>") else e.operands
    return children(e) if type(e) is Merge else ()


def _no_definitions(use: Global) -> Term:
    raise Stuck(use)


class Reducer:
    """Reduces closed terms one step at a time.

    `definition` gives the term that a name unfolds to, and `type_name` the `T` of a `fold @T` as text.
    """

    def __init__(
        self,
        definition: Callable[[Global], Term] = _no_definitions,
        work: int = MAX_WORK,
        type_name: Callable[[Type], str] = repr,
    ) -> None:
        self.definition, self.work = definition, work
        self.caster = Caster(self.spend)
        self.primitives = PrimitiveReducer(self.caster, type_name)
        self.substitute = Substitution(self.spend)
        self._steps: dict[Term, Step | None] = {}
        self._latest: Term | None = None

    def spend(self) -> None:
        """Count one visit to a part of a term against `work`."""
        self.work -= 1
        if self.work < 0:
            raise LimitExceeded("reduction work")

    def step(self, e: Term) -> Step | None:
        """The one step that `e` takes, or None if it is a value. Raises `Failure` if an operator does."""
        if e is not self._latest:  # A step brings in no union that its term didn't lead to.
            self.caster.unions = self.caster.unions or self.has_unions(e)
        self._steps = {}
        step = self._step(e)
        self._latest = step.after if step else e
        return step

    def has_unions(self, e: Term) -> bool:
        """Whether a union is written in `e`, or in a definition that it may unfold."""
        return any(a.unions for part in self.reachable(e) for a in annotations(part))

    def reachable(self, e: Term) -> Iterator[Term]:
        """The subterms of `e`, and of each definition that it may unfold."""
        pending, seen = [e], set[int]()
        while pending:
            for part in subterms(pending.pop()):
                yield part
                if type(part) is Global and part.item not in seen:
                    seen.add(part.item)
                    pending.append(self.definition(part))

    def _step(self, e: Term) -> Step | None:
        # Wrapping puts one argument in many places, and Step-merge steps them all. They stay shared.
        if e not in self._steps:
            self.spend()
            self._steps[e] = self._merge(e) if type(e) is Merge else self._in_context(e) or self.contract(e)
        return self._steps[e]

    def _merge(self, e: Merge) -> Step | None:
        """Step-merge if both sides step, and Step-cntx if one does."""
        left, right = self._step(e.left), self._step(e.right)
        if left and right:
            rules = _distinct("Step-merge", *left.rules, *right.rules)
            return Step(rules, Merge(left.before, right.before), Merge(left.after, right.after), left.redex)
        if left:
            return _plug(e, 0, left)
        return _plug(e, 1, right) if right else None

    def _in_context(self, e: Term) -> Step | None:
        """Step-cntx, for every context but a merge."""
        for index, part in enumerate(strict_parts(e)):
            if inner := self._step(part):
                return _plug(e, index, inner)
        return None

    def contract(self, e: Term) -> Step | None:
        """The step of a term whose evaluation contexts all hold values."""
        premises = self.caster.rules = []
        match e:
            case Anno() if not isinstance(e.term, CHECKABLE):
                rule, after = "Step-annov", self.primitives.cast(e.term, e.type)
            case App() | TApp() | Proj() | Unfold():
                rule, after = (
                    _ELIMINATIONS[type(e)],
                    _cast_to_own_type(self.parallel_apply(children(e)[0], e)),
                )
            case Fix():
                rule, after = "Step-fix", Anno(self.substitute.term(e.body, e.name, e), e.type)
            case Global():
                rule, after = "Step-def", self.definition(e)
            case Let():
                rule, after = "Step-let", self._bind(e.name, e.type, e.value, e.body)
            case If():
                holds = self.primitives.literal(e.condition, BOOL)
                rule, after = "Step-if", e.then if holds else e.otherwise
            case Switch():
                rule, after = "Step-switch", self._switch(e)
            case Prim():
                rule, after = "Step-prim", self.primitives.contract(e)
            case _:
                return None
        redex = Highlighted(e)
        return Step(_distinct(rule, *premises), redex, after, redex)

    def parallel_apply(self, v: Term, use: Term) -> Term:
        """`v • arg ↪ u`, where `arg` is the argument, type argument or label of `use`."""
        self.spend()
        used = self.caster.rules.append
        if self.caster.unions and type(v) is Anno and type(both := unalias(v.type)) is And:
            v = Merge(Anno(v.term, both.left), Anno(v.term, both.right))  # Each casts the argument its way.
        if type(v) is Merge:
            used("PApp-merge")
            return Merge(self.parallel_apply(v.left, use), self.parallel_apply(v.right, use))
        if type(v) is Anno:
            match v.term, distribute(v.type), use:
                case Lam(name, a, body), Arrow(c1, c2), App(_, argument):
                    used("PApp-abs")
                    if self.caster.unions and a.bare is not c1.bare:  # As in Cast-keep.
                        argument = self.caster.wrap(argument, c1)
                    return Anno(self._bind(name, a, argument, body), c2)
                case TLam(x, body), Forall() as b, TApp(_, c):
                    used("PApp-tabs")
                    return Anno(self.substitute.type(body, x.level, c), instantiate(b, c))
                case Rcd(label, field), Record(_, b), Proj(_, wanted) if label == wanted:
                    used("PApp-proj")
                    return Anno(field, b)
                case Fold(folded), _, Unfold() if unfolding := unfold(v.type):
                    used("PApp-unfold")
                    return self.caster.annotate(folded, unfolding)
        raise Stuck(use)

    def _bind(self, name: str, a: Type, argument: Term, body: Term) -> Term:
        """`body[name ↦ u]`, where `argument ⇝A u`."""
        return self.substitute.term(body, name, self.caster.wrap(argument, a))

    def _switch(self, e: Switch) -> Term:
        """Step-switch: the first branch whose type the subject can be cast to."""
        for a, branch in e.cases:
            if v := self.caster.cast(e.subject, a):
                return self.substitute.term(branch, e.name, v)
        raise Stuck(e)


def _cast_to_own_type(u: Term) -> Term:
    """Cast the merged results of PApp-merge to their own type, if one may change the arm that another takes.

    After that, no value is changed by a cast to the type that it has.
    """
    a = principal_type(u) if type(u) is Merge else None
    return Anno(u, a) if a and ends_in_union(a.bare) else u


def _distinct(*rules: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(rules))


def _plug(e: Term, index: int, inner: Step) -> Step:
    """Step-cntx: `E[e] ↪ E[e']`, where the hole of `E` is child number `index`."""
    parts = children(e)
    head, tail = parts[:index], parts[index + 1 :]
    rules = inner.rules if inner.rules[0] == "Step-cntx" else _distinct("Step-cntx", *inner.rules)
    before, after = rebuild(e, (*head, inner.before, *tail)), rebuild(e, (*head, inner.after, *tail))
    return Step(rules, before, after, inner.redex)
