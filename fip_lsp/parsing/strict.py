"""What is read differently in a strict file: its `{-# strict #-}`, and `e A` as a type application."""

import re
from collections.abc import Sequence

from fip_lsp.parsing import driver
from fip_lsp.parsing.lexer import Lexer
from fip_lsp.parsing.tokens import Token
from fip_lsp.parsing.vocabulary import NAMES, TYPE_KEYWORDS

PRAGMA = "{-# strict #-}"

_PRAGMA = re.compile(r"\{-#\s*strict\s*#-\}")
_IN_TYPES_ONLY = TYPE_KEYWORDS | {"UPPER_NAME", "forall", "->", "&", "|"}
_NESTING = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1, "⊤": 0}  # These occur in terms too.


def is_pragma(comment: Token) -> bool:
    return _PRAGMA.fullmatch(comment.text) is not None


def has_pragma(text: str) -> bool:
    """Whether `{-# strict #-}` is among the comments before the first item of a file."""
    lexer = Lexer(text, 0, len(text))
    lexer.skip_blanks_and_comments()
    return any(map(is_pragma, lexer.comments))


def with_implied_ats(tokens: Sequence[Token], stack: driver.Stack) -> list[Token]:
    """Put an `@` before each type that stands as an argument, up to the first syntax error.

    `stack` is the parser's before the tokens.
    """
    result: list[Token] = []
    for index, token in enumerate(tokens):
        at = implied_at(tokens, index, stack)
        taken = [at, token] if at else [token]
        result += taken
        stack, count = driver.feed(stack, [each.kind for each in taken])
        if count < len(taken):
            return [*result, *tokens[index + 1 :]]
    return result


def fitting_tokens(tokens: Sequence[Token], stack: driver.Stack, strict: bool) -> int:
    """How many of `tokens` the parser takes after `stack`, in a file that may be strict."""
    read = with_implied_ats(tokens, stack) if strict else tokens
    count = driver.feed(stack, [token.kind for token in read])[1]
    return count - sum(token.start == token.end for token in read[:count]) if strict else count


def implied_at(tokens: Sequence[Token], index: int, stack: driver.Stack) -> Token | None:
    """An `@` of zero width, if an argument may stand at `index` and a type starts there."""
    if driver.advance(stack, "@") and _starts_type(tokens, index):
        return Token(tokens[index].start, tokens[index].start, "@", "")
    return None


def _starts_type(tokens: Sequence[Token], index: int) -> bool:
    """Whether the atom at `index` can only be a type. `⊤`, `{}` and `()` are left to the checker."""
    depth = 0
    for at in range(index, len(tokens)):
        kind = tokens[at].kind
        if kind not in _NESTING:
            following = tokens[at + 1].kind if at + 1 < len(tokens) else ""
            if depth and tokens[at - 1].kind == "{":
                return kind in NAMES and following in (":", "?")
            return kind in _IN_TYPES_ONLY or (kind, following) == ("fix", "UPPER_NAME")
        depth += _NESTING[kind]
        if depth <= 0:
            break
    return False
