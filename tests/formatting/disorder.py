"""Puts white space and comments at random places in a program, and makes its names longer."""

from itertools import count

from fip_lsp.parsing.lexer import tokenize

_SPACES = [" ", "   ", "\t", "\n", "\n    ", "\n\n", " \n\n\n  "]
_COMMENTS = [
    *(" -- {}\n", "\n-- {}\n", "\n\n  -- {}  \n\n", " --> {}\n", "\n--> {}\n", " {{- {} -}} "),
    *(" {{- {} -}}\n", "\n{{- {} -}} ", " {{- {}\n   more -}} ", " {{- {} -}} -- too\n"),
    " {{- {} " + "long " * 12 + "-}} ",
]  # fmt: skip


def disordered(text, random, rate, *, comments=True):
    """`text`, with more in about the share `rate` of the gaps between its tokens."""
    pieces, done, depth, numbers = [], 0, 0, count()
    for token in tokenize(text):
        pieces.append(text[done : token.start])
        may_be_parted = not (depth or pieces[-2:] in (["."], [".", ""], [">", ""]))
        while may_be_parted and random.random() < rate:
            is_comment = comments and random.random() < 0.6
            pieces.append(
                random.choice(_COMMENTS).format(next(numbers)) if is_comment else random.choice(_SPACES)
            )
        depth += (token.kind == "DOCUMENT_START") - (token.kind == "DOCUMENT_END")
        pieces.append(text[token.start : token.end])
        done = token.end
    return "".join(pieces) + text[done:]


def with_long_names(text, random):
    """`text` with names of many lengths, so that lines fill up at many places."""
    most, pieces, done = random.choice([0, 4, 10, 30]), [], 0
    for token in tokenize(text):
        if token.kind in ("NAME", "UPPER_NAME"):
            pieces.append(text[done : token.end] + "n" * random.randint(0, most))
            done = token.end
    return "".join(pieces) + text[done:]
