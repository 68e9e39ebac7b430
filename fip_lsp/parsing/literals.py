"""The values of number, string and character literals."""

import re
import sys
from collections.abc import Iterator

_CONTROLS = (
    "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI "
    "DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP"
)
_NAMED = {
    **{name: chr(code) for code, name in enumerate(_CONTROLS.split())},
    **dict(zip("abfnrtv\\\"'", "\a\b\f\n\r\t\v\\\"'", strict=True)),
    "DEL": "\x7f",
    "&": "",
}
# `SOH` comes before `SO`, so the longer name wins.
_ESCAPE = re.compile(
    r"\\(?:(?P<number>[0-9]+|x[0-9a-fA-F]+|o[0-7]+)|\^(?P<control>[@-_])|(?P<gap>\s+\\)"
    rf"|(?P<name>{'|'.join(map(re.escape, _NAMED))})|.?)"
)
_SURROGATE = re.compile("[\ud800-\udfff]")
_SAFE_DIGITS = 600  # `int` refuses long decimals, from 640 digits at its strictest.


def integer_value(text: str) -> int:
    if not text.isdigit():
        return int(text, 0)
    if len(text) <= _SAFE_DIGITS:
        return int(text)
    half = len(text) // 2
    scale: int = 10**half
    return integer_value(text[:-half]) * scale + integer_value(text[-half:])


def quoted_value(text: str) -> str:
    """The value of a string or character token. A bad escape stands for itself."""
    body = text[1:-1]
    if "\\" not in body:
        return body
    value = _ESCAPE.sub(lambda escape: escape[0] if (meant := _meaning(escape)) is None else meant, body)
    if _SURROGATE.search(value):  # Two escapes may spell one character, as they do in UTF-16.
        return value.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
    return value


def bad_escapes(text: str) -> Iterator[re.Match[str]]:
    return (escape for escape in _ESCAPE.finditer(text, 1, len(text) - 1) if _meaning(escape) is None)


def _meaning(escape: re.Match[str]) -> str | None:
    if number := escape["number"]:
        code = integer_value("0" + number)
        return chr(code) if code <= sys.maxunicode else None
    if control := escape["control"]:
        return chr(ord(control) - ord("@"))
    return "" if escape["gap"] else _NAMED.get(escape["name"])
