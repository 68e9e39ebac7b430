"""Long work that can be paused: a generator that yields wherever other work may go first."""

from collections.abc import Generator
from typing import TypeVar

T = TypeVar("T")

Task = Generator[None, None, T]
"""Work whose result is a `T`. One task calls another with `yield from`."""


def finish(task: Task[T]) -> T:
    """Run a task to its end without a pause, and return its result."""
    try:
        while True:
            next(task)
    except StopIteration as end:
        result: T = end.value
        return result
