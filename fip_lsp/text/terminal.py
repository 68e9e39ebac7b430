"""Diagnostics as text for a terminal, with excerpts of the source."""

import unicodedata
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.lines import LineIndex
from fip_lsp.text.spans import Span

_STYLES = {"error": "1;31", "warning": "1;33", "hint": "1;36", "good": "1;32", "frame": "34", "strong": "1"}
_UNSEEN = ("Cc", "Cf", "Cs", "Zl", "Zp")
_JOINERS = "\u200c\u200d"
_TAB = 4
_WINDOW = 120  # The most characters of a line that are shown.
_LEAD = 40  # How many of those come before the first mark.


class _Mark(NamedTuple):
    """An underline on one line. Columns count code points."""

    line: int
    start: int
    end: int
    label: str
    primary: bool


def paint(text: str, style: str, colour: bool) -> str:
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if colour and text else text


def visible(text: str) -> str:
    """`text`, with whatever would act on a terminal, or not be seen, spelt out."""
    if text.isprintable():
        return text
    return "".join(
        f"<U+{ord(c):04X}>" if unicodedata.category(c) in _UNSEEN and c not in _JOINERS else c for c in text
    )


def render(
    diagnostic: Diagnostic,
    file: str,
    lines_of: Callable[[str], LineIndex],
    name_of: Callable[[str], str],
    colour: bool = False,
) -> str:
    """The diagnostic of `file`, without a final newline."""
    marks = {file: list(_marks(lines_of(file), diagnostic.span, diagnostic.label, primary=True))}
    for (other, span), label in diagnostic.related:
        marks.setdefault(other, []).extend(_marks(lines_of(other), span, label, primary=False))
    width = max(2, *[len(str(mark.line + 1)) for group in marks.values() for mark in group])

    def row(left: str, right: str) -> str:
        return f"{paint(left[:-1].ljust(width) + left[-1], 'frame', colour)} {right}".rstrip(" ")

    rows = [heading(diagnostic, colour)]
    for other, group in marks.items():
        place = f"{visible(name_of(other))}:{group[0].line + 1}:{group[0].start + 1}"
        rows.append(f"{' ' * width}{paint('┌─', 'frame', colour)} {place}")
        for window in _windows(group):
            text, underlines = _excerpt(lines_of(other).line(window[0].line), window)
            rows.append(row(f"{window[0].line + 1}│", text))
            for mark, (column, length) in zip(window, underlines, strict=True):
                sign, style = ("^", diagnostic.severity) if mark.primary else ("-", "frame")
                underline = f"{sign * length} {visible(mark.label)}".rstrip()
                rows.append(row("│", " " * column + paint(underline, style, colour)))
    for kind, text in [*[("note", note) for note in diagnostic.notes], ("help", diagnostic.help)]:
        if text:
            rows.append(row("=", f"{paint(kind, 'strong', colour)}: {_hanging(text, width + 8)}"))
    return "\n".join(rows)


def heading(diagnostic: Diagnostic, colour: bool = False) -> str:
    kind = paint(f"{diagnostic.severity}[{diagnostic.code}]", diagnostic.severity, colour)
    return kind + paint(f": {_hanging(diagnostic.message, 2)}", "strong", colour)


def _hanging(text: str, indent: int) -> str:
    return ("\n" + " " * indent).join(map(visible, text.split("\n")))


def _marks(lines: LineIndex, span: Span, label: str, *, primary: bool) -> Iterator[_Mark]:
    """Of a span over many lines, the first two and the last are shown."""
    first, column = lines.position(min(span.start, len(lines.text)))
    last = max(first, lines.line_of(span.end - 1))
    for number in sorted({first, min(first + 1, last), last}):
        text = lines.line(number)
        start = min(column, len(text)) if number == first else len(text) - len(text.lstrip())
        end = min(len(text), span.end - lines.starts[number])
        if start < end or number in (first, last):
            yield _Mark(number, start, max(start, end), label if number == last else "", primary)


def _windows(marks: list[_Mark]) -> list[list[_Mark]]:
    """The marks that can share an excerpt, as they are on one line and near each other."""
    windows: list[list[_Mark]] = []
    for mark in sorted(marks):
        first = windows[-1][0] if windows else None
        if first and first.line == mark.line and mark.start < max(_LEAD, first.start) + _WINDOW - _LEAD:
            windows[-1].append(mark)
        else:
            windows.append([mark])
    return windows


def _excerpt(line: str, marks: list[_Mark]) -> tuple[str, list[tuple[int, int]]]:
    """What is shown of the line, and the column and length of each underline, in a terminal's cells."""
    start = max(0, min(marks[0].start - _LEAD, len(line) - _WINDOW))
    part = line[start : start + _WINDOW]
    pieces = ["…" if start else ""]
    columns = [len(pieces[0])]
    for character in part:
        shown = " " * (_TAB - columns[-1] % _TAB) if character == "\t" else visible(character)
        pieces.append(shown)
        columns.append(columns[-1] + sum(map(_cells, shown)))
    if start + _WINDOW < len(line):
        pieces.append("…")
    edges = [[columns[min(edge - start, len(part))] for edge in (mark.start, mark.end)] for mark in marks]
    return "".join(pieces), [(left, max(1, right - left)) for left, right in edges]


def columns_of(text: str) -> int:
    """Count the columns that `text` takes in a terminal."""
    return len(text) if text.isascii() else sum(map(_cells, text))


def _cells(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf") or "\u1160" <= character <= "\u11ff":
        return 0  # The range is that of the Hangul letters that join the one before.
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1
