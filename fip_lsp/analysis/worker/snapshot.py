"""All that the worker needs to know of a file. It never reads the disk, so it runs what was checked."""

import os
from collections.abc import Iterator
from typing import NamedTuple

from fip_lsp.analysis.module import Module
from fip_lsp.analysis.workspace import SUFFIXES, file_key
from fip_lsp.parsing import tree


class Source(NamedTuple):
    file: str
    text: str
    folder: str | None


class Snapshot(NamedTuple):
    """Immutable, so any thread may hold it while the workspace moves on."""

    file: str
    sources: tuple[Source, ...]  # The file, after all that it imports.
    absent: frozenset[str]  # Files that an `open` looked for in vain. The worker may remember one.
    open_self: bool


def snapshot_of(module: Module) -> Snapshot:
    modules = [*sorted(module.imported.keys() - {module}, key=lambda other: len(other.imported)), module]
    return Snapshot(
        module.file,
        tuple(Source(each.file, each.text, each.folder) for each in modules),
        frozenset(file for each in modules for file in _absent(each)),
        module.workspace.open_self,
    )


def _absent(module: Module) -> Iterator[str]:
    for item, target in module.opens.items():
        if module.folder is not None and isinstance(item.parsed.node, tree.Import):
            for suffix in SUFFIXES:
                file = file_key(os.path.join(module.folder, item.parsed.node.name.text + suffix))
                if target and file == target.file:
                    break
                yield file
