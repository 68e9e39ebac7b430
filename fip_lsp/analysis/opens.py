"""Finds what is wrong with an `open`: its file is missing, unreadable, on a cycle, faulty or unused.

Or it is spelt so that only some systems find it.
"""

import os
import unicodedata
from collections.abc import Callable

from fip_lsp.analysis.import_paths import (
    as_folder,
    folder_searched,
    names_tried,
    other_places,
    relative_name,
    respelt,
)
from fip_lsp.analysis.module import Item, Module, visible_entry
from fip_lsp.analysis.workspace import path_found
from fip_lsp.messages.edits import remove_open
from fip_lsp.messages.file_problems import (
    FaultyImport,
    FileProblem,
    ImportCycle,
    UnknownFile,
    UnportableImport,
    UnreadableFile,
    UnusedImport,
    kind_of_unreadable,
    word_file_problem,
)
from fip_lsp.parsing.vocabulary import is_import_path
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.spans import Edit, Span
from fip_lsp.text.tasks import Task, finish


def loses_names(item: Item) -> bool:
    """Whether this `open`, or one that it leads to, fails to bring in its file."""
    target = item.module.opens[item]
    return not target or any(
        module.unreadable or module in module.imported or None in module.opens.values()
        for module in (target, *target.imported)
    )


def open_problem(item: Item, first_error: Callable[[Module], Diagnostic | None]) -> FileProblem | None:
    """Find the problem of an `open`, if it has one. `first_error` looks among the items of a file."""
    target = item.module.opens[item]
    if item.parsed.problems and not target:
        return None
    folder = item.module.folder
    if failure := _failure(item, folder):
        return failure
    assert target
    for module in (target, *target.imported):
        failure = next(filter(None, (_failure(each, folder) for each in module.opens)), None)
        if error := word_file_problem(failure) if failure else first_error(module):
            through = None if module is target else relative_name(folder, target.file)
            line = module.lines.line_of(error.span.start) + 1
            name = relative_name(folder, module.file)
            return FaultyImport(item.name_span, name, through, error, module.file, line)
    return None if _is_used(item) or finish(depends_on(item.module, item)) else _unused(item)


def unportable(item: Item) -> UnportableImport | None:
    """Return the problem of an `open` that finds its file only because the disk ignores the difference."""
    path, name = path_found(item), item.import_name
    on_disk = path and respelt(name, item.module.workspace.spelling(path))
    if not on_disk or on_disk in names_tried(name):
        return None
    better = unicodedata.normalize("NFC", os.path.splitext(on_disk)[0])
    works = is_import_path(better) and on_disk in names_tried(better)
    return UnportableImport(item.name_span, name, on_disk, better if works else None)


def unreadable(module: Module, span: Span, folder: str | None) -> UnreadableFile | None:
    """Return the problem to show at `span`, to a reader in `folder`, if `module` could not be read."""
    if not module.unreadable:
        return None
    return kind_of_unreadable(module.unreadable)(span, relative_name(folder, module.file), module.unreadable)


def _failure(item: Item, folder: str | None) -> FileProblem | None:
    """Find why an `open` brings in nothing, if it doesn't. Files are named by their paths from `folder`."""
    module, span = item.module, item.name_span
    target = module.opens[item]
    if target is None:
        name, importable = item.import_name, module.workspace.importable
        if folder_searched(module.folder, name) is None:
            return UnknownFile(span, name, None, (), ())
        inside = importable(module, as_folder(name))
        return UnknownFile(span, name, importable(module, name), paths_elsewhere(module, name), inside)
    if module in target.imported:
        cycle = _shortest_cycle(module, target)
        return ImportCycle(span, [relative_name(folder, step.file) for step in cycle], _removal(item))
    return unreadable(target, span, folder)


def paths_elsewhere(module: Module, name: str) -> list[str]:
    """Return the `other_places` of `name` that have a file."""
    return [path for path in other_places(name) if path in module.workspace.importable(module, path)]


def cycle_through(module: Module) -> list[Module] | None:
    """Return a chain of imports from `module` back to itself, if there is one."""
    targets = [target for target in module.opens.values() if target and module in target.imported]
    return _shortest_cycle(module, targets[0]) if targets else None


def _shortest_cycle(module: Module, target: Module) -> list[Module]:
    paths = [[module, target]]
    seen = {target}
    for path in paths:
        if path[-1] is module:
            return path
        for step in path[-1].opens.values():
            if step and step not in seen:
                seen.add(step)
                paths.append([*path, step])
    raise AssertionError("there is no cycle")


def depends_on(user: Module, opening: Item) -> Task[bool]:
    """Whether a name in `user` would mean something else without an `open`, its own or an import's.

    Even an `open` whose names are all hidden may matter: a file counts where it is first opened.
    """
    rest = user.definitions_without(opening)
    changed = {name for name, entries in user.definitions.items() if entries != rest.get(name)}
    for item in user.items if changed else ():
        for name in changed.intersection(item.parsed.mentions):
            if user.resolve(name, item) is not (visible_entry(rest[name], item) if name in rest else None):
                yield from user.checking(item)
                if item.parsed.problems or name in user.checked(item).uses:
                    return True
    yield
    return False


def _is_used(opening: Item) -> bool:
    """Whether a later item uses a name that this `open` brings in. One with a syntax error might."""
    module = opening.module
    for item in module.items[opening.index + 1 :]:
        if item.parsed.problems:
            return True
        for name in module.checked(item).uses:
            used = module.resolve(name, item)
            if used and used.module is not module and (opening, used) in module.definitions[name]:
                return True
    return False


def _unused(item: Item) -> UnusedImport:
    assert item.parsed.node
    return UnusedImport(item.parsed.node.span.shift(item.start), item.import_name, _removal(item))


def _removal(item: Item) -> Edit:
    span, text = remove_open(item.parsed, item.module.items[item.index - 1].parsed.text if item.index else "")
    return Edit(span.shift(item.start), text)
