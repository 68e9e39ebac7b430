"""Offers names from files that aren't open yet, each with the edit that adds the `open`."""

from collections.abc import Collection
from itertools import islice

from fip_lsp.analysis.module import Item
from fip_lsp.checking.facts import TermExport
from fip_lsp.ide.completion.context import CompletionContext
from fip_lsp.ide.completion.entries import MAX_DETAIL, CompletionEntry, Kind
from fip_lsp.ide.name_index import NameIndex
from fip_lsp.ide.refactoring.add_open import opening
from fip_lsp.messages.edits import with_line_ends_of
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import is_type_name
from fip_lsp.printing.types import show_type
from fip_lsp.text.spans import Site
from fip_lsp.text.tasks import Task

_MAX_STEPS = 1_000  # Of indexing, for one request. A large workspace is indexed over several.
_MAX_FILES = 12


def unopened_names(
    context: CompletionContext, index: NameIndex, in_scope: Collection[str], *, types: bool
) -> Task[tuple[list[CompletionEntry], bool]]:
    """List the terms or types that start with the prefix, and say whether those are all."""
    module, prefix, entries = context.item.module, context.prefix.lower(), []
    if not prefix:
        return [], False
    is_complete = yield from index.updating(_MAX_STEPS)

    def is_wanted(name: str) -> bool:
        return name.lower().startswith(prefix) and is_type_name(name) == types and name not in in_scope

    found = list(islice(index.definitions(module, is_wanted), _MAX_FILES + 1))
    for path, names in found[:_MAX_FILES]:
        if new := (yield from opening(context.item, path)):
            edit = with_line_ends_of(module.text, new.edit)
            for definition in filter(None, map(new.module.resolve, names)):
                if new.module.is_library:  # Checking a user's file could take long.
                    yield from new.module.checking(definition)
                entries.append(_entry(definition, new.path)._replace(adds=edit))
    entries.sort(key=lambda entry: entry.label != context.prefix)
    return entries, is_complete and len(found) <= _MAX_FILES


def _entry(definition: Item, path: str) -> CompletionEntry:
    node, name = definition.parsed.node, definition.name
    kind: Kind = (
        "type" if not isinstance(node, tree.Definition) else "function" if node.params else "variable"
    )
    export = None if definition.stale else definition.module.checked(definition).export
    known = f"{show_type(export.type, MAX_DETAIL)} " if isinstance(export, TermExport) else ""
    return CompletionEntry(name, kind, f"{known}(open {path})", site=Site(definition.id, name, 0, name))
