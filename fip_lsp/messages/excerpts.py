"""Blanks out the members of a wide record that a trial does not need, so that it costs little."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import path_to
from fip_lsp.text.spans import Edit, Span, apply_edits

_MIN_MEMBERS = 16  # A record with fewer is tried whole.
_IN_LINE = re.compile(r"[^\r\n]+")


class Excerpt(NamedTuple):
    """An item's text with spaces in place of some members, so that every offset stays as it is."""

    text: str
    kept: list[Span]  # The members with a problem, each up to the next one.
    share: float  # How much of the text is not blank.


def excerpt(parsed: tree.ParsedItem, offsets: Iterable[int]) -> Excerpt | None:
    """Keep only the members at `offsets`, if one wide record has them all. Members don't see each other."""
    places = sorted(offsets)
    around = path_to(parsed.node, places[0]) if parsed.node and places else []
    records = [e for e in around if isinstance(e, tree.Record) and e.start < places[0] <= places[-1] < e.end]
    record = max(records, key=lambda e: len(e.fields), default=None)
    if record is None or len(record.fields) < _MIN_MEMBERS or places[0] < record.fields[0].start:
        return None
    bounds = [*[member.start for member in record.fields], record.end]
    chosen = sorted({bisect_right(bounds, place) - 1 for place in places})
    last = len(record.fields) - 1  # It stays, as it has the closing brace.
    gaps = [Span(bounds[a + 1], bounds[b]) for a, b in pairwise([-1, *chosen, last]) if a + 1 < b]
    blanks = [Edit(gap, _IN_LINE.sub(_spaces, parsed.text[gap.start : gap.end])) for gap in gaps]
    return Excerpt(
        apply_edits(parsed.text, blanks),
        [Span(bounds[index], bounds[index + 1]) for index in chosen],
        1 - sum(gap.end - gap.start for gap in gaps) / len(parsed.text),
    )


def _spaces(found: re.Match[str]) -> str:
    return " " * len(found[0])
