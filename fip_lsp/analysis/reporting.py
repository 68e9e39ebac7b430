"""Collects a file's diagnostics: those of its items, placed in the file, and those of the file as a whole."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.opens import loses_names, open_problem, unreadable
from fip_lsp.checking.facts import Export
from fip_lsp.checking.problems import UnresolvedName
from fip_lsp.messages.cascading_errors import NO_NEIGHBOURS, Neighbours, neighbours_of
from fip_lsp.messages.file_problems import Redefinition, word_file_problem
from fip_lsp.messages.suggestions import LastDefinition
from fip_lsp.messages.wording import item_messages, with_suggestions
from fip_lsp.text.diagnostics import Diagnostic, Fix, Message, Problem, Report
from fip_lsp.text.spans import Edit, Location, Site, Span
from fip_lsp.text.tasks import Task, finish

_MOST_WITH_SUGGESTIONS = 50  # The first diagnostics of a file. Each costs a search of every name.


def diagnostics(module: Module) -> list[Diagnostic]:
    """Return every error, warning and hint, in the order of the text. It checks whatever is left to check."""
    return finish(diagnosing(module))


def diagnosing(module: Module) -> Task[list[Diagnostic]]:
    """Do the work of `diagnostics`, with pauses. After a change to the workspace, it must start anew."""
    if problem := unreadable(module, Span(0, 0)):
        return [word_file_problem(problem)]
    yield from module.checking_all()
    found = [word_file_problem(problem) for problem in _redefinitions(module)]
    # The names that broken items may have been meant to define. After a failed `open`, that is any name.
    lost: set[str] = set()
    all_lost = faulty = False
    for item in module.items:
        checked, parsed = item.result, item.parsed
        assert checked
        if checked.faulty or checked.problems:
            faulty = faulty or checked.faulty
            neighbours = _neighbours(item, parsed.mentions if all_lost else parsed.mentions & lost)
            for each, worded in _messages(item, neighbours):
                if isinstance(each, UnresolvedName) and len(found) <= _MOST_WITH_SUGGESTIONS:
                    worded = with_suggestions(worded, each, parsed, _TopLevel(item))
                    yield
                found.append(place(item, worded))
            if parsed.problems and not item.name:
                lost |= parsed.mentions
            yield
        if item in module.opens:
            if failure := open_problem(item, _first_error):
                found.append(word_file_problem(failure))
            all_lost = all_lost or loses_names(item)
            yield
    if faulty and not any(diagnostic.severity == "error" for diagnostic in found):
        found += filter(None, [_first_error(module)])  # No item may leave its error to one that shows none.
    return sorted(found, key=lambda diagnostic: diagnostic.span)


def item_errors(item: Item) -> list[Diagnostic]:
    """Return the errors of one item, without regard to its neighbours and without suggestions."""
    return [place(item, worded) for _, worded in _messages(item, NO_NEIGHBOURS) if worded.severity == "error"]


def _messages(item: Item, neighbours: Neighbours) -> list[tuple[Problem, Message]]:
    """Return the problems of an item that are shown, each with its message. Each is worded only once."""
    checked = item.module.checked(item)
    if neighbours not in item.messages:
        item.messages[neighbours] = item_messages(item.parsed, checked, neighbours)
    return item.messages[neighbours]


def place(item: Item, message: Message) -> Diagnostic:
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


def _first_error(module: Module) -> Diagnostic | None:
    """Return the first error of the first faulty item."""
    return next((item_errors(item)[0] for item in module.items if module.checked(item).faulty), None)


def _neighbours(item: Item, maybe_defined: frozenset[str]) -> Neighbours:
    module, index = item.module, item.index
    above = module.items[index - 1].parsed if index else None
    below = module.items[index + 1].parsed if index + 1 < len(module.items) else None
    return neighbours_of(
        item.parsed, above, below, maybe_defined, lambda name: bool(module.resolve(name, item))
    )


def _redefinitions(module: Module) -> Iterator[Redefinition]:
    for name in module.redefined:
        for earlier, later in pairwise(module.definitions[name]):
            # An imported file has its own warning, and a broken item may be a signature or a first clause.
            if (
                name != "_"
                and earlier.introduced_by is not later.introduced_by
                and not earlier.item.parsed.problems
            ):
                imported = None if later.introduced_by is later.item else _name_location(later.item)
                yield Redefinition(
                    later.introduced_by.name_span, name, _name_location(earlier.item), imported
                )


def _name_location(item: Item) -> Location:
    return Location(item.module.file, item.name_span)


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
        return LastDefinition(export, last is self._item, last.module is not self._module)
