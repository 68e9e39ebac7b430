"""Algorithmic subtyping `Δ ⊢ A ≤ B`."""

from fip_lsp.calculus.judge import Judge
from fip_lsp.calculus.shapes import above_top, as_constraint, by_head, distribute, split, top_like
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.types import (
    BOT,
    TOP,
    UNKNOWN,
    And,
    Array,
    Arrow,
    Base,
    Forall,
    Mu,
    Or,
    Record,
    Ref,
    Type,
    Var,
    intersect,
)


def is_subtype(a: Type, b: Type) -> bool:
    return a.bare is b.bare or Judge().holds(subtyping, a, b)


def equivalent(a: Type, b: Type) -> bool:
    return is_subtype(a, b) and is_subtype(b, a)


def implies(given: Type, wanted: Type) -> bool:
    """Whether a variable with the constraint `given` meets the constraint `wanted`."""
    return is_subtype(as_constraint(given), as_constraint(wanted))


def subtyping(judge: Judge, a: Type, b: Type) -> str | None:
    """The rule that concludes `A ≤ B`, if any. Neither type is an alias."""
    holds = judge.holds
    if judge.is_reflexive(a, b):
        return "DS-refl"
    if parts := split(b):
        return "S-and" if holds(subtyping, a, parts[0]) and holds(subtyping, a, parts[1]) else None
    if top_like(b):
        return "S-top"
    if a is BOT or a is UNKNOWN:
        return "S-bot"
    if isinstance(a, Or):
        return "S-or" if holds(subtyping, a.left, b) and holds(subtyping, a.right, b) else None
    if isinstance(b, Or):
        if holds(subtyping, a, b.left):
            return "S-orl"
        if holds(subtyping, a, b.right):
            return "S-orr"
    elif b.unions and above_top(b):  # By transitivity, as in `A ≤ {l : Top} ≤ {l : Int | Top}`.
        return "S-topArm"
    if isinstance(a, And):
        for part in judge.candidate_conjuncts(a, b):
            if holds(subtyping, part, b):
                return "S-andl" if part is a.left else "S-andr"
        # `{l : A & B | C}` does not split, yet `{l : A} & {l : B}` is below it.
        usable = [part for part in by_head(a).get(b.head, ()) if accepts_uses_of(part, b)] if b.unions else []
        joined = distribute(intersect(usable)) if len(usable) > 1 else None
        return "S-dist" if joined and holds(subtyping, joined, b) else None
    return _same_form(judge, a, b) if type(a) is type(b) else None


def accepts_uses_of(a: Type, b: Type) -> bool:
    """Whether a value of type `a` takes every argument, type argument or label that one of type `b` must."""
    match a, b:
        case Record(label), Record(wanted):
            return label == wanted
        case Arrow(param), Arrow(given):
            return is_subtype(given, param)
        case Forall(constraint), Forall(given):
            return implies(given, constraint)
    return False


def _same_form(judge: Judge, a: Type, b: Type) -> str | None:
    """The rule that concludes `A ≤ B°` for two types of one form, if any."""
    holds = judge.holds
    match a, b:
        case Record() as r, Record() as s if r.label == s.label and holds(subtyping, r.field, s.field):
            return "S-rcd"
        case Arrow() as f, Arrow() as g:
            if holds(subtyping, g.param, f.param) and holds(subtyping, f.result, g.result):
                return "S-arrow"
        case Base(), Base() if a is b:
            return "S-int"
        case Var(), Var() if a.bare is b.bare:
            return "S-var"
        case Forall() as p, Forall() as q:
            if not holds(subtyping, as_constraint(q.constraint), as_constraint(p.constraint)):
                return None
            x = judge.fresh_variable(q.constraint, a, b, q.name)
            if holds(subtyping, instantiate(p, x), instantiate(q, x)):
                return "S-all"
        case Array(c), Array(d) if holds(subtyping, c, d):
            return "S-array"
        case Ref(c), Ref(d) if holds(subtyping, c, d) and holds(subtyping, d, c):
            return "S-ref"
        case Mu() as m, Mu() as n:
            x = judge.fresh_variable(TOP, a, b, n.name)
            label = judge.private_label(x, a, b)
            if holds(subtyping, _nominal_unfolding(m, x, label), _nominal_unfolding(n, x, label)):
                return "S-fix"
    return None


def _nominal_unfolding(a: Mu, x: Var, label: str) -> Type:
    """Unfold once, under a label that occurs nowhere else."""
    return instantiate(a, Record(label, instantiate(a, x)))
