"""Small helpers for messages: plurals, lists, and the search for a misspelling."""

import unicodedata
from collections.abc import Iterable, Sequence

_MAX_COMPARED = 80  # Characters of two names. Their distance takes quadratic time.


def plural(count: int, noun: str) -> str:
    """Count a regular noun in words, as in `no sorts` or `1 sort`."""
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"


def listing(parts: Sequence[str], most: int = 5, conjunction: str = "and") -> str:
    """List at most `most` parts, each between backticks, as in "`a`, `b` and 3 more"."""
    shown = [f"`{part}`" for part in parts[:most]]
    if len(parts) > most:
        shown.append(f"{len(parts) - most} more")
    return f" {conjunction} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def abbreviated(text: str, most: int) -> str:
    """Cut `text` to `most` characters, of which the last is then `…`."""
    return text if len(text) <= most else text[: most - 1] + "…"


def nearest(name: str, candidates: Iterable[str], most: int = 3) -> list[str]:
    """Return the candidates that `name` may be a misspelling of, the likeliest first."""
    folded = _folded(name)
    allowed = 0 if len(name) < 2 else 1 if len(name) < 6 else 2 if len(name) < 12 else 3
    letters = set(folded)
    distances = {}
    for other in candidates:
        lower = other.lower() if other.isascii() else _folded(other)
        if other != name and abs(len(lower) - len(folded)) <= allowed:
            is_near = len(letters.symmetric_difference(lower)) <= 2 * allowed  # It rules most out cheaply.
            if is_near:
                distances[other] = _distance(folded[:_MAX_COMPARED], lower[:_MAX_COMPARED])
    close = [other for other, distance in distances.items() if distance <= allowed]
    return sorted(close, key=lambda other: (distances[other], other[0] != name[0]))[:most]


def _folded(name: str) -> str:
    """`name` in lower case, and without the ligatures and mathematical letters of text from a PDF."""
    return unicodedata.normalize("NFKC", name).lower()


def _distance(a: str, b: str) -> int:
    """Return the edit distance from `a` to `b`, where swapping two neighbours is one edit."""
    older, old = [0], list(range(len(b) + 1))
    for i, x in enumerate(a, 1):
        row = [i]
        for j, y in enumerate(b, 1):
            cost = min(old[j] + 1, row[-1] + 1, old[j - 1] + (x != y))
            if i > 1 and j > 1 and x == b[j - 2] and y == a[i - 2]:
                cost = min(cost, older[j - 2] + 1)
            row.append(cost)
        older, old = old, row
    return old[-1]
