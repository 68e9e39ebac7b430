"""What names stand for while a term is lowered, and the functions that are known by then."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fip_lsp.calculus import terms
from fip_lsp.calculus.substitution import substitute
from fip_lsp.calculus.term_variables import FreeVariables
from fip_lsp.calculus.terms import Place, Term
from fip_lsp.calculus.types import Arrow, Forall, Type
from fip_lsp.compiler.builder import Builder
from fip_lsp.compiler.ir import Atom, Function, Source, Variable
from fip_lsp.compiler.layout import slot_count

Trace = Callable[[str], None]
"""Writes a message of the library's `trace`."""


class Binding(NamedTuple):
    """A name's lazy value as the one atom or, if it is a `known` function, the atoms that this captures."""

    type: Type
    atoms: tuple[Atom, ...]
    known: "Known | None" = None


class Environment(NamedTuple):
    """What the code of an item needs from outside its own term."""

    item: int
    binding_of: Callable[[terms.Global], Binding]
    trace: Trace
    caller: Place | None  # For the library's code, the user's use of it, where its failures are reported.


@dataclass(slots=True, eq=False)
class Known:
    """A term that is compiled to functions of the variables that it captures: mostly a `λ` or a `Λ`."""

    unit: "Unit"
    term: Term
    type: Type
    scope: dict[str, Binding]  # In terms of `captured`.
    captured: tuple[Variable, ...]
    is_named: bool  # If so, a call may pass all its arguments at once.
    instances: "dict[Type, Known]" = field(default_factory=dict)
    worker: Function | None = None  # It takes all the arguments at once.
    closure: Function | None = None

    @property
    def is_generic(self) -> bool:
        return type(self.term) is terms.TLam and type(self.type) is Forall and slot_count(self.type) == 1


class Unit:
    """A definition, or the body of a `Λ` at one choice of type `arguments`. Its types are closed by those."""

    def __init__(self, environment: Environment, arguments: Mapping[int, Type], free: FreeVariables) -> None:
        self.environment, self.arguments, self.free = environment, arguments, free
        self.source = Source(environment.item, tuple(arguments.values()))
        self._closed: dict[Type, Type] = {}
        self._known: dict[object, Known] = {}

    def close(self, a: Type) -> Type:
        if not a.free:
            return a.bare
        if a not in self._closed:
            self._closed[a] = substitute(a.bare, self.arguments)
        return self._closed[a]

    def strip(self, term: Term, a: Type) -> Term:
        """Return `term` without the annotations around it that only repeat `a`."""
        while type(term) is terms.Anno and self.close(term.type) is a:
            term = term.term
        return term

    def lambdas(
        self, term: Term, a: Type, max_count: int | None = None
    ) -> tuple[list[tuple[terms.Lam, Type]], Term, Type]:
        """Return the `λ`s that `term` starts with and their arguments' types, then the body and its type."""
        found: list[tuple[terms.Lam, Type]] = []
        while type(term) is terms.Lam and type(a) is Arrow and slot_count(a) and len(found) != max_count:
            found.append((term, a.param))
            term, a = self.strip(term.body, a.result), a.result
        return found, term, a

    def known_function(
        self, out: Builder, term: Term, a: Type, scope: Mapping[str, Binding]
    ) -> Binding | None:
        """Return `term ⇐ a` as a known function, if it is a `λ` or a `Λ`, maybe under a `fix`."""
        whole = term = self.strip(term, a)
        if type(term) is terms.Fix and self.close(term.type) is a:
            term = self.strip(term.body, a)
        if isinstance(term, terms.Lam | terms.TLam) and isinstance(a, Arrow | Forall) and slot_count(a):
            return self.enclose(out, whole, a, scope, is_named=True)
        return None

    def enclose(
        self, out: Builder, term: Term, a: Type, scope: Mapping[str, Binding], is_named: bool
    ) -> Binding:
        """Return `term ⇐ a` as a function of its free variables.

        Elaboration puts one term in each of the `λ`s that it makes for an intersection of arrows. All the
        places that give the term the same types share its code.
        """
        positions: dict[Atom, int] = {}
        layout = [
            (name, b, tuple([positions.setdefault(out.resolve(x), len(positions)) for x in atoms]), known)
            for name, (b, atoms, known) in self.free.restrict(scope, term).items()
        ]
        key = term, a, is_named, *layout, *[atom.evaluated for atom in positions]
        if key not in self._known:
            captured = tuple([Variable(atom.evaluated) for atom in positions])
            inner = {
                name: Binding(b, tuple([captured[index] for index in indices]), known)
                for name, b, indices, known in layout
            }
            made = Known(self, term, a, inner, captured, is_named)
            if type(term) is terms.Fix:
                made.term, inner[term.name] = self.strip(term.body, a), Binding(a, captured, made)
            self._known[key] = made
        return Binding(a, tuple(positions), self._known[key])
