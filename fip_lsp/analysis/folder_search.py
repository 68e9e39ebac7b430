"""Finds the source files under some folders, within limits."""

import os
from collections import deque
from typing import NamedTuple

from fip_lsp.analysis.file_names import is_source
from fip_lsp.host.interface import Host
from fip_lsp.text.tasks import Task

MAX_FILES = 2_000
MAX_BYTES = 16 * 2**20
MAX_FOLDERS = 20_000


class Found(NamedTuple):
    files: list[str]  # Their paths, the nearest first. Some may be links.
    complete: bool  # Whether the search ended within its limits.


def may_hold_sources(folder_name: str) -> bool:
    """Whether a search should go into a folder of this name."""
    return not folder_name.startswith(".") and folder_name not in ("node_modules", "__pycache__")


def searching(host: Host, roots: list[str], beside: list[str]) -> Task[Found]:
    """Find the source files directly in the folders `beside`, and then anywhere under `roots`."""
    files: dict[str, None] = {}
    pending = deque([(folder, False) for folder in beside] + [(root, True) for root in roots])
    total = 0
    for _ in range(MAX_FOLDERS):
        if not pending:
            break
        folder, deep = pending.popleft()
        for name, is_folder, size in host.list_folder(folder):
            path = os.path.join(folder, name)
            if is_folder:
                pending += [(path, True)] if deep and may_hold_sources(name) else []
            elif is_source(name) and size <= MAX_BYTES and path not in files:
                total += size
                if len(files) == MAX_FILES or total > MAX_BYTES:
                    return Found(list(files), complete=False)
                files[path] = None
        yield
    return Found(list(files), complete=not pending)
