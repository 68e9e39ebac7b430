"""URIs to the workspace's names for files, and back."""

import os
from pathlib import Path

from pygls.uris import to_fs_path

from fip_lsp.analysis.workspace import file_key

UNNAMED = "file://"  # Neovim's URI for every buffer without a name.


def path_of(uri: str) -> str | None:
    """None for a buffer that is no file, such as `untitled:Untitled-1` or `UNNAMED`."""
    try:
        path = to_fs_path(uri.replace("file://localhost/", "file:///", 1))
    except ValueError:
        return None
    return file_key(path) if path else None


def file_of(uri: str) -> str:
    # A name that is no absolute path keeps the workspace away from the disk.
    return path_of(uri) or (f"buffer:{uri}" if os.path.isabs(uri) else uri)


def uri_of(file: str) -> str:
    return Path(file).as_uri() if os.path.isabs(file) else file
