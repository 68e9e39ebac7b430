"""The editor's open buffers. An edit is only noted, so that several in a row cost one analysis."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lsprotocol import types

from fip_lsp.analysis.module import Module
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.server.uris import file_of, uri_of
from fip_lsp.text.lines import Encoding, LineIndex

_UNNAMED = "file://"  # Neovim's one URI for all its unnamed buffers.


@dataclass(eq=False)
class Document:
    uri: str  # As the client spelt it.
    file: str
    text: str
    version: int
    edits: int = 0  # Unlike `version`, it never goes back.
    applied: int = -1  # `edits`, as of the text that the workspace has.
    buffers: int = 1

    def change(
        self, changes: Sequence[types.TextDocumentContentChangeEvent], version: int, encoding: Encoding
    ) -> None:
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):  # Not asked for, but harmless.
                lines, ends = LineIndex(self.text), (change.range.start, change.range.end)
                start, end = sorted(lines.offset(at.line, at.character, encoding) for at in ends)
                self.text = self.text[:start] + change.text + self.text[end:]
            else:
                self.text = change.text
        self.version = version
        self.edits += 1


class Documents:
    def __init__(self) -> None:
        self.workspace = Workspace()
        self.folders: list[str] = []
        self._open: dict[str, Document] = {}  # The one edited last comes last.

    def __iter__(self) -> Iterator[Document]:
        """From the one edited last, which the user is looking at."""
        return iter([*reversed(self._open.values())])

    def __contains__(self, document: Document) -> bool:
        return self._open.get(document.file) is document

    def get(self, uri: str) -> Document | None:
        return self._open.get(file_of(uri))

    def of_file(self, file: str) -> Document | None:
        return self._open.get(file)

    def uri(self, file: str) -> str:
        document = self._open.get(file)
        return document.uri if document else uri_of(file)

    def open(self, uri: str, text: str, version: int) -> Document:
        document = Document(uri, file_of(uri), text, version)
        if (other := self._open.pop(document.file, None)) and uri == _UNNAMED:
            document.buffers += other.buffers
        self._open[document.file] = document
        return document

    def touch(self, document: Document) -> None:
        self._open[document.file] = self._open.pop(document.file)

    def close(self, document: Document) -> None:
        document.buffers -= 1
        if not document.buffers:
            del self._open[document.file]
            self.catch_up()  # The workspace drops the files that no buffer imports, so it must know them all.
            self.workspace.close(document.file)

    def catch_up(self) -> None:
        """Hand the workspace the edits that it hasn't seen."""
        for document in self._open.values():
            if document.applied != document.edits:
                document.applied = document.edits
                self.workspace.set_text(document.file, document.text, next(iter(self.folders), None))

    def module(self, document: Document) -> Module:
        self.catch_up()
        return self.workspace.modules[document.file]
