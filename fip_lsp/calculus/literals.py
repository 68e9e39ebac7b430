"""Values of base types as text that reads back."""

import re
from typing import Any

from fip_lsp.calculus.primitives import operation
from fip_lsp.calculus.types import CHAR, STRING, Base

_NEEDS_ESCAPE = re.compile(r"[\\\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_LETTER_ESCAPES = {char: "\\" + letter for char, letter in zip("\a\b\f\n\r\t\v\\", "abfnrtv\\", strict=True)}


def show_literal(value: Any, type: Base) -> str:
    """The literal for `value`. Strings and characters are quoted, and the rest are as `toString` has them."""
    if type is STRING:
        return _quote(value, '"')
    if type is CHAR:
        return _quote(value, "'")
    return str(operation("toString", type)(value))


def _quote(text: str, quote: str) -> str:
    def escape(match: re.Match[str]) -> str:
        char = match[0]
        if char in _LETTER_ESCAPES:
            return _LETTER_ESCAPES[char]
        before_digit = "0" <= text[match.end() : match.end() + 1] <= "9"
        return f"\\{ord(char)}" + "\\&" * before_digit

    return quote + _NEEDS_ESCAPE.sub(escape, text).replace(quote, "\\" + quote) + quote
