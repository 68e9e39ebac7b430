"""Keeps what a feature has worked out about each item, until the item changes."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from fip_lsp.checking.facts import Checked
from fip_lsp.parsing.tree import ParsedItem

T = TypeVar("T")


class ItemCache(Generic[T]):
    """It has one value for each parse or check of an item, which goes when that does."""

    def __init__(self) -> None:
        self._kept: WeakKeyDictionary[ParsedItem | Checked, tuple[Hashable, T]] = WeakKeyDictionary()

    def get(self, source: ParsedItem | Checked, variant: Hashable, compute: Callable[[], T]) -> T:
        """Return the value for `source`, computed unless it was last asked for with an equal `variant`.

        The value must not refer to `source`.
        """
        kept = self._kept.get(source)
        if kept is None or kept[0] != variant:
            kept = self._kept[source] = variant, compute()
        return kept[1]
