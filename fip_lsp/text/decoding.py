"""Decodes source files, in the encodings that people save them in."""

import codecs

from fip_lsp.text.limits import MAX_FILE_SIZE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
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


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    if b"\0" in data:  # Unmarked UTF-16 of mostly ASCII has a zero in every other byte.
        even, odd = data[0::2].count(0), data[1::2].count(0)
        if max(even, odd) > len(data) / 4 and min(even, odd) < len(data) / 16:
            return ("utf-16-le" if odd > even else "utf-16-be",)
    return ("utf-8", "cp1252")


def decode(data: bytes) -> str:
    """The text of a file, with its line ends as they are and no byte-order mark."""
    if len(data) > MAX_FILE_SIZE:
        raise TooLarge
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    raise Unreadable("it is not text in UTF-8, UTF-16 or Windows-1252")
