"""Aliases as templates, and their sorts: one name for two types, told apart by position."""

from collections.abc import Sequence
from typing import Literal

from fip_lsp.calculus.difference import difference
from fip_lsp.calculus.memo import Memo
from fip_lsp.calculus.substitution import abstract, fresh, instantiate, map_children, rewrite, substitute
from fip_lsp.calculus.types import TOP, Alias, Arrow, Forall, Minus, Mu, Record, Type, Var
from fip_lsp.checking.facts import TypeExport

_applied: Memo[tuple[TypeExport, tuple[Type, ...], bool], Type] = Memo()


def _side(sort: Var, side: Literal["input", "output"]) -> Var:
    """A sort as written has a site. Its two sides have none, and so are never told apart again."""
    return Var(sort.level - (side == "input"), TOP, sort.name)


def pass_on(a: Type, sorts: Sequence[Type], side: Literal["input", "output"]) -> Type:
    """`a` as one side of another alias's sort."""
    if not sorts:
        return a

    def replace(part: Type, _depth: int) -> Type | None:
        return _side(part, side) if isinstance(part, Var) and part in sorts else None if part.free else part

    return rewrite(a, replace)


def distinguish(a: Type, sorts: Sequence[Type]) -> Type:
    """Each sort becomes its input where negative, its output where positive, and a trait in a constructor."""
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
                return Record(a.label, visit(a.field, positive, a.label[:1].isupper()), a.site)
            case Arrow():
                param = visit(a.param, not positive, constructor)
                return Arrow(param, visit(a.result, positive, constructor), a.trait)
            case Forall():
                constraint = visit(a.constraint, not positive, constructor)
                return Forall(constraint, visit(a.body, positive, constructor), a.name)
            case Alias():  # It keeps its name only if all its arguments can say which side they mean.
                expansion = visit(a.expansion, positive, constructor)
                named = [pass_on(a, sorts, "output"), pass_on(a, sorts, "input")]
                return next(
                    (b for b in named if isinstance(b, Alias) and b.expansion is expansion), expansion
                )
        return map_children(a, lambda child, _: visit(child, positive, constructor))

    return visit(a, True, False) if sorts else a


def apply(alias: TypeExport, arguments: tuple[Type, ...], *, defer: bool) -> Type:
    """`Name<sorts> arguments`. With `defer`, a difference that still has variables goes on waiting."""
    key = (alias, arguments, defer)
    if known := _applied.get(key):
        return known
    expansion = substitute(alias.body, dict(enumerate(arguments)))
    if _waits(alias.body):
        expansion = _subtract(expansion, defer)
    return _applied.keep(key, Alias(alias.name, len(alias.sorts), arguments, expansion, alias.site))


def _waits(a: Type) -> bool:
    """Whether a difference in `a` has yet to be worked out."""
    if "waits" not in a.cache:
        children: list[Type] = []

        def note(child: Type, _depth: int) -> Type:
            children.append(child)
            return child

        map_children(a, note)
        waits = isinstance(a, Minus)
        for child in children:
            waits = waits or _waits(child)
        a.cache["waits"] = waits
    return bool(a.cache["waits"])


def _subtract(a: Type, defer: bool) -> Type:
    if not _waits(a):
        return a
    if isinstance(a, Forall | Mu):
        constraint = _subtract(a.constraint, defer) if isinstance(a, Forall) else TOP
        x = fresh(constraint, a, name=a.name)
        body = abstract(x, _subtract(instantiate(a, x), defer))
        return Forall(constraint, body, a.name) if isinstance(a, Forall) else Mu(body, a.name)
    a = map_children(a, lambda child, _: _subtract(child, defer))
    return difference(a.left, a.right) if isinstance(a, Minus) and not (defer and a.free) else a
