"""Runs work on a thread whose stack is large enough for deeply nested programs."""

import sys
from collections.abc import Callable
from typing import TypeVar

STACK_BYTES = 255 * 2**20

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
    _run_on_new_thread(run)
    if errors:
        raise errors[0]
    return results[0]


if sys.platform == "win32":
    import ctypes
    import itertools
    from ctypes import wintypes

    _STACK_SIZE_PARAM_IS_A_RESERVATION, _WAIT_TIMEOUT = 0x10000, 0x102
    _kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    _kernel.CreateThread.restype = wintypes.HANDLE
    _keys = itertools.count()
    _waiting: dict[int, Callable[[], None]] = {}  # The work of the threads that have yet to start.

    def _take_work(key: int) -> int:
        _waiting.pop(key)()
        return 0

    _start = ctypes.WINFUNCTYPE(wintypes.DWORD, ctypes.c_size_t)(_take_work)

    def _run_on_new_thread(run: Callable[[], None]) -> None:
        """Only reserve the stack. `threading` would commit it all, which counts as memory in use."""
        key = next(_keys)
        _waiting[key] = run
        size, flags = ctypes.c_size_t(STACK_BYTES), _STACK_SIZE_PARAM_IS_A_RESERVATION
        thread = wintypes.HANDLE(_kernel.CreateThread(None, size, _start, ctypes.c_size_t(key), flags, None))
        if not thread:
            del _waiting[key]
            raise ctypes.WinError(ctypes.get_last_error())
        try:
            while _kernel.WaitForSingleObject(thread, 200) == _WAIT_TIMEOUT:
                pass  # Ctrl-C is handled between two waits.
        finally:
            _kernel.CloseHandle(thread)

else:
    import threading

    _stack_size_lock = threading.Lock()  # The size is a setting of the whole process.

    def _run_on_new_thread(run: Callable[[], None]) -> None:
        thread = threading.Thread(target=run, daemon=True)
        with _stack_size_lock:
            usual = threading.stack_size(STACK_BYTES)
            try:
                thread.start()
            finally:
                threading.stack_size(usual)
        while thread.is_alive():
            thread.join(0.2)  # A signal that another thread took is handled between two waits.
