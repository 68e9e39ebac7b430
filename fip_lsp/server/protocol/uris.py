"""Converts URIs to the workspace's names for files, and back."""

import os
from pathlib import Path

from pygls.uris import to_fs_path

from fip_lsp.host.interface import Host

UNNAMED = "file://"  # Neovim's URI for every buffer without a name.


def path_of(host: Host, uri: str) -> str | None:
    """Return the path of a URI, or None for a buffer that is no file, such as `untitled:Untitled-1`."""
    try:
        path = to_fs_path(uri.replace("file://localhost/", "file:///", 1))
    except ValueError:
        return None
    return host.file_key(path) if path else None


def file_of(host: Host, uri: str) -> str:
    """Return the workspace's name for a buffer. Only that of a file is an absolute path."""
    return path_of(host, uri) or (f"buffer:{uri}" if os.path.isabs(uri) else uri)


def uri_of(file: str) -> str:
    return Path(file).as_uri() if os.path.isabs(file) else file
