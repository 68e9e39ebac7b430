"""The comments that belong to an item: the one above it, and those that end its last line."""

import re

from fip_lsp.parsing.tree import Expectation, Token
from fip_lsp.parsing.vocabulary import INLINE_BLANK, comment_end, skip
from fip_lsp.text.lines import LINE_END

_INLINE = re.compile(f"{INLINE_BLANK}*+")
_REST_OF_LINE = re.compile(r"(--[^\r\n]*)?(?:\r\n|\r|\n|\Z)")
_EXPECTATION = re.compile(rf"(?:{INLINE_BLANK}|\{{-[^\r\n]*?-\}})*+(-->([^\r\n]*))")


def line_tail(text: str, position: int) -> tuple[int, int]:
    """Where an item whose code stops at `position` ends, and how far one must read to know.

    It takes the rest of the line if that holds only comments.
    """
    after = skip(_INLINE, text, position, len(text))
    while text.startswith("{-", after):
        closed = comment_end(text, after, len(text))
        if closed is None or LINE_END.search(text, after, closed):
            return position, closed or len(text) + 1
        after = skip(_INLINE, text, closed, len(text))
    rest = _REST_OF_LINE.match(text, after)
    if rest is None:
        return position, after + (2 if text[after] in "-{" else 1)
    return rest.end(), rest.end() + (not rest[0].endswith("\n"))


def expectation_after(text: str, position: int) -> Expectation | None:
    """The `--> value` comment that follows `position` on its line with no code between."""
    found = _EXPECTATION.match(text, position)
    if found is None:
        return None
    return Expectation(found.start(1), found.start(1) + len(found[1].rstrip()), found[2].strip())


def comment_above(text: str, comments: list[Token], code_start: int) -> str:
    """The comments that lead up to the code with no empty line, without their markers."""
    lines: list[str] = []
    for comment in reversed(comments):
        if comment.start >= code_start:
            continue
        if len(LINE_END.findall(text, comment.end, code_start)) > 1 or comment.text.startswith("-->"):
            break
        lines += reversed(_unmarked(comment.text))
        code_start = comment.start
    return "\n".join(reversed(lines)).strip()


def _unmarked(comment: str) -> list[str]:
    if comment.startswith("--"):
        return [comment.lstrip("-").removeprefix("|").removeprefix(" ").rstrip()]
    first, *rest = LINE_END.split(comment[2:].removesuffix("-}").removeprefix("|"))
    margin = min((len(line) - len(line.lstrip()) for line in rest if line.strip()), default=0)
    return [first.strip(), *(line[margin:].rstrip() for line in rest)]
