"""What a suggestion may ask about the rest of the file."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

from fip_lsp.calculus.types import Type
from fip_lsp.checking.facts import Export, TermExport
from fip_lsp.messages.definition_order import Needed


class LastDefinition(NamedTuple):
    """What a name means at the end of the file."""

    export: Export
    is_this_item: bool


class TopLevel(Protocol):
    """The top-level names of a file, as the item with the problem sees them."""

    def names(self) -> Iterable[str]:
        """List every name that the file defines or imports, in order, also those after the item."""

    def names_mentioning(self, word: str) -> Iterable[str]:
        """List those of the names whose definitions have `word` in them."""

    def export(self, name: str) -> Export | None:
        """Return what `name` means in the item."""

    def last_definition(self, name: str) -> LastDefinition | None:
        """Return what `name` means at the end of the file."""

    def needed_by(self, name: str) -> Sequence[Needed]:
        """List the items from this one on that the later definition of `name` needs, unless they are many."""

    def misused_merge(self, name: str) -> int | None:
        """Return where the merge that defines `name` starts, counted from the item, if all its users fail."""

    def library_module(self, name: str) -> str | None:
        """Return the module of the library that defines `name`, if one does."""


def term_types(top_level: TopLevel, names: Iterable[str]) -> dict[str, Type]:
    """Return the types of those of the `names` that the item sees as terms."""
    return {name: export.type for name in names if isinstance(export := top_level.export(name), TermExport)}
