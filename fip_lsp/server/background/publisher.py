"""Keeps the published diagnostics of each open document true to its latest text."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary, WeakSet

from lsprotocol import types

from fip_lsp.analysis.jobs.snapshot import Snapshot
from fip_lsp.ide.facade import Analysis
from fip_lsp.messages.file_problems import CheckCrashed, word_file_problem
from fip_lsp.server.background.condition import Condition
from fip_lsp.server.background.task_runner import TaskRunner
from fip_lsp.server.protocol.conversion import DiagnosticConverter, Json
from fip_lsp.server.protocol.language_server import Server
from fip_lsp.server.state.documents import Document, Documents
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.lines import LineIndex
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import Abandoned, Task

_BUG = word_file_problem(
    CheckCrashed(Span(0, 0), "the server failed while checking this file; its log has the details")
)


class _Published(NamedTuple):
    """What was last sent for a document, and the state that it was sent for."""

    edit_count: int
    revision: int | None
    from_running: list[Diagnostic] | None  # None if checking failed.


class Publisher:
    """Checks the open documents in the background, and sends their diagnostics."""

    def __init__(
        self, server: Server, analysis: Analysis, documents: Documents, runner: TaskRunner, changed: Condition
    ) -> None:
        self._server, self._analysis, self._documents = server, analysis, documents
        self._runner, self._changed = runner, changed
        # These are weak, since `Documents` may replace a document without closing it.
        self._published: WeakKeyDictionary[Document, _Published] = WeakKeyDictionary()
        self._evaluated: WeakSet[Document] = WeakSet()  # Those with new outcomes.
        self.opening: Snapshot | None = None  # Of a document with expressions, as its first check began.

    def is_published(self, document: Document) -> bool:
        """Whether the diagnostics of the current text, with its current imports, are out."""
        published = self._published.get(document)
        return bool(
            published and published[:2] == (document.edit_count, self._analysis.revision(document.file))
        )

    def is_checked(self, document: Document) -> bool:
        """Whether the current diagnostics are out, and no bug stopped the checking."""
        return self.is_published(document) and self._published[document].from_running is not None

    def note_outcome(self, document: Document) -> None:
        """Have a document's diagnostics sent again, if evaluating has changed them."""
        self._evaluated.add(document)
        self._changed.notify()

    def withdraw(self, document: Document) -> None:
        """Clear the diagnostics of a document that is being closed."""
        self._published.pop(document, None)
        self._evaluated.discard(document)
        self._send({"uri": document.uri, "diagnostics": []})

    async def publish_due(self) -> None:
        """Wait until diagnostics are due, and publish them, always for the document that was edited last."""
        await self._changed.until(self._next_due)
        with self._runner.priority():
            while document := self._next_due():
                await self._update(document)
                await self._runner.pause()

    def _next_due(self) -> Document | None:
        due = (each for each in self._documents if each in self._evaluated or not self.is_published(each))
        return next(due, None)

    async def _update(self, document: Document) -> None:
        task = self._analysis.on_latest_text(document.file, partial(self._publishing, document))
        try:
            await self._runner.run(task, lambda: self._next_due() is not document)
        except Abandoned:
            return
        except Exception:
            self._server.log_bug("checking")
            converter = self._converter(document, lambda _: LineIndex(""))
            self._publish(document, [converter.convert(document.file, _BUG)], None)
        self._evaluated.discard(document)

    def _publishing(self, document: Document) -> Task[None]:
        analysis, file, before = self._analysis, document.file, self._published.get(document)
        was_published = self.is_published(document)
        if before and was_published and before.from_running == analysis.runtime_diagnostics(file):
            return
        if before is None and analysis.expressions(file):
            self.opening = analysis.snapshot(file)
            self._changed.notify()
        converter, converted = self._converter(document, analysis.lines), []
        for diagnostic in (yield from analysis.diagnostics(file)):
            converted.append(converter.convert(file, diagnostic))
            yield
        from_running = analysis.runtime_diagnostics(file)
        self._publish(document, converted + [converter.convert(file, d) for d in from_running], from_running)
        if before and before.edit_count == document.edit_count and not was_published:
            self._server.refresh_all()  # An import changed, which the editor can't know.

    def _publish(
        self, document: Document, converted: list[Json], from_running: list[Diagnostic] | None
    ) -> None:
        self._send({"uri": document.uri, "version": document.version, "diagnostics": converted})
        self._published[document] = _Published(
            document.edit_count, self._analysis.revision(document.file), from_running
        )
        self._changed.notify()

    def _converter(self, document: Document, lines: Callable[[str], LineIndex]) -> DiagnosticConverter:
        return DiagnosticConverter.create(self._server, lines, partial(self._documents.uri, asking=document))

    def _send(self, params: Json) -> None:
        self._server.protocol.notify(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)
