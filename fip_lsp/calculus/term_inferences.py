"""Finds the last rule of a judgement on pre-values or of the semantics, for the terms of the paper.

None of them needs its terms to be well typed. The results are those of a `Reducer`, which raises
`LimitExceeded` if one takes too much work.
"""

from fip_lsp.calculus import failures
from fip_lsp.calculus.consistency import consistent
from fip_lsp.calculus.disjointness import disjointness
from fip_lsp.calculus.judgements import (
    Applies,
    Casts,
    Consistent,
    Distributes,
    Inference,
    Judgement,
    Principal,
    Reduces,
    Related,
    Wraps,
)
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.calculus.shapes import split, top_like
from fip_lsp.calculus.subterms import children
from fip_lsp.calculus.subtyping import subtyping
from fip_lsp.calculus.term_equivalence import alpha_equivalent
from fip_lsp.calculus.terms import (
    CHECKABLE,
    Anno,
    App,
    Fix,
    Lam,
    Lit,
    Merge,
    Proj,
    Rcd,
    TApp,
    Term,
    TLam,
    TopValue,
    principal_type,
)
from fip_lsp.calculus.type_inferences import split_premise, top_like_premise
from fip_lsp.calculus.types import Type

_PRINCIPAL_TYPES = {TopValue: "PT-top", Lit: "PT-int", Anno: "PT-anno", Merge: "PT-merge"}
_APPLICATIONS: dict[type[Term], str] = {Lam: "PApp-abs", TLam: "PApp-tabs", Rcd: "PApp-proj"}


def is_value(e: Term) -> bool:
    """Whether `e` is a value `v`."""
    if type(e) is Merge:
        return is_value(e.left) and is_value(e.right)
    return isinstance(e.term, CHECKABLE) if type(e) is Anno else isinstance(e, (*CHECKABLE, Lit, TopValue))


# Pre-values


def principal_typing(goal: Principal) -> Inference:
    context, u, _ = goal
    a = principal_type(u)
    if type(u) not in _PRINCIPAL_TYPES:
        return Inference(goal, False, reason=failures.WrongSyntacticClass(u, "pre-value"))
    sides = [Principal(context, side) for side in children(u)] if type(u) is Merge else []
    return Inference(Principal(context, u, a), a is not None, _PRINCIPAL_TYPES[type(u)], sides)


def consistency(goal: Consistent) -> Inference:
    context, u1, u2 = goal
    a, b, rule = principal_type(u1), principal_type(u2), consistent(u1, u2)
    if a is None or b is None:
        return Inference(goal, False, reason=failures.WrongSyntacticClass(u2 if a else u1, "pre-value"))
    disjoint = Related(context, disjointness, a, b)
    if rule == "C-disjoint":
        return Inference(goal, True, rule, [disjoint])
    if type(u1) is Merge:
        return Inference(
            goal, bool(rule), "C-mergel", [Consistent(context, side, u2) for side in children(u1)]
        )
    if type(u2) is Merge:
        return Inference(
            goal, bool(rule), "C-merger", [Consistent(context, u1, side) for side in children(u2)]
        )
    if rule:
        return Inference(goal, True, rule)
    return Inference(goal, False, "C-disjoint", [disjoint], failures.NotConsistent(u1, u2))


# Casting and wrapping


