"""Finds the comment that documents a declaration, its example, and the blocks of comments in an item."""

from fip_lsp.analysis.module import Item
from fip_lsp.checking.facts import Declaration
from fip_lsp.parsing import tree
from fip_lsp.parsing.strict import is_pragma
from fip_lsp.text.lines import LINE_END, starts_line
from fip_lsp.text.spans import Span

_MAX_DOCUMENTATION = 4000


def documentation(item: Item, declaration: Declaration) -> str:
    """The comment above a declaration, or else above the interface's field that it fills."""
    filled = item.module.checked(item).implements.get(declaration.name, ())
    candidates = [(item, declaration), *filter(None, map(item.module.workspace.declaration, filled))]
    text = next(filter(None, [_above(*candidate) for candidate in candidates]), "")
    return text if len(text) <= _MAX_DOCUMENTATION else text[:_MAX_DOCUMENTATION] + "…"


def example(item: Item, declaration: Declaration) -> str:
    """The first tested expression that uses a definition of the library, with its `-->` comment."""
    if item.module.is_library and declaration.kind in ("definition", "alias"):
        for later in item.module.items[item.index + 1 :]:
            parsed = later.parsed
            if parsed.node and parsed.expectation and item.name in parsed.mentions:
                return parsed.text[parsed.node.start : parsed.expectation.span.end]
    return ""


def comment_blocks(parsed: tree.ParsedItem) -> list[Span]:
    """The spans of an item's comments, with those that fill neighbouring lines joined."""
    text = parsed.text
    blocks: list[Span] = []
    for comment in parsed.comments:
        gap = text[blocks[-1].end : comment.start] if blocks else ""
        if gap.isspace() and len(LINE_END.findall(gap)) == 1 and starts_line(text, blocks[-1].start):
            blocks[-1] = Span(blocks[-1].start, comment.end)
        else:
            blocks.append(comment.span)
    return blocks


def _above(item: Item, declaration: Declaration) -> str:
    """The comments that lead up to a declaration with no empty line, without their markers."""
    node = declaration.node
    if isinstance(node, tree.MethodPattern) and declaration.name is node.constructor:
        return ""  # The comment is about the method.
    top_level = declaration.kind in ("definition", "alias")
    start = item.parsed.tokens[0].start if top_level else node.start
    comments = _leading_comments(item.parsed, start, top_level=top_level)
    return "\n".join(line for comment in comments for line in _unmarked(comment.text)).strip()


def _leading_comments(parsed: tree.ParsedItem, start: int, *, top_level: bool) -> list[tree.Token]:
    text, found = parsed.text, []
    for comment in reversed(parsed.comments):
        if comment.start >= start:
            continue
        gap = text[comment.end : start]
        if len(LINE_END.findall(gap)) > 1 or comment.text.startswith("-->") or is_pragma(comment):
            break
        if not top_level and (gap.strip() or not starts_line(text, comment.start)):
            break  # It is about other code.
        found.append(comment)
        start = comment.start
    return found[::-1]


def _unmarked(comment: str) -> list[str]:
    """The lines of a comment, without its markers and their common indentation."""
    if comment.startswith("--"):
        return [comment.lstrip("-").removeprefix("|").removeprefix(" ").rstrip()]
    first, *rest = LINE_END.split(comment[2:].removesuffix("-}").removeprefix("|"))
    margin = min((len(line) - len(line.lstrip()) for line in rest if line.strip()), default=0)
    return [first.strip(), *(line[margin:].rstrip() for line in rest)]
