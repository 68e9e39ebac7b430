"""Text in the format that the client prefers."""

from collections.abc import Iterable, Sequence

from lsprotocol.types import MarkupContent, MarkupKind

from fip_lsp.ide.markup import Block, render


def content(blocks: Iterable[Block], formats: Sequence[MarkupKind] | None) -> MarkupContent:
    """`formats` is the client's list, the preferred one first."""
    kind = formats[0] if formats else MarkupKind.PlainText
    return MarkupContent(kind, render(blocks, markdown=kind == MarkupKind.Markdown))
