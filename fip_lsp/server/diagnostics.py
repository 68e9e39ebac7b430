"""Diagnostics as the protocol writes them. There may be thousands, so they are built as plain JSON."""

from typing import Any

from lsprotocol.types import DiagnosticSeverity, DiagnosticTag

from fip_lsp.analysis.module import Module
from fip_lsp.server.client import Client
from fip_lsp.server.documents import Documents
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.lines import Encoding
from fip_lsp.text.spans import Span

Json = dict[str, Any]

_SEVERITIES = {
    "error": DiagnosticSeverity.Error.value,
    "warning": DiagnosticSeverity.Warning.value,
    "hint": DiagnosticSeverity.Hint.value,
}


def plain_range(module: Module, span: Span, encoding: Encoding) -> Json:
    start, end = module.lines.position(span.start, encoding), module.lines.position(span.end, encoding)
    return {"start": {"line": start[0], "character": start[1]}, "end": {"line": end[0], "character": end[1]}}


def render(client: Client, documents: Documents, module: Module, found: list[Diagnostic]) -> list[Json]:
    encoding, modules = client.encoding, documents.workspace.modules
    links = client.supports("text_document.publish_diagnostics.related_information")
    tags = client.supports("text_document.publish_diagnostics.tag_support.value_set") or ()
    rendered = []
    for diagnostic in found:
        entry: Json = {
            "range": plain_range(module, diagnostic.span, encoding),
            "severity": _SEVERITIES[diagnostic.severity],
            "code": diagnostic.code,
            "source": "fip",
        }
        lines = [diagnostic.message, diagnostic.label]
        for (file, span), text in diagnostic.related:
            other = modules[file]
            if links:
                location = {"uri": documents.uri(file), "range": plain_range(other, span, encoding)}
                entry.setdefault("relatedInformation", []).append({"location": location, "message": text})
            else:
                line, column = other.lines.position(span.start)
                lines.append(f"{other.name}:{line + 1}:{column + 1}: {text}")
        lines += [f"note: {note}" for note in diagnostic.notes]
        lines.append(diagnostic.help and f"help: {diagnostic.help}")
        entry["message"] = "\n".join(filter(None, lines))
        if diagnostic.severity == "hint" and DiagnosticTag.Unnecessary in tags:
            entry["tags"] = [DiagnosticTag.Unnecessary.value]
        rendered.append(entry)
    return rendered
