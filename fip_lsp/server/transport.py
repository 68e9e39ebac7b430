"""Messages on standard input and output. pygls' own reader loses its place on a header in lower case."""

import os
import re
import sys
from collections.abc import Iterator
from typing import BinaryIO

# Not anchored at the start: after a length that was too short, the rest of that body comes first.
_LENGTH = re.compile(rb"content-length[ \t]*:[ \t]*(\d{1,12})\s*$", re.IGNORECASE)
_CHUNK = 2**22


def claim_stdio() -> tuple[BinaryIO, BinaryIO]:
    """Take both streams for the protocol alone, out of reach of `print` and of child processes."""
    streams = os.fdopen(os.dup(0), "rb", 2**16), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return streams


def bodies(stream: BinaryIO) -> Iterator[bytes]:
    """The body of each message, until the stream ends."""
    length = None
    while line := stream.readline(_CHUNK):
        if match := _LENGTH.search(line):
            length = int(match[1])
        elif length is not None and not line.strip():
            pieces = []
            while length:  # In pieces, so that a false length reserves no memory.
                pieces.append(stream.read(min(length, _CHUNK)))
                if not pieces[-1]:
                    return
                length -= len(pieces[-1])
            yield b"".join(pieces)
            length = None
