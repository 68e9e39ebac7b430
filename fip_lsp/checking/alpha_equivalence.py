"""Compares core terms up to the names of their bound variables."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fip_lsp.calculus.substitution import substitute
from fip_lsp.calculus.terms import Fix, Lam, Let, Switch, Term, TLam, Variable
from fip_lsp.calculus.traversal import annotations, binds, children, rebuild, same_term
from fip_lsp.calculus.types import Type, Var


def all_equivalent(terms: Sequence[Term], spend: Callable[[int], None]) -> bool:
    """Whether the terms are all α-equivalent. `spend` is told of the work, and may raise to end it."""
    first = _canonical(terms[0], {}, {}, 0, spend)
    return all(same_term(first, _canonical(term, {}, {}, 0, spend)) for term in terms[1:])


def _canonical(
    e: Term, names: dict[str, str], variables: dict[int, Type], depth: int, spend: Callable[[int], None]
) -> Term:
    """Name each bound term variable by its depth, and drop the constraint of each bound type variable.

    A `Λ` has no constraint of its own: it takes that of the type that it is checked against.
    """
    spend(1)
    if isinstance(e, Variable):
        return Variable(names.get(e.name, e.name))
    if isinstance(e, TLam):
        variables = {**variables, e.variable.level: Var(e.variable.level)}
    types = annotations(e)
    if variables:
        spend(sum([a.size for a in types if a.free]) // 4)
        types = tuple([substitute(a, variables) for a in types])
    parts = []
    for index, child in enumerate(children(e)):
        name = binds(e, index)
        if name is not None:
            outer, names[name] = names.get(name, name), str(depth)
        parts.append(_canonical(child, names, variables, depth + 1, spend))
        if name is not None:
            names[name] = outer
    e = rebuild(e, tuple(parts), types)
    return replace(e, name=str(depth)) if isinstance(e, Lam | Fix | Let | Switch) else e
