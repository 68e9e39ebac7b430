"""Frames messages on a byte stream. pygls' own reader loses its place on a header in lower case."""

import re
from collections.abc import Iterator
from typing import BinaryIO

# Not anchored at the start: after a length that was too short, the rest of that body comes first.
_LENGTH = re.compile(rb"content-length[ \t]*:[ \t]*(\d{1,12})\s*$", re.IGNORECASE)
_CHUNK = 2**22


def write_message(stream: BinaryIO, body: str) -> None:
    """Write one message, whose body is in ASCII."""
    stream.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode("ascii"))
    stream.flush()


def bodies(stream: BinaryIO) -> Iterator[bytes]:
    """Yield the body of each message, until the stream ends."""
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
