"""Recognizes the types of traits, and of the constructors that give traits."""

from collections.abc import Sequence
from typing import NamedTuple

from fip_lsp.calculus.shapes import conjuncts, meet
from fip_lsp.calculus.types import Arrow, Forall, Type
from fip_lsp.checking.contextual_types import parts_with_head


def as_trait(a: Type) -> Arrow | None:
    """Return `a` as one trait type, or None if it is none. An intersection of traits counts as one."""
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
    """Return a signature for each conjunct of `a` that ends in a trait. The quantifiers are not opened."""
    found = []
    for part in conjuncts(a):
        if isinstance(part, Arrow) and part.trait:
            found.append(Signature(list(params), part))
        elif isinstance(part, Arrow | Forall):
            found += signatures(part.result if isinstance(part, Arrow) else part.body, [*params, part])
    return found


def has_method(constructor: Type, label: str) -> bool:
    """Whether a trait that this constructor gives has the method."""
    return any(parts_with_head(signature.trait.result, label) for signature in signatures(constructor))
