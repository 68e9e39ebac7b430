"""Substitution in types, and the opening and closing of binders. None of it can capture."""

from collections.abc import Callable, Mapping

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.types import (
    Alias,
    And,
    Array,
    Arrow,
    Bound,
    Forall,
    Minus,
    Mu,
    Or,
    Record,
    Ref,
    Type,
    Var,
)


def map_children(a: Type, change: Callable[[Type, int], Type], depth: int = 0) -> Type:
    """Rebuild `a` with each child changed. `change` is also told how many binders it is under."""
    match a:
        case Record():
            return Record(a.label, change(a.field, depth), a.site)
        case Arrow():
            return Arrow(change(a.param, depth), change(a.result, depth), a.trait)
        case And() | Or() | Minus():
            return type(a)(change(a.left, depth), change(a.right, depth))
        case Alias():
            arguments = [change(argument, depth) for argument in a.arguments]
            return Alias(a.name, a.sorts, tuple(arguments), change(a.expansion, depth), a.site)
        case Forall():
            return Forall(change(a.constraint, depth), change(a.body, depth + 1), a.name)
        case Mu():
            return Mu(change(a.body, depth + 1), a.name)
        case Array() | Ref():
            return type(a)(change(a.element, depth))
    return a


def rewrite(a: Type, replace: Callable[[Type, int], Type | None]) -> Type:
    """Replace the outermost parts of `a` for which `replace` has an answer. Shared parts are visited once."""
    done: dict[tuple[Type, int], Type] = {}

    def visit(part: Type, depth: int) -> Type:
        new = replace(part, depth) or done.get((part, depth))
        if new is None:
            new = done[part, depth] = map_children(part, visit, depth)
        return new

    return visit(a, 0)


def free_variables(a: Type) -> list[Var]:
    """The free variables of `a` and of their constraints, in the order of Δ."""
    found: dict[Var, None] = {}

    def visit(part: Type, _depth: int) -> Type | None:
        if isinstance(part, Var) and part not in found:
            found[part] = None
            rewrite(part.constraint, visit)
        return None if part.free else part

    rewrite(a, visit)
    return sorted(found, key=lambda variable: variable.level)


def substitute(a: Type, arguments: Mapping[int, Type]) -> Type:
    """`A[X ↦ B]` for several free variables at once, each given by its level."""
    if not a.free or not arguments:
        return a
    lowest = min(arguments)

    def replace(part: Type, _depth: int) -> Type | None:
        if part.free <= lowest:
            return part
        if type(part) is not Var:
            return None
        if part.level in arguments:
            return arguments[part.level]
        return Var(part.level, substitute(part.constraint, arguments), part.name, part.site)

    return rewrite(a, replace)


@memoized
def instantiate(binder: Forall | Mu, argument: Type) -> Type:
    """The body of `binder`, with `argument` for its variable."""

    def replace(part: Type, depth: int) -> Type | None:
        if part.loose <= depth:
            return part
        return argument if type(part) is Bound else None

    return rewrite(binder.body, replace)


def abstract(variable: Var, a: Type) -> Type:
    """Turn `variable`, the innermost in scope, into the index of a binder about to be put around `a`."""

    def replace(part: Type, depth: int) -> Type | None:
        if part.free <= variable.level:
            return part
        return Bound(depth) if type(part) is Var and part.level == variable.level else None

    return rewrite(a, replace)


def forall(variable: Var, body: Type) -> Forall:
    """`∀X*A. body`, where `variable` is `X * A`."""
    return Forall(variable.constraint, abstract(variable, body), variable.name)


def fresh(constraint: Type, *beside: Type, name: str = "") -> Var:
    """A variable `X * constraint` that occurs in none of the types `beside`."""
    return Var(max([a.free for a in (constraint, *beside)]), constraint, name)
