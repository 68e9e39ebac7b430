"""Every place where a name or label is written: in all files for references, in one for highlights."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from fip_lsp.analysis.module import Item, Module
from fip_lsp.checking.facts import Kind
from fip_lsp.ide.cursor import Cursor, name_at
from fip_lsp.ide.navigation.label_classes import label_class
from fip_lsp.ide.navigation.related_files import linked
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Location, Site


class Occurrence(NamedTuple):
    item: Item
    token: tree.Token
    declares: bool

    @property
    def location(self) -> Location:
        return Location(self.item.module.file, self.token.span.shift(self.item.start))


@dataclass(frozen=True, slots=True)
class Symbol:
    name: str
    kind: Kind
    sites: frozenset[Site]  # Only a label has several.
    items: list[Item]  # All whose typing can involve it.

    def occurrences(self) -> list[Occurrence]:
        """In the order of the text, libraries first."""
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
        return found


def references(module: Module, offset: int, *, declarations: bool = True) -> list[Occurrence]:
    cursor = name_at(module, offset)
    symbol = cursor and symbol_at(cursor)
    return [found for found in symbol.occurrences() if declarations or not found.declares] if symbol else []


def highlights(module: Module, offset: int) -> list[Occurrence]:
    """Editors ask at every move of the cursor, so this reads no file that `module` doesn't import."""
    cursor = name_at(module, offset)
    symbol = cursor and symbol_at(cursor, importers=False)
    return [found for found in symbol.occurrences() if found.item.module is module] if symbol else []


def symbol_at(cursor: Cursor, *, importers: bool = True) -> Symbol | None:
    """None unless the cursor is on a name that is declared somewhere."""
    declarations = cursor.declarations
    if not (cursor.name and declarations):
        return None
    name, kind, module = cursor.name.text, declarations[0][1].kind, cursor.item.module
    if kind not in ("definition", "alias", "label"):
        return Symbol(name, kind, frozenset(cursor.sites), [cursor.item])
    modules = linked(module) if importers else [*module.imported, module]
    items = reached_by({name}, modules)
    sites = (
        label_class(module.workspace, name, cursor.sites, items)
        if kind == "label"
        else frozenset(cursor.sites)
    )
    return Symbol(name, kind, sites, items)


def reached_by(names: set[str], modules: Iterable[Module]) -> list[Item]:
    """The items that mention one of `names`, or a definition that leads to one that does."""
    names, found = set(names), []
    for module in sorted(dict.fromkeys(modules), key=lambda module: len(module.imported)):
        for item in module.items:
            if not names.isdisjoint(item.parsed.mentions):
                found.append(item)
                names.add(item.name)
    return found
