"""Writes data as JavaScript literals. A user's text is escaped down to ASCII, so it stays data anywhere."""

import json
import math

_SAFE = 2**53  # An `Int` of a smaller size is a number, and any other a bigint.


def json_literal(data: object) -> str:
    return json.dumps(data).replace("<", "\\u003c")  # So that the module may stand in an HTML script.


def int_literal(n: int) -> str:
    text = str(abs(n)) if abs(n) < _SAFE else f"{abs(n):#x}n"
    return f"(-{text})" if n < 0 else text


def double_literal(x: float) -> str:
    return "NaN" if math.isnan(x) else f"({x!r})".replace("inf", "Infinity")


def is_narrow(text: str) -> bool:
    """Whether each code point of `text` takes one code unit, so that a JavaScript string can stand for it."""
    return not text or max(text) <= "\uffff"


def string_expression(text: str) -> str:
    if is_narrow(text):
        return json_literal(text)
    return f"fromPoints(new Uint32Array({json_literal(list(map(ord, text)))}))"
