"""The intermediate form, which both engines print as code. It is first-order, untyped and in A-normal form.

An instruction applies an operator to atoms. These are the operators that shape a program; `operators.py` has
those of the language.

    tuple x…, concatenate t…, select t i    build and read tuples
    if c {then} {else}                      the result of one block
    call f x…                               call a `Function` with all its arguments
    closure f x…, apply c y                 capture the first arguments of `f`, and give it the last
    lookup table key                        a function of a `Table`, or nothing
    thunk f x…                              a lazy value, which is `call f x…` once it is forced
    force x                                 the value of a lazy value
    delay {e}, fix {e}                      a thunk for a block; that of `fix` may mention its own result

The optimiser adds these, and `lifting.py` then turns each `delay` and `fix` into a `thunk` of a function.

    attempt {e}                 evaluate `e` now, and keep a run-time error until the result is forced
    speculate {lazy} {eager}    evaluate `eager`, and delay `lazy` if that gives up
"""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, Literal, NamedTuple, TypeVar

from fip_lsp.calculus.types import Forall, Type

T = TypeVar("T")


class Atom:
    """An operand. Unless it is `evaluated`, it may be a thunk."""

    __slots__ = ("evaluated",)
    evaluated: bool


class Variable(Atom):
    """A parameter, or the result of an instruction. If that is a `tuple`, it knows its `items`."""

    __slots__ = ("items",)

    def __init__(self, evaluated: bool = False) -> None:
        self.evaluated = evaluated
        self.items: tuple[Atom, ...] | None = None


class Constant(Atom):
    """A number, a string, a place in the source, or another datum that each engine writes in its own way."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.evaluated, self.value = True, value


NOTHING = Constant(None)
"""The unit value, and a stand-in for a value that has no slots."""


class Instruction(NamedTuple):
    result: Variable
    operator: str
    operands: tuple[Atom, ...]
    blocks: "tuple[Block, ...]" = ()
    cheap: bool = False  # It can't fail or take long, so it may run earlier, or not at all.


class Block(NamedTuple):
    instructions: Sequence[Instruction]
    result: Atom


class Shared(Atom):
    """An atom that exists once in a program, and keeps what passes and engines work out about it."""

    __slots__ = ("results",)

    def __init__(self, evaluated: bool = True) -> None:
        self.evaluated = evaluated
        self.results: dict[object, Any] = {}


SomeShared = TypeVar("SomeShared", bound=Shared)


def remembered(compute: Callable[[SomeShared], T]) -> Callable[[SomeShared], T]:
    """Keep each result of `compute` in its argument, so that both are freed together."""

    @wraps(compute)
    def recall(shared: SomeShared) -> T:
        if compute not in shared.results:
            shared.results[compute] = compute(shared)
        result: T = shared.results[compute]
        return result

    return recall


Convention = Literal["direct", "cheap", "plain", "closure", "thunk"]
"""How a function is called.

A `direct` one returns a value, and all its callers know it, so they can evaluate arguments for it. A `plain`
one takes its arguments as they are, and may return a thunk. So does a `cheap` one, which can't fail or take
long. The last two are for the operators of those names.
"""


class Function(Shared):
    """Code with no free variables. Its body is built when first asked for, so unused code costs nothing."""

    __slots__ = ("build", "convention", "is_final", "origin", "parameters", "source")

    def __init__(
        self,
        convention: Convention,
        parameters: Sequence[Variable],
        build: Callable[[], Block],
        is_final: bool = False,
    ) -> None:
        super().__init__()
        self.convention, self.parameters, self.build = convention, tuple(parameters), build
        self.is_final = is_final  # Whether the body is already optimised and lifted.
        self.origin: Origin | None = None  # If it is the code of an adapter.
        self.source: Source | None = None  # None for a cast.


@remembered
def body(function: Function) -> Block:
    return function.build()


class Source(NamedTuple):
    """Where a function's code is from: an item, and the type arguments of the `Λ`s around it."""

    item: int
    type_arguments: tuple[Type, ...]


class Global(Shared):
    """The one thunk of a top-level definition."""

    __slots__ = ("function",)

    def __init__(self, function: Function) -> None:
        super().__init__(evaluated=False)
        self.function = function


class Origin(NamedTuple):
    """The cast that made an adapter of type `target` from the slots `parts`, which the adapter captures."""

    parts: tuple[Type, ...]
    target: Type


class TypeArgument(NamedTuple):
    """The argument for a function of type `quantifier` that is not known until the program runs."""

    quantifier: Forall
    type: Type


class Table(Shared):
    """Functions by key, for code that depends on what only a run shows.

    The Python engine asks for an entry when it meets the key. For JavaScript, a flow analysis finds all the
    keys that can arrive.
    """

    __slots__ = ("entry", "keys", "type")

    def __init__(
        self, keys: Literal["type arguments", "origins"], a: Type, entry: Callable[[Any], Function | None]
    ) -> None:
        """The keys are the type arguments, or the origins, of values of type `a`."""
        super().__init__()
        self.keys, self.type, self.entry = keys, a, entry


class SpeculationSite(Shared):
    """The place of one `speculate`. It counts failures, so that a futile one is seldom tried."""

    __slots__ = ()
