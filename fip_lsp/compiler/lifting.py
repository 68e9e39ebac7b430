"""Drops dead code, and moves each delayed block to a function of its free variables (lambda lifting).

recursive_thunk f x…                a thunk that captures itself, before `x…`
speculate site f x… {eager}         evaluate `eager`, and make `thunk f x…` if that gives up
"""

from fip_lsp.compiler.ir import Atom, Block, Convention, Function, Instruction, SpeculationSite, Variable

MAX_NESTING = 45
"""A deeper block gets a function of its own. Python takes 100 levels of indentation."""

_NESTING_OF_TRY = 3
"""What a block that catches errors adds to the nesting. Python takes 20 of those."""

_Live = dict[Variable, None]
"""The variables that later code uses, in a fixed order."""


def lift(block: Block, owner: Function) -> Block:
    """Return the final form of `block`, which is the body of `owner`."""
    return _Lifter(owner).block(block, {}, 0, is_last=True)


class _Lifter:
    def __init__(self, owner: Function) -> None:
        self.source = owner.source

    def block(self, block: Block, live: _Live, depth: int, is_last: bool = False) -> Block:
        """Lift `block`, and add its free variables to `live`. It `is_last` in tail position."""
        if type(block.result) is Variable:
            live[block.result] = None
        kept: list[Instruction] = []
        for instruction in reversed(block.instructions):
            result = instruction.result
            if result in live:
                del live[result]
            elif instruction.cheap:
                continue
            if instruction.blocks:
                instruction = self.nested(
                    instruction, live, depth, is_last and not kept and result is block.result
                )
            for operand in instruction.operands:
                if type(operand) is Variable:
                    live[operand] = None
            kept.append(instruction)
        kept.reverse()
        return Block(kept, block.result)

    def nested(self, instruction: Instruction, live: _Live, depth: int, is_last: bool) -> Instruction:
        result, operator, operands, blocks, cheap = instruction
        if operator in ("delay", "fix"):
            code, *captured = self.function("thunk", blocks[0], first=result)
            is_recursive = captured[:1] == [result]
            return Instruction(
                result, "recursive_thunk" if is_recursive else "thunk", (code, *captured[is_recursive:])
            )
        if depth > MAX_NESTING:
            return Instruction(result, "call", self.function("direct", Block([instruction], result)))
        if operator == "if":  # After a branch that returns, the other needs no indentation.
            then = self.block(blocks[0], live, depth + 1, is_last)
            blocks = then, self.block(blocks[1], live, depth + (not is_last), is_last)
        else:
            if operator == "speculate":
                operands = SpeculationSite(), *self.function("thunk", blocks[0])
            blocks = (self.block(blocks[-1], live, depth + _NESTING_OF_TRY),)
        return Instruction(result, operator, operands, blocks, cheap)

    def function(
        self, convention: Convention, block: Block, first: Variable | None = None
    ) -> tuple[Atom, ...]:
        """Return a function for `block`, then its free variables, with `first` ahead of the others."""
        free: _Live = {}
        lifted = self.block(block, free, 0, is_last=True)
        parameters = sorted(free, key=lambda variable: variable is not first)
        function = Function(convention, parameters, lambda: lifted, is_final=True)
        function.source = self.source
        return function, *parameters
