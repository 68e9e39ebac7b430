"""Lowers literals and built-in operations to operators that each engine implements at one type.

An operator that can fail takes the place to blame as its last operand.
"""

from collections.abc import Callable
from typing import NamedTuple

from fip_lsp.calculus.signatures import REFERENCE_OPERATORS, signature
from fip_lsp.calculus.substitution import substitute
from fip_lsp.calculus.terms import Lit, Place, Prim, Term
from fip_lsp.calculus.types import BOOL, CHAR, DOUBLE, INT, STRING, Base, Type
from fip_lsp.compiler.builder import Builder
from fip_lsp.compiler.descriptors import descriptor
from fip_lsp.compiler.ir import NOTHING, Atom, Constant
from fip_lsp.compiler.layout import Typed, slot_count
from fip_lsp.compiler.scopes import Trace, Unit

Check = Callable[[Builder, Term, Type], Atom]

_COMPARISONS = {
    "==": "equal",
    "!=": "unequal",
    "<": "less",
    "<=": "less_or_equal",
    ">": "greater",
    ">=": "greater_or_equal",
}
_AT_ONE_TYPE: dict[tuple[str, Type], str] = {
    ("+", INT): "add_ints",
    ("-", INT): "subtract_ints",
    ("*", INT): "multiply_ints",
    ("/", INT): "divide_ints",
    ("%", INT): "modulo_ints",
    ("negate", INT): "negate_int",
    ("+", DOUBLE): "add_doubles",
    ("-", DOUBLE): "subtract_doubles",
    ("*", DOUBLE): "multiply_doubles",
    ("/", DOUBLE): "divide_doubles",
    ("%", DOUBLE): "modulo_doubles",
    ("negate", DOUBLE): "negate_double",
    ("++", STRING): "append_strings",
    ("==", STRING): "equal_strings",
    ("toString", INT): "show_int",
    ("toString", DOUBLE): "show_double",
}
_AT_ANY_TYPE = {**_COMPARISONS, "++": "append_arrays", "√": "square_root", "#": "length"}
"""An operator that is in neither table keeps its name."""

_CAN_FAIL = ("divide_ints", "modulo_ints", "undefined", "character", "primError")
_MAX_SMALL_LITERAL = 2**63
"""To multiply or divide by a literal below this is about as quick as to add, so it counts as cheap."""


class Character(NamedTuple):
    """A constant of type `Char`, which an engine needn't keep as a string."""

    text: str


class TraceSink(NamedTuple):
    """Where the Python engine writes the messages of `trace`."""

    write: Trace


def literal(term: Lit) -> Atom:
    return Constant(Character(str(term.value)) if term.type is CHAR else term.value)


def primitive(out: Builder, term: Prim, unit: Unit, check: Check) -> Typed:
    """Lower a built-in operation. `check` lowers its operands."""
    operator, a = term.operator, unit.close(term.type)
    wanted, result = signature(operator, a)
    if operator in REFERENCE_OPERATORS:
        place = Constant(Place(term.item, term.span))
        return Typed(out.emit("use_reference", Constant(operator), place), result)
    if operator in ("&&", "||"):
        first, decided = check(out, term.operands[0], BOOL), Constant(operator == "||")
        branches = [lambda out: check(out, term.operands[1], BOOL), lambda _: decided]
        return Typed(out.branch(first, *(branches if operator == "&&" else branches[::-1])), BOOL)
    operands = [check(out, operand, b) for operand, b in zip(term.operands, wanted, strict=True)]
    return Typed(_operation(out, term, a, operands, unit), result)


def _operation(out: Builder, term: Prim, a: Type, operands: list[Atom], unit: Unit) -> Atom:
    operator, environment = term.operator, unit.environment
    place = Constant(environment.caller or Place(term.item, term.span))
    name = _AT_ONE_TYPE.get((operator, a)) or _AT_ANY_TYPE.get(operator, operator)
    match name:
        case "unequal" if a is STRING:
            return out.emit("not", out.emit("equal_strings", *operands))
        case "equal" | "unequal" if type(a) is not Base:
            equal = out.emit("equal_data", *operands, Constant(descriptor(a)))
            return equal if name == "equal" else out.emit("not", equal)
        case "less" | "less_or_equal" | "greater" | "greater_or_equal" if a is STRING:
            return out.emit(name, out.emit("compare_strings", *operands), Constant(0))
        case "toString" if a is STRING:
            return operands[0]
        case "toString" if a is BOOL:
            return out.branch(operands[0], lambda _: Constant("true"), lambda _: Constant("false"))
        case "toString":  # It writes the aliases of folds, which `a` has lost.
            return out.emit(
                "show_data", *operands, Constant(descriptor(substitute(term.type, unit.arguments)))
            )
        case "!!" if slot_count(a):  # Past the end, the element is a thunk that fails.
            return out.force(out.emit("element", *operands, place))
        case "!!":
            return out.emit("check_index", *operands, place)
        case ">>":
            return operands[1]
        case "primLoop" if not slot_count(a):  # Its function has no slot either.
            return NOTHING
        case "primTrace":
            return out.emit(name, *operands, Constant(TraceSink(environment.trace)))
        case "multiply_ints" if any(map(_is_small, term.operands)):  # As with a sum, its size needs no check.
            return out.emit("scale_int", *operands)
        case "divide_ints" | "modulo_ints" if _is_small(term.operands[1], least=1):
            return out.emit("divide_by_positive" if operator == "/" else "modulo_positive", *operands)
    return out.emit(name, *operands, place) if name in _CAN_FAIL else out.emit(name, *operands)


def _is_small(term: Term, least: int = -_MAX_SMALL_LITERAL) -> bool:
    return type(term) is Lit and type(term.value) is int and least <= term.value < _MAX_SMALL_LITERAL
