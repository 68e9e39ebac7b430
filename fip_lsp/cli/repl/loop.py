"""Runs the REPL on entries from a terminal or a pipe, until the end of the input."""

import codecs
import io
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator
from itertools import chain

from fip_lsp import __version__
from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.cli.console import Status, has_colour, print_error, say
from fip_lsp.cli.repl.commands import Repl, needs_more
from fip_lsp.host.native.stdio import is_terminal
from fip_lsp.messages.file_problems import WrongEncoding
from fip_lsp.text.decoding import EncodingFault, GuessedText, Unreadable, decode, encoding_advice
from fip_lsp.text.diagnostics import Diagnostic, Report
from fip_lsp.text.limits import MAX_FILE_SIZE
from fip_lsp.text.terminal import heading


def repl(args: Namespace, executor: Executor) -> Status:
    interactive = is_terminal(sys.stdin) and is_terminal(sys.stdout)
    state = Repl(executor, args.open_self, args.strict)
    if interactive:
        from fip_lsp.cli.repl.prompt import typed_entries

        say(f"fip {__version__}. Enter :help for the commands, or Ctrl-D to leave.")
    if args.path is not None:
        _enter(state, f":load {args.path}")
    try:
        for entry in typed_entries(state) if interactive else _piped_entries():
            _enter(state, entry)
            if state.done:
                break
    except Unreadable as error:
        print_error(f"cannot read standard input: {error}")
        return Status.USAGE_ERROR
    return Status.ERRORS if args.fail_on_error and state.has_failed else Status.OK


def _enter(state: Repl, entry: str) -> None:
    previous_handler = signal.signal(signal.SIGINT, lambda *_: state.interrupt())
    try:
        state.enter(entry)
    finally:
        signal.signal(signal.SIGINT, previous_handler)


def _piped_entries() -> Iterator[str]:
    """Yield each entry as soon as it is whole. Unlike at a terminal, an empty line ends nothing."""
    entry = ""
    for line in _piped_lines():
        if entry and line.startswith(":") and line[1:2].isalpha():  # A command ends what is unfinished.
            yield entry.rstrip()
            entry = ""
        entry += line
        if not needs_more(entry):
            if entry.strip():
                yield entry.rstrip()
            entry = ""
    if entry:
        yield entry.rstrip()


def _piped_lines() -> Iterator[str]:
    """Yield each line as it arrives. UTF-16 and UTF-32 are read whole, since no one byte ends their lines."""
    stream = sys.stdin.buffer
    start = stream.readline()
    if start == b"\n":  # It may be the first half of a character.
        start += stream.readline()
    if b"\0" in start or start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        yield from io.StringIO(decode(start + stream.read(MAX_FILE_SIZE)))
        return
    has_warned = False
    for lines_before, line in enumerate(chain(io.BytesIO(start), stream)):
        try:
            text = decode(line)
        except Unreadable:
            decode(b"\n" * lines_before + line)  # So that the error names the right line.
            raise
        if not has_warned and isinstance(text, GuessedText) and text.fault.is_garbling:
            _warn_of_encoding(text.fault._replace(line=lines_before + 1))
            has_warned = True
        yield text


def _warn_of_encoding(fault: EncodingFault) -> None:
    message = f"{fault}, so that line was read as Windows-1252. {encoding_advice(fault)}"
    warning: Diagnostic = Report(WrongEncoding.code, message, fault.span, severity="warning")
    say(heading(warning, has_colour(sys.stderr)), sys.stderr)
