"""Long answers as files, for the editor to open. They last as long as the server."""

import atexit
import os
import re
import shutil
import tempfile

_folders: list[str] = []  # Only this user can read them. The last is in use.


def save(title: str, text: str) -> str:
    if not _folders or not os.path.isdir(_folders[-1]):
        _folders.append(tempfile.mkdtemp(prefix="fip-"))
    name = "-".join(re.findall("[a-z0-9]+", title.lower()))[:60]
    # Not `.fip`, or the editor would have it checked.
    handle, path = tempfile.mkstemp(".txt", f"{name}-", _folders[-1])
    with open(handle, "w", encoding="utf-8", errors="backslashreplace") as file:
        file.write(text + "\n")
    return path


@atexit.register
def remove_all() -> None:
    for folder in _folders:
        shutil.rmtree(folder, ignore_errors=True)
