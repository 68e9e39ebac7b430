"""Long work that can be paused: a generator that yields wherever other work may go first.

Where a function has both forms, the task is named with -ing: `checking` is the task that `checked` finishes.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")

_BATCH_SIZE = 100

Task = Generator[None, None, T]
"""Work whose result is a `T`. One task calls another with `yield from`."""


class Abandoned(Exception):
    """A task was given up at a pause, because its result is no longer wanted."""


def never() -> bool:
    return False


def batches(values: Sequence[T]) -> Iterator[Sequence[T]]:
    """Split values that each take microseconds to handle, so that a task can pause once for each batch."""
    return (values[start : start + _BATCH_SIZE] for start in range(0, len(values), _BATCH_SIZE))


def finish(task: Task[T], should_abandon: Callable[[], object] = never) -> T:
    """Run a task to its end and return its result, or raise `Abandoned` once `should_abandon` holds."""
    try:
        while True:
            next(task)
            if should_abandon():
                raise Abandoned
    except StopIteration as end:
        result: T = end.value
        return result
