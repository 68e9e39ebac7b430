"""What a feature's handler is given: the open file, the client's wishes, and conversions to its terms."""

from collections.abc import Iterable, Mapping
from typing import Any

from lsprotocol import types

from fip_lsp.analysis.module import Item, Module
from fip_lsp.server.documents import Document
from fip_lsp.server.session import Session
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.spans import Edit, Location, Span


class Request:
    def __init__(self, session: Session, document: Document | None, searched_all: bool = True) -> None:
        self.session = session
        self.settings = session.settings
        self.encoding = session.client.encoding
        self.workspace = session.documents.workspace
        self.searched_all = searched_all  # False if `needs="workspace"` met its limits.
        self._document = document

    @property
    def document(self) -> Document:
        assert self._document, "the request names no document"
        return self._document

    @property
    def module(self) -> Module:
        return self.workspace.modules[self.document.file]

    @property
    def modules(self) -> list[Module]:
        """Every readable file that is loaded. Under `needs="workspace"`, that is all of them."""
        return [module for module in self.workspace.modules.values() if not module.unreadable]

    def supports(self, path: str) -> Any:
        """The client's capability at a path such as `text_document.hover.content_format`, or None."""
        return self.session.client.supports(path)

    def diagnostics(self) -> list[Diagnostic]:
        """Those of the current text, with their fixes. Ask under `needs="file"`."""
        return self.session.publisher.diagnostics(self.document)

    def value(self, item: Item) -> str | None:
        """The whole printed value of an expression item, if it is known for the current text."""
        value = self.session.results.value(item)
        return value.text if value and not value.cut else None

    # From the client's terms

    def offset(self, position: types.Position) -> int:
        return self.module.lines.offset(position.line, position.character, self.encoding)

    def span(self, given: types.Range) -> Span:
        return Span(*sorted((self.offset(given.start), self.offset(given.end))))

    # To the client's terms. `file` is the request's own unless it is given.

    def position(self, offset: int, file: str | None = None) -> types.Position:
        module = self.workspace.modules[file] if file else self.module
        return types.Position(*module.lines.position(offset, self.encoding))

    def range(self, span: Span, file: str | None = None) -> types.Range:
        return types.Range(self.position(span.start, file), self.position(span.end, file))

    def uri(self, file: str) -> str:
        return self.session.documents.uri(file)

    def location(self, location: Location) -> types.Location:
        return types.Location(self.uri(location.file), self.range(location.span, location.file))

    def text_edits(self, edits: Iterable[Edit], file: str | None = None) -> list[types.TextEdit]:
        return [types.TextEdit(self.range(edit.span, file), edit.text) for edit in edits]

    def workspace_edit(self, edits: Mapping[str, Iterable[Edit]]) -> types.WorkspaceEdit:
        """Edits by file, tied to the buffers' versions if the client can check those."""
        converted = {file: self.text_edits(of_file, file) for file, of_file in edits.items()}
        if not self.supports("workspace.workspace_edit.document_changes"):
            return types.WorkspaceEdit({self.uri(file): of_file for file, of_file in converted.items()})
        changes = []
        for file, of_file in converted.items():
            document = self.session.documents.of_file(file)
            version = document.version if document else None
            name = types.OptionalVersionedTextDocumentIdentifier(self.uri(file), version)
            changes.append(types.TextDocumentEdit(name, of_file))
        return types.WorkspaceEdit(document_changes=changes)
