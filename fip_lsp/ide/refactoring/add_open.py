"""Adds the `open` of a file, in the library or the workspace, that defines an unknown name."""

from typing import NamedTuple

from fip_lsp.analysis.import_paths import import_path
from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.reporting import diagnosing
from fip_lsp.checking.problems import UnknownType, UnresolvedName
from fip_lsp.ide.name_index import NameIndex
from fip_lsp.messages.edits import insert, previous_end, start_with_comments
from fip_lsp.parsing.vocabulary import is_type_name
from fip_lsp.text.diagnostics import Diagnostic, Fix, has_errors
from fip_lsp.text.spans import Edit
from fip_lsp.text.tasks import Task

_MAX_OFFERED = 5
_MAX_STEPS = 10_000  # Of indexing, for one request.


class Opening(NamedTuple):
    """An `open` that could be added."""

    module: Module
    path: str
    edit: Edit


def opening(user: Item, file: str) -> Task[Opening | None]:
    """Work out how to bring a file's names to `user`.

    Return None if it is open already, can't be opened, or would hide a name that the user's file mentions.
    """
    module, path = user.module, import_path(user.module.folder, file)
    found = path and module.workspace.find(module.folder, path)
    if not (path and found):
        return None
    other = yield from module.workspace.loading(found)
    is_open = other in module.imported and (not other.is_library or _is_in_scope(other, module))
    if other is module or is_open or module in other.imported:
        return None
    edit = _insertion(user, path, other)
    return Opening(other, path, edit) if edit else None


def _is_in_scope(library: Module, user: Module) -> bool:
    """Whether something other than the library itself opens one of its modules for `user`."""
    return any(
        library in each.opens.values()
        for each in (user, *user.imported)
        if each is user or not each.is_library
    )


def missing_opens(module: Module, diagnostic: Diagnostic, index: NameIndex) -> Task[list[Fix]]:
    """Return a fix for each file that defines the diagnostic's unknown name, libraries before programs."""
    item = module.item_at(diagnostic.span.start)
    if item is None or diagnostic.code not in ("unknown-name", "unknown-type"):
        return []
    span = diagnostic.span.shift(-item.start)
    unknown = next((p for p in module.checked(item).problems_of(UnresolvedName) if p.span == span), None)
    if unknown is None or isinstance(unknown, UnknownType) != is_type_name(unknown.name):
        return []
    index.outdate()
    yield from index.updating(_MAX_STEPS)
    found: dict[Module, Opening] = {}
    for file, _ in list(index.definitions(module, unknown.name.__eq__)):
        new = yield from opening(item, file)
        if new and new.module.resolve(unknown.name) and not has_errors((yield from diagnosing(new.module))):
            found.setdefault(new.module, new)
    best = sorted(found.values(), key=lambda new: _is_program(new.module))[:_MAX_OFFERED]
    return [Fix(f"Add `open {new.path}`", (new.edit,)) for new in best]


def _is_program(module: Module) -> bool:
    return not module.is_library and bool(module.expressions)


def _insertion(user: Item, path: str, other: Module) -> Edit | None:
    """Insert the `open` after those that start the file, or first if it hides fewer names there."""
    module, line = user.module, f"open {path};"
    leading = next(item.index for item in module.items if item is user or item not in module.opens)
    places = [0] if leading and module.items[leading - 1].parsed.problems else [leading, 0]
    changed = {place: list(module.changed_by_opening(other, place)) for place in places}
    # A use that would change rules a place out. None, a change for importers, only counts against it.
    place = min(changed, key=lambda place: (any(changed[place]), len(changed[place])))
    if any(changed[place]):
        return None
    if place:
        last = module.items[place - 1]
        return insert(last.start + previous_end(last.parsed, len(last.parsed.text)), f"\n{line}")
    return insert(start_with_comments(module.items[0].parsed), f"{line}\n" if leading else f"{line}\n\n")
