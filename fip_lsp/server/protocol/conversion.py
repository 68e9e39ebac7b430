"""Converts ranges, diagnostics and rich text to the protocol's shapes.

Where there may be thousands, they are built as plain JSON, which is several times faster to send.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from lsprotocol import types

from fip_lsp.analysis.import_paths import folder_of, relative_name
from fip_lsp.ide.markup import Block, render
from fip_lsp.server.protocol.language_server import Server
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.lines import Encoding, LineIndex
from fip_lsp.text.spans import Span

Json = dict[str, Any]
Point = tuple[int, int]  # A line and a column.

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error.value,
    "warning": types.DiagnosticSeverity.Warning.value,
    "hint": types.DiagnosticSeverity.Hint.value,
}


def markup_content(
    blocks: Iterable[Block], formats: Sequence[types.MarkupKind] | None
) -> types.MarkupContent:
    """Render blocks in the first of the client's `formats`."""
    kind = formats[0] if formats else types.MarkupKind.PlainText
    return types.MarkupContent(kind, render(blocks, markdown=kind == types.MarkupKind.Markdown))


def moved(point: Point, origin: Point) -> Point:
    """Return where a point of an item's text is in the file, if the item starts at `origin`."""
    return origin[0] + point[0], point[1] if point[0] else origin[1] + point[1]


def plain_range(lines: LineIndex, span: Span, encoding: Encoding) -> Json:
    start, end = lines.position(span.start, encoding), lines.position(span.end, encoding)
    return {"start": {"line": start[0], "character": start[1]}, "end": {"line": end[0], "character": end[1]}}


class DiagnosticConverter(NamedTuple):
    """Converts diagnostics for one client, given the lines and the URI of each file."""

    lines_of: Callable[[str], LineIndex]
    uri_of: Callable[[str], str]
    encoding: Encoding
    has_links: bool
    has_tags: bool

    @classmethod
    def create(
        cls, server: Server, lines_of: Callable[[str], LineIndex], uri_of: Callable[[str], str]
    ) -> "DiagnosticConverter":
        has_links = server.supports("text_document.publish_diagnostics.related_information")
        tags = server.supports("text_document.publish_diagnostics.tag_support.value_set") or ()
        return cls(lines_of, uri_of, server.encoding, has_links, types.DiagnosticTag.Unnecessary in tags)

    def convert(self, file: str, diagnostic: Diagnostic) -> Json:
        entry: Json = {
            "range": plain_range(self.lines_of(file), diagnostic.span, self.encoding),
            "severity": _SEVERITIES[diagnostic.severity],
            "code": diagnostic.code,
            "source": "fip",
        }
        message = [diagnostic.message, diagnostic.label]
        for (other, span), text in diagnostic.related:
            lines = self.lines_of(other)
            if self.has_links:
                location = {"uri": self.uri_of(other), "range": plain_range(lines, span, self.encoding)}
                entry.setdefault("relatedInformation", []).append({"location": location, "message": text})
            else:
                line, column = lines.position(span.start)
                name = relative_name(folder_of(file), other)
                message.append(f"{name}:{line + 1}:{column + 1}: {text}")
        message += [f"note: {note}" for note in diagnostic.notes]
        message.append(diagnostic.help and f"help: {diagnostic.help}")
        entry["message"] = "\n".join(filter(None, message))
        if diagnostic.severity == "hint" and self.has_tags:
            entry["tags"] = [types.DiagnosticTag.Unnecessary.value]
        return entry
