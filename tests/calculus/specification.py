"""Casting and reduction as relations: every result that the paper's rules allow, in no order of trial.

The reducer takes the first rule that applies. Determinism says that it had no choice.
"""

from fip_lsp.calculus.casting import top_value
from fip_lsp.calculus.failures import Failure
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.calculus.shapes import split, top_like
from fip_lsp.calculus.subterms import children, rebuild, same_term, subterms
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import (
    Anno,
    App,
    Elements,
    Fix,
    Fold,
    Lam,
    Lit,
    Merge,
    Proj,
    Rcd,
    TApp,
    TLam,
    TopValue,
)

P = Lam | TLam | Rcd | Elements | Fold


def is_value(e):
    match e:
        case Merge():
            return is_value(e.left) and is_value(e.right)
        case Anno():
            return isinstance(e.term, P)
    return isinstance(e, P | Lit | TopValue)


def distinct(terms):
    found = []
    for e in terms:
        if not any(same_term(e, other) for other in found):
            found.append(e)
    return found


def every_cast(v, a):
    if parts := split(a):  # Cast-and
        return [Merge(left, right) for left in every_cast(v, parts[0]) for right in every_cast(v, parts[1])]
    found = [top_value(a)] if top_like(a) else []  # Cast-top
    match v:
        case Lit() if v.type is a:  # Cast-int
            found.append(v)
        case Anno() if not top_like(a) and is_subtype(v.type, a):  # Cast-anno
            found.append(Anno(v.term, a))
        case Merge():  # Cast-mergel, Cast-merger
            found += every_cast(v.left, a) + every_cast(v.right, a)
    return distinct(found)


def every_step(e):
    found, parts = [], children(e)
    if isinstance(e, Merge):
        lefts, rights = every_step(e.left), every_step(e.right)
        found += [Merge(left, right) for left in lefts for right in rights]  # Step-merge
        found += [Merge(left, e.right) for left in lefts if is_value(e.right)]  # Step-cntx
        found += [Merge(e.left, right) for right in rights if is_value(e.left)]
    if isinstance(e, Anno | App | TApp | Proj):  # Step-cntx
        found += [rebuild(e, (inner, *parts[1:])) for inner in every_step(parts[0])]
    if isinstance(e, App | TApp | Proj) and is_value(parts[0]):  # Step-papp, Step-ptapp, Step-pproj
        found.append(Reducer().parallel_apply(parts[0], e))
    if isinstance(e, Anno) and is_value(e.term) and not isinstance(e.term, P):  # Step-annov
        found += every_cast(e.term, e.type)
    if isinstance(e, Fix):  # Step-fix
        found.append(Anno(Reducer().substitute.term(e.body, e.name, e), e.type))
    return distinct(found)


def steps_of(e, limit=40, size=400):
    """The first steps of `e`, while its terms stay small and no operator fails."""
    reducer, steps = Reducer(), []
    try:
        while len(steps) < limit and len(list(subterms(e))) < size and (step := reducer.step(e)):
            steps.append(step)
            e = step.after
    except Failure:
        pass
    return steps


def reducts(e, limit=40):
    return [e, *[step.after for step in steps_of(e, limit)]]