def casting(goal: Casts) -> Inference:
    """A value that is ill typed may have several casts. The output that is given chooses among them."""
    context, v, a, given = goal
    if not is_value(v):
        return Inference(goal, False, reason=failures.WrongSyntacticClass(v, "value"))
    result = given if given and _may_cast_to(v, a, given) else Reducer().caster.cast(v, a)
    found, holds = Casts(context, v, a, result), result is not None
    if parts := split(a):
        results = children(result) if result else (None, None)
        halves = [Casts(context, v, part, half) for part, half in zip(parts, results, strict=True)]
        return Inference(found, holds, "Cast-and", [*split_premise(context, a), *halves])
    if top_like(a):
        return Inference(found, True, "Cast-top", top_like_premise(context, a))
    match v:
        case Merge() if result and _may_cast_to(v.left, a, result):
            return Inference(found, True, "Cast-mergel", [Casts(context, v.left, a, result)])
        case Merge() if result:
            return Inference(found, True, "Cast-merger", [Casts(context, v.right, a, result)])
        case Merge():
            sides = [Casts(context, side, a) for side in children(v)]
            return Inference(goal, False, "Cast-mergel, Cast-merger", sides)
        case Anno():
            return Inference(found, holds, "Cast-anno", [Related(context, subtyping, v.type, a)])
    return (
        Inference(found, True, "Cast-int") if holds else Inference(goal, False, reason=failures.NoCast(v, a))
    )


def _may_cast_to(v: Term, a: Type, result: Term) -> bool:
    """Whether `v ↪A result`, through whichever sides of the merges in `v`."""
    if parts := split(a):
        if type(result) is not Merge:
            return False
        return _may_cast_to(v, parts[0], result.left) and _may_cast_to(v, parts[1], result.right)
    if type(v) is Merge:
        return _may_cast_to(v.left, a, result) or _may_cast_to(v.right, a, result)
    only = Reducer().caster.cast(v, a)
    return only is not None and alpha_equivalent(only, result)


def wrapping(goal: Wraps) -> Inference:
    context, e, a, _ = goal
    found = Wraps(context, e, a, Reducer().caster.wrap(e, a))
    if parts := split(a):
        halves = [Wraps(context, e, part) for part in parts]
        return Inference(found, True, "EW-and", [*split_premise(context, a), *halves])
    if top_like(a):
        return Inference(found, True, "EW-top", top_like_premise(context, a))
    return Inference(found, True, "EW-anno")


# Reduction, of closed terms


def parallel_application(goal: Applies) -> Inference:
    context, v, argument, _ = goal
    if not is_value(v):
        return Inference(goal, False, reason=failures.WrongSyntacticClass(v, "value"))
    use = (
        App(v, argument)
        if isinstance(argument, Term)
        else TApp(v, argument)
        if isinstance(argument, Type)
        else Proj(v, argument)
    )
    try:
        result = Reducer().parallel_apply(v, use)
    except failures.Stuck:
        result = None
    found, holds = Applies(context, v, argument, result), result is not None
    if type(v) is Merge:
        return Inference(
            found, holds, "PApp-merge", [Applies(context, side, argument) for side in children(v)]
        )
    if not holds or type(v) is not Anno:
        return Inference(goal, False, reason=failures.NoApplication(v))
    premises: list[Judgement] = [Distributes(context, v.type)]
    if type(v.term) is Lam and isinstance(argument, Term):
        premises.append(Wraps(context, argument, v.term.type))
    return Inference(found, True, _APPLICATIONS[type(v.term)], premises)


def reduction(goal: Reduces) -> Inference:
    context, e, _ = goal
    if is_value(e):
        return Inference(goal, False, reason=failures.WrongSyntacticClass(e, "reducible term"))
    try:
        step = Reducer().step(e)
    except failures.Stuck:
        step = None
    found, holds = Reduces(context, e, step and step.after), step is not None
    evaluated = children(e) if type(e) is Merge else () if type(e) is Fix else children(e)[:1]
    if inner := [Reduces(context, part) for part in evaluated if not is_value(part)]:
        return Inference(found, holds, "Step-merge" if len(inner) == 2 else "Step-cntx", inner)
    match e:
        case Anno():
            return Inference(found, holds, "Step-annov", [Casts(context, e.term, e.type)])
        case App():
            return Inference(found, holds, "Step-papp", [Applies(context, e.function, e.argument)])
        case TApp():
            return Inference(found, holds, "Step-ptapp", [Applies(context, e.function, e.argument)])
        case Proj():
            return Inference(found, holds, "Step-pproj", [Applies(context, e.record, e.label)])
    return Inference(found, holds, "Step-fix")
