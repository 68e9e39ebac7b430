"""Finds what has garbled a file's text as a whole: a wrong encoding, or a terminal's colour codes.

Either can cause any number of errors, which would all blame something else. It is reported in their place.
"""

import re
from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import replace

from fip_lsp.analysis.module import Module
from fip_lsp.messages.file_problems import (
    ColourCodes,
    DoubtfulEncoding,
    WrongEncoding,
    encoding_note,
    word_file_problem,
)
from fip_lsp.parsing.lexer import tokenize
from fip_lsp.parsing.lookalikes import TERMINAL_CODE
from fip_lsp.parsing.tokens import Token
from fip_lsp.text.decoding import GuessedText
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.spans import Span

# Copying may turn the escape character into a picture of it, or drop it.
_CODE = re.compile(rf"{TERMINAL_CODE.pattern}|(?:\^\[|[␛←])\[[0-9;]*[mK]")
# Without that character, `[1m` may start a list. So it counts only in a file that also has a `_RESET`.
_CODE_OR_REMNANT = re.compile(rf"{_CODE.pattern}|\[[0-9][0-9;]*m")
_RESET = re.compile(r"\[(?:00?|39)(?:;[0-9]+)*m")
_PROSE = ("STRING", "CHARACTER", "TEXT", "COMMENT")


def common_cause(module: Module, found: Iterable[Diagnostic]) -> Diagnostic | None:
    """Return the one error to show in place of the diagnostics that were `found`, if there is one."""
    if isinstance(module.content, GuessedText):
        fault = module.content.fault
        if fault.is_garbling and any(_is_at_guessed_text(module, each) for each in found):
            return word_file_problem(WrongEncoding(fault.span, fault))
    codes = _colour_codes(module)
    return word_file_problem(codes) if codes else None


def with_causes(module: Module, found: list[Diagnostic]) -> list[Diagnostic]:
    """Return a file's diagnostics, with what its encoding or its colour codes have to do with them."""
    if cause := common_cause(module, found):
        return [cause]
    if not isinstance(module.content, GuessedText):
        return found
    fault = module.content.fault
    if fault.is_garbling:
        return [word_file_problem(DoubtfulEncoding(fault.span, fault)), *found]
    return [
        replace(each, notes=(*each.notes, encoding_note(fault)))
        if _is_at_guessed_text(module, each)
        else each
        for each in found
    ]


def _is_at_guessed_text(module: Module, found: Diagnostic) -> bool:
    """Whether an error is at or just after what is not ASCII, and may be due to how that was read.

    In a string it can cause only a syntax error, as when half of a character looks like `\\`.
    """
    near = range(max(0, found.span.start - 1), min(found.span.end, len(module.text)))
    guessed = [offset for offset in near if not module.text[offset].isascii()]
    if found.severity != "error" or not guessed:
        return False
    item = module.item_at(guessed[-1])
    if found.code == "syntax-error" or item is None:
        return True
    tokens = tokenize(item.parsed.text)
    return any(_is_in_code(tokens, offset - item.start) for offset in guessed)


def _is_in_code(tokens: Sequence[Token], offset: int) -> bool:
    """Whether an offset is outside all strings, comments and documents' text."""
    before = bisect(tokens, offset, key=lambda token: token.start)
    return not (before and tokens[before - 1].kind in _PROSE and offset < tokens[before - 1].end)


def _colour_codes(module: Module) -> ColourCodes | None:
    """Find the first colour code among the code of an item that has a syntax error."""
    broken = [
        item for item in module.items if item.parsed.problems and _CODE_OR_REMNANT.search(item.parsed.text)
    ]
    pattern = _CODE_OR_REMNANT if broken and _RESET.search(module.text) else _CODE
    for item in broken:
        tokens = tokenize(item.parsed.text)
        for code in pattern.finditer(item.parsed.text):
            if _is_in_code(tokens, code.start()):
                every = [Span(*each.span()) for each in pattern.finditer(module.text)]
                return ColourCodes(Span(*code.span()).shift(item.start), every)
    return None
