"""The tokens before the cursor. They are there even when the parser had to guess."""

import re
from bisect import bisect_left
from dataclasses import dataclass

from fip_lsp.analysis.module import Item, Module
from fip_lsp.ide.comments import comments
from fip_lsp.ide.cursor import cursor_at
from fip_lsp.parsing import tree
from fip_lsp.parsing.lexer import Lexer
from fip_lsp.parsing.vocabulary import (
    KEYWORDS,
    NAMES,
    OPERAND_ENDS,
    TYPE_KEYWORDS,
    name_end,
    skip,
    starts_name,
)
from fip_lsp.text.spans import Span

_BLANKS = re.compile(r"\s*")
DOTS = (".", "TIGHT_DOT")
_OPAQUE = ("COMMENT", "STRING", "CHARACTER", "INTEGER", "FLOAT", "HOLE", "_")
_ENDS = OPERAND_ENDS | (TYPE_KEYWORDS - {"Trait", "Ref"}) | {"undefined"}
# The keywords that may carry on from each, until one of them comes.
_SEQUELS = {
    "if": ("then",),
    "then": ("else",),
    "let": ("in",),
    "letrec": ("in",),
    "open": ("in",),
    "switch": ("case", "as"),
    "as": ("case",),
    "trait": ("implements", "inherits", "=>"),
    "implements": ("inherits", "=>"),
    "inherits": ("implements", "=>"),
    "interface": ("extends",),
}


@dataclass(frozen=True, slots=True)
class Typed:
    """Offsets are relative to the item."""

    item: Item
    prefix: str  # The part of the word that is before the cursor.
    word: Span  # The whole word. It is empty between tokens.
    tokens: list[tree.Token]  # Those before the word.
    brackets: list[tree.Token]  # Those still open, innermost last.

    @property
    def previous(self) -> str:
        return self.tokens[-1].kind if self.tokens else ""

    @property
    def starts_item(self) -> bool:
        return not self.tokens or (self.previous == ";" and not self.brackets)

    @property
    def follows_operand(self) -> bool:
        return self.previous in _ENDS

    @property
    def following(self) -> int:
        """Where the code after the word starts."""
        text = self.item.parsed.text
        offset = max(self.word.end, skip(_BLANKS, text, self.word.end, len(text)))
        for comment in comments(text):
            if comment.start == offset:
                offset = skip(_BLANKS, text, comment.end, len(text))
        return offset

    def path_to(self, offset: int) -> list[tree.Node]:
        """The nodes around the character at `offset`, outermost first."""
        cursor = cursor_at(self.item.module, self.item.start + offset)
        return cursor.path if cursor else []

    def sequels(self) -> list[str]:
        """The keywords that an unfinished `if`, `let`, `switch` or `trait` before the cursor waits for."""
        if not self.follows_operand and self.previous != "trait":
            return []
        since = self.brackets[-1].start if self.brackets else 0
        waiting: list[tuple[str, ...]] = []
        cases = False
        for kind in [token.kind for token in self.tokens if token.start >= since]:
            if kind == ";":
                waiting, cases = [], False
            elif waiting and kind in waiting[-1]:
                waiting.pop()
            waiting += [_SEQUELS[kind]] if kind in _SEQUELS else []
            cases = cases or kind == "case"
        words = [word for word in (waiting[-1] if waiting else ()) if word in KEYWORDS]
        return words + ["case"] * (cases and "case" not in words)


def typed_at(module: Module, offset: int) -> Typed | None:
    """None inside a comment, a literal or the plain text of a document. The module must have an item."""
    item = module.items[max(0, bisect_left(module.starts, offset) - 1)]  # It has the last character typed.
    typed = _typed_before(item, item.parsed.text, offset - item.start)
    before = module.items[item.index - 1]
    if (
        typed
        and item.index
        and before.parsed.problems
        and not typed.tokens
        and typed.word.start == typed.word.end
    ):
        # The blanks after an unfinished item are the next one's, yet the user is still writing the first.
        earlier = _typed_before(before, module.text[before.start : offset], offset - before.start)
        if earlier and not earlier.starts_item:
            could_end = earlier.follows_operand and not earlier.brackets
            return typed if could_end and module.text[offset - 1] in "\r\n" else earlier
    return typed


def _typed_before(item: Item, text: str, offset: int) -> Typed | None:
    lexer = Lexer(text, 0, offset)
    while lexer.run() != "end":
        pass
    tokens = lexer.tokens
    if any(last.end == offset and last.kind in _OPAQUE for last in (*tokens[-1:], *lexer.comments[-1:])):
        return None
    prefix, word = "", Span(offset, offset)
    if tokens and tokens[-1].end == offset and tokens[-1].kind in NAMES | KEYWORDS:
        if starts_name(text[tokens[-1].start]):  # Not `⊥` for `Bot`.
            last = tokens.pop()
            prefix, word = last.text, Span(last.start, name_end(text, offset, len(text)))
    elif starts_name(text[offset : offset + 1]):
        word = Span(offset, name_end(text, offset, len(text)))
    in_document = lexer.open and lexer.open[-1].kind in ("DOCUMENT_START", "DOCUMENT_BRACKET")
    if in_document and not (tokens[-1].kind in ("COMMAND", "@") and tokens[-1].end == word.start):
        return None
    return Typed(item, prefix, word, tokens, lexer.open)
