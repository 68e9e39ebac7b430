"""Builds and applies aliases. A sort is one parameter for two types, told apart by their position."""

from collections.abc import Sequence
from typing import Literal

from fip_lsp.calculus.substitution import abstract, fresh, instantiate, map_children, rewrite, substitute
from fip_lsp.calculus.types import TOP, Alias, Arrow, Forall, Minus, Mu, Record, Type, Var, unalias
from fip_lsp.checking.conflicts import remainder
from fip_lsp.checking.facts import TypeExport
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.text.limits import MAX_TYPE_SIZE, LimitExceeded

MAX_TEMPLATE_PARTS = 50_000  # The distinct parts of an alias that mention its parameters.
_MAX_INNER_ALIASES = 500  # Among those parts. If there are more, they lose their names.


def _side(sort: Var, side: Literal["input", "output"]) -> Var:
    """Return the variable for one side of a sort. It has no site, so it isn't taken for a sort again."""
    return Var(sort.level - (side == "input"), TOP, sort.name)


def as_side(a: Type, sorts: Sequence[Type], side: Literal["input", "output"]) -> Type:
    """Replace each of `sorts` in `a` by one of its sides, to pass `a` as that side of another sort."""
    if not sorts:
        return a

    def replace(part: Type, _depth: int) -> Type | None:
        return _side(part, side) if isinstance(part, Var) and part in sorts else None if part.free else part

    return rewrite(a, replace)


def split_sorts_by_polarity(a: Type, sorts: Sequence[Type]) -> Type:
    """Replace each sort by its input if negative, its output if positive, and a trait in a constructor."""
    done: dict[tuple[Type, bool, bool], Type] = {}

    def visit(a: Type, positive: bool, constructor: bool) -> Type:
        key = (a, positive, constructor)
        if a.free and key not in done:
            done[key] = change(a, positive, constructor)
        return done.get(key, a)

    def change(a: Type, positive: bool, constructor: bool) -> Type:
        match a:
            case Var() if a in sorts:
                given, output = _side(a, "input"), _side(a, "output")
                return given if not positive else Arrow(given, output, trait=True) if constructor else output
            case Record():
                return Record(a.label, visit(a.field, positive, is_capitalised(a.label)), a.site)
            case Arrow():
                param = visit(a.param, not positive, constructor)
                return Arrow(param, visit(a.result, positive, constructor), a.trait)
            case Forall():
                constraint = visit(a.constraint, not positive, constructor)
                return Forall(constraint, visit(a.body, positive, constructor), a.name)
            case Alias():  # It keeps its name only if all its arguments can say which side they mean.
                expansion = visit(a.expansion, positive, constructor)
                named = [as_side(a, sorts, "output"), as_side(a, sorts, "input")]
                return next(
                    (b for b in named if isinstance(b, Alias) and b.expansion is expansion), expansion
                )
        return map_children(a, lambda child, _: visit(child, positive, constructor))

    return visit(a, True, False) if sorts else a


def limit_size(a: Type) -> Type:
    """Return `a` in a form that is small enough for the body of an alias, or raise.

    Each use copies the parts that mention a parameter. Those can double from one alias to the next, and so
    can the names of aliases among them.
    """
    parts = _open_parts(a)
    if sum([type(part) is Alias for part in parts]) > _MAX_INNER_ALIASES:
        a = _without_aliases(a, {})
        parts = _open_parts(a)
    if len(parts) > MAX_TEMPLATE_PARTS:
        raise LimitExceeded("alias size", MAX_TEMPLATE_PARTS)
    return a


def _open_parts(a: Type) -> set[Type]:
    """Collect the distinct parts of `a` that have free variables."""
    parts: set[Type] = set()

    def visit(part: Type, _depth: int) -> Type:
        if part.free and part not in parts:
            parts.add(part)
            map_children(part, visit)
        return part

    visit(a, 0)
    return parts


def _without_aliases(a: Type, done: dict[Type, Type]) -> Type:
    if a.free and a not in done:
        done[a] = map_children(unalias(a), lambda child, _: _without_aliases(child, done))
    return done.get(a, a)


def apply(alias: TypeExport, arguments: tuple[Type, ...], *, defer: bool) -> Type:
    """Expand `Name<sorts> arguments`. With `defer`, a difference that still has variables stays a `Minus`."""
    if known := alias.applications.get((arguments, defer)):
        return known
    expansion = substitute(alias.body, dict(enumerate(arguments)))
    if expansion.size > MAX_TYPE_SIZE:
        raise LimitExceeded("type size", MAX_TYPE_SIZE)
    if alias.has_difference:
        expansion = _evaluate_differences(expansion, defer, {})
    applied = Alias(alias.name, len(alias.sorts), arguments, expansion, alias.site)
    return alias.applications.keep((arguments, defer), applied)


def _has_difference(a: Type, known: dict[Type, bool]) -> bool:
    """Whether a `Minus` occurs in `a`."""
    if a not in known:
        known[a] = isinstance(a, Minus)

        def visit(child: Type, _depth: int) -> Type:
            known[a] = known[a] or _has_difference(child, known)
            return child

        map_children(a, visit)
    return known[a]


def _evaluate_differences(a: Type, defer: bool, known: dict[Type, bool]) -> Type:
    if not _has_difference(a, known):
        return a
    if isinstance(a, Forall | Mu):
        constraint = _evaluate_differences(a.constraint, defer, known) if isinstance(a, Forall) else TOP
        x = fresh(constraint, a, name=a.name)
        body = abstract(x, _evaluate_differences(instantiate(a, x), defer, known))
        return Forall(constraint, body, a.name) if isinstance(a, Forall) else Mu(body, a.name)
    a = map_children(a, lambda child, _: _evaluate_differences(child, defer, known))
    return remainder(a.left, a.right) if isinstance(a, Minus) and not (defer and a.free) else a
