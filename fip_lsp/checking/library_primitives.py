"""Binds the names of the primitives, which only the library's own files can use."""

from fip_lsp.calculus import terms
from fip_lsp.calculus.signatures import LIBRARY_PRIMITIVES, signature, takes_type_argument
from fip_lsp.calculus.substitution import abstract
from fip_lsp.calculus.types import TOP, Arrow, Forall, Var
from fip_lsp.checking.scope import Binding, Scope


def primitive_binding(scope: Scope, name: str) -> Binding | None:
    """Return the primitive called `name` as a curried function, if there is one."""
    if name not in LIBRARY_PRIMITIVES:
        return None
    variable = Var(scope.level, TOP, "T")
    params, a = signature(name, variable)
    is_generic = takes_type_argument(name)
    names = "abcd"[: len(params)]
    term: terms.Term = terms.Prim(name, variable if is_generic else TOP, tuple(map(terms.Variable, names)))
    for parameter, b in reversed(list(zip(names, params, strict=True))):
        term, a = terms.Lam(parameter, b, term), Arrow(b, a)
    if is_generic:
        term, a = terms.TLam(variable, term), Forall(TOP, abstract(variable, a), variable.name)
    return Binding(name, a, terms.Anno(term, a), ())
