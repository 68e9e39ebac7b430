"""Renames a variable, a type, a type variable or a label, everywhere, or says why not."""

import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from fip_lsp.analysis.import_paths import import_path, relative_name
from fip_lsp.analysis.module import Module
from fip_lsp.analysis.opens import cycle_through
from fip_lsp.ide.cursor import Cursor, name_at
from fip_lsp.ide.markup import quote
from fip_lsp.ide.navigation.implicit_uses import DOCUMENT_CONSTRUCTORS, implicit_uses
from fip_lsp.ide.navigation.references import Occurrence, Symbol, symbol_at
from fip_lsp.ide.navigation.related_files import modules_of_file, second_module
from fip_lsp.ide.refactoring.expectation_labels import expected_labels
from fip_lsp.ide.refactoring.rename_conflicts import describe_line, find_conflict
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import KEYWORDS, is_term_name, is_type_name
from fip_lsp.parsing.walk import walk
from fip_lsp.text.spans import Edit, Span
from fip_lsp.text.tasks import Task

_MAX_QUOTED = 80  # The characters of a new name that a refusal repeats.


class RenameError(Exception):
    """A rename can't be done. The message is a whole sentence for the user."""


class OldName(NamedTuple):
    """The name that the editor offers to change."""

    span: Span
    name: str


def prepare_rename(module: Module, offset: int) -> Task[OldName | None]:
    """Return the name at `offset`, or None if there is none. Raise `RenameError` if no new name would do."""
    cursor = name_at(module, offset)
    if not (cursor and cursor.name):
        return None
    return OldName(cursor.place(cursor.name), (yield from _renameable(cursor)).name)


def rename(module: Module, offset: int, new: str) -> Task[dict[str, list[Edit]]]:
    """Return the edits for each file, in order. Raise `RenameError` unless the program keeps its meaning."""
    cursor, new = name_at(module, offset), unicodedata.normalize("NFC", new.strip())
    if not (cursor and cursor.name):
        raise RenameError("There is no name here to rename.")
    refusal = f"Can't rename `{cursor.name.text}` to {quote(new[:_MAX_QUOTED])}"
    if reason := _invalid_name(new):
        raise RenameError(f"{refusal}: {reason}.")
    symbol = yield from _renameable(cursor)
    if new == symbol.name:
        return {}
    occurrences = yield from symbol.occurrences()
    edits: dict[str, list[Edit]] = {}
    for file, span in sorted({*[found.location for found in occurrences], *expected_labels(symbol)}):
        edits.setdefault(file, []).append(Edit(span, new))
    reason = (
        _wrong_case(symbol, new, occurrences, module.folder)
        or _redefinition(symbol, new, module.folder)
        or (yield from _shared_text(symbol, edits, module.folder))
        or (yield from find_conflict(symbol, new, edits, module.folder))
    )
    if reason:
        raise RenameError(f"{refusal}: {reason}.")
    return edits


def _renameable(cursor: Cursor) -> Task[Symbol]:
    """Return the symbol under the cursor, or raise `RenameError` if it can't have another name."""
    assert cursor.name
    name = cursor.name.text
    if isinstance(cursor.item.parsed.node, tree.Import):
        raise RenameError(f"`{name}` names a file. Rename the file itself, and its `open`s will follow.")
    if name == "_":
        raise RenameError("`_` stands for no name. Type a name in its place.")
    symbol = yield from symbol_at(cursor)
    module = cursor.item.module
    searched = [module, *module.imported] if symbol is None else [] if symbol.is_local else symbol.modules
    if cycle := next(filter(None, map(cycle_through, searched)), None):
        files = " → ".join(f"`{relative_name(module.folder, step.file)}`" for step in cycle)
        raise RenameError(f"Can't rename `{name}` while a cycle of imports may hide its uses: {files}.")
    if symbol is None:
        raise RenameError(f"Can't rename `{name}`: it isn't declared anywhere in the program's text.")
    declaring = [item.module for site in symbol.sites if (item := module.workspace.items.get(site.item))]
    if library := next((each for each in declaring if each.is_library), None):
        path = import_path(None, library.file)
        raise RenameError(f"Can't rename `{name}`: it is declared in `{path}`, which is part of the library.")
    for item in symbol.items if name in DOCUMENT_CONSTRUCTORS else ():
        for use in implicit_uses(item):
            if not symbol.sites.isdisjoint(use.sites):
                where = describe_line(item, use.node.start, module.folder)
                purpose = DOCUMENT_CONSTRUCTORS[name]
                raise RenameError(f"Can't rename `{name}`: the document on {where} uses it for {purpose}.")
    return symbol


def _invalid_name(new: str) -> str | None:
    if new in KEYWORDS:
        return "that word is reserved"
    if not (is_term_name(new) or is_type_name(new)):
        return "a name is a letter, followed by letters, digits, `_` and `'`"
    return None


def _wrong_case(symbol: Symbol, new: str, occurrences: list[Occurrence], folder: str | None) -> str | None:
    upper = is_type_name(symbol.name)
    if is_type_name(new) == upper:
        return None
    case = "an upper-case" if upper else "a lower-case"
    if symbol.kind != "label":
        return f"the name of a {'type' if upper else 'variable'} starts with {case} letter"
    tokens = {occurrence.token for occurrence in occurrences}
    for item in dict.fromkeys(occurrence.item for occurrence in occurrences):
        assert item.parsed.node
        for node in walk(item.parsed.node):
            if _case_matters(node, tokens):
                where = describe_line(item, node.start, folder)
                return f"it must keep {case} first letter, which says on {where} whether it is a constructor"
    return None


def _case_matters(node: tree.Node, tokens: set[tree.Token]) -> bool:
    """Whether `node` would be read differently if the first letter of `tokens` changed its case."""
    match node:
        case tree.Variable() | tree.Constructor() | tree.NamedParam():
            return node.name in tokens
        case tree.MethodPattern():
            return node.constructor in tokens
        case tree.TypeDefinition():  # Under a constructor, a sort stands for a trait.
            return bool(node.sorts)
    return False


def _redefinition(symbol: Symbol, new: str, folder: str | None) -> str | None:
    if symbol.kind not in ("definition", "alias"):
        return None
    (site,) = symbol.sites
    for module in symbol.modules:
        sees_it = any(entry.item.id == site.item for entry in module.definitions.get(symbol.name, ()))
        other = module.resolve(new) if sees_it else None
        if other and other.parsed.node and not other.module.is_library:
            return f"`{new}` is already defined on {describe_line(other, other.parsed.node.start, folder)}"
    return None


def _shared_text(symbol: Symbol, files: Collection[str], folder: str | None) -> Task[str | None]:
    """Name a file to edit that is also a second module, in which its names may mean something else."""
    modules = (yield from modules_of_file(symbol.items[0].module)) if symbol.is_local else symbol.modules
    for module in modules:
        if module.file in files and (other := second_module(module, modules)):
            paths = " and ".join(quote(relative_name(folder, each.file)) for each in (module, other))
            return f"{paths} are one file, but differ in what they open or in their dialect"
    return None
