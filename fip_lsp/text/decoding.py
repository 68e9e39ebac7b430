"""Decodes source files in the encodings that people save them in, and encodes them again."""

import codecs

from fip_lsp.text.limits import MAX_FILE_SIZE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)


class Unreadable(Exception):
    """A file can't be read. The message completes "cannot read FILE: "."""

    @classmethod
    def missing(cls) -> "Unreadable":
        return cls("there is no such file")


class TooLarge(Unreadable):
    """A file is over `MAX_FILE_SIZE`."""

    def __str__(self) -> str:
        return f"it is larger than {MAX_FILE_SIZE // 2**20} MiB"


def _encodings(data: bytes) -> tuple[bytes, tuple[str, ...]]:
    """A file's byte-order mark, if any, and the encodings that it may be in."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return mark, (encoding,)
    if b"\0" in data:  # Unmarked UTF-16 of mostly ASCII has a zero in every other byte.
        even, odd = data[0::2].count(0), data[1::2].count(0)
        if max(even, odd) > len(data) / 4 and min(even, odd) < len(data) / 16:
            return b"", ("utf-16-le" if odd > even else "utf-16-be",)
    return b"", ("utf-8", "cp1252")


def decode(data: bytes) -> str:
    """The text of a file, with its line ends as they are and no byte-order mark."""
    return _decoded(data)[0]


def encode_like(text: str, original: bytes) -> bytes:
    """Encode a file's new text with the encoding and the byte-order mark of its `original`."""
    _, mark, encoding = _decoded(original)
    return mark + text.encode(encoding)


def _decoded(data: bytes) -> tuple[str, bytes, str]:
    if len(data) > MAX_FILE_SIZE:
        raise TooLarge
    mark, encodings = _encodings(data)
    for encoding in encodings:
        try:
            text = data[len(mark) :].decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text, mark, encoding
    raise Unreadable("it is not text in UTF-8, UTF-16 or Windows-1252")
