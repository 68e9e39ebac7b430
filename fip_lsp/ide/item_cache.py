"""Keeps what a feature has worked out about each item, until the item changes."""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from fip_lsp.analysis.module import Item
from fip_lsp.text.tasks import Task, batches

T = TypeVar("T")


class ItemCache(Generic[T]):
    """A value for each item, kept until the item is parsed again or, if it `needs_types`, checked again."""

    def __init__(self, *, needs_types: bool) -> None:
        self._needs_types = needs_types
        self._kept: WeakKeyDictionary[object, tuple[Hashable, T]] = WeakKeyDictionary()

    def values(self, items: Sequence[Item], variant: Hashable, compute: Callable[[Item], T]) -> Task[list[T]]:
        """Return each item's value, computed unless it was last asked for with an equal `variant`.

        A value must not refer to its item's `parsed` or `result`, or it is kept for ever.
        """
        found = []
        for batch in batches(items):
            for item in batch:
                if self._needs_types and item.stale:
                    yield from item.module.checking(item)
                source = item.result if self._needs_types else item.parsed
                kept = self._kept.get(source)
                if kept is None or kept[0] != variant:
                    kept = self._kept[source] = variant, compute(item)
                    yield
                found.append(kept[1])
            yield
        return found
