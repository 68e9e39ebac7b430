"""Tells whether a standard stream is a terminal, and reserves input and output for a protocol."""

import os
import sys
from typing import BinaryIO, TextIO


def is_terminal(stream: TextIO) -> bool:
    """Whether a stream is a terminal. On Windows, `isatty` also holds of NUL and of any other device."""
    if sys.platform == "win32" and stream.isatty():
        import ctypes
        import msvcrt

        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno())), ctypes.c_ulong()
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode)))
    return stream.isatty()


def claim_stdio() -> tuple[BinaryIO, BinaryIO]:
    """Take both streams, and put them out of reach of `print` and of child processes."""
    streams = os.fdopen(os.dup(0), "rb", 2**16), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return streams
