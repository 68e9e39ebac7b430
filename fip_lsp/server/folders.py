"""Finding the source files that nobody has opened."""

import os
from collections import deque
from collections.abc import Iterator

from fip_lsp.analysis.workspace import SUFFIXES, file_key

MAX_FILES = 2_000
MAX_BYTES = 16 * 2**20
MAX_FOLDERS = 20_000
_SKIPPED = ("node_modules", "__pycache__")


class TooMany(Exception):
    """The search passed one of its limits."""


def source_files(roots: list[str], beside: list[str]) -> Iterator[list[str]]:
    """The files directly in the folders `beside`, then those anywhere under `roots`, a folder at a time."""
    pending = deque([(folder, False) for folder in beside] + [(root, True) for root in roots])
    seen: set[str] = set()
    size = folders = 0
    while pending:
        folder, deep = pending.popleft()
        files, inner = _listing(folder)
        pending += [(other, True) for other in inner if deep]
        new = [file for file in files if file not in seen]
        seen.update(new)
        size += sum(files[file] for file in new)
        folders += 1
        if len(seen) > MAX_FILES or size > MAX_BYTES or folders > MAX_FOLDERS:
            raise TooMany
        yield new


def _listing(folder: str) -> tuple[dict[str, int], list[str]]:
    """A folder's source files, with their sizes, and the folders in it that may hold more."""
    files, inner = {}, []
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except (OSError, ValueError):
        entries = []
    for entry in entries:
        try:
            if entry.is_dir(follow_symlinks=False):
                if not entry.name.startswith(".") and entry.name not in _SKIPPED:
                    inner.append(entry.path)
            elif entry.name.endswith(SUFFIXES) and entry.is_file() and entry.stat().st_size <= MAX_BYTES:
                files[file_key(entry.path)] = entry.stat().st_size
        except OSError:
            continue
    return files, inner
