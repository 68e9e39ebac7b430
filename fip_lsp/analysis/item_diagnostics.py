"""Turns the problems of one item into diagnostics, with what the rest of its file tells about them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from fip_lsp.analysis.import_paths import import_path
from fip_lsp.analysis.module import Item
from fip_lsp.checking.facts import Export
from fip_lsp.checking.items import check_item
from fip_lsp.checking.projection import labels_of
from fip_lsp.host.package_data import library_files, read_library
from fip_lsp.messages.cascading_errors import (
    NO_NEIGHBOURS,
    Neighbours,
    neighbours_of,
    without_mended_by_others,
)
from fip_lsp.messages.definition_order import Needed
from fip_lsp.messages.file_problems import OPEN_SELF
from fip_lsp.messages.phrases import CheckedItem
from fip_lsp.messages.root_causes import MisspeltKeyword
from fip_lsp.messages.suggestions import depends_on_file
from fip_lsp.messages.top_level import LastDefinition
from fip_lsp.messages.trials import Surroundings, Trials
from fip_lsp.messages.wording import item_messages, with_suggestions
from fip_lsp.parsing import tree
from fip_lsp.parsing.items import parse_items
from fip_lsp.parsing.problems import ForeignDeclaration
from fip_lsp.text.diagnostics import Diagnostic, Message, Problem, Report
from fip_lsp.text.spans import Location, Site
from fip_lsp.text.tasks import Task

_MAX_NEEDED = 30  # Items that a quick fix may move.


class ItemDiagnostics(NamedTuple):
    """The diagnostics of an item, and what its mistakes may have hidden from the items below."""

    found: list[Diagnostic]
    loses_its_names: bool  # Whether it may have been meant to define any of the names in it.
    loses_all_names: bool  # Whether it was meant to open a file.


def diagnosing_item(item: Item, maybe_defined: frozenset[str], advised: int) -> Task[ItemDiagnostics]:
    """Return the diagnostics of an item. Only the first `advised` get the advice that takes a search."""
    complete: list[tuple[Problem, Message]] = []
    parsed, checked = item.parsed, item.module.checked(item)
    trials, shown = _messages(item, _neighbours(item, maybe_defined), may_check=advised > 0)
    for problem, worded in shown:
        if depends_on_file(problem) and len(complete) < advised:
            worded = with_suggestions(CheckedItem(parsed, checked, trials), worded, problem, _TopLevel(item))
            yield
        complete.append((problem, worded))
    found = [_place(item, worded) for worded in without_mended_by_others(complete, trials)]
    yield
    first = shown[0][0] if shown else None
    is_misread = isinstance(first, MisspeltKeyword | ForeignDeclaration)
    is_open = isinstance(first, MisspeltKeyword) and first.expected == ("open",)
    return ItemDiagnostics(found, is_misread or bool(parsed.problems and not item.name), is_open)


def item_errors(item: Item) -> list[Diagnostic]:
    """Return the errors of one item, without regard to its neighbours and without suggestions."""
    _, shown = _messages(item, NO_NEIGHBOURS, may_check=True)
    return [_place(item, worded) for _, worded in shown if worded.severity == "error"]


def _messages(
    item: Item, neighbours: Neighbours, *, may_check: bool
) -> tuple[Trials, list[tuple[Problem, Message]]]:
    """Return the problems of an item that are shown, each with its message, and the trials of their fixes.

    They are worded again only if the item is checked again, or a name that a fix would use has changed.
    """
    module, key = item.module, (neighbours, may_check)
    checked = module.checked(item)
    if key not in item.messages or not item.messages[key][0].is_current:
        surroundings = Surroundings(
            partial(module.export, user=item), partial(module.check_in_place_of, item)
        )
        trials = Trials(item.parsed, checked, surroundings if may_check else None)
        shown = item_messages(item.parsed, checked, neighbours, trials)
        if may_check and _is_sound_with_self_open(item):
            shown = [(problem, _with_note(worded, OPEN_SELF)) for problem, worded in shown]
        item.messages[key] = trials, shown
    return item.messages[key]


def _is_sound_with_self_open(item: Item) -> bool:
    """Whether an item is faulty only because its file doesn't open self."""
    module = item.module
    checked = module.checked(item)
    if module.opens_self or not checked.faulty:
        return False
    declared = checked.declarations.values()
    names = {*checked.uses, *[each.name.text for each in declared if each.kind != "label"]}
    if all(names.isdisjoint(labels_of(each.type)) for each in declared if each.kind == "self"):
        return False  # No name would mean anything else.
    return not check_item(item.parsed, item.id, partial(module.export, user=item), open_self=True).faulty


