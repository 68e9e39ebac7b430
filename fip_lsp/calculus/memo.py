"""Memo tables that can't grow without end in a server that runs for days."""

from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")

CAPACITY = 40_000


class Memo(dict[Key, Value]):
    def keep(self, key: Key, value: Value) -> Value:
        if len(self) >= CAPACITY:
            self.clear()
        self[key] = value
        return value
