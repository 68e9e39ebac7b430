"""Bidirectional typing of core terms: `Δ; Γ ⊢ e ⇒ A` and `Δ; Γ ⊢ e ⇐ A`.

The checker of users' programs is in `checking`. This one is the paper's, and checks what that one elaborates.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import reduce

from fip_lsp.calculus.consistency import consistent, is_closed_prevalue
from fip_lsp.calculus.disjointness import disjointness, is_disjoint
from fip_lsp.calculus.failures import (
    IllTyped,
    NeedsAnnotation,
    NotApplicable,
    NotConsistent,
    NotRecursive,
    NotRelated,
    UnboundTypeVariable,
    UnboundVariable,
    WrongForm,
    WrongLabel,
)
from fip_lsp.calculus.judge import Judge, Relation
from fip_lsp.calculus.shapes import Form, distribute, unfold
from fip_lsp.calculus.signatures import signature
from fip_lsp.calculus.substitution import free_variables, instantiate, substitute
from fip_lsp.calculus.subterms import subterms
from fip_lsp.calculus.subtyping import subtyping
from fip_lsp.calculus.term_variables import FreeVariables
from fip_lsp.calculus.terms import (
    CHECKABLE,
    Anno,
    App,
    Elements,
    Fix,
    Fold,
    Global,
    If,
    Lam,
    Let,
    Lit,
    Merge,
    Prim,
    Proj,
    Rcd,
    Switch,
    TApp,
    Term,
    TLam,
    TopValue,
    Unfold,
    Variable,
)
from fip_lsp.calculus.types import (
    BOOL,
    TOP,
    And,
    Array,
    Arrow,
    Forall,
    Mu,
    Or,
    Record,
    Type,
    Var,
    unalias,
    variable_name,
)
from fip_lsp.text.limits import LimitExceeded


@dataclass(frozen=True, eq=False, slots=True)
class TypingContext:
    """The variables in scope, `Δ; Γ`."""

    delta: tuple[Var, ...] = ()
    gamma: dict[str, Type] = field(default_factory=dict)
    levels: Mapping[int, Var] = field(default_factory=dict)  # What the term's own type variables stand for.

    def bind(self, name: str, a: Type) -> "TypingContext":
        return replace(self, gamma={**self.gamma, name: a})

    def fresh(self, name: str, constraint: Type) -> Var:
        """A variable to add to Δ, whose level and name are both new."""
        while any(variable_name(other) == name for other in self.delta):
            name += "'"
        return Var(max([other.level + 1 for other in self.delta], default=0), constraint, name)

    def bind_type(self, x: Var, level: int) -> "TypingContext":
        """Add `x` to Δ, as the meaning of the term's own type variable of this `level`."""
        return TypingContext((*self.delta, x), self.gamma, {**self.levels, level: x})


EMPTY = TypingContext()


