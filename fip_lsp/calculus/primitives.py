"""Computes the built-in operators on values of base types.

The reducer and the Python engine both use this, so they can't disagree about arithmetic.
"""

import decimal
import math
import operator as python
import sys
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

from fip_lsp.calculus.failures import DivisionByZero, ErrorCalled, Failure, OutOfBounds, Undefined
from fip_lsp.calculus.types import BOOL, DOUBLE, INT, UNIT, Type
from fip_lsp.text.limits import LimitExceeded

MAX_INT_BITS = 2**20
MAX_STRING_LENGTH = 2**26


def compute(operator: str, type: Type, operands: Sequence[Any]) -> Any:
    """The result of an operator at a base type, on operands that are already evaluated."""
    return operation(operator, type)(*operands)


def operation(operator: str, type: Type) -> Callable[..., Any]:
    """The function behind an operator at a base type."""
    return _AT_ONE_TYPE.get((operator, type.bare)) or _AT_ANY_TYPE[operator]


def _multiply(a: int, b: int) -> int:
    product = a * b
    if product.bit_length() > MAX_INT_BITS:
        raise LimitExceeded("integer size", MAX_INT_BITS)
    return product


def _divide(a: int, b: int) -> int:
    """Euclidean division: the remainder is never negative."""
    if b == 0:
        raise Failure(DivisionByZero())
    return a // b if b > 0 else -(a // -b)


def _modulo(a: int, b: int) -> int:
    if b == 0:
        raise Failure(DivisionByZero())
    return a % abs(b)


def _divide_doubles(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def _modulo_doubles(a: float, b: float) -> float:
    return math.fmod(a, b) if b and math.isfinite(a) else math.nan


def _concatenate(a: str, b: str) -> str:
    if len(a) + len(b) > MAX_STRING_LENGTH:
        raise LimitExceeded("string length", MAX_STRING_LENGTH)
    return a + b


def _character(text: str, index: int) -> str:
    if 0 <= index < len(text):
        return text[index]
    raise Failure(OutOfBounds(index, len(text), in_string=True))


def _undefined() -> None:
    raise Failure(Undefined())


def _error(message: str) -> None:
    raise Failure(ErrorCalled(message))


def _or_nan(function: Callable[[Any], float]) -> Callable[[Any], float]:
    """`function`, with IEEE 754's results where Python raises an exception."""

    def total(x: Any) -> float:
        try:
            return function(x)
        except ValueError:
            return math.nan
        except OverflowError:
            return math.inf

    return total


def _to_double(n: int) -> float:
    try:
        return float(n)
    except OverflowError:
        return math.inf if n > 0 else -math.inf


def _power(x: float, y: float) -> float:
    try:
        return math.pow(x, y)
    except (ValueError, OverflowError):
        if x < 0 and not y.is_integer():
            return math.nan
        return math.copysign(math.inf, x) if y % 2 == 1 else math.inf


def _show_int(n: int) -> str:
    """Write `n` in decimal. `str` refuses a long one, unless its limit is lifted for the whole process."""
    if n.bit_length() <= _SHORT_BITS:
        return str(n)
    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)

    def convert(part: int) -> decimal.Decimal:
        if part.bit_length() <= _SHORT_BITS:
            return decimal.Decimal(part)
        half = part.bit_length() // 2
        return exact.fma(convert(part >> half), exact.power(2, half), convert(part & ((1 << half) - 1)))

    return f"{convert(n):f}"


def _show_double(x: float) -> str:
    """Write `x` as JavaScript does, with `.0` after a whole number."""
    if not math.isfinite(x):
        return "NaN" if math.isnan(x) else "Infinity" if x > 0 else "-Infinity"
    if x == 0:
        return "0.0"
    shortest = decimal.Decimal(repr(x))
    if not -7 < shortest.adjusted() < 21:
        return f"{shortest:e}"
    text = f"{shortest:f}"
    return text if "." in text else text + ".0"


_SHORT_BITS = 2_000  # Fewer digits than the lowest limit that Python can be given.

_AT_ONE_TYPE: dict[tuple[str, Type], Callable[..., Any]] = {
    ("*", INT): _multiply,
    ("/", INT): _divide,
    ("%", INT): _modulo,
    ("/", DOUBLE): _divide_doubles,
    ("%", DOUBLE): _modulo_doubles,
    ("toString", INT): _show_int,
    ("toString", DOUBLE): _show_double,
    ("toString", BOOL): lambda value: "true" if value else "false",
    ("toString", UNIT): lambda _: "()",
}
_AT_ANY_TYPE: dict[str, Callable[..., Any]] = {
    "+": python.add,
    "-": python.sub,
    "*": python.mul,
    "++": _concatenate,
    "&&": python.and_,
    "||": python.or_,
    "==": python.eq,
    "!=": python.ne,
    "<": python.lt,
    "<=": python.le,
    ">": python.gt,
    ">=": python.ge,
    "negate": python.neg,
    "not": python.not_,
    "√": _or_nan(math.sqrt),
    "toString": str,
    "undefined": _undefined,
    "length": len,
    "character": _character,
    "primSubstring": lambda first, end, text: text[max(first, 0) : max(end, 0)],
    "primOrd": ord,
    "primChr": lambda code: chr(code % (sys.maxunicode + 1)),
    "primCategory": unicodedata.category,
    "primUpper": str.upper,
    "primLower": str.lower,
    "primReadDouble": _or_nan(float),
    "primToDouble": _to_double,
    "primFloor": lambda x: math.floor(x) if math.isfinite(x) else 0,
    "primPow": _power,
    "primAtan2": math.atan2,
    "primSin": _or_nan(math.sin),
    "primCos": _or_nan(math.cos),
    "primExp": _or_nan(math.exp),
    "primLog": _or_nan(lambda x: math.log(x) if x else -math.inf),
    "primError": _error,
    "primTrace": lambda _: None,  # Only `runtime` has somewhere to write to.
}
