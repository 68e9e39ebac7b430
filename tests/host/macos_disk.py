"""A folder that acts as a Mac's disk does: it ignores case and how accents are encoded, and keeps both.

As on a Mac, `os.path.realpath` returns a path as it was spelt. This stands on a disk that tells names apart.
"""

import builtins
import io
import os
import unicodedata

_LISTDIR = os.listdir


def ignores_case(folder):
    """Whether the real disk does."""
    (probe := folder / "probe").touch()
    found = (folder / "PROBE").exists()
    probe.unlink()
    return found


def simulate(patch, root):
    """Have this process see all below `root` so. Return a growing list of the folders that it lists."""
    root, listed = str(root), []

    def folded(name):
        return unicodedata.normalize("NFD", name).lower()

    def stored(path):
        if isinstance(path, int) or not os.fsdecode(path).startswith(root + os.sep):
            return path
        found = root
        for name in os.fsdecode(path).removeprefix(root + os.sep).split(os.sep):
            try:
                names = _LISTDIR(found)
            except OSError:
                names = []
            found = os.path.join(found, next((each for each in names if folded(each) == folded(name)), name))
        return found

    def redirect(owner, name):
        real = getattr(owner, name)
        patch.setattr(owner, name, lambda path, *rest, **options: real(stored(path), *rest, **options))

    for name in "stat", "lstat", "readlink", "scandir", "access", "mkdir", "open":
        redirect(os, name)
    redirect(builtins, "open")
    redirect(io, "open")
    patch.setattr(os, "listdir", lambda path: listed.append(path) or _LISTDIR(stored(path)))
    patch.setattr("fip_lsp.host.native.spelling.NORMALIZES_ACCENTS", True)
    return listed
