"""The free variables of core terms."""

from collections.abc import Mapping
from typing import TypeVar

from fip_lsp.calculus.substitution import free_variables
from fip_lsp.calculus.subterms import annotations, bound_variable, children
from fip_lsp.calculus.terms import Term, Variable

Key = TypeVar("Key", str, int)
Value = TypeVar("Value")


class FreeVariables:
    """Finds the free variables of each term once. A term variable is a name, and a type variable a level."""

    def __init__(self) -> None:
        self._bits: dict[str | int, int] = {}
        self._sets: dict[Term, int] = {}  # As bit sets, since each link of a long chain of `let`s has one.

    def restrict(self, scope: Mapping[Key, Value], e: Term) -> dict[Key, Value]:
        """The entries of `scope` for the variables that are free in `e`."""
        free = self._set(e) if scope else 0
        return {variable: value for variable, value in scope.items() if free & self._bits.get(variable, 0)}

    def is_closed(self, e: Term) -> bool:
        """Whether `e` has no free variable, of a term or of a type."""
        return not self._set(e)

    def _bit(self, variable: str | int) -> int:
        return self._bits.setdefault(variable, 1 << len(self._bits))

    def _set(self, e: Term) -> int:
        if e not in self._sets:
            free = self._bit(e.name) if type(e) is Variable else 0
            for a in annotations(e):
                for x in free_variables(a) if a.free else ():
                    free |= self._bit(x.level)
            for index, child in enumerate(children(e)):
                bound = bound_variable(e, index)
                free |= self._set(child) if bound is None else self._set(child) & ~self._bit(bound)
            self._sets[e] = free
        return self._sets[e]
