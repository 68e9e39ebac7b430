"""Works out how the `open`s must change when files or folders are moved or renamed."""

import os
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from fip_lsp.analysis.import_paths import import_path, paths_tried, relative_name
from fip_lsp.analysis.module import Module
from fip_lsp.analysis.workspace import path_found
from fip_lsp.text.spans import Edit
from fip_lsp.text.tasks import Task


class MoveEdits(NamedTuple):
    """The edits that follow a move, and the files for which there can be none."""

    edits: dict[str, list[Edit]]  # By the files' names before the move.
    unreachable: list[str]  # The new paths that no `open` can spell, each from the folder of an importer.


def edits_for_move(modules: Iterable[Module], moves: Mapping[str, str]) -> Task[MoveEdits]:
    """Keep each `open` of `modules` leading to its file. `moves` takes old paths to new ones."""
    found = MoveEdits({}, [])
    for module in modules:
        folder = module.folder and os.path.dirname(_moved(os.path.join(module.folder, module.name), moves))
        for item, target in module.opens.items():
            if target is None or target.is_library:
                continue
            path = module.workspace.spelling(path_found(item) or target.file)
            file = _moved(path, moves)
            if file == path and (behind_link := _moved(target.file, moves)) != target.file:
                file = behind_link  # The link stays, and would lead nowhere.
            if (folder, file) == (module.folder, path) or file in paths_tried(folder, item.import_name):
                continue
            if name := import_path(folder, file):
                found.edits.setdefault(module.file, []).append(Edit(item.name_span, name))
            else:
                found.unreachable.append(relative_name(folder, file))
        yield
    return found


def _moved(path: str, moves: Mapping[str, str]) -> str:
    for old, new in moves.items():
        if path == old or path.startswith(old + os.sep):
            return new + path.removeprefix(old)
    return path
