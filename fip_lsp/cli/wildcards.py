"""Expands the wildcards that a shell has left in an argument, as cmd and PowerShell always do."""

import os


def is_pattern(path: str) -> bool:
    """Whether a path has a `*` or a `?`, and is not itself the name of a file."""
    return any(wildcard in path for wildcard in "*?") and not os.path.lexists(path)


def expand(path: str) -> list[str]:
    """Return the paths that a pattern matches, in order. With no match, it stands for itself."""
    if not is_pattern(path):
        return [path]
    import glob  # Few runs need it.

    # Brackets are common in the names of folders, and no wildcard in cmd.
    matches = sorted(glob.glob(path.replace("[", "[[]"), recursive=True))
    return [os.path.join(os.curdir, each) if each == "-" else each for each in matches] or [path]
