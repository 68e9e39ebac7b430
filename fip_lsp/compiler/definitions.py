"""Top-level definitions, each of which is lowered once, when it is first needed."""

from collections.abc import Mapping
from typing import NamedTuple

from fip_lsp.calculus import terms
from fip_lsp.calculus.subterms import subterms
from fip_lsp.calculus.terms import Place, Prim, Term
from fip_lsp.calculus.types import Type
from fip_lsp.compiler.ir import Global
from fip_lsp.compiler.lowering import lower_definition
from fip_lsp.compiler.scopes import Binding, Environment, Trace


def discard(message: str) -> None:
    """A `Trace` that writes nothing."""


class Definition:
    """A top-level item, which is shared by all its users.

    `term` is closed, and each `Global(item=n)` in it stands for `uses[n]`. A definition of the library that
    can fail is compiled once for each use of it by the user, so that it fails there.
    """

    def __init__(
        self,
        term: Term,
        uses: Mapping[int, "Definition"],
        trace: Trace = discard,
        in_library: bool = False,
        item: int = 0,
    ) -> None:
        self.term, self.uses, self.trace, self.item = term, uses, trace, item
        self.blames_caller: bool = in_library and (
            any(used.blames_caller for used in uses.values())
            or any(type(e) is Prim and e.operator == "primError" for e in subterms(term))
        )
        self._lowered: dict[Type, tuple[Binding, Global]] = {}

    def thunk(self, a: Type) -> Global:
        """The definition's value, at the bare type `a`."""
        return self._shared(a)[1]

    def _shared(self, a: Type) -> tuple[Binding, Global]:
        if a not in self._lowered:
            self._lowered[a] = self._lower(a, None)
        return self._lowered[a]

    def _lower(self, a: Type, caller: Place | None) -> tuple[Binding, Global]:
        def binding_of(name: terms.Global) -> Binding:
            used, b = self.uses[name.item], name.type.bare
            # Only the caller keeps its copy, since the library outlives every edit.
            return (used._lower(b, caller or name.use) if used.blames_caller else used._shared(b))[0]

        return lower_definition(self.term, a, Environment(self.item, binding_of, self.trace, caller))


class Root(NamedTuple):
    """An item to compile ahead of time, with its type as it was written."""

    definition: Definition
    type: Type
    place: Place
