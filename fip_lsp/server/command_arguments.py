"""From a command's argument, `{uri, version?, offset? | position?, item?, kind?, edits?}`, to its subject."""

from typing import Any, NamedTuple

from lsprotocol.types import ErrorCodes

from fip_lsp.analysis.module import Item, Module
from fip_lsp.server.documents import Document
from fip_lsp.server.protocol import Refused
from fip_lsp.server.session import Session
from fip_lsp.text.spans import Edit, Span

_STALE = "The text has changed since this was offered. Try again."


class Target(NamedTuple):
    document: Document
    module: Module
    given: dict[str, Any]
    place: int | None  # The offset that was given, in whatever version of the text.

    @property
    def is_stale(self) -> bool:
        return self.given.get("version") not in (None, self.document.version)

    def offset(self) -> int:
        if self.is_stale:
            raise Refused(_STALE)
        if self.place is None:
            raise _invalid("an `offset` or a `position`")
        return self.place

    def edits(self) -> list[Edit]:
        if self.is_stale:
            raise Refused(_STALE)
        given, edits = self.given.get("edits"), []
        for each in given if isinstance(given, list) else [None]:
            match each:
                case [int(start), int(end), str(text)] if 0 <= start <= end <= len(self.module.text):
                    edits.append(Edit(Span(start, end), text))
                case _:
                    raise _invalid("`edits`, each a start, an end and a text")
        return edits

    def item(self) -> Item:
        """A lens also names its item, so a click on one from before an edit still finds it."""
        item = self.module.workspace.items.get(self.given.get("item") or 0) if self.is_stale else None
        if item is None or item.module is not self.module:
            item = self.module.item_at(self.offset())
        if item is None or item.parsed.node is None:
            raise Refused("There is no expression or definition here.")
        return item


async def target_of(session: Session, arguments: Any) -> Target:
    """It waits until the document is checked."""
    given = arguments[0] if isinstance(arguments, list | tuple) and len(arguments) == 1 else None
    if not isinstance(given, dict) or not isinstance(given.get("uri"), str):
        raise _invalid("one argument, an object with a `uri`")
    for name, kind in (("version", int), ("offset", int), ("item", int), ("position", dict), ("kind", str)):
        if type(given.get(name)) not in (kind, type(None)):
            raise _invalid(f"`{name}` to be {'a whole number' if kind is int else 'of another type'}")
    document = session.documents.get(given["uri"])
    if document:
        given = {**given, "version": document.version if given.get("version") is None else given["version"]}
        await session.checked(document)
    if document is None or document not in session.documents:
        raise Refused("That file is not open in the editor.")
    module, place = session.documents.module(document), given.get("offset")
    if place is None and (position := given.get("position")) is not None:
        line, column = position.get("line"), position.get("character")
        if type(line) is not int or type(column) is not int:
            raise _invalid("a `position` with a `line` and a `character`")
        place = module.lines.offset(line, column, session.client.encoding)
    return Target(document, module, given, place and max(0, min(place, len(module.text))))


def _invalid(wanted: str) -> Refused:
    return Refused(f"The command needs {wanted}.", ErrorCodes.InvalidParams)