def _with_note(worded: Message, note: str) -> Message:
    is_wanted = worded.severity == "error" and note not in worded.notes
    return replace(worded, notes=(*worded.notes, note)) if is_wanted else worded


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
    fixes = [fix._replace(edits=tuple([edit.shift(start) for edit in fix.edits])) for fix in message.fixes]
    return Report(**{**vars(message), "span": span, "related": tuple(related), "fixes": tuple(fixes)})


def _neighbours(item: Item, maybe_defined: frozenset[str]) -> Neighbours:
    module, index = item.module, item.index
    above = module.items[index - 1].parsed if index else None
    below = module.items[index + 1].parsed if index + 1 < len(module.items) else None
    return neighbours_of(
        item.parsed, above, below, maybe_defined, lambda name: bool(module.resolve(name, item))
    )


class _TopLevel:
    """The top-level names of a file as one item sees them, for `messages.top_level`."""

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
        return LastDefinition(export, last is self._item)

    def needed_by(self, name: str) -> Sequence[Needed]:
        module, this = self._module, self._item
        uses: dict[Item, list[Item]] = {}
        pending = self._not_above([name], this)
        while pending:
            if (item := pending.pop()) not in uses:
                uses[item] = self._not_above(module.checked(item).uses, item)
                pending += uses[item]
            if len(uses) > _MAX_NEEDED or (item is not this and self._uses_what_waits(item)):
                return []
        mutual = {this} & uses.keys()
        for _ in uses:
            mutual |= {item for item, used in uses.items() if mutual.intersection(used)}
        return [
            Needed(
                item.start - this.start,
                item.parsed,
                module.checked(item),
                item in mutual,
                self._is_movable(item),
            )
            for item in sorted(uses, key=lambda item: item.index)
        ]

    def _uses_what_waits(self, item: Item) -> bool:
        """Whether `item` uses a definition above this one that itself uses one from here on."""
        module = self._module
        above = [
            each
            for each in module.dependencies(item)
            if each.module is module and each.index < self._item.index
        ]
        return any(self._not_above(module.checked(each).uses, each) for each in above)

    def _not_above(self, names: Iterable[str], user: Item) -> list[Item]:
        """Find the items, from this one on, that bring in what `user` means by the names."""
        found = []
        for name in names:
            entries, meant = self._module.definitions.get(name, ()), self._module.resolve(name, user)
            found += [entry.introduced_by for entry in entries if meant in (None, entry.item)][:1]
        return [item for item in found if item.index >= self._item.index]

    def _is_movable(self, item: Item) -> bool:
        """Whether all that `item` brings in has no other definition, which its place would matter to."""
        definitions = self._module.definitions
        return not any(
            entry.introduced_by is item for name in self._module.redefined for entry in definitions[name]
        )

    def misused_merge(self, name: str) -> int | None:
        module, defining = self._module, self._module.resolve(name, self._item)
        node = defining.parsed.node if defining and defining.module is module else None
        if not (defining and isinstance(node, tree.Definition) and isinstance(node.body, tree.Merge)):
            return None
        later = [each for each in module.items[defining.index + 1 :] if name in each.parsed.mentions]
        if node.result or any(
            name in checked.uses and not checked.faulty for checked in map(module.checked, later)
        ):
            return None
        return defining.start + node.body.start - self._item.start

    def library_module(self, name: str) -> str | None:
        return _library_modules().get(name)


@cache
def _library_modules() -> dict[str, str | None]:
    """Return the module that defines each of the library's names."""
    files = {file: parse_items(read_library(file)) for file in library_files()}
    return {
        item.name: import_path(None, file) for file, items in files.items() for item in items if item.name
    }
