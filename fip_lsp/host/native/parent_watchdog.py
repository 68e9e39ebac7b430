"""Ends this process when the one that started it has died, even if this one is busy."""

import os
import sys
import threading
import time
from collections.abc import Callable

POLL = 0.5  # Seconds between two looks at the parent.
GRACE = 3.0  # Seconds that this process has to exit by itself.


def watch(process: int, on_death: Callable[[], object]) -> None:
    """Call `on_death`, on another thread, once `process` has ended."""

    def wait() -> None:
        while is_alive(process):
            time.sleep(POLL)
        on_death()

    # In a container, the editor's process is out of sight from the start.
    if process > 0 and is_alive(process):
        threading.Thread(target=wait, daemon=True).start()


def exit_soon(ask_to_exit: Callable[[], object], clean_up: Callable[[], object]) -> None:
    """Ask this process to exit. If it is still there after `GRACE`, clean up and end it."""
    ask_to_exit()
    time.sleep(GRACE)
    clean_up()
    os._exit(1)


if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _SYNCHRONIZE, _WAIT_TIMEOUT = 0x100000, 0x102

    def is_alive(process: int) -> bool:
        """Ask the kernel, since on Windows `os.kill` with the signal 0 would send Ctrl-C."""
        kernel = ctypes.WinDLL("kernel32")
        kernel.OpenProcess.restype = wintypes.HANDLE
        handle = wintypes.HANDLE(kernel.OpenProcess(_SYNCHRONIZE, False, process))
        if not handle:
            return False
        alive = kernel.WaitForSingleObject(handle, 0) == _WAIT_TIMEOUT
        kernel.CloseHandle(handle)
        return bool(alive)

else:

    def is_alive(process: int) -> bool:
        try:
            os.kill(process, 0)
        except OSError as error:
            return isinstance(error, PermissionError)
        return True
