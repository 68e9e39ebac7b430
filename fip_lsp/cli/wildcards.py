"""Expands the wildcards that a shell has left in an argument, as cmd and PowerShell always do."""

import os
import re
from collections.abc import Iterator


def is_pattern(path: str) -> bool:
    """Whether a path has a `*` or a `?`, and is not itself the name of a file."""
    return any(wildcard in path for wildcard in "*?") and not os.path.lexists(path)


def expand(path: str) -> list[str]:
    """Return the paths that a pattern matches, in order. With no match, it stands for itself."""
    if not is_pattern(path):
        return [path]
    # Brackets are common in the names of folders, and no wildcard in cmd.
    matches = sorted(set(_matches(path.replace("[", "[[]").replace(os.sep, "/"))))
    return [os.path.join(os.curdir, each) if each == "-" else each for each in matches] or [path]


def _matches(pattern: str) -> Iterator[str]:
    """Yield what a pattern matches. Unlike `glob`'s, its `**/` follows no link, which may lead in circles."""
    import glob  # Few runs need it.

    any_depth = re.search(r"(?<![^/])\*\*/+", pattern)
    if any_depth is None:
        yield from (path.replace("/", os.sep) for path in glob.glob(pattern))
        return
    above, below = pattern[: any_depth.start()], pattern[any_depth.end() :]
    for folder in glob.glob(above) if above else [""]:
        start = glob.escape(folder).replace(os.sep, "/")
        yield from _matches(start + below)
        for inner in glob.glob(start + "*/"):
            if not os.path.islink(os.path.dirname(inner)):
                yield from _matches(glob.escape(inner).replace(os.sep, "/") + "**/" + below)
