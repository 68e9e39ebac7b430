"""Memo tables of bounded size, so that memory stays flat in a server that runs for days.

Types are interned and immutable, so a result that depends on types alone never goes stale. Each table belongs
to the one function that fills it, usually through `@memoized`.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, TypeVarTuple
from weakref import ref

Key = TypeVar("Key")
Value = TypeVar("Value")
Arguments = TypeVarTuple("Arguments")

CAPACITY = 40_000
SWEPT_AT_ONCE = 2_000  # Entries, which take about a millisecond.
_MISSING: Any = object()


class Memo(dict[Key, Value]):
    """A table that is emptied when it is full, which costs less than tracking which entries are in use."""

    def keep(self, key: Key, value: Value) -> Value:
        """Store `value` and return it."""
        if len(self) >= CAPACITY:
            self.clear()
        self[key] = value
        return value


def memoized(function: Callable[[*Arguments], Value]) -> Callable[[*Arguments], Value]:
    """Give a pure function of positional arguments a `Memo` of its own.

    Unlike with `functools.lru_cache`, the function may recurse deeply.
    """
    results: Memo[tuple[*Arguments], Value] = Memo()
    find = results.get

    @wraps(function)
    def cached(*arguments: *Arguments) -> Value:
        result: Value = find(arguments, _MISSING)
        return results.keep(arguments, function(*arguments)) if result is _MISSING else result

    return cached


class WeakTable(dict[object, Callable[[], Any]]):
    """Weak references by key. `WeakValueDictionary` does the same, but runs Python code on every access.

    Dead entries are dropped in sweeps, whenever the table has grown by half. A sweep is spread over many
    additions, since all of it at once would hold up the server for a tenth of a second.
    """

    sweep_at = CAPACITY
    _unswept: list[object] | None = None  # The keys that the current sweep has yet to look at.

    @staticmethod
    def nothing() -> None:
        """Stand in for a missing reference: like a dead one, it returns None."""

    def add(self, key: object, value: object) -> None:
        self[key] = ref(value)
        if len(self) > self.sweep_at:
            self._sweep_further()

    def _sweep_further(self) -> None:
        unswept = self._unswept = self._unswept or list(self)
        for key in unswept[-SWEPT_AT_ONCE:]:
            reference = self.get(key, self.nothing)
            # Another thread may add the key again during a call, but not between the last test and `del`.
            if reference() is None and key in self and self[key] is reference:
                del self[key]
        del unswept[-SWEPT_AT_ONCE:]
        self.sweep_at = len(self) + SWEPT_AT_ONCE // 10 if unswept else max(CAPACITY, len(self) * 3 // 2)
