"""Turns the problems of one item into diagnostics, with what the rest of its file tells about them."""

from collections.abc import Iterable
from functools import cache

from fip_lsp.analysis.import_paths import import_path
from fip_lsp.analysis.module import Item
from fip_lsp.checking.facts import Export
from fip_lsp.checking.problems import UnresolvedName
from fip_lsp.host.package_data import library_files, read_library
from fip_lsp.messages.cascading_errors import NO_NEIGHBOURS, Neighbours, neighbours_of
from fip_lsp.messages.suggestions import LastDefinition
from fip_lsp.messages.wording import item_messages, with_suggestions
from fip_lsp.parsing.items import parse_items
from fip_lsp.text.diagnostics import Diagnostic, Fix, Message, Problem, Report
from fip_lsp.text.spans import Edit, Location, Site
from fip_lsp.text.tasks import Task


def diagnosing_item(item: Item, maybe_defined: frozenset[str], suggestions: int) -> Task[list[Diagnostic]]:
    """Return the diagnostics of an item. Only the first `suggestions` of them say what a name may mean."""
    found: list[Diagnostic] = []
    for problem, worded in _messages(item, _neighbours(item, maybe_defined)):
        if isinstance(problem, UnresolvedName) and len(found) < suggestions:
            worded = with_suggestions(worded, problem, item.parsed, _TopLevel(item))
            yield
        found.append(_place(item, worded))
    yield
    return found


def item_errors(item: Item) -> list[Diagnostic]:
    """Return the errors of one item, without regard to its neighbours and without suggestions."""
    return [
        _place(item, worded) for _, worded in _messages(item, NO_NEIGHBOURS) if worded.severity == "error"
    ]


def _messages(item: Item, neighbours: Neighbours) -> list[tuple[Problem, Message]]:
    """Return the problems of an item that are shown, each with its message. Each is worded only once."""
    checked = item.module.checked(item)
    if neighbours not in item.messages:
        item.messages[neighbours] = item_messages(item.parsed, checked, neighbours)
    return item.messages[neighbours]


def _place(item: Item, message: Message) -> Diagnostic:
    """Turn a message about `item` into a diagnostic, whose spans count from the start of its file."""
    start, module = item.start, item.module
    span = message.span.shift(start)
    related = []
    for where, text in message.related:
        at = (
            module.workspace.locate(where)
            if isinstance(where, Site)
            else Location(module.file, where.shift(start))
        )
        if at and at != (module.file, span) and (at, text) not in related:
            related.append((at, text))
    fixes = [
        Fix(fix.title, tuple([Edit(edit.span.shift(start), edit.text) for edit in fix.edits]))
        for fix in message.fixes
    ]
    return Report(**{**vars(message), "span": span, "related": tuple(related), "fixes": tuple(fixes)})


def _neighbours(item: Item, maybe_defined: frozenset[str]) -> Neighbours:
    module, index = item.module, item.index
    above = module.items[index - 1].parsed if index else None
    below = module.items[index + 1].parsed if index + 1 < len(module.items) else None
    return neighbours_of(
        item.parsed, above, below, maybe_defined, lambda name: bool(module.resolve(name, item))
    )


class _TopLevel:
    """The top-level names of a file as one item sees them, for `messages.suggestions`."""

    def __init__(self, item: Item) -> None:
        self._item, self._module = item, item.module

    def names(self) -> Iterable[str]:
        return self._module.definitions

    def names_mentioning(self, word: str) -> Iterable[str]:
        definitions = self._module.definitions.items()
        return [name for name, entries in definitions if word in entries[-1].item.parsed.mentions]

    def export(self, name: str) -> Export | None:
        return self._module.export(name, self._item)

    def last_definition(self, name: str) -> LastDefinition | None:
        last = self._module.resolve(name)
        export = last and last.module.checked(last).export
        if not (last and export):
            return None
        is_mutual = self._item.name in last.parsed.mentions
        return LastDefinition(export, last is self._item, last.module is not self._module, is_mutual)

    def library_module(self, name: str) -> str | None:
        return _library_modules().get(name)


@cache
def _library_modules() -> dict[str, str | None]:
    """Return the module that defines each of the library's names."""
    files = {file: parse_items(read_library(file)) for file in library_files()}
    return {
        item.name: import_path(None, file) for file, items in files.items() for item in items if item.name
    }
