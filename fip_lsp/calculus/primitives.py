"""What the operators do to values of base types, and how those values are written.

Both evaluators use this, so they can't disagree about arithmetic.
"""

import decimal
import math
import operator as python
import re
from collections.abc import Callable, Sequence
from typing import Any

from fip_lsp.calculus.types import BOOL, CHAR, DOUBLE, INT, STRING, UNIT, Base, Type

MAX_INT_BITS = 2**20
MAX_STRING_LENGTH = 2**26


class Failure(Exception):
    """An operation has no result. The message is for the user."""


class TooLarge(Failure):
    """The result exists, but passes a limit."""


def compute(operator: str, type: Type, operands: Sequence[Any]) -> Any:
    """The result of an operator at a base type, on operands that are already evaluated."""
    return operation(operator, type)(*operands)


def operation(operator: str, type: Type) -> Callable[..., Any]:
    """The function behind an operator at a base type."""
    return _AT_ONE_TYPE.get((operator, type.bare)) or _AT_ANY_TYPE[operator]


def _multiply(a: int, b: int) -> int:
    product = a * b
    if product.bit_length() > MAX_INT_BITS:
        raise TooLarge(f"an integer grew past {MAX_INT_BITS:,} bits")
    return product


def _divide(a: int, b: int) -> int:
    """Euclidean division: the remainder is never negative."""
    if b == 0:
        raise Failure("division by zero")
    return a // b if b > 0 else -(a // -b)


def _modulo(a: int, b: int) -> int:
    if b == 0:
        raise Failure("division by zero")
    return a % abs(b)


def _divide_doubles(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def _modulo_doubles(a: float, b: float) -> float:
    return math.fmod(a, b) if b and math.isfinite(a) else math.nan


def _square_root(a: float) -> float:
    return math.sqrt(a) if a >= 0 else math.nan


def _concatenate(a: str, b: str) -> str:
    if len(a) + len(b) > MAX_STRING_LENGTH:
        raise TooLarge(f"a string grew past {MAX_STRING_LENGTH:,} characters")
    return a + b


def _undefined() -> None:
    raise Failure("`undefined` was evaluated")


def show_literal(value: Any, type: Base) -> str:
    """A value of a base type, as text that reads back."""
    if type is STRING:
        return _quote(value, '"')
    if type is CHAR:
        return _quote(value, "'")
    return str(compute("toString", type, (value,)))


def _show_int(n: int) -> str:
    """`str` refuses a long integer unless its limit is lifted for the whole process."""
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
    """As JavaScript writes it, with `.0` after a whole number."""
    if not math.isfinite(x):
        return "NaN" if math.isnan(x) else "Infinity" if x > 0 else "-Infinity"
    if x == 0:
        return "0.0"
    shortest = decimal.Decimal(repr(x))
    if not -7 < shortest.adjusted() < 21:
        return f"{shortest:e}"
    text = f"{shortest:f}"
    return text if "." in text else text + ".0"


def _quote(text: str, quote: str) -> str:
    def escape(match: re.Match[str]) -> str:
        char = match[0]
        if char in _LETTER_ESCAPES:
            return _LETTER_ESCAPES[char]
        before_digit = text[match.end() : match.end() + 1].isdigit()
        return f"\\{ord(char)}" + "\\&" * before_digit

    return quote + _NEEDS_ESCAPE.sub(escape, text).replace(quote, "\\" + quote) + quote


_SHORT_BITS = 2_000  # Fewer digits than the lowest limit that Python can be given.
_NEEDS_ESCAPE = re.compile(r"[\\\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_LETTER_ESCAPES = {char: "\\" + letter for char, letter in zip("\a\b\f\n\r\t\v\\", "abfnrtv\\", strict=True)}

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
    "√": _square_root,
    "toString": str,
    "undefined": _undefined,
}
