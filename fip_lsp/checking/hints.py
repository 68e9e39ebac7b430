"""Taking an expected type apart, to supply the annotations that the user left out."""

from collections.abc import Sequence
from typing import NamedTuple

from fip_lsp.calculus.shapes import arms, by_head, conjuncts, meet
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
from fip_lsp.checking.projection import recursive_part


def is_unknown(a: Type | None) -> bool:
    """Whether an error has hidden some of what `a` offers."""
    return a is not None and a.unknowns and UNKNOWN in by_head(a).get(ANY_HEAD, ())


def parts(hint: Type | None, head: str, depth: int = 0) -> Sequence[Type]:
    """The parts of `hint` with this head, seen through recursive types and the first union arm with any."""
    if hint is None or depth > 8:
        return ()
    index = by_head(hint)
    found: Sequence[Type] = index.get(head, ())
    if not found and Mu.head in index and (recursive := recursive_part(hint)):
        found = parts(recursive[1], head, depth + 1)
    for union in index.get(ANY_HEAD, ()):
        for arm in arms(union) if isinstance(union, Or) else ():
            found = found or parts(arm, head, depth + 1)
    return found


def _joint(hint: Type | None, found: list[Type]) -> Type | None:
    if len(found) == 1:
        return found[0]
    return meet(found) if found else UNKNOWN if is_unknown(hint) else None


def records(hint: Type | None, label: str) -> list[Record]:
    return [part for part in parts(hint, label) if isinstance(part, Record)]


def field(hint: Type | None, label: str) -> Type | None:
    return _joint(hint, [record.field for record in records(hint, label)])


def element(hint: Type | None) -> Type | None:
    return _joint(hint, [part.element for part in parts(hint, Array.head) if isinstance(part, Array)])


def function(hint: Type | None) -> tuple[Type | None, Type | None]:
    """The parameter and the result."""
    arrows = [part for part in parts(hint, Arrow.head) if isinstance(part, Arrow)]
    params = [arrow.param for arrow in arrows]
    return (params and join(params)) or _joint(hint, params), _joint(hint, [arrow.result for arrow in arrows])


def quantifiers(hint: Type | None) -> list[Forall]:
    return [part for part in parts(hint, Forall.head) if isinstance(part, Forall)]


def body(hint: Type | None, variable: Var) -> Type | None:
    return _joint(hint, [instantiate(part, variable) for part in quantifiers(hint)])


def join(types: Sequence[Type]) -> Type | None:
    """The one of `types` that is above all the others."""
    known = [a for a in types if a is not UNKNOWN] or types
    best = known[0]
    for a in known:
        if not is_subtype(a, best) and is_subtype(best, a):
            best = a
    return best if all(is_subtype(a, best) for a in known) else None


def as_trait(a: Type) -> Arrow | None:
    """An intersection of traits counts as one trait."""
    if type(a) is Arrow:
        return a if a.trait else None
    traits = []
    for part in conjuncts(a):
        if not (isinstance(part, Arrow) and part.trait):
            return None
        traits.append(part)
    return Arrow(meet([t.param for t in traits]), meet([t.result for t in traits]), trait=True)


class Signature(NamedTuple):
    """A constructor's type: the arrows and quantifiers before its trait, and that trait."""

    params: list[Arrow | Forall]
    trait: Arrow


def signatures(a: Type, params: Sequence[Arrow | Forall] = ()) -> list[Signature]:
    """One for each conjunct of `a` that ends in a trait. The quantifiers are not opened."""
    found = []
    for part in conjuncts(a):
        if isinstance(part, Arrow) and part.trait:
            found.append(Signature(list(params), part))
        elif isinstance(part, Arrow | Forall):
            found += signatures(part.result if isinstance(part, Arrow) else part.body, [*params, part])
    return found


def has_method(constructor: Type, label: str) -> bool:
    return any(parts(signature.trait.result, label) for signature in signatures(constructor))
