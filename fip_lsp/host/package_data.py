"""Reads the files that ship in the package. Like the code, they are there even for a host without a disk."""

import os
from functools import cache

from fip_lsp.host.interface import FolderEntry, absolute_path

_PACKAGE = os.path.join(os.path.dirname(__file__), os.pardir)
LIBRARY = absolute_path(os.path.realpath(os.path.join(_PACKAGE, "std")))
JAVASCRIPT = os.path.realpath(os.path.join(_PACKAGE, "javascript", "support"))


def is_library(file: str) -> bool:
    """Whether a path names a file in the library's folder."""
    return os.path.dirname(file) == LIBRARY


@cache
def library_files() -> dict[str, FolderEntry]:
    """Return the library's files by path, without what editors and file managers leave beside them."""
    names = [name for name in os.listdir(LIBRARY) if name.endswith(".fip") and not name.startswith(".")]
    return {os.path.join(LIBRARY, name): FolderEntry(name, False) for name in sorted(names)}


@cache
def read_library(file: str) -> str:
    with open(file, encoding="utf-8", newline="") as source:
        return source.read()


def read_javascript(name: str) -> str:
    """Return a module of the JavaScript engine's support code."""
    with open(os.path.join(JAVASCRIPT, f"{name}.mjs"), encoding="utf-8") as source:
        return source.read()
