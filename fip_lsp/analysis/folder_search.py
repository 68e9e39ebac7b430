"""Finds the source files under some folders: all of them for the command line, or within limits."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from fip_lsp.analysis.file_names import is_source
from fip_lsp.host.interface import FolderEntry, Host
from fip_lsp.text.tasks import Task

MAX_FILES = 2_000
MAX_BYTES = 16 * 2**20
MAX_FOLDERS = 20_000
_FOREIGN_FOLDERS = ("node_modules", "__pycache__")


class Found(NamedTuple):
    files: list[str]  # Their paths, the nearest first. Some may be links.
    complete: bool  # Whether the search ended within its limits.


def walk(
    list_folder: Callable[[str], list[FolderEntry]], roots: Iterable[str], beside: Iterable[str] = ()
) -> Iterator[dict[str, int]]:
    """Yield each folder's source files with their sizes: the folders `beside`, then all under `roots`.

    It goes breadth first, and leaves out what is hidden or belongs to other tools.
    """
    pending = deque([(folder, False) for folder in beside] + [(root, True) for root in roots])
    while pending:
        folder, descends = pending.popleft()
        files = {}
        for name, is_folder, size in list_folder(folder):
            path = os.path.join(folder, name)
            if not is_folder and is_visible_source(name):
                files[path] = size
            elif is_folder and descends and is_visible_folder(name):
                pending.append((path, True))
        yield files


def is_visible_source(name: str) -> bool:
    """Whether `walk` yields a file of this name."""
    return is_source(name) and not name.startswith(".")


def is_visible_folder(name: str) -> bool:
    """Whether `walk` enters a folder of this name."""
    return not name.startswith(".") and name not in _FOREIGN_FOLDERS


def searching(host: Host, roots: list[str], beside: list[str]) -> Task[Found]:
    """Find as many of the files that `walk` yields as the limits allow."""
    files: dict[str, None] = {}
    total = 0
    for count, sizes in enumerate(walk(host.list_folder, roots, beside)):
        if count == MAX_FOLDERS:
            return Found(list(files), complete=False)
        for path, size in sizes.items():
            if size <= MAX_BYTES and path not in files:
                total += size
                if len(files) == MAX_FILES or total > MAX_BYTES:
                    return Found(list(files), complete=False)
                files[path] = None
        yield
    return Found(list(files), complete=True)
