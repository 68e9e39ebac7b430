"""Start the real server on the tour, and print what an editor would receive.

python examples/demo_client.py [FILE]
"""

import asyncio
import os
import re
import sys
import textwrap
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient

from fip_lsp.cli import console
from fip_lsp.host.native.disk import read_source
from fip_lsp.text.decoding import Unreadable
from fip_lsp.text.lines import LINE_END

SERVER = [sys.executable, "-m", "fip_lsp", "lsp"]
MISTAKE = "clash = { size = 1 } , { size = 2 };"
PATIENCE = 60

# Where to hover: the first line that matches each pattern, at its last group.
SIGHTS = {
    "a definition": r"^([a-z])\w* .*=",
    "a merge": r"^(?!\s*--)[^\"]*?\s(,,?)\s",
    "a polymorphic function": r"^([a-z])\w* .*\([A-Z]\w* \* ",
    "a type argument": r"^(?!\s*--)[^\"]*?(@)",
}


class Demo:
    def __init__(self, path: Path) -> None:
        self.name, self.uri = path.name, path.resolve().as_uri()
        self.text, self.version = read_source(str(path)), 1
        self.document = types.TextDocumentIdentifier(self.uri)
        self.published: types.PublishDiagnosticsParams | None = None
        self.client = LanguageClient("demo", "1")

        @self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def keep(params: types.PublishDiagnosticsParams) -> None:
            self.published = params

        @self.client.feature(types.WINDOW_LOG_MESSAGE)
        def log(params: types.LogMessageParams) -> None:
            print(params.message, file=sys.stderr)

    @property
    def lines(self) -> list[str]:
        return LINE_END.split(self.text)

    async def run(self) -> None:
        await self.client.start_io(*SERVER)
        general = types.GeneralClientCapabilities(position_encodings=["utf-32"])
        await self.client.initialize_async(types.InitializeParams(types.ClientCapabilities(general=general)))
        self.client.initialized(types.InitializedParams())
        item = types.TextDocumentItem(self.uri, "fip", self.version, self.text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        await self.show_lenses()
        await self.show_hovers()
        await self.show_diagnostics(f"Diagnostics of {self.name}")
        self.prepend(MISTAKE)
        await self.show_diagnostics("Diagnostics after adding a mistake")
        await self.client.shutdown_async(None)
        self.client.exit(None)
        await self.client.stop()

    def prepend(self, line: str) -> None:
        self.text, self.version = f"{line}\n{self.text}", self.version + 1
        name = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        whole = types.TextDocumentContentChangeWholeDocument(self.text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(name, [whole]))

    async def show_lenses(self) -> None:
        heading("Lenses")
        for lens in (
            await self.client.text_document_code_lens_async(types.CodeLensParams(self.document)) or []
        ):
            if lens.command and lens.command.command == "fip.evaluate" and lens.command.title != "Evaluate":
                self.excerpt(lens.range, lens.command.title)

    async def show_hovers(self) -> None:
        for sight, pattern in SIGHTS.items():
            matches = ((number, re.match(pattern, line)) for number, line in enumerate(self.lines))
            if at := next((types.Position(number, m.start(1)) for number, m in matches if m), None):
                hover = await self.client.text_document_hover_async(types.HoverParams(self.document, at))
                if hover and isinstance(hover.contents, types.MarkupContent):
                    heading(f"Hover on {sight}")
                    self.excerpt(hover.range or types.Range(at, at), hover.contents.value)

    async def show_diagnostics(self, title: str) -> None:
        while not self.published or self.published.version != self.version:
            await asyncio.sleep(0.01)
        heading(title)
        for found in self.published.diagnostics:
            severity = types.DiagnosticSeverity(found.severity).name.lower()
            self.excerpt(found.range, f"{severity}[{found.code}]: {found.message}")
        if not self.published.diagnostics:
            print("       none")

    def excerpt(self, place: types.Range, remark: str) -> None:
        start, end = place.start, place.end
        line = self.lines[start.line]
        print(f"{start.line + 1:4} | {line}")
        if start != end:
            stop = end.character if end.line == start.line else len(line)
            print(" " * (7 + start.character) + "^" * (stop - start.character))
        print(textwrap.indent(remark, " " * 7))


def heading(title: str) -> None:
    print(f"\n== {title} ==")


def main() -> int:
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("tour.fip")
    console.prepare_streams()
    try:
        asyncio.run(asyncio.wait_for(Demo(path).run(), PATIENCE))
        sys.stdout.flush()
    except OSError as error:
        if console.is_closed_pipe(error):  # End quietly under `| head`. The server goes with its input.
            os._exit(console.Status.CLOSED_PIPE)
        raise
    except Unreadable as error:
        print(f"cannot read {path}: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
