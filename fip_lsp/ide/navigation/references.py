"""Finds every place where a name or label is written: in all files for references, in one for highlights."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from fip_lsp.analysis.module import Item, Module, imports_first
from fip_lsp.checking.facts import Kind
from fip_lsp.ide.cursor import Cursor, name_at
from fip_lsp.ide.item_cache import ItemCache
from fip_lsp.ide.navigation.label_classes import Links, label_class
from fip_lsp.ide.navigation.related_files import linked_modules
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Location, Site
from fip_lsp.text.tasks import Task

_GLOBAL_KINDS = ("definition", "alias", "label")  # Other items can see these.


class Occurrence(NamedTuple):
    """A place where a symbol is written."""

    item: Item
    token: tree.Token
    declares: bool

    @property
    def location(self) -> Location:
        return Location(self.item.module.file, self.token.span.shift(self.item.start))


@dataclass(frozen=True, slots=True)
class Symbol:
    """A variable, a type or a label, as opposed to others of the same name."""

    name: str
    kind: Kind
    sites: frozenset[Site]  # Only a label has several.
    items: list[Item]  # All whose typing can involve it. They are checked.
    modules: list[Module]  # All that were searched, with their imports.

    @property
    def is_local(self) -> bool:
        """Whether only one item can see it."""
        return self.kind not in _GLOBAL_KINDS

    def occurrences(self) -> Task[list[Occurrence]]:
        """Return the places where the symbol is written, in the order of the text, libraries first."""
        found = []
        for item in self.items:
            if self.name in item.parsed.mentions:
                checked = item.module.checked(item)
                declaring = {declaration.name for declaration in checked.declarations.values()}
                here = [
                    Occurrence(item, token, token in declaring)
                    for token, sites in checked.references.items()
                    if token.text == self.name and not self.sites.isdisjoint(sites)
                ]
                found += sorted(here, key=lambda occurrence: occurrence.token.start)
                yield
        return found


def references(module: Module, offset: int, *, declarations: bool = True) -> Task[list[Occurrence]]:
    """Return the occurrences, in every file, of the symbol at `offset`."""
    symbol = yield from symbol_at(name_at(module, offset))
    found = (yield from symbol.occurrences()) if symbol else []
    return [each for each in found if declarations or not each.declares]


def highlights(module: Module, offset: int, links: ItemCache[Links]) -> Task[list[Occurrence]]:
    """Return the occurrences in `module` of the symbol at `offset`.

    Editors ask at every move of the cursor, so this reads no file that `module` doesn't import.
    """
    symbol = yield from symbol_at(name_at(module, offset), links, [*module.imported, module])
    found = (yield from symbol.occurrences()) if symbol else []
    return [each for each in found if each.item.module is module]


def symbol_at(
    cursor: Cursor | None, links: ItemCache[Links] | None = None, modules: list[Module] | None = None
) -> Task[Symbol | None]:
    """Return the symbol under the cursor, or None unless that is a name that is declared somewhere.

    It searches `modules`, or else all that a chain of `open`s joins to the cursor's.
    """
    if not (cursor and cursor.name):
        return None
    module = cursor.item.module
    yield from module.checking(cursor.item)
    if not (declarations := cursor.declarations):
        return None
    name, kind, sites = cursor.name.text, declarations[0][1].kind, frozenset(cursor.sites)
    if kind not in _GLOBAL_KINDS:
        return Symbol(name, kind, sites, [cursor.item], [*module.imported, module])
    in_library = any(item.module.is_library for item, _ in declarations)
    modules = modules or (yield from linked_modules(module, through_library=in_library))
    items = yield from checked_users({name}, modules)
    if kind == "label":
        sites = yield from label_class(name, cursor.sites, items, links or ItemCache(needs_types=True))
    return Symbol(name, kind, sites, items, modules)


def checked_users(names: set[str], modules: Iterable[Module]) -> Task[list[Item]]:
    """Check and return the items that mention one of `names`, or a definition that leads to one that does."""
    names, found = set(names), []
    for module in imports_first(modules):
        for item in module.items:
            if not names.isdisjoint(item.parsed.mentions):
                found.append(item)
                names.add(item.name)
                yield from module.checking(item)
                yield
    return found
