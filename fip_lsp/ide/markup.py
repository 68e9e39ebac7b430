"""Text for hovers and the like, which renders as Markdown or as plain text. Users' text stays text."""

import re
from collections.abc import Iterable
from typing import NamedTuple


class Code(NamedTuple):
    """A block of source text."""

    text: str


class Prose(NamedTuple):
    """Our own words, with names between backticks. Pass anything else of the user's through `quote`."""

    text: str


class Comment(NamedTuple):
    """The user's words. Of Markdown, only `code spans` take effect."""

    text: str


Block = Code | Prose | Comment

_SPECIAL = re.compile(r"[\\`*_\[\]<>&~|$#]|^[-+=]|(?<=\d)[.)](?= |$)|:(?=//)|(?<=www)\.|(?<=\w)@")
_CODE_SPAN = re.compile(r"(?<!`)(`[^`]+`)(?!`)")


def render(blocks: Iterable[Block], markdown: bool) -> str:
    return "\n\n".join([_markdown(block) if markdown else block.text for block in blocks if block.text])


def quote(text: str) -> str:
    """`text` as a code span, whatever backticks and line ends it holds."""
    text = " ".join(text.splitlines())
    ticks, padding = _fence(text, 1), " " if "`" in text else ""
    return f"{ticks}{padding}{text}{padding}{ticks}"


def _markdown(block: Block) -> str:
    if isinstance(block, Code):
        fence = _fence(block.text, 3)
        return f"{fence}fip\n{block.text}\n{fence}"
    if isinstance(block, Prose):
        return block.text
    return "\n".join([_escape(line.strip()) for line in block.text.splitlines()])


def _escape(line: str) -> str:
    pieces = _CODE_SPAN.split(line)
    pieces[::2] = [_SPECIAL.sub(r"\\\g<0>", piece) for piece in pieces[::2]]
    return "".join(pieces)


def _fence(text: str, least: int) -> str:
    """More backticks than any run of them in `text`."""
    return "`" * max([least, *[len(run) + 1 for run in re.findall("`+", text)]])
