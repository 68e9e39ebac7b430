"""Says which module a path stands for, whatever links it goes through and however it is spelt."""

import os
from functools import lru_cache

from fip_lsp.analysis.import_paths import SUFFIXES, paths_tried
from fip_lsp.analysis.reparsing import EMPTY, reparsing
from fip_lsp.host.interface import Host
from fip_lsp.host.package_data import LIBRARY, is_library
from fip_lsp.parsing import tree
from fip_lsp.text.decoding import Unreadable
from fip_lsp.text.limits import MAX_FILE_SIZE
from fip_lsp.text.tasks import finish


def is_source(path: str) -> bool:
    """Whether a file has one of the `SUFFIXES`, in either case."""
    return path.lower().endswith(SUFFIXES)


def is_cp(file: str) -> bool:
    """Whether a file's suffix says that it is written for CP-next."""
    return file.lower().endswith((".cp", ".lib"))


def module_key(host: Host, path: str, text: str | None = None) -> str:
    """Return the key of the module at `path`: that of its file, whatever links lead there.

    There is one exception. An `open` looks in the folder of the path, and the suffix chooses the dialect, so
    a link can make a text mean something else. Such a link is a module of its own. The `open`s are those of
    `text`, if that is given in place of the file's.
    """
    if is_library(path):  # An installer may have made it a link.
        return os.path.join(LIBRARY, os.path.basename(host.spelling(path)))
    file = host.file_key(path)
    if file == path:
        return file
    link = link_key(host, path)
    return file if link == file or _means_the_same(host, link, file, set(), text) else link


def link_key(host: Host, path: str) -> str:
    """Return the one name of a folder's entry. Unlike `Host.file_key`, it doesn't follow the last link."""
    folder, name = os.path.split(path)
    return host.spelling(os.path.join(host.file_key(folder or os.curdir), name))


def private_key(key: str) -> str:
    """Return a key for a second, unsaved text of a file. No `open` can find it.

    `/a/b.fip` becomes `/a//b.fip`. That has the same folder and file name, and is never a `module_key`.
    """
    name = os.path.basename(key)
    return key.removesuffix(name) + os.sep + name


def is_private(key: str) -> bool:
    """Whether `private_key` made this name."""
    return key.endswith(os.sep * 2 + os.path.basename(key))


def _means_the_same(host: Host, link: str, file: str, seen: set[tuple[str, str]], text: str | None) -> bool:
    """Whether two paths lead to one file, in one dialect, and so do the `open`s in it from either path.

    `seen` holds the pairs that have been met already, so that a cycle of imports ends.
    """
    if link == file or (link, file) in seen:
        return True
    seen.add((link, file))
    if host.file_key(link) != host.file_key(file) or is_cp(link) != is_cp(file):
        return False
    for name in _imports_of_file(host, file, text):
        by_link, by_file = _file_opened(host, link, name), _file_opened(host, file, name)
        if by_link and by_file:
            same = _means_the_same(host, by_link, by_file, seen, None)
        elif by_file:  # A library that is linked into a folder brings its own imports along.
            same = host.is_symbolic_link(link)
        else:
            same = by_link is None
        if not same:
            return False
    return True


def _file_opened(host: Host, path: str, name: str) -> str | None:
    """Return the file that `open name` finds, when it is written in the file at `path`."""
    return next(filter(host.stamp, paths_tried(os.path.dirname(path), name)), None)


def _imports_of_file(host: Host, file: str, text: str | None) -> list[str]:
    try:
        text = host.read(file) if text is None else text
    except Unreadable:
        return []
    return _imports_of_text(text) if "open" in text and len(text) <= MAX_FILE_SIZE else []


@lru_cache(maxsize=256)  # The server asks again at each look at the disk.
def _imports_of_text(text: str) -> list[str]:
    nodes = [parse.item.node for parse in finish(reparsing(EMPTY, text)).parses]
    return [node.name.text for node in nodes if isinstance(node, tree.Import)]
