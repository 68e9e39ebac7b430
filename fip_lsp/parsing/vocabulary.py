"""Defines the kinds of token and the operators' precedence, and finds where a name, blank or comment ends.

The kind of a keyword or a symbol is its ASCII spelling.
"""

import re
import unicodedata

TYPE_KEYWORDS = frozenset({"Int", "Double", "String", "Bool", "Top", "Bot", "Trait", "Ref"})
KEYWORDS = TYPE_KEYWORDS | {
    *("true", "false", "undefined", "if", "then", "else", "toString", "fix", "trait", "implements"),
    *("inherits", "override", "new", "fold", "unfold", "let", "letrec", "open", "in", "with", "ref"),
    *("switch", "as", "case", "type", "interface", "extends", "forall"),
}
NAMES = frozenset({"NAME", "UPPER_NAME"})
PAPER_SYMBOLS = {"λ": "λ", "Λ": "/\\", "∀": "forall", "→": "->", "⊤": "⊤", "⊥": "Bot", "√": "√"}

CLOSER_OF = {
    "(": ")",
    "INTERPOLATION": ")",
    "[": "]",
    "RENAME_BRACKET": "]",
    "DOCUMENT_BRACKET": "]",
    "{": "}",
    "UPDATE_BRACE": "}",
    "INTERFACE_BRACE": "}",
    "DOCUMENT_START": "DOCUMENT_END",
}
CLOSERS = frozenset(CLOSER_OF.values())
OPERAND_ENDS = NAMES | CLOSERS | {"INTEGER", "FLOAT", "STRING", "CHARACTER", "HOLE", "true", "false", "⊤"}

# The infix operators, loosest first. All group to the left, except that comparisons and `:=` don't chain.
_LEVELS = (">>", ":=", ", ,, +, ,+ \\-", "^", "||", "&&", "== != < <= > >=", "++", "+ -", "* / %", "!!")
PRECEDENCE = {operator: level for level, row in enumerate(_LEVELS) for operator in row.split()}

# White space, the byte-order mark and the zero-width spaces. INLINE_BLANK leaves out line ends.
BLANK = r"[\s\ufeff\u200b\u2060]"
INLINE_BLANK = r"(?:[^\S\r\n]|[\ufeff\u200b\u2060])"

_BLANKS = re.compile(f"{BLANK}*+")
_INLINE_BLANKS = re.compile(f"{INLINE_BLANK}*+")
_ASCII_RUN = re.compile(r"[A-Za-z0-9_']*")
_SORT_MARK = re.compile(r"=>|->|[<>`\r\n]")
_COMMENT_MARK = re.compile(r"\{-|-\}")


def starts_name(character: str) -> bool:
    """Whether a name can start with `character`."""
    return character.isalpha() and character not in PAPER_SYMBOLS


def name_end(text: str, position: int, end: int) -> int:
    """Where the letters, digits, accents, `_` and `'` from `position` on stop."""
    while True:
        position = skip(_ASCII_RUN, text, position, end)
        if position == end or unicodedata.category(text[position])[0] not in "LMN":
            return position
        position += 1


def is_capitalised(name: str) -> bool:
    """Whether `name` starts as a type's or a constructor's does: with an upper-case or title-case letter."""
    return name[:1].istitle()


def word_kind(word: str) -> str:
    """The kind of token that `word` is. A script without case counts as lower-case."""
    if word in KEYWORDS:
        return word
    return "UPPER_NAME" if is_capitalised(word) else "NAME"


def _kind_as_one_word(text: str) -> str | None:
    whole = starts_name(text[:1]) and name_end(text, 0, len(text)) == len(text)
    return word_kind(text) if whole else None


def is_term_name(text: str) -> bool:
    """Whether `text` can name a term: it is one word in lower case, and no keyword."""
    return _kind_as_one_word(text) == "NAME"


def is_type_name(text: str) -> bool:
    """Whether `text` can name a type or a constructor: it is one capitalised word, and no keyword."""
    return _kind_as_one_word(text) == "UPPER_NAME"


def is_import_path(text: str, *, unfinished: bool = False) -> bool:
    """Whether `text` can follow `open`: words, `.` and `..` between slashes, with a word last.

    One that is `unfinished` may end in a folder.
    """
    *folders, last = text.split("/")
    if not all(part in (".", "..") or _kind_as_one_word(part) for part in folders):
        return False
    return bool(_kind_as_one_word(last)) or (unfinished and last in ("", ".", ".."))


def blanks_end(text: str, position: int, end: int) -> int:
    """Where the white space from `position` on stops."""
    return skip(_BLANKS, text, position, end)


def inline_blanks_end(text: str, position: int, end: int) -> int:
    """Where the white space from `position` on stops, at the end of the line if not before."""
    return skip(_INLINE_BLANKS, text, position, end)


def comment_end(text: str, start: int, end: int) -> int | None:
    """The end of the `{- -}` comment at `start`, or None if it is never closed."""
    depth = 0
    for mark in _COMMENT_MARK.finditer(text, start, end):
        depth += 1 if mark[0] == "{-" else -1
        if depth == 0:
            return mark.end()
    return None


def sorts_end(text: str, start: int, end: int) -> int:
    """The end of the `<A><B => C>` at `start`, if it is all on that line."""
    depth = 0
    for mark in _SORT_MARK.finditer(text, start, end) if text.startswith("<", start, end) else ():
        if mark[0] in "`\r\n":
            break
        depth += (mark[0] == "<") - (mark[0] == ">")
        if depth == 0 and not text.startswith("<", mark.end(), end):
            return mark.end()
    return start


def skip(pattern: re.Pattern[str], text: str, position: int, end: int) -> int:
    """The offset after what `pattern` matches at `position`, if anything."""
    found = pattern.match(text, position, end)
    return found.end() if found else position
