"""Code for the built-in operations: Python's own operators where they mean the same, and calls elsewhere."""

from collections.abc import Callable, Sequence

from fip_lsp.calculus.failures import Failure, OutOfBounds, UsesReferences
from fip_lsp.calculus.primitives import operation
from fip_lsp.calculus.terms import Lit, Place, Prim, signature
from fip_lsp.calculus.types import DOUBLE, INT, STRING, Base, Type
from fip_lsp.runtime.array_primitives import loop, merge, slice_of, tabulate
from fip_lsp.runtime.environment import Environment
from fip_lsp.runtime.equality import equality
from fip_lsp.runtime.errors import RunError
from fip_lsp.runtime.printing import to_string
from fip_lsp.runtime.python_expressions import Code, Writer, force_code
from fip_lsp.runtime.representation import Value, slot_count
from fip_lsp.runtime.ropes import append_arrays, append_strings, flatten

SHORT_CIRCUITS = {"&&": "and", "||": "or"}

_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_PREFIXES = {"negate": "-", "not": "not ", "#": "len", "length": "len"}
_PARTIAL = ("/", "%", "undefined", "character", "primError")
_ON_ARRAYS = {"primTabulate": tabulate, "primSlice": slice_of, "primMerge": merge, "primLoop": loop}
_SMALL = 2**63


def literal(out: Writer, term: Lit) -> Code:
    plain = type(term.value) is bool or _is_small(term)
    return Code(str(term.value) if plain else out.constant(term.value), term.type, cheap=True)


def primitive(
    out: Writer, term: Prim, a: Type, operands: Sequence[Code], result: Type, environment: Environment
) -> Code:
    """The operation `term` at the closed type `a`."""
    operator, texts = term.operator, [operand.text for operand in operands]
    cheap = all(operand.cheap for operand in operands)
    place = environment.caller or Place(term.item, term.span)

    def call(function: object) -> str:
        return f"{out.constant(function)}({', '.join(texts)})"

    if operator in ("==", "!=") and type(a) is not Base:
        return Code(f"({'not ' * (operator == '!=')}{call(equality(a))})", result)
    if operator == "toString" and type(a) is not Base:
        return Code(call(lambda value: to_string(value, term.type)), result)
    if operator == "toString" and a is STRING:
        return operands[0]
    if operator == "++":
        return Code(call(append_strings if a is STRING else append_arrays), result)
    if operator == "!!":
        return force_code(call(_indexer(place)), result)
    if operator == ">>":
        return Code(f"({texts[0]}, {texts[1]})[1]", result, cheap)
    if operator == "primLoop" and not slot_count(a):  # Its function has no slot either.
        return Code("None", result)
    if operator in _ON_ARRAYS:
        return Code(call(_ON_ARRAYS[operator]), result)
    if operator in _PREFIXES:
        return Code(f"({_PREFIXES[operator]}({texts[0]}))", result, cheap)
    for index, wanted in enumerate(signature(operator, a)[0]):
        if wanted is STRING and operator != "character":
            texts[index], cheap = out.apply(flatten, texts[index]), False
    if infix := _infix(term, a):
        return Code(f"({texts[0]} {infix} {texts[1]})", result, cheap)
    function = environment.trace if operator == "primTrace" else operation(operator, a)
    return Code(call(_located(function, place) if operator in _PARTIAL else function), result)


def unsupported(out: Writer, term: Prim, result: Type) -> Code:
    def fail() -> None:
        raise RunError(UsesReferences(term.operator), term.item, term.span)

    return Code(f"{out.constant(fail)}()", result)


def _is_small(term: object) -> bool:
    return type(term) is Lit and type(term.value) is int and abs(term.value) < _SMALL


def _infix(term: Prim, a: Type) -> str | None:
    """Python's operator for `term`, if that neither fails nor needs its result's size checked."""
    match term.operator, term.operands:
        case "*", (left, right) if a is DOUBLE or _is_small(left) or _is_small(right):
            return "*"
        case "/" | "%", (_, Lit(int(divisor))) if a is INT and divisor > 0:
            return "//" if term.operator == "/" else "%"
        case operator, _ if operator in ("+", "-", *_COMPARISONS):
            return operator
    return SHORT_CIRCUITS.get(term.operator)


def _located(function: Callable[..., Value], place: Place) -> Callable[..., Value]:
    def run(*operands: Value) -> Value:
        try:
            return function(*operands)
        except Failure as failure:
            raise RunError(failure.cause, *place) from None

    return run


def _indexer(place: Place) -> Callable[[Value, int], Value]:
    def element(array: Value, index: int) -> Value:
        if 0 <= index < len(array):
            return array[index]
        raise RunError(OutOfBounds(index, len(array)), *place)

    return element
