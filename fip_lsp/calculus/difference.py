"""Type difference `A \\ B`: what is left of `A` without the parts that overlap `B`."""

from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.shapes import by_head, candidates_for
from fip_lsp.calculus.substitution import abstract, fresh, instantiate
from fip_lsp.calculus.subtyping import equivalent, implies, is_subtype
from fip_lsp.calculus.types import ANY_HEAD, BOT, TOP, Alias, And, Arrow, Forall, Record, Type


class Inseparable(Exception):
    """`part` overlaps `removed`, and no type says what would be left of it."""

    def __init__(self, part: Type, removed: Type) -> None:
        self.part, self.removed = part, removed


def difference(a: Type, b: Type) -> Type:
    """`A \\ B`: a supertype of `a` that is disjoint from `b`. It is `Top` only if nothing is left."""
    match a:
        case Alias():
            rest = difference(a.expansion, b)
            return a if rest is a.expansion and rest is not TOP else rest
        case And():
            left, right = difference(a.left, b), difference(a.right, b)
            return right if left is TOP else left if right is TOP else And(left, right)
    index = by_head(b)
    if BOT in index.get(ANY_HEAD, ()):
        return TOP
    removed = candidates_for(index, a)
    if any(part.bare is a.bare for part in removed):
        return TOP
    for part in removed:
        a = _subtract_conjunct(a, part)
    return a


def _subtract_conjunct(a: Type, b: Type) -> Type:
    """`A \\ B`, where neither is an intersection."""
    if isinstance(a, Record) and isinstance(b, Record) and a.label == b.label:
        rest = difference(a.field, b.field)
        return TOP if rest is TOP else Record(a.label, rest, a.site)
    if is_disjoint(a, b):
        return a
    if equivalent(a, b):
        return TOP
    match a, b:
        case Arrow() as f, Arrow() as g if is_subtype(f.param, g.param):
            rest = difference(f.result, g.result)
            return TOP if rest is TOP else Arrow(f.param, rest, f.trait)
        case Forall() as p, Forall() as q if implies(p.constraint, q.constraint):
            x = fresh(p.constraint, a, b, name=p.name)
            rest = difference(instantiate(p, x), instantiate(q, x))
            return TOP if rest is TOP else Forall(p.constraint, abstract(x, rest), p.name)
    raise Inseparable(a, b)
