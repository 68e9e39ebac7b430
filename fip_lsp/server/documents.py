"""The editor's open buffers. An edit is only noted, so that several in a row cost one analysis."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from lsprotocol import types

from fip_lsp.analysis.module import Module
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.server.uris import file_of, uri_of
from fip_lsp.text.lines import Encoding, LineIndex


@dataclass(eq=False)
class Document:
    uri: str  # As the client spelt it.
    file: str
    text: str
    version: int
    edits: int = 0  # Unlike `version`, it never goes back.
    applied: int = -1  # `edits`, as of the text that the workspace has.
    buffers: int = 1  # More only for `uris.UNNAMED`.
    failure: Exception | None = None  # A bug that kept the workspace from taking the text.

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
    def __init__(self, on_change: Callable[[], None]) -> None:
        self._on_change = on_change
        self._revision = 0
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
        document = self._open[file_of(uri)] = Document(uri, file_of(uri), text, version)
        return document

    def touch(self, document: Document) -> None:
        self._open[document.file] = self._open.pop(document.file)

    def close(self, document: Document) -> None:
        del self._open[document.file]
        self.catch_up()  # The workspace drops the files that no buffer imports, so it must know them all.
        self.workspace.close(document.file)
        self.catch_up()

    def set_folders(self, folders: list[str]) -> None:
        if folders[:1] != self.folders[:1]:
            for document in self._open.values():
                if not os.path.isabs(document.file):  # It imports from the first folder.
                    self.workspace.close(document.file)
                    document.applied = -1
        self.folders = folders
        self.catch_up()

    def catch_up(self) -> None:
        """Hand the workspace the edits that it hasn't seen. Call this before anything is checked."""
        for document in self._open.values():
            if document.applied != document.edits:
                document.applied, document.failure = document.edits, None
                try:
                    self.workspace.set_text(document.file, document.text, next(iter(self.folders), None))
                except Exception as error:
                    document.failure = error
        if self._revision != self.workspace.revision:
            self._revision = self.workspace.revision
            self._on_change()

    def module(self, document: Document) -> Module:
        self.catch_up()
        return self.workspace.modules[document.file]
