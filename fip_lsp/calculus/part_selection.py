"""Selects, from types alone, the parts of a merged value that a cast takes.

In the paper it doesn't matter, as all the parts that fit are equal. With unions it does: `Int | Bool` is
above two disjoint types, and a function of one can give two answers at `(Int → Int) & (Bool → Int)`. So the
choice is made here, once for every evaluator.
"""

from typing import NamedTuple

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import ends_in_union, ordinary_parts, result_of, top_like
from fip_lsp.calculus.subtyping import accepts_uses_of, is_subtype
from fip_lsp.calculus.types import ANY_HEAD, Mu, Type, intersect


def select_parts(a: Type, b: Type) -> list[int] | None:
    """The positions in `ordinary_parts(a)` of the parts that a cast to `b` uses, or None if it fails.

    Both types are bare. No conjunct of `a` is a union, and `b` is ordinary, but not top-like or a union.
    """
    parts, by_spine, wildcards = _index(a)
    if b in parts:
        return [parts[b]]
    if ends_in_union(b):  # Cast-dist: the arm is chosen for all the parts together, whatever their order.
        usable = [part for part in parts if _is_usable(part, b)]
        return [parts[part] for part in usable] if is_subtype(intersect(usable), b) else None
    fitting = [part for part in (*by_spine.get(_spine(b), ()), *wildcards) if is_subtype(part, b)]
    return [min([(_depth_of_difference(part, b), parts[part]) for part in fitting])[1]] if fitting else None


def has_one_fit(a: Type) -> bool:
    """Whether the parts of `a` all differ in form, so that just one can fit a type that leads to no union."""
    index = _index(a)
    return not index.wildcards and len(index.by_spine) == len(index.parts)


class _Index(NamedTuple):
    """The ordinary parts of a type that are not top-like, arranged so that a wide type needs no scan."""

    parts: dict[Type, int]  # Where each first occurs.
    by_spine: dict[tuple[str, ...], list[Type]]
    wildcards: list[Type]  # Those that end in `Bot`, a union or a variable, which other spines may be above.


@memoized
def _index(a: Type) -> _Index:
    index = _Index({}, {}, [])
    for position, part in enumerate(ordinary_parts(a)):
        if part not in index.parts and not top_like(part):
            index.parts[part], spine = position, _spine(part)
            (index.wildcards if spine[-1] == ANY_HEAD else index.by_spine.setdefault(spine, [])).append(part)
    return index


def _spine(a: Type) -> tuple[str, ...]:
    """The heads of an ordinary type, of its result, of that one's result, and so on."""
    result = result_of(a)
    return (a.head, *_spine(result)) if result else (a.head,)


def _depth_of_difference(a: Type, b: Type) -> int:
    """How many results deep `a` and `b` differ.

    To prefer the nearest part is to prefer an equal one at every depth, so the same part is chosen whether a
    function is cast or its result is.
    """
    if a is b:
        return 0
    c, d = result_of(a), result_of(b)
    return 1 + _depth_of_difference(c, d) if c and d else 1 + len(_spine(b))


def _is_usable(part: Type, b: Type) -> bool:
    """Whether `part` can be applied, projected or unfolded wherever `b` is."""
    return is_subtype(part, b) if type(part) is type(b) is Mu else accepts_uses_of(part, b)
