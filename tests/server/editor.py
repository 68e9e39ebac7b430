"""pytest-lsp's client, with the moves of someone who is editing."""

import asyncio
import contextlib
import sys
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from lsprotocol import types
from pygls.protocol import default_converter
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities
from pytest_lsp.client import register_lsp_features

from fip_lsp.text.lines import LineIndex
from fip_lsp.text.spans import Edit, Span, apply_edits

PROFILES = ["visual-studio-code", "neovim", "emacs"]  # UTF-16, UTF-8 and UTF-32.
SERVER = [sys.executable, "-c", "import sys; from fip_lsp.server.main import serve; sys.exit(serve())"]
DEFAULTS = {
    "openSelf": False,
    "evaluation": {"budget": 1},
    "lenses": {"steps": True, "composition": True},
    "inlayHints": {"definitionTypes": True, "parameterTypes": True, "typeArguments": True},
}
PATIENCE = 40
_converter = cache(default_converter)  # It compiles a function for each type of message that it meets.
_ACCEPTED = (
    types.CLIENT_REGISTER_CAPABILITY,
    types.WORKSPACE_CODE_LENS_REFRESH,
    types.WORKSPACE_INLAY_HINT_REFRESH,
    types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
)


async def until(condition):
    """The first true value of `condition`, which may be a coroutine function."""
    async with asyncio.timeout(PATIENCE):
        while True:
            value = condition()
            if value := await value if asyncio.iscoroutine(value) else value:
                return value
            await asyncio.sleep(0.01)


@dataclass
class Buffer:
    editor: "Editor"
    uri: str
    text: str = ""
    version: int = 0
    cursor: types.Position | None = None  # Where `$0` stood.

    @property
    def id(self):
        return types.TextDocumentIdentifier(self.uri)

    @property
    def at(self):
        """The arguments of a request at the cursor: `HoverParams(**buffer.at)`."""
        return {"text_document": self.id, "position": self.cursor}

    def position(self, offset):
        return types.Position(*LineIndex(self.text).position(offset, self.editor.encoding))

    def span(self, given):
        lines, encoding = LineIndex(self.text), self.editor.encoding
        return Span(*(lines.offset(at.line, at.character, encoding) for at in (given.start, given.end)))

    def covered(self, given):
        """The text in a range."""
        return self.text[slice(*self.span(given))]

    def edited(self, edits):
        """The text as it would be after the protocol's `edits`."""
        return apply_edits(self.text, [Edit(self.span(edit.range), edit.new_text) for edit in edits])

    def take(self, source):
        self.text, self.version = source.replace("$0", "", 1), self.version + 1
        self.cursor = self.position(source.index("$0")) if "$0" in source else None

    def change(self, source):
        self.take(source)
        name = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        whole = types.TextDocumentContentChangeWholeDocument(self.text)
        self.editor.text_document_did_change(types.DidChangeTextDocumentParams(name, [whole]))

    def close(self):
        self.editor.buffers.remove(self)
        self.editor.text_document_did_close(types.DidCloseTextDocumentParams(self.id))

    async def diagnostics(self, codes=None):
        """Those of the current text. With `codes`, it waits until they are the codes."""

        def arrived():
            latest = self.editor.published.get(self.uri)
            current = latest and latest.version == self.version
            return current and codes in (None, [found.code for found in latest.diagnostics]) and latest

        try:
            return list((await until(arrived)).diagnostics)
        except TimeoutError:
            raise AssertionError(f"wanted {codes}, got {self.editor.published.get(self.uri)}") from None

    async def lenses(self):
        return await self.editor.text_document_code_lens_async(types.CodeLensParams(self.id))

    async def titles(self):
        """Of the lenses that evaluate."""
        return [lens.command.title for lens in await self.lenses() if lens.command.command == "fip.evaluate"]

    async def shows(self, titles):
        async def matches():
            return await self.titles() == titles

        with contextlib.suppress(TimeoutError):
            await until(matches)
        assert await self.titles() == titles


class Editor(LanguageClient):
    def __init__(self):
        super().__init__(converter_factory=_converter)
        self.folder = Path()
        self.encoding = "utf-16"
        self.offers = None  # The server's capabilities.
        self.buffers = []
        self.published = {}  # The latest diagnostics, by URI.
        self.history = []
        self.asked = Counter()  # The server's requests, by method.
        self._versions = 0
        register_lsp_features(self)
        del self.protocol.fm.features[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS]
        self.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: self._keep(params))
        for method in _ACCEPTED:
            self.feature(method)(lambda _, method=method: self.asked.update([method]))

    def _keep(self, params):
        self.published[params.uri] = params
        self.history.append(params)

    def write(self, name, text):
        """Put a file in the workspace folder, and return its URI."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
        return path.as_uri()

    def open(self, source, name="main.fip", uri=None):
        """Open a buffer, which need not be on disk. `$0` marks its cursor."""
        self._versions += 1000  # So that nothing published for an earlier buffer passes for this one's.
        buffer = Buffer(self, uri or (self.folder / name).as_uri(), version=self._versions)
        buffer.take(source)
        self.buffers.append(buffer)
        item = types.TextDocumentItem(buffer.uri, "fip", buffer.version, buffer.text)
        self.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return buffer

    def configure(self, settings):
        """Change the section `fip`: `{"inlayHints": {"parameterTypes": False}}`."""
        self.set_configuration(settings, section="fip")
        self.workspace_did_change_configuration(types.DidChangeConfigurationParams({"fip": settings}))

    async def reset(self):
        """Leave the server as the next test expects it, and fail if it logged a bug."""
        for path in [*self.folder.rglob("*")]:
            if path.is_file() or path.is_symlink():
                path.unlink()
        for buffer in [*self.buffers]:
            buffer.close()
        self.configure(DEFAULTS)
        bugs = [entry.message for entry in self.log_messages if entry.type == types.MessageType.Error]
        for record in (self.log_messages, self.messages, self.shown_documents, self.progress_reports):
            record.clear()
        assert not bugs, bugs[0]

    async def quit(self):
        async with asyncio.timeout(PATIENCE):
            await self.shutdown_session()
            await self.stop()


async def start(profile, folder, options=None):
    """A server of the caller's own. `profile` is one of pytest-lsp's, or a `ClientCapabilities`."""
    editor = await ClientServerConfig(SERVER, Editor).start()
    editor.folder = folder
    params = types.InitializeParams(
        client_capabilities(profile) if isinstance(profile, str) else profile,
        workspace_folders=[types.WorkspaceFolder(folder.as_uri(), folder.name)],
        initialization_options=options,
    )
    editor.offers = (await editor.initialize_session(params)).capabilities
    editor.encoding = types.PositionEncodingKind(editor.offers.position_encoding).value
    return editor
