"""Reads a command's argument. docs/lsp-commands.md lists its fields."""

from collections.abc import Callable
from typing import Any

from lsprotocol.types import ErrorCodes

from fip_lsp.ide.facade import ItemSummary
from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.jsonrpc import Refused
from fip_lsp.server.session import Session
from fip_lsp.server.state.settings import expected_instead
from fip_lsp.text.spans import Edit, Span
from fip_lsp.text.tasks import Task

NOT_OPEN = "That file is not open in the editor."
_FIELD_TYPES = {"version": int, "offset": int, "item": int, "position": dict, "kind": str, "nearest": bool}
_TYPE_NAMES = {int: "a whole number", dict: "an object", str: "a string", bool: "true or false"}


class CommandRequest(Request):
    """A command's document, and the place in it that the command acts on."""

    def __init__(self, session: Session, arguments: Any) -> None:
        given = arguments[0] if isinstance(arguments, list | tuple) and len(arguments) == 1 else None
        if not isinstance(given, dict) or not isinstance(given.get("uri"), str):
            raise _invalid("one argument, an object with a `uri`")
        for name, kind in _FIELD_TYPES.items():
            if type(given.get(name)) not in (kind, type(None)):
                raise _invalid(f"`{name}` to be {_TYPE_NAMES[kind]}")
        if given.get("format") not in (None, "text", "json"):
            raise _invalid('`format` to be "text" or "json"')
        if given.get("budget") is not None and (wanted := expected_instead("budget", given["budget"])):
            raise _invalid(f"`budget` to be {wanted}")
        document = session.documents.get(given["uri"])
        if document is None:
            raise Refused(NOT_OPEN)
        super().__init__(session, document)
        self.given = given
        self.wants_data = given.get("format") == "json"
        self.takes_nearest = bool(given.get("nearest"))
        self.budget: float | None = given.get("budget")  # In seconds, for all of its jobs.
        self._version = document.version if given.get("version") is None else given["version"]

    @property
    def is_outdated(self) -> bool:
        """Whether the text has changed since the command was offered."""
        return bool(self._version != self.document.version)

    def target_offset(self) -> int:
        """Return the offset that was given, or that of the position."""
        self._require_current_text()
        if (offset := self.given.get("offset")) is not None:
            return max(0, min(int(offset), len(self.lines.text)))
        if (position := self.given.get("position")) is None:
            raise _invalid("an `offset` or a `position`")
        line, column = position.get("line"), position.get("character")
        if type(line) is not int or type(column) is not int:
            raise _invalid("a `position` with a `line` and a `character`")
        return self.lines.offset(line, column, self.encoding)

    def target_item(self, suits: Callable[[ItemSummary], bool]) -> Task[ItemSummary]:
        """Return the item to act on. A lens names its item, so a click from before an edit still finds it.

        If the nearest item will do, one that `suits` is preferred.
        """
        item = None
        if self.is_outdated:
            item = yield from self.analysis.item_with_id(self.file, self.given.get("item") or 0)
        elif self.takes_nearest:
            item = yield from self.analysis.item_near(self.file, self.target_offset(), suits)
        item = item or (yield from self.analysis.item_at(self.file, self.target_offset()))
        if item is None:
            raise Refused("There is no expression or definition here.")
        return item

    def edits(self) -> list[Edit]:
        self._require_current_text()
        given, edits = self.given.get("edits"), []
        for each in given if isinstance(given, list) else [None]:
            match each:
                case [int(start), int(end), str(text)] if 0 <= start <= end <= len(self.lines.text):
                    edits.append(Edit(Span(start, end), text))
                case _:
                    raise _invalid("`edits`, each a start, an end and a text")
        return edits

    def _require_current_text(self) -> None:
        if self.is_outdated:
            raise Refused("The text has changed since this was offered. Try again.")


def _invalid(wanted: str) -> Refused:
    return Refused(f"The command needs {wanted}.", ErrorCodes.InvalidParams)
