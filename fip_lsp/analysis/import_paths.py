"""Converts between what follows `open`, such as `../shapes/circle` or `std/array`, and the paths of files."""

import os
import posixpath
import unicodedata
from collections.abc import Iterator
from itertools import islice, product

from fip_lsp.host.package_data import LIBRARY, is_library
from fip_lsp.parsing.vocabulary import is_import_path

SUFFIXES = (".fip", ".lib", ".cp")  # In the order that `open` tries them.
STD = "std"  # As a first part it means the library. A user's folder of that name is `./std`.
_MAX_MIXES = 16  # Of composed and decomposed parts in one path. It covers four parts with accents.
_MAX_FOLDERS_UP = 2  # In which a missing file is looked for.


def folder_searched(folder: str | None, name: str) -> str | None:
    """Return where `open name` looks for its file, if it is written in a file of `folder`."""
    *parts, _ = name.split("/")
    if parts[:1] == [STD]:
        folder, parts = LIBRARY, parts[1:]
    return os.path.normpath(os.path.join(folder, *parts)) if folder is not None and parts else folder


def paths_tried(folder: str | None, name: str) -> Iterator[str]:
    """Yield the paths that `open name` tries from a folder, in order."""
    for written in names_tried(name):
        if (searched := folder_searched(folder, written)) is not None:
            yield os.path.join(searched, written.rpartition("/")[2])


def names_tried(name: str) -> list[str]:
    """Return `name` with each suffix, and with the accents of each part composed or else decomposed.

    macOS may save a name in either way, depending on the program that made it.
    """
    if not name.rpartition("/")[2].strip("."):
        return []
    composed, decomposed = unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name)
    parts = map(dict.fromkeys, zip(composed.split("/"), decomposed.split("/"), strict=True))
    forms = dict.fromkeys([*map("/".join, islice(product(*parts), _MAX_MIXES)), decomposed])
    return [form + suffix for form in forms for suffix in SUFFIXES]


def other_places(name: str) -> list[str]:
    """Return the paths to suggest if `open name` fails: in the library, further up, or without folders."""
    stem = posixpath.basename(name)
    above = [posixpath.normpath("../" * steps + name) for steps in range(1, _MAX_FOLDERS_UP + 1)]
    return [path for path in dict.fromkeys([f"{STD}/{stem}", *above, stem]) if path != name]


def as_folder(name: str) -> str:
    """Return the start of the paths that lead into a folder called `name`."""
    return name.removesuffix("/") + "/"


def folders_for_suggestions(folder: str | None, name: str) -> set[str]:
    """Return all the folders that are listed for the message of a failed `open name`."""
    paths = name, as_folder(name), *other_places(name)
    return {searched for path in paths if (searched := folder_searched(folder, path))}


def respelt(name: str, path: str) -> str:
    """Spell `open name` as the `path` that it finds is spelt, and add the suffix of that."""
    written, on_disk = name.split("/"), path.split(os.sep)
    cancelled = 0  # By a later `..`.
    for index, part in reversed(list(enumerate(written))):
        if part == "..":
            cancelled += 1
        elif part != "." and cancelled:
            cancelled -= 1
        elif part not in (".", ""):
            written[index] = on_disk.pop()
    if written[0] == STD and not is_library(path):
        written.insert(0, ".")
    return "/".join(written)


def import_path(folder: str | None, file: str) -> str | None:
    """Return what follows `open` to import `file` from a folder, or None if that can't be written."""
    stem, suffix = os.path.splitext(file)
    if is_library(file):
        return f"{STD}/{os.path.basename(stem)}"
    if suffix not in SUFFIXES or (name := _relative_path(folder, stem)) is None:
        return None
    name = f"./{name}" if name.startswith(f"{STD}/") else name
    return name if is_import_path(name) else None


def relative_name(folder: str | None, file: str) -> str:
    """Name a file for a reader who is in `folder`: by its path from there, if it has one."""
    if path := import_path(folder, file):
        return path + os.path.splitext(file)[1]
    if os.path.isabs(file) and (path := _relative_path(folder, file)):
        return path
    return os.path.basename(file)


def folder_of(file: str, otherwise: str | None = None) -> str | None:
    """Return the folder of a file, or `otherwise` for a buffer whose name is no path."""
    return os.path.dirname(file) if os.path.isabs(file) else otherwise


def _relative_path(folder: str | None, path: str) -> str | None:
    """Return `path` relative to `folder`, with `/` between its parts, or None if they share no drive."""
    if folder is None or os.path.splitdrive(folder)[0] != os.path.splitdrive(path)[0]:
        return None
    return os.path.relpath(path, folder).replace(os.sep, "/")
