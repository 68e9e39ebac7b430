"""Builders of Python expressions. What a user wrote never enters their text: it is passed as a constant."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fip_lsp.calculus.types import Type
from fip_lsp.runtime.casts import Cast, cast, slot_index
from fip_lsp.runtime.layout import Value, boxed, force, slots, width


class Code(NamedTuple):
    """An expression for a value of `type`. It needs no brackets, whatever it is put in."""

    text: str
    type: Type
    cheap: bool = False  # It can't fail or take long, so it needs no thunk.
    lazy: str | None = None  # A cheap expression for the same value, maybe not yet evaluated.
    slot: str | None = None  # If `text` only puts one slot in a box, the expression for that slot.

    def at(self, a: Type) -> "Code":
        """The same code, for a type that is laid out the same."""
        return self if a is self.type else self._replace(type=a)


class Binding(NamedTuple):
    """A cheap expression for a lazy value of `type`."""

    text: str
    type: Type
    evaluated: bool


class Writer:
    """Allocates the variables and constants of generated code, which is written in the order that it runs."""

    def __init__(self) -> None:
        self._namespace: dict[str, Value] = {"force": force}
        self._constants: dict[int, str] = {}
        self._variables = 0
        self._forced: dict[str, str] = {}  # For the lazy values forced on the way here, where the value is.

    def variable(self) -> str:
        self._variables += 1
        return f"v{self._variables}"

    def constant(self, value: object) -> str:
        name = self._constants.setdefault(id(value), f"k{len(self._constants)}")
        self._namespace[name] = value
        return name

    def function(self, parameters: Sequence[str], text: str) -> Callable[..., Value]:
        function: Callable[..., Value] = eval(f"lambda {', '.join(parameters)}: {text}", self._namespace)
        return function

    def checkpoint(self) -> int:
        return len(self._forced)

    def forget(self, checkpoint: int) -> None:
        """Forget the values forced since `checkpoint`, as that code may not run, or has its own scope."""
        while len(self._forced) > checkpoint:
            self._forced.popitem()

    def latest(self, binding: Binding) -> Binding:
        """`binding`, or its value if that is known by now."""
        value = self._forced.get(binding.text)
        return Binding(value, binding.type, evaluated=True) if value else binding

    def assume(self, binding: Binding) -> str | None:
        """Take `binding` to be evaluated, and give the test that shows it, if one is needed."""
        if self.latest(binding).evaluated:
            return None
        self._forced[binding.text] = binding.text
        return f"type({binding.text}) is not list"

    def read(self, binding: Binding) -> Code:
        """The value of a variable, which is forced only once on each path."""
        text, a, evaluated = self.latest(binding)
        if evaluated or not width(a):
            return Code(text if width(a) else "None", a, cheap=True)
        value = self._forced[text] = self.variable()
        return Code(f"({value} := force({text}) if type({text}) is list else {text})", a, lazy=text)

    def apply(self, convert: Cast | None, text: str) -> str:
        return f"{self.constant(convert)}({text})" if convert else text

    def convert(self, code: Code, b: Type) -> Code:
        """`code`, cast to its supertype `b`."""
        a = code.type
        if a is b:
            return code
        if width(b) == 1 < width(a) and (index := slot_index(a, slots(b)[0])) is not None:
            return from_slots([f"{code.text}[{index}]"], b, code.cheap)
        if convert := cast(a, b):
            return Code(self.apply(convert, code.text), b)
        return code.at(b) if width(b) else Code(code.text, b, code.cheap)


def from_slots(texts: Sequence[str], a: Type, cheap: bool) -> Code:
    if not boxed(a):
        return Code(texts[0] if texts else "None", a, cheap)
    return Code(f"({', '.join(texts)},)", a, cheap, slot=texts[0] if len(texts) == 1 else None)


def force_code(text: str, a: Type, cheap: bool = False) -> Code:
    """The value of the lazy `a` that `text` computes."""
    if not width(a):
        return Code(f"({text}, None)[1]", a, cheap)
    return Code(f"force({text})", a, lazy=text if cheap else None)


def only_slot(code: Code) -> str:
    return code.slot or (f"{code.text}[0]" if boxed(code.type) else code.text)


def merge(parts: Sequence[Code], a: Type) -> Code:
    """Step-merge: evaluate all of `parts`, and put their slots together."""
    parts = [part for part in parts if width(part.type) or not part.cheap]
    if len(parts) <= 1:
        return parts[0].at(a) if parts else Code("None", a, cheap=True)
    items = []
    for part in parts:
        if not width(part.type):
            items.append(f"*({part.text},)[:0]")
        else:
            items.append(only_slot(part) if width(part.type) == 1 else f"*{part.text}")
    unbox = "[0]" if width(a) and not boxed(a) else ""
    return Code(f"({', '.join(items)}){unbox}", a, all(part.cheap for part in parts))


def let(name: str, text: str, body: Code, cheap: bool = True) -> Code:
    return Code(f"({name} := {text}, {body.text})[1]", body.type, cheap and body.cheap)
