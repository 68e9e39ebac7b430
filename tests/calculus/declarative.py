"""Declarative subtyping `Δ ⊢ A <: B`: derivations, their checker, and a translation of algorithmic ones."""

from typing import NamedTuple

from fip_lsp.calculus.derivations import Related
from fip_lsp.calculus.shapes import bottom_like, split
from fip_lsp.calculus.substitution import fresh, instantiate
from fip_lsp.calculus.types import BOT, TOP, And, Arrow, Forall, Record, Type, Var


class Proof(NamedTuple):
    rule: str
    a: Type
    b: Type
    premises: tuple = ()
    variable: Var | None = None  # The one that DS-all adds to Δ.


def rules_of(proof):
    return {proof.rule}.union(*map(rules_of, proof.premises))


def verifies(proof):
    concluded = [(premise.a, premise.b) for premise in proof.premises]
    return concluded == demands(proof) and all(map(verifies, proof.premises))


def demands(proof):
    """The premises that the proof's last rule asks for, or None if it can't have this conclusion."""
    a, b, x = proof.a, proof.b, proof.variable
    match proof.rule, a, b:
        case "DS-trans", _, _ if proof.premises:
            return [(a, proof.premises[0].b), (proof.premises[0].b, b)]
        case "DS-and", _, And(b1, b2):
            return [(a, b1), (a, b2)]
        case "DS-arrow", Arrow(a1, b1), Arrow(a2, b2):
            return [(a2, a1), (b1, b2)]
        case "DS-rcd", Record(), Record() if a.label == b.label:
            return [(a.field, b.field)]
        case "DS-all", Forall(a1), Forall(a2) if x.constraint is a2 and x.level >= max(a.free, b.free):
            return [(a2, a1), (instantiate(a, x), instantiate(b, x))]
        case "DS-topVar", _, Var() if a is TOP:
            return [(b.constraint, BOT)]
    return [] if is_axiom(proof.rule, a, b) else None


def is_axiom(rule, a, b):
    match rule, a:
        case "DS-refl", _:
            return a is b
        case "DS-top", _:
            return b is TOP
        case "DS-bot", _:
            return a is BOT
        case ("DS-andl", And(part, _)) | ("DS-andr", And(_, part)):
            return b is part
        case "DS-distArrow", And(Arrow(a1, b1), Arrow(a2, b2)):
            return a1 is a2 and b is Arrow(a1, And(b1, b2))
        case "DS-distRcd", And(Record(l1, b1), Record(l2, b2)):
            return l1 == l2 and b is Record(l1, And(b1, b2))
        case "DS-distAll", And(Forall(a1, b1), Forall(a2, b2)):
            return a1 is a2 and b is Forall(a1, And(b1, b2))
        case "DS-topArrow", _:
            return a is TOP and b is Arrow(TOP, TOP)
        case "DS-topRcd", _:
            return a is TOP and isinstance(b, Record) and b.field is TOP
        case "DS-topAll", _:
            return a is TOP and b is Forall(TOP, TOP)
    return False


def trans(first, second):
    return Proof("DS-trans", first.a, second.b, (first, second))


def refl(a):
    return Proof("DS-refl", a, a)


def below_top(a):
    return Proof("DS-top", a, TOP)


def from_algorithmic(derivation):
    """The soundness proof of the algorithm, as a program."""
    a, b = derivation.judgement.a.bare, derivation.judgement.b.bare
    steps = [premise for premise in derivation.premises if isinstance(premise.judgement, Related)]
    premises = tuple(map(from_algorithmic, steps))
    match derivation.rule:
        case "S-int" | "S-var":
            return Proof("DS-refl", a, b)
        case "S-bot":
            return Proof("DS-bot", a, b)
        case "S-top":
            return trans(below_top(a), above_top(b))
        case "S-and":
            return trans(Proof("DS-and", a, And(*split(b)), premises), rejoin(b))
        case "S-andl":
            return trans(Proof("DS-andl", a, a.left), *premises)
        case "S-andr":
            return trans(Proof("DS-andr", a, a.right), *premises)
        case "S-all":
            return Proof("DS-all", a, b, premises, steps[1].judgement.context.delta[-1].bare)
    return Proof({"S-arrow": "DS-arrow", "S-rcd": "DS-rcd"}[derivation.rule], a, b, premises)


def distributed(both):
    """The distributivity axiom that starts from `both`, if there is one."""
    match both:
        case And(Arrow(a1, b1), Arrow(a2, b2)) if a1 is a2:
            return Proof("DS-distArrow", both, Arrow(a1, And(b1, b2)))
        case And(Record(l1, b1), Record(l2, b2)) if l1 == l2:
            return Proof("DS-distRcd", both, Record(l1, And(b1, b2)))
        case And(Forall(a1, b1), Forall(a2, b2)) if a1 is a2:
            return Proof("DS-distAll", both, Forall(a1, And(b1, b2)))
    return None


def inside(a, b, outer, inner):
    """`a <: b` for two types of one form: by `outer` on parameters or constraints, and `inner` on results."""
    match b:
        case Arrow():
            return Proof("DS-arrow", a, b, (outer(b.param), inner(b.result)))
        case Record():
            return Proof("DS-rcd", a, b, (inner(b.field),))
    x = fresh(b.constraint, a, b)
    return Proof("DS-all", a, b, (outer(b.constraint), inner(instantiate(b, x))), x)


def rejoin(b):
    """`B1 & B2 <: B`, where `B` splits into `B1` and `B2`."""
    if isinstance(b, And):
        return refl(b)
    axiom = distributed(And(*split(b)))
    return trans(axiom, inside(axiom.b, b, refl, rejoin))


def top_axiom(like):
    """`Top <: A` for the simplest top-like `A` of the same form as `like`."""
    match like:
        case Arrow():
            return Proof("DS-topArrow", TOP, Arrow(TOP, TOP))
        case Record():
            return Proof("DS-topRcd", TOP, Record(like.label, TOP))
    return Proof("DS-topAll", TOP, Forall(TOP, TOP))


def above_top(b):
    """`Top <: B`, for a top-like `B`."""
    match b:
        case And():
            return Proof("DS-and", TOP, b, (above_top(b.left), above_top(b.right)))
        case Var():
            return Proof("DS-topVar", TOP, b, (below_bot(b.constraint),))
        case Arrow() | Record() | Forall():
            return trans(top_axiom(b), inside(top_axiom(b).b, b, below_top, above_top))
    return Proof("DS-refl", TOP, b)


def below_bot(a):
    """`A <: Bot`, for a bottom-like `A`."""
    if not isinstance(a, And):
        return Proof("DS-refl", a, BOT)
    rule, part = ("DS-andl", a.left) if bottom_like(a.left) else ("DS-andr", a.right)
    return trans(Proof(rule, a, part), below_bot(part))
