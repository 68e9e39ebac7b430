"""Finds `--> value` comments, and compares values with them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fip_lsp.analysis.jobs.outcomes import Value
from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.value_comparison import same_value
from fip_lsp.messages.run_problems import StrayExpectation
from fip_lsp.parsing import tree
from fip_lsp.parsing.comments import first_line_expectation
from fip_lsp.parsing.tokens import Token
from fip_lsp.parsing.values import value_tokens
from fip_lsp.text.english import abbreviated
from fip_lsp.text.spans import Span

_MAX_COMMENT_VALUE = 2_000  # Characters, in a comment that a fix writes.
_ANY_FOLD = "<fold>"
_DEPTH_CHANGES = {**dict.fromkeys("([{", 1), **dict.fromkeys(")]}", -1)}


class Expected(NamedTuple):
    """The value that a `-->` comment gives."""

    value: str
    span: Span  # Of the whole comment, in the file.


def expectations_of(item: Item) -> list[Expected]:
    """The `-->` comments about an item: its own and, for the last expression, that on the first line."""
    if not item.is_expression:
        return []
    module, own = item.module, item.parsed.expectation
    found = [_placed(own, item.start)] if own else []
    if not any(module.items[index].is_expression for index in range(item.index + 1, len(module.items))):
        first = first_line_expectation(module.items[0].parsed)
        if first and _placed(first, 0) not in found:
            found.append(_placed(first, 0))
    return found


def stray_expectations(module: Module) -> list[StrayExpectation]:
    """Find the `-->` comments that belong to no expression, and so are never compared."""
    taken = {each.span.start for item in module.items for each in expectations_of(item)}
    return [
        StrayExpectation(Span(comment.start, comment.start + len("-->")).shift(item.start))
        for item in module.items
        for comment in item.parsed.comments
        if comment.text.startswith("-->") and item.start + comment.start not in taken
    ]


def expects_open_folds(item: Item) -> bool:
    """Whether an item has a `-->` comment other than one that writes each of its folds as `<fold>`."""
    return any(
        _ANY_FOLD not in text or not all(_is_closed(text, token) for token in _folds_in(text))
        for text, _ in expectations_of(item)
    )


def _placed(comment: tree.Expectation, start: int) -> Expected:
    return Expected(comment.value, comment.span.shift(start))


def agrees(expected: str, value: Value) -> bool:
    """Whether a comment's text means `value`.

    `<fold>`, or `…` in a fold's place, is any fold. Where either is cut, only the text before the `…` counts.
    """
    if "fold" in value.text and (_ANY_FOLD in expected or "…" in expected.removesuffix("…")):
        expected, value = _with_folds_closed(expected, value)
    if same_value(value.text, expected):
        return True
    wanted, got = _before_cut(expected), value.text.removesuffix("…")
    if wanted is None:
        # The part that was cut can't be compared, but a much shorter comment can't be right.
        if not (value.cut and 2 * len(expected) > len(value.text)):
            return False
        wanted = expected
    wanted = _without_spaces(wanted)
    got = _without_spaces(got[: 4 * len(wanted) + 100])  # That is enough, however it is spaced.
    return got.startswith(wanted) or (value.cut and wanted.startswith(got))


def _with_folds_closed(expected: str, value: Value) -> tuple[str, Value]:
    """Write `<fold>` in both for each fold that `expected` doesn't spell out. Folds pair up in order."""
    is_spelt_out = (token.text == "fold" and not _is_closed(expected, token) for token in _folds_in(expected))
    text, done = value.text, 0
    pieces: list[str] = []
    tokens = _tokens_and_cuts(text)
    for token in tokens:
        if _is_fold(text, token) and not next(is_spelt_out, False) and not _is_closed(text, token):
            pieces += text[done : token.start], _ANY_FOLD
            # Skip the rest of `fold @type operand`. If the text is cut there, skip up to the cut.
            ends = [_end_of_atom(tokens) for _ in ("@", "type", "operand") if token.text == "fold"]
            done = [token.end, *ends][-1] or len(text) - value.cut
    text = "".join(pieces) + text[done:]
    got = _without_spaces(text)
    while (before := _before_cut(expected)) and got.startswith(_without_spaces(before) + _ANY_FOLD):
        expected = before + _ANY_FOLD + expected[len(before) + 1 :]
    return expected, replace(value, text=text)


def _folds_in(text: str) -> Iterator[Token]:
    return (token for token in _tokens_and_cuts(text) if _is_fold(text, token))


def _is_fold(text: str, token: Token) -> bool:
    """Whether a token starts a fold, or stands in the place of one."""
    return token.text == "fold" or text[token.start] == "…"


def _is_closed(text: str, fold: Token) -> bool:
    return text.startswith(_ANY_FOLD, fold.start - 1)


def _tokens_and_cuts(text: str) -> Iterator[Token]:
    """The tokens of a value, with one for each `…` but that at its end."""
    return iter(value_tokens(text.removesuffix("…").replace("…", "_")))


def _end_of_atom(tokens: Iterator[Token]) -> int | None:
    """Take one token, or all up to its closing bracket. Return where that ends, or None if it is cut."""
    depth = 0
    for token in tokens:
        depth += _DEPTH_CHANGES.get(token.text, 0)
        if not depth:
            return token.end
    return None


def _before_cut(text: str) -> str | None:
    """The text before the first `…` that is not in a whole literal, or None if there is no such `…`."""
    cut = text.find("…")
    for token in value_tokens(text) if cut >= 0 else ():
        if (token.kind == "STRING" or token.text == "'…'") and token.start < cut < token.end <= len(text):
            cut = text.find("…", token.end)
    return text[:cut] if cut >= 0 else None


def _without_spaces(text: str) -> str:
    """Remove the white space that is outside strings."""
    pieces, done = [], 0
    for token in value_tokens(text):
        if token.kind == "STRING":
            pieces += [*text[done : token.start].split(), text[token.start : token.end]]
            done = token.end
    return "".join(pieces + text[done:].split())


def comment_for(value: Value) -> str:
    """A comment that agrees with `value`."""
    return f"--> {abbreviated(value.text, _MAX_COMMENT_VALUE)}"
