"""What a feature's handler is given: the analysis, the document, and conversions to the client's terms."""

from collections.abc import Iterable, Mapping
from typing import Any

from lsprotocol import types

from fip_lsp.server.protocol.conversion import Json, plain_range
from fip_lsp.server.session import Session
from fip_lsp.server.state.documents import Document
from fip_lsp.text.lines import LineIndex
from fip_lsp.text.spans import Edit, Location, Span
from fip_lsp.text.tasks import Task


class Request:
    """The context of one request, about one open document or about the whole workspace."""

    def __init__(self, session: Session, document: Document | None) -> None:
        self.session = session
        self.analysis = session.analysis
        self.settings = session.settings
        self.encoding = session.server.encoding
        self._document = document

    @property
    def document(self) -> Document:
        assert self._document, "the request names no document"
        return self._document

    @property
    def file(self) -> str:
        return self.document.file

    @property
    def lines(self) -> LineIndex:
        return self.analysis.lines(self.file)

    def supports(self, path: str) -> Any:
        """Return the client's capability at a path such as `text_document.hover.content_format`, or None."""
        return self.session.server.supports(path)

    def loading_folders(self) -> Task[None]:
        """Load every source file in the workspace's folders, or log that there are too many."""
        if not (yield from self.analysis.loading_folders()):
            self.session.server.log(
                "The workspace is too large to search whole, so some unopened files are left out."
            )

    # From the client's terms

    def offset(self, position: types.Position) -> int:
        return self.lines.offset(position.line, position.character, self.encoding)

    def span(self, given: types.Range) -> Span:
        return Span(*sorted((self.offset(given.start), self.offset(given.end))))

    # To the client's terms. `file` is the request's own unless it is given.

    def range(self, span: Span, file: str | None = None) -> Json:
        return plain_range(self.analysis.lines(file or self.file), span, self.encoding)

    def uri(self, file: str) -> str:
        return self.session.documents.uri(file, self._document)

    def location(self, location: Location) -> Json:
        return {"uri": self.uri(location.file), "range": self.range(location.span, location.file)}

    def workspace_edit(self, edits: Mapping[str, Iterable[Edit]]) -> Json:
        """Convert edits by file. They are tied to the documents' versions if the client can check those."""
        converted = {
            file: [{"range": self.range(edit.span, file), "newText": edit.text} for edit in of_file]
            for file, of_file in edits.items()
        }
        if not self.supports("workspace.workspace_edit.document_changes"):
            return {"changes": {self.uri(file): of_file for file, of_file in converted.items()}}
        changes = []
        for file, of_file in converted.items():
            document = self.session.documents.of_file(file, self._document)
            name = {"uri": self.uri(file), "version": document.version if document else None}
            changes.append({"textDocument": name, "edits": of_file})
        return {"documentChanges": changes}
