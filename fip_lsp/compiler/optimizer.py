"""Rewrites a function so that it makes fewer thunks, and gives the final code that engines print.

A `delay` that is surely needed, or used just once, waits for its first use. If that forces it, its block
runs there. Otherwise a needed one becomes an `attempt`, and any other a `speculate` if that is worth trying.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from fip_lsp.compiler.builder import Builder
from fip_lsp.compiler.ir import Atom, Block, Constant, Function, Instruction, Variable, body, remembered
from fip_lsp.compiler.lifting import lift
from fip_lsp.compiler.speculation import eager_copy, is_worth_trying
from fip_lsp.compiler.strictness import Demand, forced_first, needed_parameters

_MAX_INLINED = 8
"""The most instructions of a function that is written in place of its calls."""

Use = Literal["forced", "needed", "lazy"]


def final_code(function: Function) -> Block:
    """Return the function's optimised body, in which every thunk has a function of its own."""
    return function.build() if function.is_final else lift(_optimized(function), function)


def _optimized(function: Function) -> Block:
    # Callers read the body of a direct function. To keep any other here would just fill the memory.
    block = body(function) if function.convention == "direct" else function.build()
    evaluated = [function.parameters[index] for index in forced_first(function)]
    if not evaluated and not _may_improve(block):
        return block
    out = Builder()
    out.forced.update(zip(evaluated, evaluated, strict=True))
    return Block(out.instructions, _rewrite(out, block, {}))


def _may_improve(block: Block) -> bool:
    """Whether `block` delays anything, or has a direct call. Most casts and closures do neither."""
    for _, operator, operands, blocks, _ in block.instructions:
        if operator == "call" and type(operands[0]) is Function and operands[0].convention == "direct":
            return True
        for inner in blocks:
            if operator == "delay" or _may_improve(inner):
                return True
    return False


@remembered
def _eager_version(function: Function) -> Function:
    def build() -> Block:
        return lift(eager_copy(_optimized(function), _eager_version, "use_fuel"), eager)

    eager = Function(function.convention, function.parameters, build, is_final=True)
    eager.source = function.source
    return eager


def _rewrite(out: Builder, block: Block, arguments: dict[Atom, Atom]) -> Atom:
    demand = Demand()
    demand.forced_by(block)
    return _Rewriter(demand, arguments).block(out, block)


class _Waiting(NamedTuple):
    """The block of a `delay` that waits for its first use."""

    block: Block
    home: Builder | None  # If it has several uses, the block that it must stay in, to be in scope for all.


class _Rewriter:
    """Copies a function's body into a `Builder`, and moves each `delay` as its `demand` allows."""

    def __init__(self, demand: Demand, atoms: dict[Atom, Atom]) -> None:
        self.demand = demand
        self.atoms = atoms  # What each old variable is now.
        self.waiting: dict[Atom, _Waiting] = {}

    def block(self, out: Builder, block: Block) -> Atom:
        uses = self.demand.uses
        for instruction in block.instructions:
            result = instruction.result
            if instruction.cheap and result not in uses:
                continue
            if instruction.operator != "delay":
                self.atoms[result] = self.instruction(out, instruction)
            elif uses[result] == 1 or result in self.demand.needed:
                self.waiting[result] = _Waiting(instruction.blocks[0], out if uses[result] > 1 else None)
            else:
                self.atoms[result] = self.delay(out, instruction.blocks[0], is_needed=False)
        return self.atom(out, block.result)

    def nested(self, out: Builder, block: Block) -> Block:
        return out.nested(lambda inner: self.block(inner, block))

    def atom(self, out: Builder, old: Atom, use: Use = "lazy") -> Atom:
        if old in self.waiting:
            block, home = self.waiting.pop(old)
            if use == "forced" and home in (None, out):
                self.atoms[old] = value = self.block(out, block)
                out.forced[value] = value
            else:
                self.atoms[old] = self.delay(home or out, block, use == "needed" or old in self.demand.needed)
        new = self.atoms.get(old, old)
        return out.force(new) if use == "forced" else out.resolve(new)

    def delay(self, out: Builder, old: Block, is_needed: bool) -> Atom:
        block = self.nested(out, old)
        if lazy := out.without_thunk(block):
            return lazy
        if is_needed:
            return out.emit_blocks("attempt", block)
        if is_worth_trying(block):
            return out.emit_blocks("speculate", block, eager_copy(block, _eager_version, "refuel"))
        return out.emit_blocks("delay", block)

    def instruction(self, out: Builder, instruction: Instruction) -> Atom:
        result, operator, operands, blocks, _ = instruction
        if operator == "force":
            return self.atom(out, operands[0], "forced")
        if operator == "call":
            return self.call(out, operands[0], operands[1:])
        if operator == "fix":
            return self.fixpoint(out, result, blocks[0])
        atoms = [self.atom(out, operand) for operand in operands]
        if operator == "if":
            then, otherwise = blocks
            return out.branch(
                atoms[0], lambda out: self.block(out, then), lambda out: self.block(out, otherwise)
            )
        if operator == "tuple":
            return out.tuple(atoms)
        if operator == "less":
            return out.less(*atoms)
        if operator == "select":
            assert type(operands[1]) is Constant
            return out.select(atoms[0], operands[1].value)
        return out.emit(operator, *atoms)

    def fixpoint(self, out: Builder, old: Variable, block: Block) -> Atom:
        self.atoms[old] = itself = Variable()
        return out.emit_blocks("fix", self.nested(out, block), result=itself)

    def call(self, out: Builder, callee: Atom, arguments: Sequence[Atom]) -> Atom:
        if type(callee) is not Function or callee.convention != "direct":
            return out.call(*[self.atom(out, operand) for operand in (callee, *arguments)])
        for index in forced_first(callee):
            self.atom(out, arguments[index], "forced")
        needed = needed_parameters(callee) if any(each in self.waiting for each in arguments) else ()
        atoms = [
            self.atom(out, argument, "needed" if index in needed else "lazy")
            for index, argument in enumerate(arguments)
        ]
        if _is_small_leaf(callee):
            return _rewrite(out, body(callee), dict(zip(callee.parameters, atoms, strict=True)))
        return out.call(callee, *atoms)


@remembered
def _is_small_leaf(function: Function) -> bool:
    instructions = body(function).instructions
    return len(instructions) <= _MAX_INLINED and not any(
        each.blocks or each.operator == "call" for each in instructions
    )
