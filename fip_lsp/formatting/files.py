"""Formats a file or a range of it, and confirms that the result means the same."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from fip_lsp.analysis.reparsing import ParsedFile, applied, reparsing
from fip_lsp.formatting.code import required_tokens
from fip_lsp.formatting.gaps import comment_text
from fip_lsp.formatting.items import Start, format_item
from fip_lsp.parsing.comments import first_line_expectation
from fip_lsp.parsing.tree import ParsedItem
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Edit, Span
from fip_lsp.text.tasks import Task

_BYTE_ORDER_MARK = "\ufeff"
_TOKENS_PER_PAUSE = 1_000


class Formatted(NamedTuple):
    """A file before and after formatting."""

    old: ParsedFile
    new: ParsedFile
    too_deep: list[int]  # The indices of the items that are nested too deeply to be formatted.
    near_errors: dict[int, list[int]]  # For a broken item, those that were left unformatted because of it.


class MeaningChanged(Exception):
    """The formatted text doesn't parse as the original did. That is a bug, and the text is not used."""


def formatting(old: ParsedFile, span: Span | None = None) -> Task[Formatted]:
    """Format the items that `span` touches, or all. Those with syntax errors stay as they are."""
    chosen = [not item.problems and _touches(span, item, start) for item, start in _items(old)]
    texts, too_deep = yield from _formatting_items(old, chosen)
    new = yield from _confirming(old, texts)
    near_errors: dict[int, list[int]] = {}
    if new is None and old.broken:
        # Where a broken item ends is guessed from the indentation after it, so leave all that was read too.
        for index, broken in _near_errors(old):
            chosen[index] = False
            if texts[index] != old.parses[index].item.text:
                near_errors.setdefault(broken, []).append(index)
        texts, too_deep = yield from _formatting_items(old, chosen)
        new = yield from _confirming(old, texts)
    if new is None:
        raise MeaningChanged("formatting would change how the file is read")
    return Formatted(old, new, too_deep, near_errors)


def _items(file: ParsedFile) -> Iterator[tuple[ParsedItem, int]]:
    return ((parse.item, start) for parse, start in zip(file.parses, file.starts, strict=False))


def _touches(span: Span | None, item: ParsedItem, start: int) -> bool:
    """Whether `span` takes in some of an item's code or comments, or is a place among them."""
    if span is None or (span.start <= start and start + len(item.text) <= span.end):
        return True
    first, end = start + len(item.text) - len(item.text.lstrip()), start + len(item.text.rstrip())
    return first <= span.start <= end if span.start == span.end else span.start < end and first < span.end


def _near_errors(old: ParsedFile) -> Iterator[tuple[int, int]]:
    """Each item that was read to find where a broken one ends, or comes just before one, with that one."""
    reach = broken = -1
    are_broken = set(old.broken)
    for index, (start, parse) in enumerate(zip(old.starts, old.parses, strict=False)):
        if index in are_broken:
            reach, broken = max((reach, broken), (start + parse.reach, index))
        elif start <= reach:
            yield index, broken
        elif index + 1 in are_broken:
            yield index, index + 1


def _formatting_items(old: ParsedFile, chosen: list[bool]) -> Task[tuple[list[str], list[int]]]:
    """The text of each item once the `chosen` are formatted, and the indices of those that are too deep."""
    newline, too_deep = _line_end(old), []
    pieces: list[str] = []
    start: Start = "file"
    for index, (item, _) in enumerate(old.parses):
        text = item.text
        if chosen[index]:
            try:
                text = format_item(item, start, newline, is_last=index == len(chosen) - 1)
            except RecursionError:
                too_deep.append(index)
            yield
        pieces.append(text)
        start = "line" if text.endswith(("\n", "\r")) else "after code"
    return pieces, too_deep


def _confirming(old: ParsedFile, texts: list[str]) -> Task[ParsedFile | None]:
    """Parse the file that has these `texts` for items. Return None if it isn't read as the old one was."""
    text = "".join(texts)
    if old.text.startswith(_BYTE_ORDER_MARK) and not text.startswith(_BYTE_ORDER_MARK):
        text = _BYTE_ORDER_MARK + text
    if text == old.text:
        return old
    new = applied((yield from reparsing(old, text, old.strict)))
    return new if (yield from _reading_the_same(old, new)) else None


def _line_end(old: ParsedFile) -> str:
    """The line end that most items end with, or else the file's first."""
    endings = Counter(
        item.text[-2:] if item.text.endswith("\r\n") else item.text[-1:] for item, _ in old.parses
    )
    first = LINE_END.search(old.text)
    usual = max(("\n", "\r\n", "\r"), key=endings.__getitem__)
    return usual if endings[usual] or not first else first[0]


def _reading_the_same(old: ParsedFile, new: ParsedFile) -> Task[bool]:
    """Whether two files have the same items, and their `-->` comments are about the same expressions."""
    before, after = ([item for item, _ in each.parses if item.tokens] for each in (old, new))
    if len(before) != len(after) or _meaning_of_file(old) != _meaning_of_file(new):
        return False
    for a, b in zip(before, after, strict=True):
        if a is not b:
            if _meaning_of_item(a) != _meaning_of_item(b):
                return False
            yield
    return True


def _meaning_of_file(file: ParsedFile) -> object:
    """What must be kept beside the items: the value that the first line expects, and the comments."""
    first = first_line_expectation(file.parses[0].item) if file.parses else None
    return first and first.value, [comment_text(each) for item, _ in file.parses for each in item.comments]


def _meaning_of_item(item: ParsedItem) -> object:
    """What decides an item's tree: the parser makes one tree of the same tokens."""
    tokens = item.tokens if item.problems else required_tokens(item.tokens)
    expectation = item.expectation and item.expectation.value
    return bool(item.problems), type(item.node), expectation, [token.text for token in tokens]


def editing(formatted: Formatted) -> Task[list[Edit]]:
    """The edits that make the new text. None touches a word, so an editor's cursor and marks stay put."""
    old, new = formatted.old, formatted.new
    if old is new:
        return []
    edits = []
    old_end = new_end = 0
    for count, (a, b) in enumerate(zip(_kept_spans(old), _kept_spans(new), strict=True)):
        if old.text[old_end : a[0]] != (space := new.text[new_end : b[0]]):
            edits.append(Edit(Span(old_end, a[0]), space))
        old_end, new_end = a[1], b[1]
        if not count % _TOKENS_PER_PAUSE:
            yield
    return edits


def _kept_spans(file: ParsedFile) -> Iterator[tuple[int, int]]:
    """The places of the comments, the tokens other than `;`, and the end of the text."""
    for item, start in _items(file):
        spans = [(start + each.start, start + each.end) for each in item.tokens if each.kind != ";"]
        spans += [
            (start + each.start, start + each.end - len(each.text) + len(comment_text(each)))
            for each in item.comments
        ]
        yield from sorted(spans)
    yield len(file.text), len(file.text)
