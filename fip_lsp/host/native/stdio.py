"""Reserves standard input and output for a protocol."""

import os
import sys
from typing import BinaryIO


def claim_stdio() -> tuple[BinaryIO, BinaryIO]:
    """Take both streams, and put them out of reach of `print` and of child processes."""
    streams = os.fdopen(os.dup(0), "rb", 2**16), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return streams
