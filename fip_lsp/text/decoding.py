"""Decodes source files in the encodings that people save them in, and encodes them again."""

import codecs
import re
from functools import cached_property
from typing import Literal, NamedTuple

from fip_lsp.text.limits import MAX_FILE_SIZE
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Span

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_FALLBACK = "cp1252"
_STRAY = re.compile("[\udc80-\udcff]")  # What `surrogateescape` makes of a byte.
_BEYOND_ASCII = re.compile("[^\x00-\x7f]+")
# A letter and the punctuation after it, such as `ß“` or `é »`, whose bytes are UTF-8 by chance.
_PUNCTUATION = rb"[\x85\x91-\x94\x96\x97\xa0\xab\xbb]"
_UTF8_BY_CHANCE = re.compile(rb"[\xc7-\xdf]%b|[\xe0\xe8-\xef]%b{2}" % (_PUNCTUATION, _PUNCTUATION))
_AROUND_WORDS = "«»‘’“”„…\xa0"
_USUAL_IN_THE_WEST = frozenset("àáâãäåæçèéêëìíîïñòóôõöøœùúûüýÿß–—•€¿¡°" + _AROUND_WORDS)
_WORD = re.compile(r"[^\W\d_]+")
_LATIN_WORD = re.compile(r"(?=.*[a-z])[a-zß-öø-ÿœšž]+")  # One of another script has no letter of ASCII.
# No Western language has letters of both sets of a pair in one word.
_CLASHING_LETTERS = (
    (set("èìòù"), set("áíýøšž")),  # The Czech `č ě ň ů ř` are read as `è ì ò ù ø`.
    (set("çü"), set("ðýþ")),  # The Turkish `ğ ı ş` are read as the Icelandic `ð ý þ`.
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


class EncodingFault(NamedTuple):
    """The first byte of a file that is not UTF-8, and what the file seems to be instead."""

    span: Span  # In the bytes, and so in the text that is read as Windows-1252.
    line: int
    byte: int
    seems: Literal["UTF-8", "Windows-1252", "another encoding"]

    @property
    def is_garbling(self) -> bool:
        """Whether reading the file as Windows-1252 is likely to be wrong."""
        return self.seems != "Windows-1252"

    def __str__(self) -> str:
        return f"the byte 0x{self.byte:02X} on line {self.line} is not UTF-8"


class GuessedText(str):
    """The text of a file that is not UTF-8 and has no mark, and so was read as Windows-1252."""

    @cached_property
    def fault(self) -> EncodingFault:
        return _fault(self.encode(_FALLBACK))


def _encodings(data: bytes) -> tuple[bytes, tuple[str, ...]]:
    """A file's byte-order mark, if any, and the encodings that it may be in."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return mark, (encoding,)
    if b"\0" in data:  # Unmarked UTF-16 of mostly ASCII has a zero in every other byte.
        even, odd = data[0::2].count(0), data[1::2].count(0)
        if max(even, odd) > len(data) / 4 and min(even, odd) < len(data) / 16:
            return b"", ("utf-16-le" if odd > even else "utf-16-be",)
    return b"", ("utf-8", _FALLBACK)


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
            return GuessedText(text) if encoding == _FALLBACK else text, mark, encoding
    raise Unreadable(_why_not_text(data[len(mark) :], encodings[0]))


def _why_not_text(data: bytes, encoding: str) -> str:
    """Say where `data` fails to be text in the first encoding that was tried."""
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            line = _last_line(data[: error.start].decode(encoding))
            name = encoding.removesuffix("-le").removesuffix("-be").upper()
            return f"line {line} is not valid {name}. Retype it, and save the file as UTF-8"
        if b"\0" in data:
            return "it is not text in UTF-8, UTF-16 or Windows-1252"
        fault = _fault(data)
        return f"{fault}. {encoding_advice(fault)}"
    return f"line {_last_line(text[: text.index(chr(0))])} has a zero byte, which is not text"


def encoding_advice(fault: EncodingFault) -> str:
    """Say how to make the file UTF-8."""
    if fault.seems == "another encoding":
        return "If the file is in an older encoding, such as CP949, GBK or Shift JIS, convert it to UTF-8"
    return "Delete or retype that character, and save the file as UTF-8"


def _fault(data: bytes) -> EncodingFault:
    """Find the first byte that is not UTF-8, in `data` that has one."""
    text = data.decode("utf-8", "surrogateescape")
    before = _STRAY.split(text, maxsplit=1)[0]
    offset, strays = len(before.encode()), len(_STRAY.findall(text))
    place = Span(offset, offset + 1), _last_line(before), data[offset]
    rest = _UTF8_BY_CHANCE.sub(b"", data).decode("utf-8", "ignore")
    valid = sum(map(len, _BEYOND_ASCII.findall(rest)))
    if strays > max(1, valid) and _is_gibberish(data.decode(_FALLBACK, "replace")):
        return EncodingFault(*place, "another encoding")
    return EncodingFault(*place, "UTF-8" if valid else "Windows-1252")


def _is_gibberish(text: str) -> bool:
    """Whether a text looks like another encoding that was read as Windows-1252.

    Another Latin alphabet turns into words whose letters clash. Another script turns into runs of accents
    outside Latin words: one odd run is enough, or several of any kind.
    """
    text = text.lower()
    latin = set(filter(_LATIN_WORD.fullmatch, set(_WORD.findall(text))))
    if any(set(word) & some and set(word) & others for word in latin for some, others in _CLASHING_LETTERS):
        return True
    rest = _WORD.sub(lambda word: " " if word[0] in latin else word[0], text)
    unquoted = (run.strip(_AROUND_WORDS) for run in _BEYOND_ASCII.findall(rest))
    runs = {run for run in unquoted if len(run) >= 3 and any(map(str.isalpha, run))}
    return (
        len(runs) >= 3
        or "\N{REPLACEMENT CHARACTER}" in text
        or not _USUAL_IN_THE_WEST.issuperset("".join(runs))
    )


def _last_line(text: str) -> int:
    return len(LINE_END.findall(text)) + 1
