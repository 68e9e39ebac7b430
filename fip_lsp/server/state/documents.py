"""The editor's open documents, by URI and by file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from lsprotocol import types

from fip_lsp.host.interface import Host
from fip_lsp.ide.facade import Analysis
from fip_lsp.server.protocol.uris import file_of, uri_of
from fip_lsp.text.lines import Encoding, LineIndex


@dataclass(eq=False)
class Document:
    uri: str  # As the client spelt it.
    file: str
    text: str
    version: int
    edits: int = 0  # Unlike `version`, it never goes back.
    buffers: int = 1  # More only for `uris.UNNAMED`.
    # The id and the data of the last semantic tokens, which the next delta starts from.
    sent_tokens: tuple[str, list[str]] = field(default_factory=lambda: ("", []))


class Documents:
    """It passes every change on to the analysis."""

    def __init__(self, host: Host, analysis: Analysis) -> None:
        self._host, self._analysis = host, analysis
        self._open: dict[str, Document] = {}  # The one edited last comes last.

    def __iter__(self) -> Iterator[Document]:
        """Start from the one edited last, which the user is looking at."""
        return iter([*reversed(self._open.values())])

    def __contains__(self, document: Document) -> bool:
        return self._open.get(document.file) is document

    def get(self, uri: str) -> Document | None:
        return self._open.get(file_of(self._host, uri))

    def of_file(self, file: str) -> Document | None:
        return self._open.get(file)

    def uri(self, file: str) -> str:
        document = self._open.get(file)
        return document.uri if document else uri_of(file)

    def open(self, uri: str, text: str, version: int) -> None:
        file = file_of(self._host, uri)
        self._open[file] = Document(uri, file, text, version)
        self._analysis.set_text(file, text)

    def change(
        self,
        document: Document,
        changes: Sequence[types.TextDocumentContentChangeEvent],
        version: int,
        encoding: Encoding,
    ) -> None:
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):  # Not asked for, but harmless.
                lines, ends = LineIndex(document.text), (change.range.start, change.range.end)
                start, end = sorted(lines.offset(at.line, at.character, encoding) for at in ends)
                document.text = document.text[:start] + change.text + document.text[end:]
            else:
                document.text = change.text
        document.version = version
        document.edits += 1
        self._open[document.file] = self._open.pop(document.file)
        self._analysis.set_text(document.file, document.text)

    def close(self, document: Document) -> None:
        del self._open[document.file]
        self._analysis.close(document.file)
