"""Prints the intermediate form as Python, and compiles each function when it is first called.

What a user wrote never enters that text: it is passed as a constant.
"""

import math
import sys
import time
from collections.abc import Sequence
from functools import lru_cache
from types import CodeType, FunctionType
from typing import ClassVar

from fip_lsp.compiler.ir import (
    Atom,
    Block,
    Constant,
    Function,
    Global,
    Shared,
    Table,
    TypeArgument,
    remembered,
)
from fip_lsp.compiler.operators import Character
from fip_lsp.compiler.printer import Printer
from fip_lsp.compiler.speculation import FUEL
from fip_lsp.runtime.operators import OPERATORS
from fip_lsp.runtime.speculation import Backoff
from fip_lsp.runtime.thunks import Value

_LONG = 2**53
"""An integer is long from this size on, where JavaScript needs a bigint. Speculation gives up on it."""

# Pyodide looks for signals in loops and after calls of built-in functions, but not in calls of Python ones.
_MUST_POLL = sys.platform == "emscripten"


class CompileTime:
    """The seconds that this process has spent on compiling definitions, apart from generic code."""

    seconds = 0.0


@remembered
def loaded(shared: Shared) -> Value:
    """Return the Python object for a function, a definition's thunk, a table or a site."""
    match shared:
        case Function():
            return _stub(shared)
        case Global():
            return [loaded(shared.function), None]
        case Table():
            return _Entries(shared)
    return Backoff()


class _Entries(dict[object, Value]):
    def __init__(self, table: Table) -> None:
        self._entry = table.entry

    def __missing__(self, key: object) -> Value:
        function = self._entry(key)
        return self.setdefault(key, function and loaded(function))


def _stub(function: Function) -> FunctionType:
    """Return a Python function whose first call replaces its code with that of `function`."""

    def compiled() -> FunctionType:
        began = time.monotonic()
        printer = _PythonPrinter(function)
        code = _compile(printer.text()).replace()  # A copy, since code adapts to the globals that it runs in.
        namespace.update(printer.constants)
        stub.__code__ = code
        if function.source and not function.source.type_arguments:
            CompileTime.seconds += time.monotonic() - began
        return stub

    namespace = {"__builtins__": OPERATORS, "loaded": loaded, "compiled": compiled}
    stub = FunctionType(_stub_code(_arity(function)), namespace)
    vars(stub)["origin"] = function.origin
    return stub


def _arity(function: Function) -> int:
    """How many Python parameters `function` has. What a thunk or a closure captures comes as one."""
    count = len(function.parameters)
    return {"thunk": 1, "closure": min(count, 2)}.get(function.convention, count)


@lru_cache(64)
def _stub_code(arity: int) -> CodeType:
    parameters = ", ".join([f"v{index}" for index in range(arity)])
    return _compile(f"def f({parameters}): return compiled()({parameters})")


@lru_cache(1024)  # Casts and small thunks often differ only in their constants.
def _compile(definition: str) -> CodeType:
    constants = compile(definition, "<fip>", "exec").co_consts
    return next(constant for constant in constants if isinstance(constant, CodeType))


def _tuple(items: Sequence[str]) -> str:
    return "(" + "".join([item + ", " for item in items]) + ")"


def _thunk(code: str, *captured: str) -> str:
    return f"[{code}, {captured[0] if len(captured) == 1 else _tuple(captured)}]"


