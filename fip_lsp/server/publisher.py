"""Keeping the published diagnostics true: check in slices, always the newest text, and then send."""

from collections.abc import Sequence
from typing import NamedTuple

from lsprotocol import types

from fip_lsp.analysis.module import Module
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.server.client import Client
from fip_lsp.server.diagnostics import Json, render
from fip_lsp.server.documents import Document, Documents
from fip_lsp.server.pulse import Pulse
from fip_lsp.server.results import Results
from fip_lsp.server.turns import SLICE, Turns, let_input_in
from fip_lsp.text.diagnostics import Diagnostic, Report
from fip_lsp.text.spans import Span

_BATCH = 200  # The diagnostics that are rendered in one slice.
_BUG = "the server failed while checking this file; its log has the details"


class _Published(NamedTuple):
    edits: int
    revision: int
    checked: list[Diagnostic]
    evaluated: list[Diagnostic]


class Publisher:
    def __init__(self, client: Client, documents: Documents, results: Results, pulse: Pulse) -> None:
        self._client, self._documents, self._results, self._pulse = client, documents, results, pulse
        self._published: dict[Document, _Published] = {}
        self._evaluated: set[Document] = set()

    def is_checked(self, document: Document) -> bool:
        """Whether the diagnostics of the current text, with its current imports, are out."""
        published, module = (
            self._published.get(document),
            self._documents.workspace.modules.get(document.file),
        )
        return bool(published and module and published[:2] == (document.edits, module.revision))

    def diagnostics(self, document: Document) -> list[Diagnostic]:
        module = self._documents.module(document)
        checked = self._published[document].checked if self.is_checked(document) else diagnostics(module)
        return checked + self._results.diagnostics(module)

    def errors(self, document: Document) -> list[Diagnostic]:
        """Those that keep a checked document from running."""
        return [found for found in self._published[document].checked if found.severity == "error"]

    def evaluated(self, document: Document) -> None:
        self._evaluated.add(document)
        self._pulse.beat()

    def withdraw(self, document: Document) -> None:
        self._published.pop(document, None)
        self._evaluated.discard(document)
        self._send({"uri": document.uri, "diagnostics": []})

    async def run(self, turns: Turns) -> None:
        while True:
            await self._pulse.until(self._next)
            with turns.head_start():
                while document := self._next():
                    module = self._documents.module(document)
                    try:
                        await self._work(document, module)
                    except Exception:
                        self._client.log_bug("checking")
                        self._publish(document, module, [Report("internal-error", _BUG, Span(0, 0))], [])
                    await let_input_in()

    def _next(self) -> Document | None:
        due = (each for each in self._documents if each in self._evaluated or not self.is_checked(each))
        return next(due, None)

    async def _work(self, document: Document, module: Module) -> None:
        self._evaluated.discard(document)
        before = self._published.get(document)
        if before and self.is_checked(document):
            if (evaluated := self._results.diagnostics(module)) != before.evaluated:
                self._publish(document, module, before.checked, evaluated)
        elif document.failure:
            self._client.log_bug("parsing", document.failure)
            self._publish(document, module, [Report("internal-error", _BUG, Span(0, 0))], [])
        elif module.advance(SLICE):
            found, state = diagnostics(module), (document.edits, module.revision)
            rendered: list[Json] = []
            while len(found) - len(rendered) > _BATCH:
                await let_input_in()
                self._documents.catch_up()
                if document not in self._documents or state != (document.edits, module.revision):
                    return
                rendered += render(self._client, self._documents, module, found[len(rendered) :][:_BATCH])
            self._publish(document, module, found, self._results.diagnostics(module), rendered)
            if before and before.edits == document.edits:  # An import changed, which the editor can't know.
                self._client.refresh_all()

    def _publish(
        self,
        document: Document,
        module: Module,
        checked: list[Diagnostic],
        evaluated: list[Diagnostic],
        rendered: Sequence[Json] = (),
    ) -> None:
        """`rendered` has the first of `checked`, if they are ready."""
        rest = checked[len(rendered) :] + evaluated
        found = [*rendered, *render(self._client, self._documents, module, rest)]
        self._send({"uri": document.uri, "version": document.version, "diagnostics": found})
        self._published[document] = _Published(document.edits, module.revision, checked, evaluated)
        self._pulse.beat()

    def _send(self, params: Json) -> None:
        self._client.protocol.notify(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)
