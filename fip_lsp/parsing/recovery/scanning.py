"""Lexes an item or a field up to its `;`, and stops early if it is broken.

Otherwise each unfinished item would lex the rest of the file. The lexer pauses at growing distances, to see
whether what it has read can still be one item.
"""

import re
from itertools import islice
from typing import NamedTuple

from fip_lsp.parsing import driver
from fip_lsp.parsing.lexer import STRING_BODY, Lexer, Stop
from fip_lsp.parsing.recovery.indentation import has_passed_next_item
from fip_lsp.parsing.start_symbols import has_defining_equals
from fip_lsp.parsing.strict import fitting_tokens
from fip_lsp.parsing.vocabulary import CLOSER_OF, comment_end
from fip_lsp.text.lines import LINE_END

_FIRST_PAUSE = 500  # Characters. Most items end sooner.
_BRACKETED_PAUSE = 2_000  # A broken item is repaired better if its brackets are seen to close.
_LONG_LINE = 4_000
_MAX_OPEN_BRACES = 8  # What lies inside more than these is not tried on the parser.
_STRING = f'"{STRING_BODY.pattern}"'
_CHARACTER = r"'(?<![\w']')(?:[^'\\]|\\[^']*+'?)'"
# A bracket within one of these is no bracket.
_HIDES_BRACKETS = rf"\{{-|--[^\r\n]*|{_STRING}|{_CHARACTER}|`"
_PAIRS = {")": r"[()]", "]": r"[\[\]]", "}": r"[{}]"}


class Scan(NamedTuple):
    """A lexer that has stopped, why it did, and how far the text was read to decide that."""

    lexer: Lexer
    stop: Stop
    reach: int


def scan(
    text: str, start: int, end: int, origin: int, field: driver.Stack | None = None, *, strict: bool = False
) -> Scan:
    """Lex from `start` to the `;` that ends an item or field, but give up early if none will come.

    For a field, which may also end at its record's `}`, `field` is the parser's stack before it.
    """
    lexer = Lexer(text, start, end, origin, strict=strict)
    pause, reach = start + _FIRST_PAUSE, start
    while True:
        stop = lexer.run(pause)
        if stop == "pause":
            length = lexer.position - start
            pause = start + 4 * length
            if _on_one_long_line(lexer) or (
                (not lexer.open or length >= _BRACKETED_PAUSE) and has_passed_next_item(lexer, start)
            ):
                if not _is_viable_prefix(lexer, field):
                    break
                closes, read = _may_close(lexer)
                reach = max(reach, read)
                if not closes:
                    break
        elif stop != "closer" or (field and lexer.tokens[-1].kind == "}"):
            break
        else:
            lexer.mismatched = True
    return Scan(lexer, stop, max(reach, lexer.position))


def _on_one_long_line(lexer: Lexer) -> bool:
    """Whether all so far is on one very long line, where each of many broken items would read the rest."""
    first = lexer.origin + lexer.tokens[0].start if lexer.tokens else lexer.position
    return lexer.position - first >= _LONG_LINE and not LINE_END.search(lexer.text, first, lexer.position)


def _is_viable_prefix(lexer: Lexer, field: driver.Stack | None) -> bool:
    """Whether the tokens so far can start an item or, given its stack, a `field`."""
    tokens = lexer.tokens
    braces = (token for token in lexer.open if token.kind == "{")
    for count, brace in enumerate(islice(braces, _MAX_OPEN_BRACES), 1):
        index = tokens.index(brace)
        # Until a field is seen, a `with` may yet make it the brace of an update.
        if count == _MAX_OPEN_BRACES or not has_defining_equals(tokens[index + 1 :]):
            tokens = tokens[:index]
            break
    stacks = [field] if field else [driver.begin("definition"), driver.begin("statement")]
    return any(fitting_tokens(tokens, stack, lexer.strict) == len(tokens) for stack in stacks)


def _may_close(lexer: Lexer) -> tuple[bool, int]:
    """Whether the outermost open bracket may yet close, and how far that was read.

    The items after an unclosed `{` read as its fields, so only the brackets can tell.
    """
    text, position, end = lexer.text, lexer.position, lexer.end
    if not lexer.open or any(token.kind == "DOCUMENT_START" for token in lexer.open):
        return True, position
    closer = CLOSER_OF[lexer.open[0].kind]
    depth = sum(CLOSER_OF[token.kind] == closer for token in lexer.open)
    marks = re.compile(f"{_HIDES_BRACKETS}|{_PAIRS[closer]}")
    enough = text.count(closer, position, end) >= depth
    while enough and (found := marks.search(text, position, end)):
        mark, position = found[0], found.end()
        if mark == "{-":
            position = comment_end(text, found.start(), end) or end
        elif len(mark) == 1:
            depth += -1 if mark == closer else 1
            if depth == 0 or mark == "`":  # Only the lexer can read a document.
                return True, end + 1
    return False, end + 1
