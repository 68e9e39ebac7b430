"""Puts an expression's text in another place, with the parentheses and indentation that it needs there."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import PRECEDENCE, name_end
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Edit, Span, apply_edits

# How tightly each form binds. The infix operators lie between the two groups.
ANNOTATION, OPEN_ENDED = -2, -1
_PREFIX, CALL, _REMOVAL, _RENAMING, _PROJECTION, ATOM = range(
    max(PRECEDENCE.values()) + 1, max(PRECEDENCE.values()) + 7
)

_LEVELS: dict[type[tree.Node], int] = {
    tree.Annotation: ANNOTATION,
    **dict.fromkeys((tree.Lambda, tree.If, tree.Let, tree.Open, tree.Switch), OPEN_ENDED),
    **dict.fromkeys((tree.Trait, tree.New, tree.Fix), OPEN_ENDED),
    tree.Merge: PRECEDENCE[","],
    **dict.fromkeys((tree.Apply, tree.Fold), CALL),
    **dict.fromkeys((tree.Remove, tree.Exclude), _REMOVAL),
    tree.Rename: _RENAMING,
    tree.Project: _PROJECTION,
}
_LINE_START = re.compile(r"(\r\n|\r|\n)([ \t]*)(?=\S)")


class Code(NamedTuple):
    """The text of an expression. Its later lines are indented as if the first had no indentation."""

    text: str
    level: int = ATOM

    def at_level(self, least: int) -> str:
        return self.text if self.level >= least else f"({self.text})"

    def annotated(self, a: str) -> "Code":
        return Code(f"{self.at_level(OPEN_ENDED + 1)} : {a}", ANNOTATION)


def level_of(e: tree.Node) -> int:
    """Return how tightly an expression binds. One that ends in an open-ended form is open-ended itself."""
    last = e
    while isinstance(last, tree.Binary | tree.Merge | tree.Prefix):
        last = (
            last.right
            if isinstance(last, tree.Binary)
            else last.operand
            if isinstance(last, tree.Prefix)
            else last.operands[-1]
        )
    if _LEVELS.get(type(last)) == OPEN_ENDED:
        return OPEN_ENDED
    if isinstance(e, tree.Prefix):
        return CALL if e.operator.text.isalpha() else _PREFIX
    return PRECEDENCE[e.operator.text] if isinstance(e, tree.Binary) else _LEVELS.get(type(e), ATOM)


def least_level(parent: tree.Node | None, child: tree.Node) -> int:
    """Return how tightly an expression must bind to stand in the place of `child`."""
    match parent:
        case tree.Project() | tree.Rename() | tree.Remove() | tree.Exclude():
            return _LEVELS[type(parent)]
        case tree.Fold() | tree.Prefix(operator=tree.Token(text="toString" | "ref")):
            return _PROJECTION
        case tree.Prefix():
            return ATOM if parent.operator.text == "!" else CALL
        case tree.Apply():
            return CALL if child is parent.function else _REMOVAL
        case tree.Binary():
            level = PRECEDENCE[parent.operator.text]
            return level + (child is parent.right or level in (PRECEDENCE["=="], PRECEDENCE[":="]))
        case tree.Merge():
            return PRECEDENCE[","] + (child is not parent.operands[0])
        case tree.Annotation():
            return OPEN_ENDED + 1
        case tree.New() | tree.Fix():
            return OPEN_ENDED
    return ANNOTATION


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


def indent_at(text: str, offset: int) -> str:
    """Return the indentation of the line that holds `offset`."""
    line = _line_before(text, offset)
    return line[: len(line) - len(line.lstrip(" \t"))]


def starts_line(text: str, offset: int) -> bool:
    return not _line_before(text, offset).strip()


def _line_before(text: str, offset: int) -> str:
    return text[max(text.rfind("\n", 0, offset), text.rfind("\r", 0, offset)) + 1 : offset]


def line_end_of(text: str) -> str:
    found = LINE_END.search(text)
    return found[0] if found else "\n"


def indented(code: str, by: str, less: str = "") -> str:
    """Change the indentation of all lines but the first. In a document it is part of the value, and stays."""
    if "`" in code:
        return code
    return _LINE_START.sub(lambda line: line[1] + by + line[2].removeprefix(less), code)


def lifted(text: str, span: Span, edits: Sequence[Edit] = ()) -> str:
    """Return the code in `span` after `edits`, without the indentation of its first line."""
    inside = [Edit(edit.span.shift(-span.start), edit.text) for edit in edits]
    return indented(apply_edits(text[span.start : span.end], inside), "", indent_at(text, span.start))
