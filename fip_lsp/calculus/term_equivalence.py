"""Compares core terms up to the names of their bound variables."""

from fip_lsp.calculus.substitution import free_variables, substitute
from fip_lsp.calculus.subterms import annotations, bound_variable, children, own_fields
from fip_lsp.calculus.terms import Term, Variable
from fip_lsp.calculus.types import Type, Var

_Binders = tuple[tuple[str | int, str | int], ...]
"""What the two terms bind, innermost first: a name for a term variable, and a level for a type variable."""


def alpha_equivalent(e1: Term, e2: Term) -> bool:
    """Whether the two differ only in the names of bound variables, and in how their types are written."""
    seen: set[tuple[Term, Term, _Binders]] = set()
    pending: list[tuple[Term, Term, _Binders]] = [(e1, e2, ())]
    while pending:
        goal = a, b, binders = pending.pop()
        if (a is b and not binders) or goal in seen:
            continue
        seen.add(goal)
        if _outermost_form(a, binders, 0) != _outermost_form(b, binders, 1):
            return False
        for index, (left, right) in enumerate(zip(children(a), children(b), strict=True)):
            x, y = bound_variable(a, index), bound_variable(b, index)
            # Binders that agree need no entry until some pair differs, so plain copies compare quickly.
            agree = x == y and not binders
            pending.append((left, right, binders if agree or x is None or y is None else ((x, y), *binders)))
    return True


def _position(variable: str | int, binders: _Binders, side: int) -> int | None:
    return next((index for index, pair in enumerate(binders) if pair[side] == variable), None)


def _outermost_form(e: Term, binders: _Binders, side: int) -> tuple[object, ...]:
    """All of `e` but its children, with positions in place of the variables of `binders`."""
    if type(e) is Variable:
        position = _position(e.name, binders, side)
        return Variable, e.name if position is None else position
    count = len(children(e))
    own = own_fields(e) if bound_variable(e, count - 1) is None else None
    return type(e), own, count, [_nameless(a, binders, side) for a in annotations(e)]


def _nameless(a: Type, binders: _Binders, side: int) -> Type:
    """`a` with variables that have no constraints, since a `Λ` has none but that of the type it is given."""
    variables: dict[int, Type] = {}
    for x in free_variables(a) if a.free else ():
        position = _position(x.level, binders, side)
        # Free variables get the even levels, and bound ones the odd.
        variables[x.level] = Var(2 * x.level if position is None else 2 * position + 1)
    return substitute(a, variables).bare
