"""Long work that can be paused: a generator that yields wherever other work may go first."""

from collections.abc import Callable, Generator
from typing import TypeVar

T = TypeVar("T")

Task = Generator[None, None, T]
"""Work whose result is a `T`. One task calls another with `yield from`."""


class Abandoned(Exception):
    """A task was given up at a pause, because its result is no longer wanted."""


def finish(task: Task[T], should_abandon: Callable[[], object] = bool) -> T:
    """Run a task to its end and return its result, or raise `Abandoned` once `should_abandon` holds."""
    try:
        while True:
            next(task)
            if should_abandon():
                raise Abandoned
    except StopIteration as end:
        result: T = end.value
        return result
