"""Runs work on a thread whose stack is large enough for deeply nested programs."""

import sys
import threading
from collections.abc import Callable
from typing import TypeVar

STACK_BYTES = 255 * 2**20  # Windows refuses 256 MiB.

T = TypeVar("T")


def on_deep_stack(work: Callable[[], T], frames: int) -> T:
    """Run `work` where it may recurse `frames` deep, and wait for it.

    Python 3.11 crashes on deep recursion through C unless the thread's stack is large. Later versions
    raise RecursionError instead, so code that follows a long chain recurses through plain calls only.
    """
    results: list[T] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)

    sys.setrecursionlimit(max(frames, sys.getrecursionlimit()))
    usual = threading.stack_size(STACK_BYTES)
    try:
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
    finally:
        threading.stack_size(usual)
    while thread.is_alive():
        thread.join(0.2)  # Without a timeout, Windows ignores Ctrl-C.
    if errors:
        raise errors[0]
    return results[0]
