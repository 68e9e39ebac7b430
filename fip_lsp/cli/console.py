"""Writes to standard output and error in any encoding, and defines the exit statuses."""

import codecs
import errno
import io
import os
import sys
from enum import IntEnum
from typing import TextIO

from fip_lsp.host.native.stdio import is_terminal
from fip_lsp.text.terminal import paint, visible

_IN_ASCII = {
    "┌": "+", "└": "`", "├": "|", "─": "-", "│": "|", "…": "...", "⇒": "=>", "⇐": "<=", "→": "->",
    "↪": "~>", "⊢": "|-", "∀": "forall ", "⊤": "Top", "⊥": "Bot", "λ": "\\", "Λ": "/\\", "·": ".",
}  # fmt: skip


class Status(IntEnum):
    """An exit status. A command that has several, one for each file, exits with the greatest."""

    OK = 0
    ERRORS = 1
    USAGE_ERROR = 2
    INTERRUPTED = 130  # These two are what a shell reports for the signals.
    CLOSED_PIPE = 141


def _spell_in_ascii(error: UnicodeError) -> tuple[str, int]:
    """Replace the characters that the terminal's encoding lacks with ASCII."""
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(
        _IN_ASCII.get(c) or c.encode("ascii", "backslashreplace").decode() for c in missing
    ), error.end


def prepare_streams() -> None:
    """Make the standard streams safe to use, even if they are closed or can't encode our symbols."""
    codecs.register_error("fip", _spell_in_ascii)
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # It was closed.
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would turn each "\n" into "\r\n", in the user's strings too.
            stream.reconfigure(encoding=_encoding_for(stream), errors="fip", newline="\n")


def _encoding_for(stream: TextIO) -> str:
    """Return UTF-8, unless the user chose an encoding or the stream is a terminal with a real locale."""
    chosen = os.environ.get("PYTHONIOENCODING") or (
        is_terminal(stream) and codecs.lookup(stream.encoding).name != "ascii"
    )
    return stream.encoding if chosen else "utf-8"


def has_colour(stream: TextIO) -> bool:
    """Whether to write colours to `stream`. `NO_COLOR` and `FORCE_COLOR` decide, if they are set."""
    if os.environ.get("NO_COLOR"):
        return False
    if os.environ.get("FORCE_COLOR", "") not in ("", "0"):
        return True
    # Of the consoles of Windows, only the newer ones take escape sequences unasked.
    understands_escapes = sys.platform != "win32" or any(
        name in os.environ for name in ("WT_SESSION", "TERM", "TERM_PROGRAM")
    )
    return understands_escapes and is_terminal(stream) and os.environ.get("TERM") != "dumb"


def say(text: str, stream: TextIO | None = None) -> None:
    """Write a line at once, so that the two streams stay in order."""
    print(text, file=stream or sys.stdout, flush=True)


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed because its reader has gone, which Windows calls an invalid argument."""
    is_invalid_write = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or is_invalid_write


def drop_output() -> None:
    """Discard what could not be written, or Python would try again at exit and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def print_error(reason: str, code: str = "") -> None:
    """Print an error that belongs to no place in a file."""
    kind = f"error[{code}]" if code else "error"
    say(f"{paint(kind, 'error', has_colour(sys.stderr))}: {visible(reason)}", sys.stderr)


def report_internal_error(description: str, traceback: str) -> Status:
    """Report a bug in this program, with its traceback only if `FIP_DEBUG` is set."""
    if os.environ.get("FIP_DEBUG"):
        say(traceback.rstrip() or description, sys.stderr)
    else:
        reason = f"this is a bug in fip: {description}. Set FIP_DEBUG=1 for the traceback"
        print_error(reason, "internal-error")
    return Status.ERRORS


def report_exception(bug: Exception) -> Status:
    """Report an unexpected exception as an internal error."""
    import traceback

    return report_internal_error(f"{bug!r:.300}", "".join(traceback.format_exception(bug)))
