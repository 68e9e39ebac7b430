"""Replaces what a file holds, so that a failure or a crash at any point loses nothing."""

import contextlib
import os
import shutil
import stat
import tempfile
from typing import BinaryIO

from fip_lsp.host.native.disk import reason_for
from fip_lsp.host.native.spelling import true_spelling


class Unwritable(Exception):
    """A file can't be replaced. The message completes "cannot write FILE: "."""


def replace_contents(path: str, old: bytes, new: bytes) -> None:
    """Put `new` in a file that still holds `old`. It keeps its links, its permissions and its owner."""
    try:
        target = true_spelling(os.path.realpath(path))  # Or else the rename might change its name's case.
        status = os.stat(target)
        if not os.access(target, os.W_OK):  # Renaming would get around that.
            raise Unwritable("it is read-only")
        spare = _write_beside(target, new)
        try:
            can_be_renamed = status.st_nlink == 1 and _copy_attributes(target, status, spare)
            with open(target, "rb") as file:
                if file.read(len(old) + 1) != old:
                    raise Unwritable("it was changed in the meantime")
            if can_be_renamed:
                os.replace(spare, target)
                return
        except BaseException:
            _remove(spare)
            raise
    except OSError as error:
        raise Unwritable(reason_for(error)) from None
    _overwrite(target, new, spare)


def _write_beside(target: str, data: bytes) -> str:
    """Write a hidden file in the target's folder, and return its path."""
    descriptor, path = tempfile.mkstemp(prefix=".fip-", suffix=".tmp", dir=os.path.dirname(target))
    try:
        with open(descriptor, "wb") as file:
            _write_through(file, data)
    except BaseException:
        _remove(path)
        raise
    return path


def _copy_attributes(source: str, status: os.stat_result, copy: str) -> bool:
    """Give `copy` the owner, permissions and extended attributes of `source`, if that is allowed."""
    own = os.stat(copy)
    try:
        if (own.st_uid, own.st_gid) != (status.st_uid, status.st_gid):
            shutil.chown(copy, status.st_uid, status.st_gid)
        shutil.copystat(source, copy)
    except PermissionError:
        return False
    os.utime(copy)
    return stat.S_IMODE(os.stat(copy).st_mode) == stat.S_IMODE(status.st_mode)


def _overwrite(target: str, data: bytes, spare: str) -> None:
    """Write in place, as a rename would part hard links or change the owner. A failure leaves `spare`."""
    try:
        with open(target, "r+b") as file:
            _write_through(file, data)
    except OSError as error:
        raise Unwritable(f"{reason_for(error)}. Its new text is in `{spare}`") from None
    _remove(spare)


def _write_through(file: BinaryIO, data: bytes) -> None:
    file.write(data)
    file.truncate()
    file.flush()
    os.fsync(file.fileno())


def _remove(path: str) -> None:
    with contextlib.suppress(OSError):
        os.remove(path)
