"""Memo tables that can't grow without end in a server that runs for days."""

from collections.abc import Callable
from typing import Any, TypeVar
from weakref import ref

Key = TypeVar("Key")
Value = TypeVar("Value")

CAPACITY = 40_000


class Memo(dict[Key, Value]):
    def keep(self, key: Key, value: Value) -> Value:
        if len(self) >= CAPACITY:
            self.clear()
        self[key] = value
        return value


class WeakTable(dict[object, Callable[[], Any]]):
    """Weak references by key. `WeakValueDictionary` does the same, but runs Python code on every access.

    Dead entries are dropped in sweeps, whenever the table has grown by half.
    """

    sweep_at = CAPACITY

    @staticmethod
    def nothing() -> None:
        """What a reference that isn't there gives, just like a dead one."""

    def add(self, key: object, value: object) -> None:
        self[key] = ref(value)
        if len(self) > self.sweep_at:
            for old in [old for old, reference in self.copy().items() if reference() is None]:
                del self[old]
            self.sweep_at = max(CAPACITY, len(self) * 3 // 2)
