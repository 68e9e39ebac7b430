"""Stops a computation from another thread, at no cost to it while it runs."""

import ctypes
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from fip_lsp.host.interface import Stopped
from fip_lsp.text.tasks import never

T = TypeVar("T")


class Interrupter:
    """Raises `Stopped` in the thread that calls `run`, when another thread's `poll` finds that it is time."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._thread: int | None = None  # Set only while `Stopped` may be raised in it.
        self._should_stop: Callable[[], bool] = never

    def run(self, work: Callable[[], T], should_stop: Callable[[], bool]) -> T:
        """Run `work` until `poll` finds that it should stop. `Stopped` is never raised outside this call."""
        try:
            with self._lock:
                self._thread, self._should_stop = threading.get_ident(), should_stop
            return work()
        finally:
            with self._lock:
                self._thread = None
            time.sleep(0)  # An exception that is on its way arrives here at the latest.

    def poll(self) -> None:
        """Stop the computation, once, if it is time to."""
        with self._lock:
            if self._thread is not None and self._should_stop():
                thread, self._thread = self._thread, None
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(Stopped))
