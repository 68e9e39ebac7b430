"""What each spelling means at a place in a generated program."""

from dataclasses import dataclass, field, replace

from tests.generation.tree import ATOM, Name, node
from tests.generation.types import Var, fields


@dataclass(frozen=True, eq=False)
class Binding:
    """`uses` has the expressions, with their types, through which the name may be used without looping."""

    name: Name
    uses: tuple = ()


@dataclass(frozen=True)
class Alias:
    name: Name
    type: object


@dataclass(frozen=True)
class Remover:
    """`type Name R = R \\ removed`."""

    name: Name
    removed: object


@dataclass(frozen=True, eq=False)
class Signature:
    """An alias with one sort. `constructors` has each one's parameter types, with None for the sort."""

    name: Name
    constructors: dict


def variable(name):
    return node("variable", ATOM, "%0", name)


def binding(name, a):
    return Binding(name, ((variable(name), a),))


@dataclass(frozen=True)
class Scope:
    meanings: dict = field(default_factory=dict)

    def add(self, *meanings):
        return replace(self, meanings=self.meanings | {each.name.text: each for each in meanings})

    def bind(self, name, a):
        return self.add(binding(name, a))

    def hide(self, *names):
        """Bind names that must not be used."""
        return self.add(*map(Binding, names))

    def open(self, a):
        return self.add(*[binding(label, b) for label, b in fields(a).items()])

    def all(self, kind):
        return [each for each in self.meanings.values() if isinstance(each, kind)]

    def sees(self, meaning):
        return self.meanings.get(meaning.name.text) == meaning

    def type_variables_only(self):
        """The part that stays valid when shrinking removes definitions."""
        return Scope().add(*self.all(Var))
