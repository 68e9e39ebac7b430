"""The contexts Δ and Γ inside an item, as a chain of frames that facts can share."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import Type, Var
from fip_lsp.checking.projection import labels_of, project
from fip_lsp.text.spans import Site

_LONG_SEARCH = 32  # Frames. The result of a longer search is remembered.


class Binding(NamedTuple):
    """A term name, and the core term that a use of it becomes."""

    name: str
    type: Type
    term: Term
    sites: tuple[Site, ...]  # Several for a label that a merge has twice; none for `super`.


class TypeBinding(NamedTuple):
    """A type variable in Δ."""

    name: str
    variable: Var


@dataclass(slots=True, eq=False)
class Opened:
    """An opened record, which binds all its labels. Nothing is worked out for a label until it is used."""

    term: Term
    type: Type

    def binding(self, name: str) -> Binding | None:
        found = project(self.term, self.type, name)
        return found and Binding(name, found.type, found.term, found.sites)


class Scope:
    """One frame of the chain: an entry, and the scope around it."""

    __slots__ = ("entry", "last_opened", "level", "parent", "shortcuts")

    def __init__(self, parent: "Scope | None" = None, entry: Binding | TypeBinding | Opened | None = None):
        self.parent, self.entry = parent, entry
        self.level: int = parent.level if parent else 0  # The length of Δ.
        self.last_opened: Scope | None = parent.last_opened if parent else None
        self.shortcuts: dict[str, Binding | None] | None = None  # The results of long searches.
        if type(entry) is Opened:
            self.last_opened = self
        elif type(entry) is TypeBinding:
            self.level = entry.variable.level + 1

    def term(self, name: str, *, only_opened: bool = False) -> Binding | None:
        """Find the innermost binding of a term name. With `only_opened`, look only in opened records."""
        scope = start = self.last_opened if only_opened else self
        found, steps = None, 0
        while scope and not found:
            entry = scope.entry
            if type(entry) is Binding and entry.name == name:
                found = entry
            elif type(entry) is Opened:
                found = entry.binding(name)
            if scope.shortcuts and not found and name in scope.shortcuts:
                found = scope.shortcuts[name]
                break
            scope = scope.parent and scope.parent.last_opened if only_opened else scope.parent
            steps += 1
        if start and steps > _LONG_SEARCH:
            start.shortcuts = start.shortcuts or {}
            start.shortcuts[name] = found
        return found

    def insert(self, frame: "Scope", binding: Binding) -> None:
        """Put `binding` in the empty outer `frame`, and forget the searches that passed through it."""
        frame.entry = binding
        scope: Scope | None = self
        while scope and scope is not frame.parent:
            scope.shortcuts, scope = None, scope.parent

    def type_variable(self, name: str) -> Var | None:
        scope: Scope | None = self
        while scope and scope.level:
            if type(scope.entry) is TypeBinding and scope.entry.name == name:
                return scope.entry.variable
            scope = scope.parent
        return None

    def entries(self) -> Iterator[Binding | TypeBinding | Opened]:
        """Yield every entry, innermost first, shadowed ones included."""
        scope: Scope | None = self
        while scope:
            if scope.entry:
                yield scope.entry
            scope = scope.parent

    def terms(self) -> dict[str, Binding]:
        """Return the local names that can be used here, opened ones too, innermost first."""
        found: dict[str, Binding] = {}
        for entry in self.entries():
            if isinstance(entry, Binding):
                found.setdefault(entry.name, entry)
            elif isinstance(entry, Opened):
                for label in labels_of(entry.type):
                    if label not in found and (binding := entry.binding(label)):
                        found[label] = binding
        return {name: binding for name, binding in found.items() if name not in ("_", "")}

    def type_variables(self) -> dict[str, Var]:
        """Return the type variables that can be named here, innermost first."""
        found: dict[str, Var] = {}
        for entry in self.entries():
            if isinstance(entry, TypeBinding) and entry.name != "_":
                found.setdefault(entry.name, entry.variable)
        return found
