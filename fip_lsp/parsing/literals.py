"""The values of number, string and character literals, and the errors in them."""

import re
import sys

from fip_lsp.parsing import problems
from fip_lsp.parsing.tokens import Token
from fip_lsp.text.spans import Span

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
    """The value of an integer token, however many digits it has."""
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
    value = _ESCAPE.sub(lambda escape: escape[0] if (meant := _escape_value(escape)) is None else meant, body)
    if _SURROGATE.search(value):  # Two escapes may spell one character, as they do in UTF-16.
        return value.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")
    return value


def literal_problem(token: Token, written: str, closed: bool) -> problems.SyntaxProblem | None:
    """The first error in a string or character. The token has straight quotes, whatever was `written`."""
    quote, text = token.text[0], token.text
    curly = [Span(token.start, token.start + 1)] if written[0] != quote else []
    if closed and written[-1] != quote:
        curly.append(Span(token.end - 1, token.end))
    if curly:
        return problems.CurlyQuotes(curly[0], curly, quote)
    if not closed and token.kind == "STRING":
        return problems.UnclosedString(token.span)
    for escape in _ESCAPE.finditer(text, 1, len(text) - 1):
        if _escape_value(escape) is None:
            span = Span(*escape.span()).shift(token.start)
            return problems.EscapeOutOfRange(span) if escape["number"] else problems.UnknownEscape(span)
    if "\\" in text and (half := _SURROGATE.search(quoted_value(text))) and half[0] not in text:
        return problems.LoneSurrogate(token.span, ord(half[0]))
    if token.kind == "STRING" or (closed and len(quoted_value(text)) == 1):
        return None
    return problems.BadCharacterLiteral(token.span, closed)


def _escape_value(escape: re.Match[str]) -> str | None:
    if number := escape["number"]:
        code = integer_value("0" + number)
        return chr(code) if code <= sys.maxunicode else None
    if control := escape["control"]:
        return chr(ord(control) - ord("@"))
    return "" if escape["gap"] else _NAMED.get(escape["name"])
