"""Writes instructions, and simplifies them on the way: nothing is forced twice, or delayed if it is cheap."""

from collections.abc import Callable, Sequence
from functools import partial

from fip_lsp.compiler.ir import Atom, Block, Constant, Convention, Function, Instruction, Variable
from fip_lsp.compiler.operator_costs import CHEAP, MAY_GIVE_THUNK

Emit = Callable[["Builder"], Atom]
"""Writes code, and returns the atom for its result."""


class Builder:
    """One block that is being written."""

    __slots__ = ("forced", "instructions", "selected")

    def __init__(self) -> None:
        self.instructions: list[Instruction] = []
        self.forced: dict[Atom, Atom] = {}  # The values of the lazy atoms that were forced on the way here.
        self.selected: dict[tuple[Atom, int], Atom] = {}  # Only in this block, so that thunks capture less.

    def nested(self, emit: Emit) -> Block:
        """Write a block that may run later, or never."""
        inner = Builder()
        inner.forced = self.forced.copy()
        return Block(inner.instructions, emit(inner))

    def emit(self, operator: str, *operands: Atom) -> Variable:
        result = Variable(operator not in MAY_GIVE_THUNK)
        self.instructions.append(Instruction(result, operator, operands, (), operator in CHEAP))
        return result

    def emit_blocks(self, operator: str, *blocks: Block, result: Variable | None = None) -> Variable:
        """Write a `delay`, `fix`, `attempt` or `speculate`."""
        result = result or Variable()
        self.instructions.append(Instruction(result, operator, (), blocks, operator in CHEAP))
        return result

    def call(self, function: Atom, *arguments: Atom) -> Atom:
        convention = function.convention if type(function) is Function else "plain"
        result = Variable(convention == "direct")
        self.instructions.append(
            Instruction(result, "call", (function, *arguments), (), convention == "cheap")
        )
        return result

    def tuple(self, items: Sequence[Atom]) -> Atom:
        result = self.emit("tuple", *items)
        result.items = (*items,)
        return result

    def select(self, atom: Atom, index: int) -> Atom:
        if type(atom) is Variable and atom.items is not None:
            return atom.items[index]
        if (atom, index) not in self.selected:
            self.selected[atom, index] = self.emit("select", atom, Constant(index))
        return self.selected[atom, index]

    def resolve(self, lazy: Atom) -> Atom:
        """Return the value of `lazy` if that is known by now, and else `lazy`."""
        return self.forced.get(lazy, lazy)

    def force(self, lazy: Atom) -> Atom:
        if lazy.evaluated:
            return lazy
        if lazy not in self.forced:
            self.forced[lazy] = self.emit("force", lazy)
        return self.forced[lazy]

    def delay(self, emit: Emit) -> Atom:
        """Return a lazy value for the code of `emit`."""
        block = self.nested(emit)
        return self.without_thunk(block) or self.emit_blocks("delay", block)

    def without_thunk(self, block: Block) -> Atom | None:
        """Write `block` here if it is cheap, or only finds a lazy value to force. Return that value."""
        instructions, result = block
        if instructions and instructions[-1].operator == "force" and instructions[-1].result is result:
            instructions, result = instructions[:-1], instructions[-1].operands[0]
        for instruction in instructions:
            if not instruction.cheap:
                return None
        self.instructions += instructions
        return result

    def branch(self, condition: Atom, then: Emit, otherwise: Emit) -> Atom:
        if type(condition) is Constant:
            return then(self) if condition.value else otherwise(self)
        first, second = self.nested(then), self.nested(otherwise)
        result = Variable(first.result.evaluated and second.result.evaluated)
        cheap = all(each.cheap for each in (*first.instructions, *second.instructions))
        self.instructions.append(Instruction(result, "if", (condition,), (first, second), cheap))
        return result

    def less(self, left: Atom, right: Atom) -> Atom:
        """Compare two atoms, at once if both are constants.

        So a union whose arm is known gets no code for its other arms, which would misread its value.
        """
        if type(left) is Constant and type(right) is Constant:
            return Constant(left.value < right.value)
        return self.emit("less", left, right)

    def choose(self, number: Atom, choices: Sequence[Emit], first: int = 0) -> Atom:
        """Pick one of `choices`, which are numbered from `first`, by binary search."""
        if len(choices) == 1:
            return choices[0](self)
        half = len(choices) // 2
        return self.branch(
            self.less(number, Constant(first + half)),
            lambda out: out.choose(number, choices[:half], first),
            lambda out: out.choose(number, choices[half:], first + half),
        )


def function_of(convention: Convention, parameters: Sequence[Variable], emit: Emit) -> Function:
    """Return the function whose body `emit` writes, when that is needed."""
    return Function(convention, parameters, partial(Builder().nested, emit))


def function_with(convention: Convention, arity: int, emit: Callable[..., Atom]) -> Function:
    """Return a function with `arity` new parameters, which `emit` is given after its builder."""
    parameters = [Variable() for _ in range(arity)]
    return function_of(convention, parameters, lambda out: emit(out, *parameters))
