"""Standard output and error, whatever they lead to, and exit statuses."""

import codecs
import io
import os
import sys
from enum import IntEnum
from typing import TextIO

from fip_lsp.text.terminal import paint, visible

_PLAIN = {
    "┌": "+", "└": "`", "├": "|", "─": "-", "│": "|", "…": "...", "⇒": "=>", "⇐": "<=", "→": "->",
    "↪": "~>", "⊢": "|-", "∀": "forall ", "⊤": "Top", "⊥": "Bot", "λ": "\\", "Λ": "/\\", "·": ".",
}  # fmt: skip


class Status(IntEnum):
    """Of several, the greatest is the command's."""

    OK = 0
    ERRORS = 1
    WRONG_CALL = 2
    INTERRUPTED = 130  # These two are what a shell reports for the signals.
    CLOSED_PIPE = 141


def _spell(error: UnicodeError) -> tuple[str, int]:
    """What stands for characters that the terminal's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(
        _PLAIN.get(c) or c.encode("ascii", "backslashreplace").decode() for c in missing
    ), error.end


def prepare() -> None:
    codecs.register_error("fip", _spell)
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # It was closed.
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=_encoding_for(stream), errors="fip")


def _encoding_for(stream: TextIO) -> str:
    """UTF-8 loses nothing. It gives way to the user's choice, and to a terminal that has a real locale."""
    chosen = os.environ.get("PYTHONIOENCODING") or (
        stream.isatty() and codecs.lookup(stream.encoding).name != "ascii"
    )
    return stream.encoding if chosen else "utf-8"


def has_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    if os.environ.get("FORCE_COLOR", "") not in ("", "0"):
        return True
    # Of the consoles of Windows, only the newer ones take escape sequences unasked.
    able = sys.platform != "win32" or any(
        name in os.environ for name in ("WT_SESSION", "TERM", "TERM_PROGRAM")
    )
    return able and stream.isatty() and os.environ.get("TERM") != "dumb"


def say(text: str, stream: TextIO | None = None) -> None:
    """Write a line at once, so that the two streams stay in order."""
    print(text, file=stream or sys.stdout, flush=True)


def refuse(reason: str, code: str = "") -> Status:
    kind = f"error[{code}]" if code else "error"
    say(f"{paint(kind, 'error', has_colour(sys.stderr))}: {visible(reason)}", sys.stderr)
    return Status.WRONG_CALL


def confess(bug: Exception) -> Status:
    if os.environ.get("FIP_DEBUG"):
        raise bug
    refuse(f"this is a bug in fip: {bug!r:.300}. Set FIP_DEBUG=1 for the traceback", "internal-error")
    return Status.ERRORS
