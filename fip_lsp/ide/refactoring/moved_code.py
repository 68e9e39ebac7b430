"""Puts an expression's text in another place, with the parentheses and indentation that it needs there."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level, least_level
from fip_lsp.parsing.vocabulary import name_end
from fip_lsp.text.lines import indent_at
from fip_lsp.text.spans import Edit, Span, apply_edits

_LINE_START = re.compile(r"(\r\n|\r|\n)([ \t]*)(?=\S)")


class Code(NamedTuple):
    """The text of an expression. Its later lines are indented as if the first had no indentation."""

    text: str
    level: int = Level.ATOM

    def at_level(self, least: int) -> str:
        return self.text if self.level >= least else f"({self.text})"

    def annotated(self, a: str) -> "Code":
        return Code(f"{self.at_level(Level.OPERATION)} : {a}", Level.ANNOTATION)


def replacement(text: str, path: Sequence[tree.Node], code: Code, *, cautious: bool = False) -> Edit:
    """Put `code` in the place of the expression that `path` ends in.

    Parentheses come and go as the precedence needs, unless it is `cautious`: then there always are some.
    """
    *outer, e = path
    parent = outer[-1] if outer else None
    if isinstance(parent, tree.Paren) and len(outer) > 1:
        is_bare = not (text[parent.start + 1 : e.start] + text[e.end : parent.end - 1]).strip()
        is_in_command = any(isinstance(node, tree.Command) for node in outer[-3:])
        if is_bare and not is_in_command and not cautious and code.level >= least_level(outer[-2], parent):
            return spliced(text, parent.span, code.text)
    elif cautious:
        return spliced(text, e.span, f"({code.text})")
    return spliced(text, e.span, code.at_level(least_level(parent, e)))


def spliced(text: str, span: Span, code: str) -> Edit:
    """Put `code` in the place of `span`, indented like its line, and apart from the words beside it."""
    before, after = text[span.start - 1 : span.start], text[span.end : span.end + 1]
    gaps = [
        " " * (_is_word(left) and _is_word(right)) for left, right in ((before, code[0]), (code[-1], after))
    ]
    return Edit(span, gaps[0] + indented(code, indent_at(text, span.start)) + gaps[1])


def _is_word(character: str) -> bool:
    return name_end(character, 0, len(character)) > 0


def indented(code: str, by: str, less: str = "") -> str:
    """Change the indentation of all lines but the first. In a document it is part of the value, and stays."""
    if "`" in code:
        return code
    return _LINE_START.sub(lambda line: line[1] + by + line[2].removeprefix(less), code)


def lifted(text: str, span: Span, edits: Sequence[Edit] = ()) -> str:
    """Return the code in `span` after `edits`, without the indentation of its first line."""
    inside = [edit.shift(-span.start) for edit in edits]
    return indented(apply_edits(text[span.start : span.end], inside), "", indent_at(text, span.start))
