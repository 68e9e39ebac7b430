"""Ending the server when its editor has died, even if the server is busy."""

import os
import sys
import threading
import time
from collections.abc import Callable

from fip_lsp.server import answer_files

POLL = 0.5
GRACE = 3.0


def leave(ask: Callable[[], object]) -> None:
    """From another thread, `ask` the server to end, and end it if it doesn't."""
    try:
        ask()
    except RuntimeError:  # Its loop has closed already.
        return
    time.sleep(GRACE)
    answer_files.remove_all()
    os._exit(1)


def watch(process: int, ask: Callable[[], object]) -> None:
    def wait() -> None:
        while is_alive(process):
            time.sleep(POLL)
        leave(ask)

    # In a container, the editor's process is out of sight from the start.
    if process > 0 and is_alive(process):
        threading.Thread(target=wait, daemon=True).start()


if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _SYNCHRONIZE, _WAIT_TIMEOUT = 0x100000, 0x102

    def is_alive(process: int) -> bool:
        """There, `os.kill` with the signal 0 would send Ctrl-C."""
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