class _PythonPrinter(Printer):
    templates: ClassVar[dict[str, str]] = {
        "move": "{0}",
        "select": "{0}[{1}]",
        "lookup": "{0}[{1}]",
        "apply": "{0}({1})",
        "force": "({0} if type({0}) is not list else force({0}) if {0}[0] else {0}[1])",
        "peek": "({0} if type({0}) is not list else give_up() if {0}[0] else {0}[1])",
        "small": f"(-{_LONG} < {{0}} < {_LONG} or give_up())",
        "origin": "{0}.origin",
        "parts": "{0}.__self__",
        "thunk_origin": "(type({0}) is list and {0}[0] and {0}[0].origin)",
        "root": "({0}.__self__[0] if {0}.origin else {0})",
        "identical": "({0} is {1})",
        **dict.fromkeys(("add_ints", "add_doubles"), "({0} + {1})"),
        **dict.fromkeys(("subtract_ints", "subtract_doubles"), "({0} - {1})"),
        **dict.fromkeys(("scale_int", "multiply_doubles"), "({0} * {1})"),
        **dict.fromkeys(("negate_int", "negate_double"), "(-{0})"),
        # Only a long product is checked against the limit, which multiplying it by 1 does.
        "multiply_ints": f"(t if -{_LONG} < (t := {{0}} * {{1}}) < {_LONG} else checked_product(t, 1))",
        "divide_by_positive": "({0} // {1})",
        "modulo_positive": "({0} % {1})",
        "divide_ints": "({0} // {1} if {1} > 0 else divide_ints({0}, {1}, {2}))",
        "modulo_ints": "({0} % {1} if {1} > 0 else modulo_ints({0}, {1}, {2}))",
        "divide_doubles": "({0} / {1} if {1} else divide_doubles({0}, {1}))",
        "square_root": "(sqrt({0}) if {0} >= 0.0 else nan)",
        "equal": "({0} == {1})",
        "unequal": "({0} != {1})",
        "less": "({0} < {1})",
        "less_or_equal": "({0} <= {1})",
        "greater": "({0} > {1})",
        "greater_or_equal": "({0} >= {1})",
        "equal_strings": "(flatten({0}) == flatten({1}))",
        "equal_data": "equal_data({0}, {1}, {2}, loaded)",
        "show_data": "show_data({0}, {1}, loaded)",
        "not": "(not {0})",
        "length": "len({0})",
        "element": "({0}[{1}] if type({0}) is tuple and 0 <= {1} < len({0}) else element({0}, {1}, {2}))",
    }

    def __init__(self, function: Function) -> None:
        super().__init__(function)
        self.constants: dict[str, Value] = {}
        self._constant_names: dict[int, str] = {}

    def text(self) -> str:
        self.indent = "  "
        self.print_body()
        # The body is indented for a loop before it is known whether it has one.
        parameters, first = self.parameters, ["while True:" if self.has_loop else "if True:"]
        convention = self.function.convention
        captured = {"thunk": parameters, "closure": parameters[:-1]}.get(convention, ())
        if captured and (convention == "closure" or len(captured) > 1):
            first.insert(0, f"{_tuple(captured)} = captured")
            parameters = ["captured", *parameters[len(captured) :]]
        elif convention == "thunk" and not captured:
            parameters = ["_"]
        if _MUST_POLL and convention != "thunk":  # Thunks alone can't run for long: each runs once.
            first.insert(0, "abs(0)")
        return "\n".join([f"def f({', '.join(parameters)}):", *[" " + line for line in first], *self.lines])

    def constant(self, atom: Atom) -> str:
        value = loaded(atom) if isinstance(atom, Shared) else _python_value(atom)
        if value is None or type(value) is bool:
            return repr(value)
        if (type(value) is int and abs(value) < _LONG) or (type(value) is float and math.isfinite(value)):
            return f"({value!r})"
        name = self._constant_names.setdefault(id(value), f"k{len(self.constants)}")
        self.constants[name] = value
        return name

    def expression(self, operator: str, operands: Sequence[str]) -> str:
        match operator:
            case "call":
                return f"{operands[0]}({', '.join(operands[1:])})"
            case "tuple" | "array":
                return _tuple(operands)
            case "concatenate":
                return _tuple(["*" + operand for operand in operands])
            case "closure":
                return f"MethodType({operands[0]}, {_tuple(operands[1:])})" if operands[1:] else operands[0]
            case "thunk":
                return _thunk(*operands)
            case "any":
                return f"({' or '.join(operands)})"
            case "refuel":
                return f"fuel.left = {FUEL}"
            case "use_fuel":
                return "fuel.left = (fuel.left or give_up()) - 1"
        return f"{operator}({', '.join(operands)})"

    def statement(self, text: str) -> None:
        self.line(text)

    def assign_together(self, values: dict[str, str]) -> None:
        self.line(f"{', '.join(values)} = {', '.join(values.values())}")

    def branch(self, condition: str, then: Block, otherwise: Block, target: str | None) -> None:
        self.line(f"if {condition}:")
        self.indented(then, target)
        if target is None:
            self.block(otherwise, None)
        else:
            self.line("else:")
            self.indented(otherwise, target)

    def attempt(self, target: str, block: Block) -> None:
        self.line("try:")
        self.indented(block, target)
        self.line(f"except RunError as error: {target} = failing_thunk(error)")

    def speculate(self, target: str, eager: Block, site: str, *thunk: str) -> None:
        delay = f"{target} = {_thunk(*thunk)}"
        self.line(f"if {site}.pause: {site}.pause -= 1; {delay}")
        self.line("else:")
        self.line(" try:")
        self.indented(eager, target, levels=2)
        self.line(f" except Exception: {site}.note_failure(); {delay}")

    def recursive_thunk(self, target: str, code: str, *captured: str) -> None:
        self.line(f"{target} = [{code}, None]")
        self.line(f"{target}[1] = {_tuple([target, *captured]) if captured else target}")


def _python_value(constant: Atom) -> Value:
    assert type(constant) is Constant
    match value := constant.value:
        case Character():
            return value.text
        case TypeArgument():
            return value.type
    return value
