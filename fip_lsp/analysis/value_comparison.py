"""Compares printed values by meaning, for `--> value` comments."""

import re
import unicodedata

from fip_lsp.calculus.types import DOUBLE
from fip_lsp.parsing.literals import integer_value, quoted_value
from fip_lsp.printing.literals import show_literal

_TOKEN = re.compile(
    r"""(?P<quoted>"(?:[^"\\]|\\\s+\\|\\.)*+"|'(?:[^'\\]|\\.)++')
      | (?P<double>[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+))
      | (?P<integer>0[xX][0-9a-fA-F]+|0[oO][0-7]+|[0-9]+)
      | (?P<constant>\(\s*\)|<\w+>)
      | (?P<word>[^\s,;=(){}\[\]"<⊤…-]+)
      | ,, | -- | \S""",
    re.VERBOSE,
)
_WORDS = ("true", "false", "NaN")

Parts = set[int]
"""A value as the set of its ordinary parts, with none for a top-like one. Equal parts have one number."""


class _Unreadable(Exception):
    pass


def same_value(a: str, b: str) -> bool:
    """Whether two texts are one value, whatever their order, nesting and spelling. Others compare as text."""
    if a.strip() == b.strip():
        return True
    numbers: dict[object, int] = {}
    try:
        return _Reader(a, numbers).whole() == _Reader(b, numbers).whole()
    except (_Unreadable, RecursionError):
        return False


class _Reader:
    def __init__(self, text: str, numbers: dict[object, int]) -> None:
        self.tokens = _TOKEN.finditer(text)
        self.next = next(self.tokens, None)
        self.numbers = numbers

    def part(self, *description: object) -> int:
        return self.numbers.setdefault(description, len(self.numbers))

    def advance(self) -> re.Match[str]:
        token, self.next = self.next, next(self.tokens, None)
        if token is None:
            raise _Unreadable
        return token

    def take(self, *texts: str) -> bool:
        return self.next is not None and self.next[0] in texts and bool(self.advance())

    def expect(self, text: str) -> None:
        if not self.take(text):
            raise _Unreadable

    def goes_on(self, closer: str, first: bool) -> bool:
        """Whether another field or element follows."""
        if first or self.take(";"):
            return not self.take(closer)
        self.expect(closer)
        return False

    def whole(self) -> Parts:
        parts = self.merge()
        if self.next and not self.take("--"):  # A remark may follow.
            raise _Unreadable
        return parts

    def merge(self) -> Parts:
        parts = self.atom()
        while self.take(",", ",,"):
            parts |= self.atom()
        return parts

    def atom(self) -> Parts:
        if self.take("("):
            parts = self.merge()
            self.expect(")")
            return parts
        if self.take("{"):
            return self.fields()
        if self.take("["):
            elements: list[frozenset[int]] = []
            while self.goes_on("]", first=not elements):
                elements.append(frozenset(self.merge()))
            return {self.part("[]", *elements)}
        return set() if self.take("⊤") else {self.literal()}

    def fields(self) -> Parts:
        parts: Parts = set()
        label = ""
        while self.goes_on("}", first=not label):
            label = unicodedata.normalize("NFC", self.advance()["word"] or "")
            if not label:
                raise _Unreadable
            self.expect("=")
            parts.update([self.part("{}", label, part) for part in self.merge()])
        return parts

    def literal(self) -> int:
        sign = -1 if self.take("-") else 1
        token = self.advance()
        text = token[0]
        if token["integer"]:
            return self.part("Int", sign * integer_value(text))
        if token["double"] or text == "Infinity":
            return self.part("Double", show_literal(sign * float(text), DOUBLE))
        if sign > 0 and token["quoted"]:
            return self.part(text[0], quoted_value(text))
        if sign > 0 and (token["constant"] or text in _WORDS):
            return self.part("".join(text.split()))
        raise _Unreadable
