"""Reads files and folders."""

import os
import stat
from collections.abc import Callable, Hashable

from fip_lsp.host.interface import FolderEntry
from fip_lsp.text.decoding import Unreadable, decode
from fip_lsp.text.limits import MAX_FILE_SIZE


def real_path(path: str) -> str:
    """Follow the symbolic links in a path, as far as they lead."""
    try:
        return os.path.realpath(path)
    except (OSError, ValueError):
        return path


class HardLinks:
    """Gives a file with several hard links the first of its paths that was asked about."""

    def __init__(self) -> None:
        self._first: dict[tuple[int, int], str] = {}

    def first_path(self, path: str) -> str:
        inode = _shared_inode(path)
        if inode and _shared_inode(self._first.get(inode, "")) != inode:
            self._first[inode] = path
        return self._first[inode] if inode else path


def _shared_inode(path: str) -> tuple[int, int] | None:
    try:
        status = os.lstat(path)
    except (OSError, ValueError):
        return None
    is_shared = stat.S_ISREG(status.st_mode) and status.st_nlink > 1 and status.st_ino
    return (status.st_dev, status.st_ino) if is_shared else None


def stamp(file: str) -> Hashable | None:
    """Return a value that changes whenever the file does, or None if there is no such file."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def list_folder(
    folder: str, skip: Callable[[str, Unreadable], object] = lambda *_: None
) -> list[FolderEntry]:
    """Return a folder's regular files and folders, in the order of their names.

    `skip` is told of the folder if it can't be read, and of each pipe, device or broken link in it.
    """
    found = []
    try:
        with os.scandir(folder) as entries:
            for entry in entries:
                try:
                    if entry.is_dir(follow_symlinks=False):
                        found.append(FolderEntry(entry.name, is_folder=True))
                    elif stat.S_ISREG((status := entry.stat()).st_mode):
                        found.append(FolderEntry(entry.name, is_folder=False, size=status.st_size))
                    elif not entry.is_dir():
                        skip(entry.path, Unreadable("it is not a regular file"))
                except OSError as error:
                    skip(entry.path, _unreadable(error))
    except (OSError, ValueError) as error:
        skip(folder, _unreadable(error))
    return sorted(found)


def read_source(path: str) -> str:
    """Read and decode a regular file."""
    return decode(read_file(path))


def read_file(path: str, *, pipes: bool = False) -> bytes:
    """Read a file, up to just past the limit. Pipes and devices may block, so they have to be asked for."""
    try:
        mode = os.stat(path).st_mode
        if stat.S_ISDIR(mode):
            raise Unreadable("it is a folder")
        if not stat.S_ISREG(mode) and not pipes:
            raise Unreadable("it is not a regular file")
        with open(path, "rb") as file:
            return file.read(MAX_FILE_SIZE + 1)
    except (OSError, ValueError) as error:
        raise _unreadable(error) from None


def reason_for(error: OSError) -> str:
    """Word an error to follow "cannot read FILE: " or "cannot write FILE: "."""
    return (error.strerror or "the system refused").lower()


def _unreadable(error: OSError | ValueError) -> Unreadable:
    if isinstance(error, FileNotFoundError):
        return Unreadable.missing()
    if isinstance(error, OSError):
        return Unreadable(reason_for(error))
    return Unreadable("that is not a valid path")
