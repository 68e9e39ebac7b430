"""Takes a contextual type apart, to supply the annotations that the user left out.

A contextual type is what the surroundings of an expression suggest, such as the interface of a trait. Unlike
an expected type, it demands nothing. Each function here accepts None, for no suggestion.
"""

from collections.abc import Sequence

from fip_lsp.calculus.shapes import arms, by_head, meet
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import (
    ANY_HEAD,
    UNKNOWN,
    Array,
    Arrow,
    Forall,
    Mu,
    Or,
    Record,
    Type,
    Var,
)
from fip_lsp.checking.conflicts import MAX_UNFOLDINGS
from fip_lsp.checking.projection import recursive_part


def has_unknown_part(a: Type | None) -> bool:
    """Whether an error has hidden some of what `a` offers."""
    return a is not None and a.unknowns and UNKNOWN in by_head(a).get(ANY_HEAD, ())


def parts_with_head(a: Type | None, head: str, depth: int = 0) -> Sequence[Type]:
    """Find the parts of `a` with this head, through recursive types and the first union arm that has any."""
    if a is None or depth > MAX_UNFOLDINGS:
        return ()
    index = by_head(a)
    found: Sequence[Type] = index.get(head, ())
    if not found and Mu.head in index and (recursive := recursive_part(a)):
        found = parts_with_head(recursive[1], head, depth + 1)
    for union in index.get(ANY_HEAD, ()):
        for arm in arms(union) if isinstance(union, Or) else ():
            found = found or parts_with_head(arm, head, depth + 1)
    return found


def _meet_or_unknown(a: Type | None, found: list[Type]) -> Type | None:
    """Intersect what was `found` in `a`. If nothing was, an error in `a` may have hidden it."""
    if len(found) == 1:
        return found[0]
    return meet(found) if found else UNKNOWN if has_unknown_part(a) else None


def records_with_label(a: Type | None, label: str) -> list[Record]:
    return [part for part in parts_with_head(a, label) if isinstance(part, Record)]


def field_type(a: Type | None, label: str) -> Type | None:
    """Return the type that `a` suggests for the field with this label."""
    return _meet_or_unknown(a, [record.field for record in records_with_label(a, label)])


def element_type(a: Type | None) -> Type | None:
    """Return the type that `a` suggests for the elements of an array."""
    return _meet_or_unknown(
        a, [part.element for part in parts_with_head(a, Array.head) if isinstance(part, Array)]
    )


def function_types(a: Type | None) -> tuple[Type | None, Type | None]:
    """Return the types that `a` suggests for a function's parameter and for its result."""
    arrows = [part for part in parts_with_head(a, Arrow.head) if isinstance(part, Arrow)]
    params = [arrow.param for arrow in arrows]
    param = (params and join(params)) or _meet_or_unknown(a, params)
    return param, _meet_or_unknown(a, [arrow.result for arrow in arrows])


def quantifiers(a: Type | None) -> list[Forall]:
    """Find the universal types among the parts of `a`."""
    return [part for part in parts_with_head(a, Forall.head) if isinstance(part, Forall)]


def body_type(a: Type | None, variable: Var) -> Type | None:
    """Return the type that `a` suggests for the body of an abstraction over `variable`."""
    return _meet_or_unknown(a, [instantiate(part, variable) for part in quantifiers(a)])


def join(types: Sequence[Type]) -> Type | None:
    """Return the one of `types` that is above all the others, if there is one."""
    known = [a for a in types if a is not UNKNOWN] or types
    best = min(known, key=lambda a: a.unknowns)  # Of equal types, one that no error hides.
    for a in known:
        if not is_subtype(a, best) and is_subtype(best, a):
            best = a
    return best if all(is_subtype(a, best) for a in known) else None
