"""Syntax errors that show in a token or two. Those that need the parser's state are in `messages`."""

import unicodedata

from fip_lsp.parsing import literals
from fip_lsp.parsing.tree import Token
from fip_lsp.text.diagnostics import Fix, Message, Report
from fip_lsp.text.limits import MAX_BRACKET_DEPTH
from fip_lsp.text.spans import Edit, Site, Span


def syntax_error(
    message: str,
    span: Span,
    label: str = "",
    help: str = "",
    fix: Fix | None = None,
    related: tuple[tuple[Span | Site, str], ...] = (),
) -> Message:
    return Report("syntax-error", message, span, label, related, help=help, fixes=(fix,) if fix else ())


def replace(span: Span, text: str) -> Fix:
    title = f"Insert `{text.strip()}`" if span.start == span.end else f"Replace with `{text}`"
    return Fix(title, (Edit(span, text),))


def remove(span: Span, what: str) -> Fix:
    return Fix(f"Remove {what}", (Edit(span, ""),))


def character_name(character: str) -> str:
    """Such as "`−` (U+2212 MINUS SIGN)". What would not print, or not alone, is left out."""
    code = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    return code if unicodedata.category(character)[0] in "CMZ" else f"`{character}` ({code})"


def lookalike(character: str, span: Span, meant: str) -> Message:
    return syntax_error(
        f"found {character_name(character)} where the language has `{meant}`",
        span,
        f"write `{meant}`",
        "text copied from a PDF or a word processor often has such characters",
        replace(span, meant),
    )


def _curly_quotes(character: str, places: list[Span], meant: str) -> Message:
    return syntax_error(
        f"found {character_name(character)} where the language has the straight quote `{meant}`",
        places[0],
        f"write `{meant}`",
        "text copied from a PDF or a word processor often has curly quotes",
        Fix("Use straight quotes", tuple(Edit(place, meant) for place in places)),
    )


def stray_character(character: str, span: Span) -> Message:
    return syntax_error(
        f"{character_name(character)} has no meaning outside a string, document or comment",
        span,
        "unexpected character",
        fix=remove(span, "what has no meaning"),
    )


def empty_item(semicolon: Span) -> Message:
    return syntax_error("unexpected `;`", semicolon, "nothing ends here", fix=remove(semicolon, "`;`"))


def underscore_name(span: Span) -> Message:
    return syntax_error(
        "a name must start with a letter", span, help="a parameter that is not used is written `_` alone"
    )


def unclosed_comment(span: Span) -> Message:
    return syntax_error(
        "this comment is never closed",
        span,
        "no `-}` matches it",
        "comments nest: each `{-` needs its own `-}`",
    )


def in_literal(token: Token, typed: str, closed: bool) -> Message | None:
    """What is wrong with a string or character. The token has straight quotes, whatever was `typed`."""
    quote, last = token.text[0], Span(token.end - 1, token.end)
    places = [Span(token.start, token.start + 1)] * (typed[0] != quote) + [last] * (
        closed and typed[-1] != quote
    )
    if places:
        return _curly_quotes(typed[places[0].start - token.start], places, quote)
    if not closed and token.kind == "STRING":
        help = "a string stays on one line: write `\\n` for a line break"
        return syntax_error("this string is never closed", token.span, 'no closing `"` on this line', help)
    for escape in literals.bad_escapes(token.text):
        return _bad_escape(escape[0], Span(*escape.span()).shift(token.start), bool(escape["number"]))
    if token.kind == "STRING" or (closed and len(literals.quoted_value(token.text)) == 1):
        return None
    return syntax_error(
        "single quotes must hold exactly one character" if closed else "this `'` is never closed",
        token.span,
        help="a character is written `'a'`, and a string `\"abc\"`",
        fix=replace(token.span, f'"{typed[1:-1]}"') if closed and not {'"', "`"} & set(typed) else None,
    )


def _bad_escape(escape: str, span: Span, is_number: bool) -> Message:
    if is_number:
        return syntax_error("this escape is past the last Unicode character, `\\x10FFFF`", span)
    return syntax_error(
        f"`{escape}` is not an escape" if escape.isprintable() and "`" not in escape else "unknown escape",
        span,
        help='escapes include `\\n`, `\\t`, `\\"`, `\\\\` for a backslash, and codes such as `\\x3bb`',
        fix=Fix("Escape the backslash", (Edit(Span(span.start, span.start), "\\"),)),
    )


def chained(first: Token, second: Token) -> Message:
    if first.kind == ":=":
        message, help = "assignments cannot be chained", "do one after the other: `a := x >> b := x`"
    else:
        message, help = "comparisons cannot be chained", "join two with `&&`, as in `a < b && b < c`"
    return syntax_error(message, second.span, help=help, related=((first.span, "the first one is here"),))


def too_deep(span: Span) -> Message:
    message = f"brackets are nested more than {MAX_BRACKET_DEPTH:,} deep"
    return Report(
        "too-complex", message, span, help="move some of the inner parts to definitions of their own"
    )
