"""Prints a function's final code as statements. A subclass gives the syntax of its language.

A result that only the next instruction uses is written in its place, and a call of the function to itself
in tail position becomes a jump.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache
from typing import ClassVar

from fip_lsp.compiler.ir import Atom, Block, Function, Instruction, Variable
from fip_lsp.compiler.optimizer import final_code

_MAX_RUN = 30
"""How many instructions one statement may have. Parsers take only so many nested brackets."""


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
        self._uses: dict[Atom, int] = {}
        self._pending: dict[Variable, str] = {}  # Not yet written, as their one use may come next.
        self._run = 0  # How many instructions those have.
        self.parameters = [self.name(parameter) for parameter in function.parameters]

    def print_body(self) -> None:
        code = final_code(self.function)
        self._count_uses(code)
        self.block(code, None)

    def _count_uses(self, block: Block) -> None:
        uses = self._uses
        uses[block.result] = uses.get(block.result, 0) + 1
        for _, _, operands, blocks, _ in block.instructions:
            for operand in operands:
                uses[operand] = uses.get(operand, 0) + 1
            for inner in blocks:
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
        [text] = self._operands([block.result])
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
        elif blocks or operator == "recursive_thunk":  # Each of these has an abstract method of its name.
            self._flush()
            atoms = [self.atom(operand) for operand in operands]
            getattr(self, operator)(self.name(result), *blocks, *atoms)
        else:
            self._operation(result, operator, operands)

    def _operation(self, result: Variable, operator: str, operands: Sequence[Atom]) -> None:
        template = self.templates.get(operator)
        texts = self._operands(operands, template is None or _uses_operands_in_order(template, len(operands)))
        self._pending[result] = template.format(*texts) if template else self.expression(operator, texts)
        self._run += 1
        if self._uses.get(result) != 1 or self._run > _MAX_RUN:
            self._flush()

    def _operands(self, operands: Sequence[Atom], may_nest: bool = True) -> list[str]:
        """Return the texts of `operands`, with pending expressions in place if that keeps their order."""
        pending, texts = self._pending, []
        for operand in reversed(operands):
            if type(operand) is not Variable:
                texts.append(self.constant(operand))
            elif may_nest and operand in pending and next(reversed(pending)) is operand:
                texts.append(pending.popitem()[1])
            else:
                if operand in pending:
                    self._flush()
                texts.append(self.name(operand))
        texts.reverse()
        return texts

    def _flush(self) -> None:
        for result, text in self._pending.items():
            self.statement(f"{self.name(result)} = {text}" if result in self._uses else text)
        self._pending.clear()
        self._run = 0

    def _branch(self, instruction: Instruction, target: str | None) -> None:
        [condition] = self._operands(instruction.operands)
        self._flush()
        then, otherwise = instruction.blocks
        self.branch(condition, then, otherwise, target)

    def _is_self_call(self, instruction: Instruction) -> bool:
        return instruction.operator == "call" and instruction.operands[0] is self.function

    def _jump(self, arguments: Sequence[Atom]) -> None:
        texts = self._operands(arguments)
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
