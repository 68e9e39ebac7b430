"""Classifies and takes apart types: splitting, top-likeness, conjuncts, arms and applicative distribution."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.substitution import fresh, instantiate
from fip_lsp.calculus.types import (
    ANY_HEAD,
    BOT,
    TOP,
    UNKNOWN,
    Alias,
    And,
    Arrow,
    Forall,
    Mu,
    Or,
    Record,
    Type,
    Var,
    intersect,
    unalias,
)

Form = TypeVar("Form", Arrow, Record, Forall)


def split(a: Type) -> tuple[Type, Type] | None:
    """`B ◁ A ▷ C`, or None if `a` is ordinary."""
    if type(a) is And:  # Sp-and
        return a.left, a.right
    if a._split is not None:
        return a._split or None
    parts: tuple[Type, Type] | None = None
    match a:
        case Arrow() if inner := split(a.result):  # Sp-arrow
            parts = Arrow(a.param, inner[0], a.trait), Arrow(a.param, inner[1], a.trait)
        case Record() if inner := split(a.field):  # Sp-rcd
            parts = Record(a.label, inner[0], a.site), Record(a.label, inner[1], a.site)
        case Forall() if inner := split(a.body):  # Sp-all
            parts = Forall(a.constraint, inner[0], a.name), Forall(a.constraint, inner[1], a.name)
        case Alias():
            parts = split(a.expansion)
    a._split = parts or ()
    return parts


def ordinary_parts(a: Type) -> list[Type]:
    """The ordinary types that `a` splits into, in order."""
    parts, pending = [], [a]
    while pending:
        part = pending.pop()
        if halves := split(part):
            pending += halves[::-1]
        else:
            parts.append(part)
    return parts


def bottom_like(a: Type) -> bool:
    """`⌋A⌊`: BL-bot, under any number of BL-andl and BL-andr."""
    return BOT in conjuncts(a)


def as_constraint(a: Type) -> Type:
    """`a` with intersections for the unions among its results: to avoid `A | B` is to avoid both.

    Constraints are compared in this form. Otherwise `X * Int` would give `X * Int | Bool`, as `Int` is below
    that union, although `X` may be `Bool`.
    """
    if not a.unions:
        return a
    match a := unalias(a):
        case And() | Or():
            return And(as_constraint(a.left), as_constraint(a.right))
        case Arrow():
            return Arrow(a.param, as_constraint(a.result), a.trait)
        case Record():
            return Record(a.label, as_constraint(a.field), a.site)
        case Forall():
            return Forall(a.constraint, as_constraint(a.body), a.name)
        case Mu():
            return Mu(as_constraint(a.body), a.name)
    return a


def top_like(a: Type) -> bool:
    """`Δ ⊢ ⌉A⌈`."""
    a = a.bare
    if a._top_like is not None:
        return a._top_like
    match a:
        case Record():  # TL-rcd
            verdict = top_like(a.field)
        case And() | Or():  # TL-and, TL-or
            verdict = top_like(a.left) and top_like(a.right)
        case Arrow():  # TL-arrow
            verdict = top_like(a.result)
        case Forall():  # TL-all
            verdict = top_like(instantiate(a, fresh(a.constraint, a)))
        case Var():  # TL-var
            verdict = bottom_like(as_constraint(a.constraint))
        case Mu():  # TL-fix
            verdict = top_like(instantiate(a, fresh(TOP, a)))
        case _:  # TL-top
            verdict = a is TOP or a is UNKNOWN
    a._top_like = verdict
    return verdict


@memoized
def above_top(a: Type) -> bool:
    """Whether `Top ≤ A`. Unlike a top-like type, `Int | Top` still tells its values apart."""
    match a := a.bare:
        case _ if not a.unions:
            return top_like(a)
        case Or():
            return above_top(a.left) or above_top(a.right)
        case And():
            return above_top(a.left) and above_top(a.right)
        case Forall():
            return above_top(instantiate(a, fresh(a.constraint, a)))
        case Mu():
            return above_top(instantiate(a, fresh(TOP, a)))
    result = result_of(a)
    return result is not None and above_top(result)


def result_of(a: Type) -> Type | None:
    """The result of an arrow, the field of a record, or the body of a `∀` with its variable left bound."""
    match a:
        case Arrow(_, result) | Record(_, result) | Forall(_, result):
            return result
    return None


@memoized
def ends_in_union(a: Type) -> bool:
    """Whether applying, projecting and unfolding a value of the bare type `a` can lead to a union."""
    if not a.unions:
        return False
    if type(a) is And:
        return ends_in_union(a.left) or ends_in_union(a.right)
    inner = a.body if type(a) is Mu else result_of(a)
    return ends_in_union(inner) if inner else type(a) is Or


def named_operands(a: Type, operator: type[And] | type[Or]) -> list[Type]:
    """The operands of the outermost `&`s or `|`s, in order, each under the alias that it has in `a`."""
    operands, pending = [], [a]
    while pending:
        part = inner = pending.pop()
        if type(part) is Alias:
            inner = unalias(part)
        if isinstance(inner, operator):
            pending += inner.right, inner.left
        else:
            operands.append(part)
    return operands


def conjuncts(a: Type) -> tuple[Type, ...]:
    """The operands of the outermost `&`s, in order, seen through aliases."""
    if type(a) is not And and type(a) is not Alias:
        return (a,)
    if a._conjuncts is None:
        a._conjuncts = tuple(map(unalias, named_operands(a, And)))
    return a._conjuncts


def arms(a: Type) -> tuple[Type, ...]:
    """The operands of the outermost `|`s, in order, seen through aliases."""
    return tuple(map(unalias, named_operands(a, Or)))


def named_arms(a: Type) -> list[Type]:
    """The `arms` of `a`, each under the alias that it has there."""
    return named_operands(a, Or)


def by_head(a: Type) -> dict[str, list[Type]]:
    """The conjuncts of `a` by head, which finds a label in a wide intersection without a scan."""
    if a._by_head is None:
        index: dict[str, list[Type]] = {}
        for part in conjuncts(a):
            index.setdefault(part.head, []).append(part)
        a._by_head = index  # Only once it is whole, since an evaluation can be interrupted anywhere.
    return a._by_head


def candidates_for(index: dict[str, list[Type]], b: Type) -> Sequence[Type]:
    """The conjuncts in `index` that could be below `b`, or overlap it. `b` is no intersection."""
    head = b.head
    if head == ANY_HEAD:
        return [part for parts in index.values() for part in parts]
    same, wild = index.get(head, ()), index.get(ANY_HEAD)
    return [*same, *wild] if wild else same


def fields(a: Type, label: str) -> list[Record]:
    """The conjuncts of `a` that are records with this label."""
    return [part for part in by_head(a).get(label, ()) if type(part) is Record]


def of_form(a: Type, form: type[Form]) -> list[Form]:
    """The conjuncts of `a` that have this form."""
    return [part for part in conjuncts(a) if type(part) is form]


def meet(parts: Iterable[Type]) -> Type:
    """An intersection equivalent to that of `parts`, without repeats or `Top`."""
    distinct: dict[Type, Type] = {}
    for part in parts:
        if part.bare is not TOP:
            distinct.setdefault(part.bare, part)
    return intersect(list(distinct.values()))


def distribute(a: Type) -> Arrow | Record | Forall | None:
    """Applicative distribution `A ▷ B`, or None if `a` can't be applied or projected."""
    a = unalias(a)
    if isinstance(a, Arrow | Record | Forall):  # AD-refl
        return a
    if not isinstance(a, And):
        return None
    match distribute(a.left), distribute(a.right):
        case Arrow() as b, Arrow() as c:  # AD-andArrow
            return Arrow(And(b.param, c.param), And(b.result, c.result), b.trait and c.trait)
        case Record() as r, Record() as s if r.label == s.label:  # AD-andRcd
            return Record(r.label, And(r.field, s.field), r.site)
        case Forall() as f, Forall() as g:  # AD-andAll
            return Forall(And(f.constraint, g.constraint), And(f.body, g.body), f.name)
    return None


def unfold(a: Type) -> Type | None:
    """The unfolding of a recursive type, or of an intersection of them. None for any other type."""
    inner = unalias(a)
    if isinstance(inner, Mu):
        return instantiate(inner, a)
    if isinstance(inner, And) and (left := unfold(inner.left)) and (right := unfold(inner.right)):
        return And(left, right)
    return None
