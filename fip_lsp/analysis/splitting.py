"""After an edit, parse again only the items that it touches."""

from bisect import bisect_left
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from fip_lsp.parsing import items as parser
from fip_lsp.parsing.items import MAX_BROKEN_ITEMS
from fip_lsp.parsing.tree import ParsedItem

if TYPE_CHECKING:
    from fip_lsp.analysis.module import Item


class Change(NamedTuple):
    """`items[first:last]` give way to `parsed`, each with its reach."""

    first: int
    last: int
    parsed: list[tuple[ParsedItem, int]]


def resplit(old: str, items: list["Item"], starts: list[int], new: str) -> Change:
    prefix = _shared(old, new, min(len(old), len(new)), from_end=False)
    suffix = _shared(old, new, min(len(old), len(new)) - prefix, from_end=True)
    first = len(items)
    for index, item in enumerate(items):
        if starts[index] + item.reach > prefix:
            first = index
            break
    growth = len(new) - len(old)
    touched = items[first : bisect_left(starts, len(old) - suffix) + 1]
    known = {item.parsed.text: item.parsed for item in touched if not item.parsed.problems}
    followers = {before.parsed: after for before, after in pairwise(touched)}
    parsed: list[tuple[ParsedItem, int]] = []
    offset = starts[first]
    broken_before = [item.index for item in items if item.parsed.problems]
    broken = bisect_left(broken_before, first)
    while offset < len(new):
        if broken >= MAX_BROKEN_ITEMS:
            parsed.append((parser.unread_item(new[offset:]), len(new) - offset + 1))
            break
        if offset >= len(new) - suffix:  # From an old boundary on, the rest parses as it did.
            last = bisect_left(starts, offset - growth)
            if first <= last < len(items) and starts[last] == offset - growth:
                more = broken - bisect_left(broken_before, last)
                if not more or len(broken_before) + max(more, 0) < MAX_BROKEN_ITEMS:
                    return Change(first, last, parsed)
        # Between two changed places, the old items follow one another as they did.
        follower = followers.get(parsed[-1][0]) if parsed else None
        if follower and _reads_the_same(follower, old, new, offset):
            parsed.append((follower.parsed, follower.reach))
        else:
            item_parsed, reach = parser.next_item(new, offset, known)
            parsed.append((item_parsed, max(reach - offset, len(item_parsed.text))))
        offset += len(parsed[-1][0].text)
        broken += bool(parsed[-1][0].problems)
    return Change(first, len(items), parsed)


def _reads_the_same(item: "Item", old: str, new: str, offset: int) -> bool:
    read = old[item.start : item.start + item.reach]
    return len(read) == item.reach and new.startswith(read, offset)


def _shared(a: str, b: str, most: int, *, from_end: bool) -> int:
    """The length of the common prefix or suffix. Bisection leaves the comparing to C."""
    low, high = 0, most
    while low < high:
        middle = (low + high + 1) // 2
        if from_end:
            same = a[len(a) - middle : len(a) - low] == b[len(b) - middle : len(b) - low]
        else:
            same = a[low:middle] == b[low:middle]
        low, high = (middle, high) if same else (low, middle - 1)
    return low
