"""The editor's open documents, by URI and by module.

Through links, or names in another case, an editor can have one file open as several documents, whose unsaved
texts may differ. The file's module, which importers see, then has the text that was edited last. Each other
text gets a private module, so that every document still gets answers about what it shows.
"""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import PurePath

from lsprotocol import types

from fip_lsp.analysis.file_names import module_key, private_key
from fip_lsp.host.interface import Host, caseless
from fip_lsp.ide.facade import Analysis
from fip_lsp.server.protocol.uris import name_of, path_of, uri_of
from fip_lsp.text.lines import Encoding, LineIndex


@dataclass(eq=False)
class Document:
    """A text that is open in the editor."""

    uri: str  # As the client spelt it.
    name: str  # In one spelling, with its links not followed.
    key: str  # The module of its file.
    file: str  # The module that has its text: `key`, or a private one.
    text: str
    version: int
    edited_at: int = 0  # Greater for a later edit.
    edit_count: int = 0  # Unlike `version`, it never goes back.
    open_count: int = 1  # More only for `uris.UNNAMED`, which several of an editor's buffers may share.
    # The id and the data of the last semantic tokens, which the next delta starts from.
    sent_tokens: tuple[str, list[str]] = field(default_factory=lambda: ("", []))


class Documents:
    """Keeps the open documents, and passes every change on to the analysis."""

    def __init__(self, host: Host, analysis: Analysis) -> None:
        self._host, self._analysis = host, analysis
        self._open: dict[str, Document] = {}  # By name. The one opened or edited last comes last.
        self._texts: dict[str, str] = {}  # What the analysis was given, by module.
        self._folders: dict[str, str] = {}  # The editor's path to each folder above a document.
        self._clock = count(1)

    def __iter__(self) -> Iterator[Document]:
        """Start from the one edited last, which the user is looking at."""
        return iter([*reversed(self._open.values())])

    def __contains__(self, document: Document) -> bool:
        return self._open.get(document.name) is document

    def get(self, uri: str) -> Document | None:
        """Return the document of a URI, or else one that differs from it only in what the disk ignores."""
        name = name_of(uri)
        similar = (each for each in self if caseless(each.name) == caseless(name))
        return self._open.get(name) or next((each for each in similar if each.key == self._key(uri)), None)

    def of_file(self, file: str, asking: Document | None) -> Document | None:
        """Return a document that shows a module: the one that is `asking`, if that does."""
        return next((each for each in (asking, *self) if each and each.file == file), None)

    def uri(self, file: str, asking: Document | None) -> str:
        """Return the URI of a module. That of an unopened one goes through the links that the editor uses."""
        if document := self.of_file(file, asking):
            return document.uri
        for folder in PurePath(file).parents:
            if spelt := self._folders.get(str(folder)):
                return uri_of(os.path.join(spelt, os.path.relpath(file, folder)))
        return uri_of(file)

    def open(self, uri: str, text: str, version: int) -> None:
        name, key = name_of(uri), self._key(uri)
        self._open[name] = Document(uri, name, key, key, text, version)
        for folder in map(str, PurePath(name).parents if os.path.isabs(name) else ()):
            self._folders[self._host.file_key(folder)] = folder
        if os.path.isabs(name):
            self._analysis.visit(self._host.file_key(os.path.dirname(name)))
        self._update_modules()

    def follow_links(self) -> bool:
        """Catch up with links that lead elsewhere now, and say whether there were any."""
        before = [document.key for document in self]
        for document in self:
            document.key = self._key(document.uri)
        self._update_modules()
        return before != [document.key for document in self]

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
        document.edit_count += 1
        document.edited_at = next(self._clock)
        self._open[document.name] = self._open.pop(document.name)
        self._update_modules()

    def close(self, document: Document) -> None:
        del self._open[document.name]
        self._update_modules()

    def _key(self, uri: str) -> str:
        path = path_of(uri)
        if not path:
            return name_of(uri)
        return self._host.spelling(module_key(self._host, path), [each.key for each in self._open.values()])

    def _update_modules(self) -> None:
        """Choose each document's module, and give the analysis the texts that have changed."""
        texts: dict[str, str] = {}
        for document in sorted(self._open.values(), key=lambda each: each.edited_at, reverse=True):
            file = document.key
            while file in texts and texts[file] != document.text:
                file = private_key(file)
            texts.setdefault(file, document.text)
            if file != document.file:  # Work on the old object stops, as it does when a document is closed.
                self._open[document.name] = replace(document, file=file)
        for file, text in texts.items():
            if self._texts.get(file) is not text:
                self._analysis.set_text(file, text)
        for file in self._texts.keys() - texts.keys():
            self._analysis.close(file)
        self._texts = texts
