"""Finds the last rule of a judgement on the shapes of types. The verdicts are those of `shapes`."""

from fip_lsp.calculus import failures
from fip_lsp.calculus.consistency import isomorphic_subtype
from fip_lsp.calculus.judgements import (
    BottomLike,
    Distributes,
    Equivalent,
    Inference,
    Isomorphic,
    Judgement,
    Ordinary,
    Related,
    Splits,
    TopLike,
    WellFormed,
)
from fip_lsp.calculus.shapes import as_constraint, bottom_like, distribute, split, top_like
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import equivalent, subtyping
from fip_lsp.calculus.term_typing import TypingContext
from fip_lsp.calculus.types import BOT, TOP, And, Arrow, Base, Forall, Mu, Or, Record, Type, Var, unalias

_DISTRIBUTIONS = {Arrow: "AD-andArrow", Record: "AD-andRcd", Forall: "AD-andAll"}


def well_formedness(goal: WellFormed) -> Inference:
    """It always holds, since a name that the context lacks makes no `Type`. Added forms have no rule."""
    context = goal.context
    match a := unalias(goal.a):
        case And(b, c) | Arrow(b, c):
            rule = "TW-and" if type(a) is And else "TW-arrow"
            return Inference(goal, True, rule, [WellFormed(context, b), WellFormed(context, c)])
        case Record():
            return Inference(goal, True, "TW-rcd", [WellFormed(context, a.field)])
        case Forall():
            premises = WellFormed(context, a.constraint), WellFormed(*_opened(context, a))
            return Inference(goal, True, "TW-all", premises)
        case Var():
            return Inference(goal, True, "TW-var")
        case Base():
            return Inference(goal, True, "TW-int")
    return Inference(goal, True, "TW-top" if a is TOP else "TW-bot" if a is BOT else "")


def equivalence(goal: Equivalent) -> Inference:
    context, a, b = goal
    both_ways = Related(context, subtyping, a, b), Related(context, subtyping, b, a)
    return Inference(goal, equivalent(a, b), "", both_ways)


def isomorphism(goal: Isomorphic) -> Inference:
    context, a, b = goal
    rule, both, parts = isomorphic_subtype(a, b), unalias(a), split(b)
    if rule == "IS-refl":
        return Inference(goal, True, rule)
    if type(both) is not And or parts is None:
        return Inference(goal, False, reason=failures.NotIsomorphic(a, b))
    halves = Isomorphic(context, both.left, parts[0]), Isomorphic(context, both.right, parts[1])
    return Inference(goal, bool(rule), "IS-and", [*split_premise(context, b), *halves])


def top_likeness(goal: TopLike) -> Inference:
    context, holds = goal.context, top_like(goal.a)
    match a := unalias(goal.a):
        case And() | Or():
            rule = "TL-and" if type(a) is And else "TL-or"
            return Inference(goal, holds, rule, [TopLike(context, a.left), TopLike(context, a.right)])
        case Arrow():
            return Inference(goal, holds, "TL-arrow", [TopLike(context, a.result)])
        case Record():
            return Inference(goal, holds, "TL-rcd", [TopLike(context, a.field)])
        case Forall():
            return Inference(goal, holds, "TL-all", [TopLike(*_opened(context, a))])
        case Mu():
            return Inference(goal, holds, "TL-fix", [TopLike(*_opened(context, a))])
        case Var():
            return Inference(goal, holds, "TL-var", [BottomLike(context, as_constraint(a.constraint))])
    if holds:
        return Inference(goal, True, "TL-top")
    return Inference(goal, False, reason=failures.LacksShape(a, "top-like"))


def bottom_likeness(goal: BottomLike) -> Inference:
    a = unalias(goal.a)
    if a is BOT:
        return Inference(goal, True, "BL-bot")
    if type(a) is not And:
        return Inference(goal, False, reason=failures.LacksShape(a, "bottom-like"))
    left, right = BottomLike(goal.context, a.left), BottomLike(goal.context, a.right)
    if bottom_like(a.left):
        return Inference(goal, True, "BL-andl", [left])
    if bottom_like(a.right):
        return Inference(goal, True, "BL-andr", [right])
    return Inference(goal, False, "BL-andl, BL-andr", [left, right])


def ordinariness(goal: Ordinary) -> Inference:
    """The paper gives ordinary types by a grammar, so there is no rule to name."""
    if split(goal.a) is None:
        return Inference(goal, True)
    return Inference(goal, False, "", [Splits(goal.context, goal.a)], failures.LacksShape(goal.a, "ordinary"))


def splitting(goal: Splits) -> Inference:
    context, parts = goal.context, split(goal.a)
    found, holds = Splits(context, goal.a, *parts) if parts else goal, parts is not None
    match a := unalias(goal.a):
        case And():
            return Inference(found, True, "Sp-and")
        case Arrow():
            return Inference(found, holds, "Sp-arrow", [Splits(context, a.result)])
        case Record():
            return Inference(found, holds, "Sp-rcd", [Splits(context, a.field)])
        case Forall():
            return Inference(found, holds, "Sp-all", [Splits(*_opened(context, a))])
    return Inference(goal, False, reason=failures.LacksShape(a, "splittable"))


def distribution(goal: Distributes) -> Inference:
    """AD-refl applies to every type, but an output that is left out has an applicable form if it can."""
    context, a, given = goal
    b, both = distribute(a), unalias(a)
    if b is None and given is None:
        return Inference(
            Distributes(context, a, a), True, "AD-refl", reason=failures.LacksShape(a, "applicable")
        )
    if b is None or (given and given.bare is a.bare):
        return Inference(Distributes(context, a, a), True, "AD-refl")
    if type(both) is not And:
        return Inference(Distributes(context, a, b), True, "AD-refl")
    sides = Distributes(context, both.left), Distributes(context, both.right)
    return Inference(Distributes(context, a, b), True, _DISTRIBUTIONS[type(b)], sides)


def split_premise(context: TypingContext, a: Type) -> list[Judgement]:
    """The premise that `a` splits, unless a reader sees that at a glance."""
    parts = split(a)
    return [Splits(context, a, *parts)] if parts and type(a) is not And else []


def top_like_premise(context: TypingContext, a: Type) -> list[Judgement]:
    """The premise that `a` is top-like, unless a reader sees that at a glance."""
    return [] if a is TOP else [TopLike(context, a)]


def _opened(context: TypingContext, a: Forall | Mu) -> tuple[TypingContext, Type]:
    """The body of `a`, and the context that has its variable."""
    x = context.fresh(a.name or "X", a.constraint if isinstance(a, Forall) else TOP)
    return context.bind_type(x, x.level), instantiate(a, x)
