"""Strictness analysis: which lazy values a function surely forces, and which it forces before all else."""

from collections.abc import Callable, Collection, Sequence

from fip_lsp.compiler.ir import Atom, Block, Function, Variable, body, remembered

_MAX_DEPTH = 2
"""How many calls deep the analysis looks. Functions are lowered on demand, and there may be no last one."""


def forced_first(function: Function) -> Sequence[int]:
    """The parameters that `function` forces before it can fail or trace, in that order.

    Its callers pass those evaluated, which changes nothing that a user can see.
    """
    return _forced_first(function) if function.convention == "direct" else ()


@remembered
def _forced_first(function: Function) -> list[int]:
    positions: dict[Atom, int] = {parameter: index for index, parameter in enumerate(function.parameters)}
    first = []
    for instruction in body(function).instructions:
        if instruction.operator == "force" and instruction.operands[0] in positions:
            first.append(positions[instruction.operands[0]])
        elif not instruction.cheap:
            break
    return first


def needed_parameters(function: Function, depth: int = _MAX_DEPTH) -> Collection[int]:
    """The parameters that `function` forces on every path that returns."""
    if function.convention != "direct" or not depth:
        return ()
    key = needed_parameters, depth
    if key not in function.results:
        function.results[key] = _greatest_fixed_point(function, depth)
    needed: Collection[int] = function.results[key]
    return needed


def _greatest_fixed_point(function: Function, depth: int) -> Collection[int]:
    assumed = set(range(len(function.parameters)))
    is_recursive = False

    def needed_by(callee: Function) -> Collection[int]:
        nonlocal is_recursive
        is_recursive |= callee is function
        return assumed if callee is function else needed_parameters(callee, depth - 1)

    while True:
        forced = Demand(needed_by).forced_by(body(function))
        needed = {index for index in assumed if function.parameters[index] in forced}
        if needed == assumed or not is_recursive:
            return needed
        assumed = needed


class Demand:
    """Counts the uses of each atom in one function, and finds the `delay`s that it surely forces."""

    def __init__(self, needed_by: Callable[[Function], Collection[int]] = needed_parameters) -> None:
        self._needed_by = needed_by
        self.uses: dict[Atom, int] = {}  # By instructions that aren't dead.
        self.needed: set[Variable] = set()  # The results of `delay`s that are surely forced.

    def forced_by(self, block: Block) -> set[Atom]:
        """Return the atoms that `block` surely forces."""
        uses = self.uses
        forced: set[Atom] = set()
        uses[block.result] = uses.get(block.result, 0) + 1
        for result, operator, operands, blocks, cheap in reversed(block.instructions):
            if cheap and result not in uses:
                continue
            for operand in operands:
                uses[operand] = uses.get(operand, 0) + 1
            if operator == "force":
                forced.add(operands[0])
            elif operator == "call":
                callee, *arguments = operands
                if type(callee) is Function and not all(argument.evaluated for argument in arguments):
                    forced.update([arguments[index] for index in self._needed_by(callee)])
            elif operator == "if":
                forced |= self.forced_by(blocks[0]) & self.forced_by(blocks[1])
            elif blocks:
                inside = self.forced_by(blocks[0])
                if result in forced:
                    self.needed.add(result)
                    forced |= inside
        return forced
