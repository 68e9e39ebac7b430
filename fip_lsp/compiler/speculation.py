"""Writes the eager copy of lazy code, which either gives the same value soon or gives up.

This is optimistic evaluation (Ennals and Peyton Jones, 2003), without its profiler. An eager copy makes no
thunks of its own and calls no closure, and each of its calls uses up fuel. It gives up where it would fail,
trace, or force a thunk, and the lazy code then does that, if anything asks for it.

    peek x               the value of `x`, unless it is a thunk that is not yet forced
    peek_global x f      the same for a definition, whose eager copy `f` may compute it
    move x               `x` itself, where the lazy code would have made or forced a thunk
    small n              give up if `n` is a long integer
    refuel, use_fuel     start a speculation, and count one call of it
    give_up
"""

from collections.abc import Callable

from fip_lsp.compiler.ir import (
    NOTHING,
    Atom,
    Block,
    Function,
    Global,
    Instruction,
    Variable,
    body,
    remembered,
)
from fip_lsp.compiler.operator_costs import QUICK, QUICK_ON_SMALL_INTS

FUEL = 200
"""The most calls that one speculation makes."""

MAX_PAUSE = 4_096
"""After each failure a site makes thunks for twice as long as before, up to this many."""

_MAX_SIZE = 80
"""A longer block is not worth a second copy."""

_EAGER = QUICK | QUICK_ON_SMALL_INTS | {"force"}

EagerVersion = Callable[[Function], Function]


def is_worth_trying(block: Block) -> bool:
    return _size_left(block, _MAX_SIZE) >= 0 and _can_finish(block, _function_can_finish)


def _size_left(block: Block, room: int) -> int:
    """Subtract the number of instructions in `block` from `room`, but stop once that is negative."""
    room -= len(block.instructions)
    for instruction in block.instructions:
        if room < 0:
            break
        for inner in instruction.blocks:
            room = _size_left(inner, room)
    return room


@remembered
def _function_can_finish(function: Function) -> bool:
    return _can_finish(body(function), lambda _: True)


def _can_finish(block: Block, call_can_finish: Callable[[Function], bool]) -> bool:
    """Whether the eager copy of `block` has a path on which it needn't give up."""
    new_thunks = {each.result for each in block.instructions if each.operator == "fix"}
    for _, operator, operands, blocks, cheap in block.instructions:
        if operator == "force" and operands[0] in new_thunks:
            return False
        if cheap or operator in _EAGER:
            continue
        if operator == "call" and type(operands[0]) is Function and call_can_finish(operands[0]):
            continue
        for inner in blocks:
            if _can_finish(inner, call_can_finish):
                break
        else:
            return False
    return True


def eager_copy(block: Block, eager_version: EagerVersion, fuel_operator: str) -> Block:
    """Return the eager copy of the optimised `block`. If that makes calls, it starts with `fuel_operator`."""
    copier = _Copier(eager_version)
    instructions, result = copier.block(block)
    return Block([_effect(fuel_operator), *instructions] if copier.makes_calls else instructions, result)


def _effect(operator: str, *operands: Atom) -> Instruction:
    return Instruction(Variable(), operator, operands)


class _Copier:
    def __init__(self, eager_version: EagerVersion) -> None:
        self.eager_version = eager_version
        self.makes_calls = False
        self.computed: set[Atom] = set()  # The lazy atoms that this copy computes at once.

    def block(self, block: Block) -> Block:
        copy: list[Instruction] = []
        return Block(copy, block.result if self.extend(copy, block) else NOTHING)

    def extend(self, copy: list[Instruction], block: Block) -> bool:
        """Append the copy of `block`, and return whether it may reach its end."""
        for instruction in block.instructions:
            if instruction.operator in ("attempt", "speculate"):
                if not self.extend(copy, instruction.blocks[0]):
                    return False
                self.computed.add(instruction.result)
                copy.append(
                    Instruction(instruction.result, "move", (instruction.blocks[0].result,), (), True)
                )
            elif eager := self.instruction(instruction):
                copy += eager
            else:
                copy.append(_effect("give_up"))
                return False
        return True

    def instruction(self, instruction: Instruction) -> list[Instruction] | None:
        result, operator, operands, blocks, cheap = instruction
        if operator == "if":
            return [Instruction(result, operator, operands, tuple(map(self.block, blocks)))]
        if cheap or operator in QUICK:
            return [instruction]
        if operator in QUICK_ON_SMALL_INTS:
            return [*[_effect("small", operand) for operand in operands[:2]], instruction]
        match operator, operands:
            case "force", (Global() as definition,):
                self.makes_calls = True
                return [
                    Instruction(result, "peek_global", (definition, self.eager_version(definition.function)))
                ]
            case "force", (lazy,):
                return [Instruction(result, "move" if lazy in self.computed else "peek", operands)]
            case "call", (Function() as callee, *arguments):
                self.makes_calls = True
                return [Instruction(result, operator, (self.eager_version(callee), *arguments))]
        return None
