"""Finding the source files that nobody has opened."""

import os
from collections import deque
from collections.abc import Iterator

from fip_lsp.analysis.workspace import SUFFIXES, file_key

MAX_FILES = 2_000
MAX_BYTES = 16 * 2**20
MAX_FOLDERS = 20_000
_SKIPPED = ("node_modules", "__pycache__")


class Search:
    """The files directly in the folders `beside`, then those anywhere under `roots`, the nearest first."""

    def __init__(self, roots: list[str], beside: list[str]) -> None:
        self.found: set[str] = set()
        self.complete = False  # Whether it ended within its limits.
        self._pending = deque([(folder, False) for folder in beside] + [(root, True) for root in roots])

    def __iter__(self) -> Iterator[str | None]:
        """It gives None after each folder, so that the caller can pause even where there are no files."""
        total = 0
        for _ in range(MAX_FOLDERS):
            if not self._pending:
                self.complete = True
                return
            folder, deep = self._pending.popleft()
            files, inner = _listing(folder)
            self._pending += [(other, True) for other in inner if deep]
            for file in [file for file in files if file not in self.found]:
                total += files[file]
                if len(self.found) == MAX_FILES or total > MAX_BYTES:
                    return
                self.found.add(file)
                yield file
            yield None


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
