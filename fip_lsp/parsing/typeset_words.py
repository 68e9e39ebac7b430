"""Reads the keywords that typesetting has changed, such as `𝜆` for `λ`, or `fix` with a ligature.

They are made of letters, and so are good names. Only an item that doesn't parse otherwise is read this way.
"""

import unicodedata
from collections.abc import Sequence

from fip_lsp.parsing.problems import Lookalike
from fip_lsp.parsing.tokens import Token
from fip_lsp.parsing.vocabulary import KEYWORDS, NAMES, PAPER_SYMBOLS, word_kind


def plain_letters(word: str) -> str:
    """`word` without ligatures, and without the fonts of mathematical letters."""
    return unicodedata.normalize("NFKC", word)


def with_plain_keywords(tokens: Sequence[Token]) -> tuple[list[Token], list[Lookalike]]:
    """Return `tokens` with the keyword that each typeset one stands for, and a problem for each of those."""
    result, found = [], []
    for token in tokens:
        plain = plain_letters(token.text) if token.kind in NAMES else token.text
        if plain != token.text and plain in KEYWORDS:
            result.append(Token(token.start, token.end, plain, plain))
            found.append(Lookalike(token.span, plain))
        elif plain[:1] != token.text[:1] and plain[:1] in PAPER_SYMBOLS:
            binder, rest = (
                Token(token.start, token.start + 1, PAPER_SYMBOLS[plain[0]], plain[0]),
                token.text[1:],
            )
            result += [binder, Token(binder.end, token.end, _kind(rest), rest)] if rest else [binder]
            found.append(Lookalike(binder.span, binder.text))
        else:
            result.append(token)
    return result, found


def _kind(word: str) -> str:
    return "_" if word == "_" else word_kind(word)
