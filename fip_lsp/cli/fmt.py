"""The command `fip fmt`, which formats files in place, or standard input to standard output."""

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from typing import Literal

from fip_lsp.analysis.reparsing import EMPTY, ParsedFile, applied, reparsing
from fip_lsp.cli.console import Status, has_colour, print_error, say
from fip_lsp.cli.files import STDIN, read_bytes, sources_in, unreadable_file
from fip_lsp.formatting.files import Formatted, MeaningChanged, formatting
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.host.native.replacement import Unwritable, replace_contents
from fip_lsp.messages.file_problems import WrongEncoding
from fip_lsp.text.decoding import GuessedText, TooLarge, Unreadable, decode, encode_like, encoding_advice
from fip_lsp.text.diagnostics import Diagnostic, Report
from fip_lsp.text.english import plural
from fip_lsp.text.limits import MAX_FILE_SIZE
from fip_lsp.text.lines import LineIndex
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import finish
from fip_lsp.text.terminal import render, visible

_Tally = Counter[Literal["files", "changed", "failed", "items left"]]


class _Garbled(Exception):
    """A file was read in an encoding that it doesn't seem to have. The message says where, and what to do."""


def fmt(args: Namespace) -> Status:
    status, tally = Status.OK, _Tally()
    for path, unreadable in sources_in(args.paths):
        name = STDIN if path == "-" else path
        try:
            if unreadable:
                raise unreadable
            status = max(status, _format_file(path, name, args, tally))
            continue
        except Unreadable as error:
            file = unreadable_file(path, error)
            file.show_all(sys.stderr)
            status = max(status, file.status)
        except _Garbled as error:
            print_error(f"cannot format `{name}`: {error}", WrongEncoding.code)
            status = Status.USAGE_ERROR
        except Unwritable as error:
            print_error(f"cannot write `{name}`: {error}")
            status = Status.USAGE_ERROR
        except MeaningChanged as error:
            print_error(f"this is a bug in fip: {error}, so `{name}` is left as it is", "internal-error")
            status = max(status, Status.ERRORS)
        tally["failed"] += 1
    if tally["files"] and (args.check or "-" not in args.paths):
        say(_summary(tally, args.check))
    return status


def _format_file(path: str, name: str, args: Namespace, tally: _Tally) -> Status:
    old = read_bytes(path, pipes=args.check)
    if len(old) > MAX_FILE_SIZE:  # Only its start was read, which must not be passed on as if it were all.
        raise TooLarge
    is_filter, new = path == "-" and not args.check, old
    try:
        text, strict = decode(old), args.strict
        formatted = NATIVE.on_deep_stack(
            lambda: finish(formatting(applied(finish(reparsing(EMPTY, text, strict)))))
        )
        is_changed = formatted.new.text != text
        if isinstance(text, GuessedText) and text.fault.is_garbling and (is_changed or formatted.old.broken):
            # Half of a character may look like a space, which the formatter would remove.
            raise _Garbled(f"{text.fault}. {encoding_advice(text.fault)}")
        if is_changed:
            new = _encoded(formatted.new.text, old)
    finally:
        if is_filter:  # Even after a failure, since an editor puts the output in place of its buffer.
            sys.stdout.buffer.write(new)
    if is_changed and not is_filter:
        if not args.check:
            replace_contents(path, old, new)
        verb = "Would format" if args.check else "Formatted"
        say(f"{verb} {visible(name)}", sys.stderr if "-" in args.paths and not args.check else None)

    # Errors are placed in the file as it is now.
    current = formatted.old if args.check or path == "-" else formatted.new
    lines = LineIndex(current.text if current.broken or formatted.too_deep else "")
    left = list(_items_left(formatted, current, lines))
    for diagnostic in left:
        say(render(diagnostic, name, lambda _: lines, str, has_colour(sys.stderr)) + "\n", sys.stderr)
    tally.update({"files": 1, "changed": int(is_changed), "items left": len(left)})
    return Status.ERRORS if left or (args.check and is_changed) else Status.OK


def _encoded(text: str, original: bytes) -> bytes:
    """Encode a file's new text as it was, provided that it can be read back."""
    data = encode_like(text, original)
    if len(data) > MAX_FILE_SIZE:
        raise Unwritable(f"it would be larger than {MAX_FILE_SIZE // 2**20} MiB")
    try:
        if decode(data) == text:
            return data
    except Unreadable:
        pass
    raise Unwritable("its encoding would no longer be recognised. Save it as UTF-8")


def _items_left(formatted: Formatted, file: ParsedFile, lines: LineIndex) -> Iterator[Diagnostic]:
    """Say why each item that could not be formatted was left. `file` is its old text or its new."""
    note = "this item is left as it is"
    for index in file.broken:
        # Loading these would slow the usual case.
        from fip_lsp.messages.cascading_errors import visible_syntax_errors
        from fip_lsp.messages.syntax.wording import word_syntax_problem

        item = file.parses[index].item
        worded = word_syntax_problem((visible_syntax_errors(item.problems) or item.problems)[0], item.text)
        span = worded.span.shift(file.starts[index])
        near = [lines.line_of(_code_start(file, each)) + 1 for each in formatted.near_errors.get(index, ())]
        notes = (note, _note_on_neighbours(near)) if near else (note,)
        yield Report(worded.code, worded.message, span, worded.label, notes=notes, help=worded.help)
    for index in formatted.too_deep:
        start = _code_start(file, index)
        message = "this item is nested too deeply to format"
        yield Report("too-complex", message, Span(start, start + 1), notes=(note,))


def _code_start(file: ParsedFile, index: int) -> int:
    """Where an item's code starts, or its comments if it has none."""
    item = file.parses[index].item
    return file.starts[index] + next((each.start for each in item.tokens or item.comments), 0)


def _note_on_neighbours(line_numbers: list[int]) -> str:
    first, last, count = line_numbers[0], line_numbers[-1], len(line_numbers)
    items = "is the item" if count == 1 else f"are {count} other items"
    place = f"line {first}" if first == last else f"lines {first} to {last}"
    return f"so {items} on {place}, since the layout around an error decides where its item ends"


def _summary(tally: _Tally, check: bool) -> str:
    counts = [f"{tally['changed'] or 'none'} {'would change' if check else 'changed'}"]
    if tally["failed"]:
        counts.append(f"{tally['failed']} failed")
    if tally["items left"]:
        counts.append(f"{plural(tally['items left'], 'item')} with errors left unformatted")
    return f"{plural(tally['files'] + tally['failed'], 'file')}: {', '.join(counts)}."
