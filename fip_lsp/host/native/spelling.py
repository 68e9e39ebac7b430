"""Finds how a path is spelt on a disk that ignores case, or how accents are encoded.

`os.path.realpath` corrects neither on macOS. One path may cross several file systems, so each of its parts is
probed. Where only one spelling leads to a file, as on most Linux disks, no folder is listed.
"""

import os
import sys
import time
import unicodedata
from collections.abc import Hashable, Iterable
from functools import lru_cache
from pathlib import PurePath

from fip_lsp.host.interface import caseless

NORMALIZES_ACCENTS = sys.platform == "darwin"  # Asked only about files that don't exist, so can't be probed.
_LISTING_LIFETIME = 2  # Seconds. Some file systems change a folder's stamp late, or never.


def true_spelling(path: str, unsaved: Iterable[str] = ()) -> str:
    """Implement `Host.spelling` on this machine's disks."""
    drive, rest = os.path.splitdrive(path)
    names = rest.lstrip(os.sep)
    spelt = drive + rest.removesuffix(names)
    for name in names.split(os.sep):
        spelt += _listed_name(spelt, name) + os.sep
    spelt = spelt.removesuffix(os.sep)
    key = caseless(spelt)
    similar = [other for other in unsaved if caseless(other) == key]
    if not similar or spelt in similar or os.path.lexists(spelt):
        return spelt
    return next((other for other in similar if _would_be_one_file(spelt, other)), spelt)


def _listed_name(prefix: str, name: str) -> str:
    """Return the name by which a folder lists its entry `name`. `prefix` is empty or ends in a separator."""
    others = {_in_another_case(name)}
    if not name.isascii():
        others |= {unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name)}
    if not any(os.path.lexists(prefix + other) for other in others - {name}):
        return name
    listed = _listing(prefix or os.curdir).get(caseless(name), [])
    if name in listed or not os.path.lexists(prefix + name):
        return name
    if len(listed) > 1:  # `caseless` joins more names than some file systems do.
        listed = [other for other in listed if _is_same_entry(prefix + name, prefix + other)]
    return listed[0] if listed else name


def _in_another_case(name: str) -> str:
    """Change the case of one letter, if there is one. ASCII is preferred, as all systems agree on it."""
    for letter in sorted(name):
        if (other := letter.swapcase()) != letter and other.swapcase() == letter:  # Unlike `ß` and `SS`.
            return name.replace(letter, other)
    return name


def _is_same_entry(one: str, other: str) -> bool:
    try:
        return os.path.samestat(os.lstat(one), os.lstat(other))
    except (OSError, ValueError):
        return False


def _listing(folder: str) -> dict[str, list[str]]:
    """Return the names in a folder by their `caseless` forms, or none if it can't be read."""
    try:
        status = os.stat(folder)
        stamp = status.st_dev, status.st_ino, status.st_mtime_ns, time.monotonic() // _LISTING_LIFETIME
        return _cached_listing(folder, stamp)
    except (OSError, ValueError):
        return {}


@lru_cache(maxsize=256)
def _cached_listing(folder: str, _stamp: Hashable) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for name in os.listdir(folder):
        names.setdefault(caseless(name), []).append(name)
    return names


def _would_be_one_file(path: str, other: str) -> bool:
    """Whether saving `other` would make a file at `path`, which differs from it only in case or accents."""
    folder = os.path.dirname(other)
    if NORMALIZES_ACCENTS:
        path, other = unicodedata.normalize("NFC", path), unicodedata.normalize("NFC", other)
    return path == other or (path.lower() == other.lower() and _ignores_case(folder))


def _ignores_case(folder: str) -> bool:
    """Probe a folder by one of its entries, or if it has none with a letter, the nearest folder above it."""
    for each in map(str, (PurePath(folder), *PurePath(folder).parents)):
        for names in _listing(each).values():
            other = _in_another_case(names[0])
            if other != names[0]:
                return other not in names and os.path.lexists(os.path.join(each, other))
    return False
