"""The entries of a completion list, and how a typed prefix selects them."""

import re
from collections.abc import Callable
from typing import Literal, NamedTuple

from fip_lsp.text.spans import Edit, Site, Span

Kind = Literal[
    "variable",
    "function",
    "constructor",
    "field",
    "method",
    "type",
    "type variable",
    "keyword",
    "file",
    "folder",
]
MAX_DETAIL = 80  # Characters.
_MAX_PREFIX = 100  # The characters of a prefix that are matched.


class CompletionEntry(NamedTuple):
    """One thing that can be inserted."""

    label: str  # Also what is inserted, unless there is a `text`.
    kind: Kind
    detail: str = ""
    text: str = ""
    snippet: str = ""  # For clients that have them.
    site: Site | None = None  # The declaration whose comment describes it.
    fits: bool = False  # Whether it has the expected type as it stands.
    adds: Edit | None = None  # The `open` that it needs, with its place in the file.


class Completions(NamedTuple):
    """The list that is shown at the cursor."""

    span: Span  # What each entry replaces.
    entries: list[CompletionEntry]  # The best first.
    incomplete: bool = False  # Whether there are more, which a longer prefix would bring up.

    @property
    def is_path(self) -> bool:
        return all(entry.kind in ("file", "folder") for entry in self.entries)


def matcher(prefix: str) -> Callable[[str], object]:
    """A test for the names that have the letters of `prefix` in order, in either case, as editors match."""
    letters = map(re.escape, prefix[:_MAX_PREFIX])
    return re.compile("".join(f"[^{letter}]*+{letter}" for letter in letters), re.IGNORECASE).match
