"""Converts URIs to paths, and back."""

import os
from pathlib import Path

from pygls.uris import to_fs_path

from fip_lsp.host.interface import absolute_path

UNNAMED = "file://"  # Neovim's URI for every buffer without a name.


def path_of(uri: str) -> str | None:
    """Return the path of a URI, or None for a buffer that is no file, such as `untitled:Untitled-1`."""
    try:
        path = to_fs_path(uri.replace("file://localhost/", "file:///", 1))
    except ValueError:
        return None
    return path or None


def name_of(uri: str) -> str:
    """Return a name that all spellings of a URI share. Only that of a file is an absolute path."""
    if path := path_of(uri):
        return absolute_path(path)
    return f"buffer:{uri}" if os.path.isabs(uri) else uri


def uri_of(file: str) -> str:
    """Return the URI of a path, with its drive letter as a capital, which is how Windows spells it."""
    return Path(file[0].upper() + file[1:]).as_uri() if os.path.isabs(file) else file