class Typing:
    """The core type checker.

    Typ-inter visits a term once for each conjunct, and elaboration puts one term under several binders. So a
    judgement is remembered by the term and the part of the context that it uses.

    `mergev` adds Typ-mergev, which strict files and the terms of a trace need.
    """

    def __init__(self, *, mergev: bool = False) -> None:
        self.mergev = mergev
        self._free = FreeVariables()
        self._inferred: dict[object, Type] = {}
        self._checked: set[tuple[object, Type]] = set()

    def _key(self, context: TypingContext, e: Term) -> object:
        restrict = self._free.restrict
        return e, *restrict(context.gamma, e).items(), *restrict(context.levels, e).items()

    # The judgements. `derivations` overrides these six to write down what they do.

    def infer(self, context: TypingContext, e: Term) -> Type:
        """`Δ; Γ ⊢ e ⇒ A`. Raises `IllTyped` if there is no such `A`."""
        key = self._key(context, e)
        if key not in self._inferred:
            self._inferred[key] = self.synthesize(context, e)
        return self._inferred[key]

    def check(self, context: TypingContext, e: Term, a: Type) -> None:
        """`Δ; Γ ⊢ e ⇐ A`. Raises `IllTyped` if it doesn't hold."""
        key = self._key(context, e), a
        if key not in self._checked:
            self.check_by_rule(context, e, a)
            self._checked.add(key)

    def note_rule(self, rule: str) -> None:
        """Note the rule that is being applied. Only a recorder of derivations needs it."""

    def require(self, context: TypingContext, relation: Relation, a: Type, b: Type) -> None:
        """Check a premise `A ≤ B` or `A * B`."""
        if not Judge().holds(relation, a, b):
            raise IllTyped(NotRelated(relation, a, b))

    def require_consistent(self, u1: Term, u2: Term) -> None:
        """Check a premise `u1 ≈ u2`."""
        if not consistent(u1, u2):
            raise IllTyped(NotConsistent(u1, u2))

    def applicable(self, context: TypingContext, a: Type, form: type[Form]) -> Form:
        """`A ▷ B`, where `B` must have this form."""
        b = distribute(a)
        if not isinstance(b, form):
            raise IllTyped(NotApplicable(a, form))
        return b

    # The rules

    def synthesize(self, context: TypingContext, e: Term) -> Type:
        """Apply the rule that concludes `e ⇒ A`, and return `A`."""
        match e:
            case TopValue():
                self.note_rule("Typ-top")
                return TOP
            case Lit():
                self.note_rule("Typ-lit")
                return e.type
            case Variable():
                self.note_rule("Typ-var")
                if e.name not in context.gamma:
                    raise IllTyped(UnboundVariable(e.name))
                return context.gamma[e.name]
            case Anno():
                self.note_rule("Typ-anno")
                a = _resolve(context, e.type)
                self.check(context, e.term, a)
                return a
            case Fix():
                self.note_rule("Typ-fix")
                a = _resolve(context, e.type)
                self.check(context.bind(e.name, a), e.body, a)
                return a
            case App():
                self.note_rule("Typ-app")
                arrow = self.applicable(context, self.infer(context, e.function), Arrow)
                self.check(context, e.argument, arrow.param)
                return arrow.result
            case TApp():
                self.note_rule("Typ-tapp")
                quantifier = self.applicable(context, self.infer(context, e.function), Forall)
                a = _resolve(context, e.argument)
                self.require(context, disjointness, a, quantifier.constraint)
                return instantiate(quantifier, a)
            case Proj():
                self.note_rule("Typ-proj")
                record = self.applicable(context, self.infer(context, e.record), Record)
                if record.label != e.label:
                    raise IllTyped(WrongLabel(record, e.label))
                return record.field
            case Merge():
                self.note_rule("Typ-merge")
                a, b = self.infer(context, e.left), self.infer(context, e.right)
                if self.mergev and is_closed_prevalue(e, self._free) and not is_disjoint(a, b):
                    self.note_rule("Typ-mergev")
                    self.require_consistent(e.left, e.right)
                else:
                    self.require(context, disjointness, a, b)
                return And(a, b)
        return self._synthesize_added(context, e)

    def check_by_rule(self, context: TypingContext, e: Term, a: Type) -> None:
        """Apply the rule that concludes `e ⇐ A`."""
        if type(e) is Let:
            self.note_rule("Typ-let")
            self.check(self._bind_let(context, e), e.body, a)
        elif isinstance(e, If | Switch):
            self._check_branches(context, e, a)
        elif not isinstance(e, CHECKABLE):
            self.note_rule("Typ-sub")
            self.require(context, subtyping, self.infer(context, e), a)
        elif type(both := unalias(a)) is And:
            self.note_rule("Typ-inter")
            self.check(context, e, both.left)
            self.check(context, e, both.right)
        else:
            self._check_form(context, e, a)

    def _synthesize_added(self, context: TypingContext, e: Term) -> Type:
        """`e ⇒ A` for the forms that the paper lacks."""
        match e:
            case Global():
                self.note_rule("Typ-def")
                return e.type
            case Let():
                self.note_rule("Typ-let")
                return self.infer(self._bind_let(context, e), e.body)
            case Unfold():
                self.note_rule("Typ-unfold")
                a = self.infer(context, e.term)
                if unfolding := unfold(a):
                    return unfolding
                raise IllTyped(NotRecursive(a))
            case Prim():
                self.note_rule("Typ-prim")
                operands, result = signature(e.operator, _resolve(context, e.type))
                for operand, a in zip(e.operands, operands, strict=True):
                    self.check(context, operand, a)
                return result
        raise IllTyped(NeedsAnnotation(e))

    def _check_form(self, context: TypingContext, e: Term, a: Type) -> None:
        """`p ⇐ A` for a checkable term, where `A` is no intersection."""
        match e, unalias(a):
            case Lam(name, written, body), Arrow(b1, b2):
                self.note_rule("Typ-abs")
                param = _resolve(context, written)
                self.require(context, subtyping, b1, param)
                self.check(context.bind(name, param), body, b2)
            case TLam(variable, body), Forall() as quantifier:
                self.note_rule("Typ-tabs")
                x = context.fresh(variable_name(variable), quantifier.constraint)
                self.check(context.bind_type(x, variable.level), body, instantiate(quantifier, x))
            case Rcd(label, value), Record(wanted, b) if label == wanted:
                self.note_rule("Typ-rcd")
                self.check(context, value, b)
            case Elements(elements), Array(b):
                self.note_rule("Typ-array")
                for element in elements:
                    self.check(context, element, b)
            case Fold(folded), Mu() as recursive:
                self.note_rule("Typ-fold")
                self.check(context, folded, instantiate(recursive, a))
            case _:
                raise IllTyped(WrongForm(a))

    def _check_branches(self, context: TypingContext, e: If | Switch, a: Type) -> None:
        if isinstance(e, If):
            self.note_rule("Typ-if")
            self.check(context, e.condition, BOOL)
            self.check(context, e.then, a)
            self.check(context, e.otherwise, a)
            return
        self.note_rule("Typ-switch")
        cases = [_resolve(context, b) for b, _ in e.cases]
        self.require(context, subtyping, self.infer(context, e.subject), reduce(Or, cases))
        for b, (_, branch) in zip(cases, e.cases, strict=True):
            self.check(context.bind(e.name, b), branch, a)

    def _bind_let(self, context: TypingContext, e: Let) -> TypingContext:
        a = _resolve(context, e.type)
        self.check(context, e.value, a)
        return context.bind(e.name, a)


class _FoldTypeRecorder(Typing):
    """Checks a term, and records the recursive type at each `Fold` and `Unfold`."""

    def __init__(self) -> None:
        super().__init__()
        self.found: dict[Term, Type] = {}

    def synthesize(self, context: TypingContext, e: Term) -> Type:
        if type(e) is Unfold:
            self.found[e] = self.infer(context, e.term)
        return super().synthesize(context, e)

    def check(self, context: TypingContext, e: Term, a: Type) -> None:
        if type(e) is Fold:
            self.found.setdefault(e, a)
        super().check(context, e, a)


def fold_types(e: Term) -> dict[Term, Type]:
    """The recursive type of each `Fold` and `Unfold` in a closed term. Users have to write it."""
    typing = _FoldTypeRecorder()
    if any(isinstance(part, Fold | Unfold) for part in subterms(e)):
        with suppress(IllTyped, LimitExceeded):
            typing.infer(EMPTY, e)
    return typing.found


def _resolve(context: TypingContext, a: Type) -> Type:
    """Check that a type written in a term is well formed, and put the variables of Δ for the term's own."""
    if a.free:
        for x in free_variables(a):
            if x.level not in context.levels:
                raise IllTyped(UnboundTypeVariable(x))
    return substitute(a, context.levels)
