"""Prints a function's final code as statements. A subclass gives the syntax of its language.

A result that only the next instruction uses is written in its place, and a call of the function to itself
in tail position becomes a jump.
"""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import ClassVar, NamedTuple

from fip_lsp.compiler.ir import Atom, Block, Function, Instruction, Variable
from fip_lsp.compiler.optimizer import final_code

_MAX_HEIGHT = 12
"""How many expressions may be nested. Parsers take only so many brackets."""


class _Pending(NamedTuple):
    """An expression that is not yet written, as its one use may come next."""

    text: str
    height: int


class Printer(ABC):
    """Prints one function. Any operator without a template or a method of its own is a call to the engine."""

    indentation: ClassVar[str] = " "
    templates: ClassVar[dict[str, str]]
    """The text of an operator, with `{0}` for its first operand. It needs no brackets around it."""

    def __init__(self, function: Function) -> None:
        self.function = function
        self.lines: list[str] = []
        self.indent = ""
        self.has_loop = False
        self.names: dict[Variable, str] = {}
        self._uses: Counter[Atom] = Counter()
        self._pending: dict[Variable, _Pending] = {}  # In the order of evaluation.
        self.parameters = [self.name(parameter) for parameter in function.parameters]

    def print_body(self) -> None:
        code = final_code(self.function)
        self._count_uses(code)
        self.block(code, None)

    def _count_uses(self, block: Block) -> None:
        self._uses[block.result] += 1
        for instruction in block.instructions:
            self._uses.update(instruction.operands)
            for inner in instruction.blocks:
                self._count_uses(inner)

    def name(self, variable: Variable) -> str:
        return self.names.get(variable) or self.names.setdefault(variable, f"v{len(self.names)}")

    def atom(self, atom: Atom) -> str:
        return self.name(atom) if type(atom) is Variable else self.constant(atom)

    def line(self, text: str) -> None:
        self.lines.append(self.indent + text)

    def block(self, block: Block, target: str | None) -> None:
        """Print `block`, which assigns its result to `target`, or else returns it."""
        instructions = block.instructions
        last = instructions[-1] if instructions and instructions[-1].result is block.result else None
        for instruction in instructions:
            if instruction is last and instruction.operator == "if":
                self._branch(instruction, target)
                return
            if instruction is last and target is None and self._is_self_call(instruction):
                self._jump(instruction.operands[1:])
                return
            self._instruction(instruction)
        (text,), _ = self._operands([block.result])
        self._flush()
        self.statement(f"{target} = {text}" if target else f"return {text}")

    def indented(self, block: Block, target: str | None, levels: int = 1) -> None:
        outer = self.indent
        self.indent += self.indentation * levels
        self.block(block, target)
        self.indent = outer

    def _instruction(self, instruction: Instruction) -> None:
        result, operator, operands, blocks, _ = instruction
        if operator == "if":
            self._branch(instruction, self.name(result))
        elif blocks or operator == "recursive_thunk":
            self._flush()
            atoms = [self.atom(operand) for operand in operands]
            getattr(self, operator)(self.name(result), *blocks, *atoms)
        else:
            self._operation(result, operator, operands)

    def _operation(self, result: Variable, operator: str, operands: Sequence[Atom]) -> None:
        template = self.templates.get(operator)
        if template is None or _uses_operands_in_order(template, len(operands)):
            texts, height = self._operands(operands)
        else:
            self._write_out(operands)
            texts, height = [self.atom(operand) for operand in operands], 0
        text = template.format(*texts) if template else self.expression(operator, texts)
        self._pending[result] = _Pending(text, height + 1)
        if self._uses[result] != 1 or height >= _MAX_HEIGHT:
            self._flush()

    def _operands(self, operands: Sequence[Atom]) -> tuple[list[str], int]:
        """Return the texts of `operands`, with pending expressions in place if that keeps their order."""
        pending, taken, height = self._pending, {}, 0
        for index in reversed(range(len(operands))):
            if pending and next(reversed(pending)) is operands[index]:
                _, (taken[index], own) = pending.popitem()
                height = max(height, own)
        self._write_out(operands)
        return [taken.get(index) or self.atom(operand) for index, operand in enumerate(operands)], height

    def _write_out(self, operands: Sequence[Atom]) -> None:
        """Make sure that none of `operands` is still pending."""
        if not self._pending.keys().isdisjoint(operands):
            self._flush()

    def _flush(self) -> None:
        for result, (text, _) in self._pending.items():
            self.statement(f"{self.name(result)} = {text}" if result in self._uses else text)
        self._pending.clear()

    def _branch(self, instruction: Instruction, target: str | None) -> None:
        (condition,), _ = self._operands(instruction.operands)
        self._flush()
        then, otherwise = instruction.blocks
        self.branch(condition, then, otherwise, target)

    def _is_self_call(self, instruction: Instruction) -> bool:
        return instruction.operator == "call" and instruction.operands[0] is self.function

    def _jump(self, arguments: Sequence[Atom]) -> None:
        texts, _ = self._operands(arguments)
        self._flush()
        changed = {name: text for name, text in zip(self.parameters, texts, strict=True) if name != text}
        if changed:
            self.assign_together(changed)
        self.statement("continue")
        self.has_loop = True

    @abstractmethod
    def constant(self, atom: Atom) -> str: ...

    @abstractmethod
    def expression(self, operator: str, operands: Sequence[str]) -> str: ...

    @abstractmethod
    def statement(self, text: str) -> None: ...

    @abstractmethod
    def assign_together(self, values: dict[str, str]) -> None: ...

    @abstractmethod
    def branch(self, condition: str, then: Block, otherwise: Block, target: str | None) -> None: ...

    @abstractmethod
    def attempt(self, target: str, block: Block) -> None: ...

    @abstractmethod
    def speculate(self, target: str, eager: Block, site: str, *thunk: str) -> None: ...

    @abstractmethod
    def recursive_thunk(self, target: str, code: str, *captured: str) -> None: ...


@cache
def _uses_operands_in_order(template: str, count: int) -> bool:
    """Whether `template` evaluates each of its operands once, from left to right."""
    return re.findall(r"{(\d)}", template) == [str(index) for index in range(count)]
