"""Builds the text of the Python expressions that the compiler emits.

What a user wrote never enters that text: it is passed as a constant.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fip_lsp.calculus.types import Type
from fip_lsp.runtime.casts import Cast, cast, slot_index
from fip_lsp.runtime.representation import Value, boxed, force, slot_count, slots


class Code(NamedTuple):
    """An expression for a value of `type`. It needs no brackets, whatever it is put in."""

    text: str
    type: Type
    cheap: bool = False  # It can't fail or take long, so it needs no thunk.
    lazy: str | None = None  # A cheap expression for the same value, maybe not yet evaluated.
    slot: str | None = None  # If `text` only puts one slot in a box, the expression for that slot.

    def retyped(self, a: Type) -> "Code":
        """The same code, for a type that is laid out the same."""
        return self if a is self.type else self._replace(type=a)


class LazyCode(NamedTuple):
    """A cheap expression for a lazy value of `type`. It may be a thunk, unless it is `evaluated`."""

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

    def resolve(self, binding: LazyCode) -> LazyCode:
        """`binding`, or its value if that is known by now."""
        value = self._forced.get(binding.text)
        return LazyCode(value, binding.type, evaluated=True) if value else binding

    def assume_evaluated(self, binding: LazyCode) -> str | None:
        """Take `binding` to be evaluated, and give the test that shows it, if one is needed."""
        if self.resolve(binding).evaluated:
            return None
        self._forced[binding.text] = binding.text
        return f"type({binding.text}) is not list"

    def read(self, binding: LazyCode) -> Code:
        """The value of a variable, which is forced only once on each path."""
        text, a, evaluated = self.resolve(binding)
        if evaluated or not slot_count(a):
            return Code(text if slot_count(a) else "None", a, cheap=True)
        value = self._forced[text] = self.variable()
        return Code(f"({value} := force({text}) if type({text}) is list else {text})", a, lazy=text)

    def apply(self, convert: Cast | None, text: str) -> str:
        return f"{self.constant(convert)}({text})" if convert else text

    def convert(self, code: Code, b: Type) -> Code:
        """`code`, cast to its supertype `b`."""
        a = code.type
        if a is b:
            return code
        if slot_count(b) == 1 < slot_count(a) and (index := slot_index(a, slots(b)[0])) is not None:
            return from_slots([f"{code.text}[{index}]"], b, code.cheap)
        if convert := cast(a, b):
            return Code(self.apply(convert, code.text), b)
        return code.retyped(b) if slot_count(b) else Code(code.text, b, code.cheap)


def from_slots(texts: Sequence[str], a: Type, cheap: bool) -> Code:
    """The value of type `a` whose slots are `texts`."""
    if not boxed(a):
        return Code(texts[0] if texts else "None", a, cheap)
    return Code(f"({', '.join(texts)},)", a, cheap, slot=texts[0] if len(texts) == 1 else None)


def force_code(text: str, a: Type, cheap: bool = False) -> Code:
    """The value of the lazy `a` that `text` computes."""
    if not slot_count(a):
        return Code(f"({text}, None)[1]", a, cheap)
    return Code(f"force({text})", a, lazy=text if cheap else None)


def only_slot(code: Code) -> str:
    """The expression for the slot of a value that has just one."""
    return code.slot or (f"{code.text}[0]" if boxed(code.type) else code.text)


def merge(parts: Sequence[Code], a: Type) -> Code:
    """Step-merge: evaluate all of `parts`, and put their slots together."""
    parts = [part for part in parts if slot_count(part.type) or not part.cheap]
    if len(parts) <= 1:
        return parts[0].retyped(a) if parts else Code("None", a, cheap=True)
    items = []
    for part in parts:
        if not slot_count(part.type):
            items.append(f"*({part.text},)[:0]")
        else:
            items.append(only_slot(part) if slot_count(part.type) == 1 else f"*{part.text}")
    unbox = "[0]" if slot_count(a) and not boxed(a) else ""
    return Code(f"({', '.join(items)}){unbox}", a, all(part.cheap for part in parts))


def let(name: str, text: str, body: Code, cheap: bool = True) -> Code:
    return Code(f"({name} := {text}, {body.text})[1]", body.type, cheap and body.cheap)
