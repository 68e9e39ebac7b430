"""Algorithmic disjointness `Δ ⊢ A * B`: every common supertype of `A` and `B` is top-like."""

from fip_lsp.calculus.judge import Judge
from fip_lsp.calculus.shapes import as_constraint, ends_in_union, top_like
from fip_lsp.calculus.substitution import instantiate, rewrite
from fip_lsp.calculus.subtyping import equivalent, subtyping
from fip_lsp.calculus.types import (
    ANY_HEAD,
    UNKNOWN,
    And,
    Arrow,
    Forall,
    Mu,
    Or,
    Record,
    Ref,
    Type,
    Var,
)


def is_disjoint(a: Type, b: Type) -> bool:
    return Judge().holds(disjointness, a, b)


def disjointness(judge: Judge, a: Type, b: Type) -> str | None:
    """The rule that concludes `A * B`, if any. Neither type is an alias."""
    holds = judge.holds
    if top_like(a):
        return "D-topl"
    if top_like(b):
        return "D-topr"
    if (parts := judge.split_for_disjointness(a, b)) is not None:
        for part in parts:
            if not holds(disjointness, part, b):
                return None
        return "D-andl"
    if (parts := judge.split_for_disjointness(b, a)) is not None:
        for part in parts:
            if not holds(disjointness, a, part):
                return None
        return "D-andr"
    if isinstance(a, Or):
        return "D-orl" if holds(disjointness, a.left, b) and holds(disjointness, a.right, b) else None
    if isinstance(b, Or):
        return "D-orr" if holds(disjointness, a, b.left) and holds(disjointness, a, b.right) else None
    if isinstance(a, Var) and holds(subtyping, as_constraint(a.constraint), as_constraint(b)):
        return "D-varl"
    if isinstance(b, Var) and holds(subtyping, as_constraint(b.constraint), as_constraint(a)):
        return "D-varr"
    if ANY_HEAD in (a.head, b.head):
        return None
    return _same_form(judge, a, b) if a.head == b.head else "D-ax"


def _same_form(judge: Judge, a: Type, b: Type) -> str | None:
    """The rule that concludes `A * B` for two types with one head, if any."""
    holds = judge.holds
    match a, b:
        case Record() as r, Record() as s if holds(disjointness, r.field, s.field):
            return "D-rcdEq"
        case Arrow() as f, Arrow() as g if holds(disjointness, f.result, g.result):
            return "D-arrow"
        case Forall() as p, Forall() as q:
            x = judge.fresh_variable(And(p.constraint, q.constraint), a, b, p.name)
            if holds(disjointness, instantiate(p, x), instantiate(q, x)):
                return "D-all"
        case Mu() as m, Mu() as n if not overlaps_itself(m, n):
            judge.add_hypothesis(disjointness, m, n)
            if holds(disjointness, instantiate(m, m), instantiate(n, n)):
                return "D-fix"
        case Ref(c), Ref(d) if not equivalent(_erase_variables(c), _erase_variables(d)):
            return "D-ref"
    return None


def overlaps_itself(a: Type, b: Type) -> bool:
    """Whether the two are one recursive type, whose values can differ in the arms that they take.

    D-hyp would find `fix X. {l : X} | {r : X}` disjoint from itself, although each value is a stream of bits.
    """
    return a.bare is b.bare and ends_in_union(a.bare) and not top_like(a)


def _erase_variables(a: Type) -> Type:
    """Replace each free variable by the error type, which is equivalent to whatever it may become."""
    return rewrite(a, lambda part, _: UNKNOWN if isinstance(part, Var) else None if part.free else part)
