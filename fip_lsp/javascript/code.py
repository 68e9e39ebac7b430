"""Prints one function of the intermediate form as JavaScript."""

import re
from collections.abc import Callable, Sequence
from typing import ClassVar

from fip_lsp.compiler.ir import Atom, Block, Function
from fip_lsp.compiler.printer import Printer

_MATH = {"square_root": "sqrt", "primSin": "sin", "primCos": "cos", "primExp": "exp", "primLog": "log"}


def _thunk(code: str, *captured: str) -> str:
    value = _array(captured) if len(captured) > 1 else captured[0] if captured else "null"
    return f"new Thunk({code}, {value})"


def _array(items: Sequence[str]) -> str:
    return f"[{', '.join(items)}]"


class JavaScriptPrinter(Printer):
    indentation = "  "
    templates: ClassVar[dict[str, str]] = {
        "move": "{0}",
        "select": "{0}[{1}]",
        "lookup": "{0}[{1}]",
        "apply": "{0}({1})",
        "force": "({0} instanceof Thunk ? run({0}) : {0})",
        "peek": "({0} instanceof Thunk ? peek({0}) : {0})",
        "small": '(typeof {0} === "number" || giveUp())',
        "origin": "({0}.adapter?.code.origin)",
        "parts": "{0}.adapter.parts",
        "add_doubles": "({0} + {1})",
        "subtract_doubles": "({0} - {1})",
        "multiply_doubles": "({0} * {1})",
        "divide_doubles": "({0} / {1})",
        "modulo_doubles": "({0} % {1})",
        "negate_double": "(-{0})",
        **{operator: f"Math.{name}({{0}})" for operator, name in _MATH.items()},
        "primAtan2": "Math.atan2({0}, {1})",
        **dict.fromkeys(("equal", "identical"), "({0} === {1})"),
        "unequal": "({0} !== {1})",
        "less": "({0} < {1})",
        "less_or_equal": "({0} <= {1})",
        "greater": "({0} > {1})",
        "greater_or_equal": "({0} >= {1})",
        "not": "(!{0})",
        "length": "{0}.length",
        "show_int": "String({0})",
        "primToDouble": "Number({0})",
        "primOrd": "{0}",
        "primChr": "moduloPositive({0}, 0x110000)",
        "undefined": "evaluateUndefined({0})",
    }

    def __init__(self, function: Function, constant: Callable[[Atom], str]) -> None:
        """`constant` gives the text of each atom that is no variable."""
        super().__init__(function)
        self._constant = constant

    def text(self, name: str, adapter_code: str | None) -> str:
        """Return the function's declaration. That of a closure takes what it captures, and returns it."""
        self.indent = self.indentation
        self.print_body()
        parameters, lines = self.parameters, self.lines
        if self.has_loop:
            lines = ["  for (;;) {", *["  " + line for line in lines], "  }"]
        if variables := list(self.names.values())[len(parameters) :]:
            lines = [f"  let {', '.join(variables)};", *lines]
        convention = self.function.convention
        if convention == "thunk" and len(parameters) > 1:
            unpacked = ", ".join([f"{each} = captured[{index}]" for index, each in enumerate(parameters)])
            parameters, lines = ["captured"], [f"  const {unpacked};", *lines]
        elif convention == "closure" and len(parameters) > 1:
            *parameters, argument = parameters
            lines = [f"  const closure = ({argument}) => {{", *["  " + line for line in lines], "  };"]
            if adapter_code:
                lines.append(f"  closure.adapter = {{ code: {adapter_code}, parts: {_array(parameters)} }};")
            lines.append("  return closure;")
        return "\n".join([f"const {name} = ({', '.join(parameters)}) => {{", *lines, "};"])

    def constant(self, atom: Atom) -> str:
        return self._constant(atom)

    def expression(self, operator: str, operands: Sequence[str]) -> str:
        match operator:
            case "closure" if len(operands) == 1:
                return operands[0]
            case "call" | "closure":
                return f"{operands[0]}({', '.join(operands[1:])})"
            case "tuple" | "array":
                return _array(operands)
            case "concatenate":
                return f"{operands[0]}.concat({', '.join(operands[1:])})"
            case "thunk":
                return _thunk(*operands)
            case "any":
                return f"({' || '.join(operands)})"
        camel_case = re.sub("_(.)", lambda match: match[1].upper(), operator)
        return f"{camel_case}({', '.join(operands)})"

    def statement(self, text: str) -> None:
        self.line(text + ";")

    def assign_together(self, values: dict[str, str]) -> None:
        self.statement("const " + ", ".join([f"next_{name} = {text}" for name, text in values.items()]))
        for name in values:
            self.statement(f"{name} = next_{name}")

    def branch(self, condition: str, then: Block, otherwise: Block, target: str | None) -> None:
        self.line(f"if ({condition}) {{")
        self.indented(then, target)
        if target is None:
            self.line("}")
            self.block(otherwise, None)
        else:
            self.line("} else {")
            self.indented(otherwise, target)
            self.line("}")

    def attempt(self, target: str, block: Block) -> None:
        self.line("try {")
        self.indented(block, target)
        self.line(f"}} catch (error) {{ {target} = failingThunk(error); }}")

    def speculate(self, target: str, eager: Block, site: str, *thunk: str) -> None:
        delay = f"{target} = {_thunk(*thunk)};"
        self.line(f"if ({site}.pause > 0) {{ {site}.pause--; {delay} }} else try {{")
        self.indented(eager, target)
        self.line(f"}} catch {{ {site}.noteFailure(); {delay} }}")

    def recursive_thunk(self, target: str, code: str, *captured: str) -> None:
        self.statement(f"{target} = {_thunk(code)}")
        self.statement(f"{target}.value = {_array([target, *captured]) if captured else target}")
