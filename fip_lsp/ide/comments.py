"""The comments in an item, and the one that documents a declaration."""

from functools import lru_cache

from fip_lsp.analysis.module import Item
from fip_lsp.checking.facts import Declaration
from fip_lsp.parsing import tree
from fip_lsp.parsing.comments import comment_above
from fip_lsp.parsing.lexer import tokenize
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Span

_LONGEST = 4000


def documentation(item: Item, declaration: Declaration) -> str:
    """The comment above a declaration, or else above the interface's field that it fills."""
    filled = item.module.checked(item).implements.get(declaration.name, ())
    candidates = [(item, declaration), *filter(None, map(item.module.workspace.declaration, filled))]
    text = next(filter(None, [_above(*candidate) for candidate in candidates]), "")
    return text if len(text) <= _LONGEST else text[:_LONGEST] + "…"


def comments(text: str) -> tuple[tree.Token, ...]:
    """The comments in an item's text."""
    return _lexed_comments(text) if "--" in text or "{-" in text else ()


def comment_blocks(text: str) -> list[Span]:
    """The comments, with those that fill neighbouring lines joined."""
    blocks: list[Span] = []
    for comment in comments(text):
        gap = text[blocks[-1].end : comment.start] if blocks else ""
        if gap.isspace() and len(LINE_END.findall(gap)) == 1 and _starts_line(text, blocks[-1].start):
            blocks[-1] = Span(blocks[-1].start, comment.end)
        else:
            blocks.append(comment.span)
    return blocks


@lru_cache(maxsize=1024)
def _lexed_comments(text: str) -> tuple[tree.Token, ...]:
    return tuple(token for token in tokenize(text) if token.kind == "COMMENT")


def _above(item: Item, declaration: Declaration) -> str:
    node, text = declaration.node, item.parsed.text
    if declaration.kind in ("definition", "alias"):
        return item.parsed.comment
    if isinstance(node, tree.MethodPattern) and declaration.name is node.constructor:
        return ""  # The comment is about the method.
    # Only blanks may stand between the comments and the declaration, and none may trail other code.
    leading, start = [], node.start
    for comment in reversed(comments(text)):
        if comment.start < start:
            if text[comment.end : start].strip() or not _starts_line(text, comment.start):
                break
            leading.append(comment)
            start = comment.start
    return comment_above(text, leading[::-1], node.start)


def _starts_line(text: str, offset: int) -> bool:
    while offset and text[offset - 1].isspace() and text[offset - 1] not in "\r\n":
        offset -= 1
    return offset == 0 or text[offset - 1] in "\r\n"
