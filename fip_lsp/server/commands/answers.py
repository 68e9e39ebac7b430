"""The answer to a command, and how it is shown in an editor that has no plugin to show it."""

import re
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from lsprotocol import types

from fip_lsp.analysis.jobs.outcomes import Folding
from fip_lsp.server.protocol.uris import uri_of
from fip_lsp.server.session import Session
from fip_lsp.text.english import abbreviated

MAX_MESSAGE = 200  # A longer answer opens as a document.


class Answer(NamedTuple):
    """The result of a command, whose fields the editors' plugins read."""

    title: str
    text: str
    language: Literal["fip", "text"]
    string: str | None = None
    composition: dict[str, Any] | None = None  # The grid that `text` shows, as data.
    folding: Folding | None = None
    data: Mapping[str, object] | None = None  # More fields, for the format "json".

    def as_json(self) -> dict[str, Any]:
        """Return the fields, with `composition` and `folding` only where there is one."""
        fields = self._asdict()
        fields |= fields.pop("data") or {}
        if self.folding:
            fields["folding"] = {"text": self.folding.text, "openLevels": self.folding.open_levels}
        optional = "composition", "folding"
        return {name: value for name, value in fields.items() if value or name not in optional}

    def as_plain_text(self) -> str:
        """Return the text for an editor with no plugin. A long derivation starts with its first levels."""
        if self.folding and self.folding.first_levels:
            return f"{self.folding.first_levels}\n\n-- In full:\n\n{self.folding.text}"
        return self.folding.text if self.folding else self.text


async def show(session: Session, answer: Answer) -> None:
    """Show a short answer as a message, and a long one as a file."""
    server, whole = session.server, answer.as_plain_text()
    text = whole
    if len(text) > MAX_MESSAGE or "\n" in text:
        text = abbreviated(text, MAX_MESSAGE).replace("\n", " ⏎ ")  # Helix would show `4\n1` as `41`.
        name = "-".join(re.findall("[a-z0-9]+", answer.title.lower()))[:60]
        if path := session.host.save_temporary(name, whole + "\n"):  # Or else the start has to do.
            if server.supports("window.show_document.support"):
                params = types.ShowDocumentParams(uri_of(path), take_focus=True)
                shown = await server.ask(types.WINDOW_SHOW_DOCUMENT, params)
                if isinstance(shown, dict) and shown.get("success"):
                    return
            text = f"{path} has the whole text: {text}"  # First, as a status line cuts the end off.
    server.window_show_message(types.ShowMessageParams(types.MessageType.Info, text))
