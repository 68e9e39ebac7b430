"""Finds what an edit changed, and parses again only the items that it touches."""

from bisect import bisect_left
from itertools import pairwise
from typing import NamedTuple

from fip_lsp.parsing import items as parser
from fip_lsp.parsing.items import MAX_BROKEN_ITEMS
from fip_lsp.parsing.strict import has_pragma
from fip_lsp.parsing.tree import ParsedItem
from fip_lsp.text.tasks import Task


class Parse(NamedTuple):
    """A parsed item, and how many characters from its start the parser read to get it."""

    item: ParsedItem
    reach: int


class ParsedFile(NamedTuple):
    """A text and its items. It is never changed, so work on it may pause."""

    text: str
    parses: list[Parse]
    starts: list[int]  # Of each item, and then the end of the text.
    broken: list[int]  # The indices of the items with syntax errors.
    max_reach: int  # No item's `reach` is greater.
    strict: bool


EMPTY = ParsedFile("", [], [0], [], 0, False)


class Change(NamedTuple):
    """Going from `old` to the new `text` replaces the items from `first` up to `last` with `parses`."""

    old: ParsedFile
    text: str
    first: int
    last: int
    parses: list[Parse]
    strict: bool


def reparsing(old: ParsedFile, new: str, strict: bool = False) -> Task[Change]:
    """Work out the change from `old` to the text `new`, which is `strict` anyway if it says so."""
    strict = strict or has_pragma(new)
    if strict != old.strict:  # No item is read as it was.
        afresh = yield from reparsing(EMPTY._replace(strict=strict), new, strict)
        return afresh._replace(old=old, last=len(old.parses))
    text, before, starts, broken_before, max_reach, _ = old
    prefix = shared_length(text, new, min(len(text), len(new)), from_end=False)
    suffix = shared_length(text, new, min(len(text), len(new)) - prefix, from_end=True)
    near = range(bisect_left(starts, prefix - max_reach), len(before))
    first = next((i for i in near if starts[i] + before[i].reach > prefix), len(before))
    growth = len(new) - len(text)
    touched = range(first, min(len(before), bisect_left(starts, len(text) - suffix) + 1))
    known = {item.text: item for item, _ in before[touched.start : touched.stop] if not item.problems}
    followers = {before[index].item: following for index, following in pairwise(touched)}
    broken = bisect_left(broken_before, first)
    parses: list[Parse] = []
    offset = starts[first]
    while offset < len(new):
        if broken >= MAX_BROKEN_ITEMS:
            parses.append(Parse(parser.unread_item(new[offset:]), len(new) - offset + 1))
            break
        if offset >= len(new) - suffix:  # From an old boundary on, the rest parses as it did.
            last = bisect_left(starts, offset - growth)
            if first <= last < len(before) and starts[last] == offset - growth:
                more = broken - bisect_left(broken_before, last)
                if not more or len(broken_before) + max(more, 0) < MAX_BROKEN_ITEMS:
                    return Change(old, new, first, last, parses, strict)
        # Between two changed places, the old items follow one another as they did.
        follower = followers.get(parses[-1].item) if parses else None
        if follower is not None and _reads_the_same(old, follower, new, offset):
            parses.append(before[follower])
        else:
            item, reach = parser.next_item(new, offset, known, strict=strict)
            parses.append(Parse(item, max(reach - offset, len(item.text))))
        offset += len(parses[-1].item.text)
        broken += bool(parses[-1].item.problems)
        yield
    return Change(old, new, first, len(before), parses, strict)


def applied(change: Change) -> ParsedFile:
    """Return the file as it is after `change`."""
    (text, before, starts, broken, max_reach, _), new, first, last, parses, strict = change
    moved = starts[: first + 1]
    for item, _ in parses:
        moved.append(moved[-1] + len(item.text))
    growth = len(new) - len(text)
    moved += [start + growth for start in starts[last + 1 :]]
    now_broken = [index for index in broken if index < first]
    now_broken += [index for index, (item, _) in enumerate(parses, first) if item.problems]
    now_broken += [index - last + first + len(parses) for index in broken if index >= last]
    max_reach = max([max_reach, *(reach for _, reach in parses)])
    return ParsedFile(new, before[:first] + parses + before[last:], moved, now_broken, max_reach, strict)


def _reads_the_same(old: ParsedFile, index: int, new: str, offset: int) -> bool:
    """Whether all that the parser read for an old item stands in `new` at `offset`."""
    start, reach = old.starts[index], old.parses[index].reach
    read = old.text[start : start + reach]
    return len(read) == reach and new.startswith(read, offset)


def shared_length(a: str, b: str, most: int, *, from_end: bool) -> int:
    """Return the length of the common prefix or suffix. Bisection leaves the comparing to C."""
    low, high = 0, most
    while low < high:
        middle = (low + high + 1) // 2
        if from_end:
            same = a[len(a) - middle : len(a) - low] == b[len(b) - middle : len(b) - low]
        else:
            same = a[low:middle] == b[low:middle]
        low, high = (middle, high) if same else (low, middle - 1)
    return low
