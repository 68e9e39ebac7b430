"""Goes from a name to its declaration, to the definition of its type, or to the traits that implement it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fip_lsp.analysis.module import Item, Module
from fip_lsp.calculus.substitution import rewrite
from fip_lsp.calculus.types import Alias, Type, Var
from fip_lsp.checking.facts import Declaration
from fip_lsp.ide.cursor import Cursor, cursor_at, name_at
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import walk
from fip_lsp.text.spans import Site, Span
from fip_lsp.text.tasks import Task


class Target(NamedTuple):
    """Where a navigation request leads."""

    origin: Span  # What the user asked about.
    file: str
    name: Span
    whole: Span  # The construct around `name`.


def definition(module: Module, offset: int) -> list[Target]:
    """Return the declarations of the name at `offset`. A trait's member leads on to its interface."""
    cursor = name_at(module, offset)
    if cursor is None or cursor.name is None:
        return []
    origin = cursor.place(cursor.name)
    if cursor.item in module.opens:
        opened = module.opens[cursor.item]
        return [Target(origin, opened.file, Span(0, 0), Span(0, 0))] if opened else []
    sites = [*cursor.checked.implements.get(cursor.name, ())] or [
        site for item, found in cursor.declarations for site in _in_interface(item, found) or (found.site,)
    ]
    if not sites and cursor.name.text == "super":
        return _inherited(cursor, origin)
    return _targets_at(module, origin, sites)


def type_definition(module: Module, offset: int) -> list[Target]:
    """Return the aliases and type variables that the type at `offset` is written with."""
    cursor = name_at(module, offset) or cursor_at(module, offset)
    if cursor is None or not cursor.path:
        return []
    origin = cursor.place(cursor.path[-1])
    if any(found.kind in ("alias", "sort", "type variable") for _, found in cursor.declarations):
        return _targets_at(module, origin, cursor.sites)
    a = _type_at(cursor)
    return _targets_at(module, origin, _named_in(a)) if a else []


def implementations(module: Module, offset: int, modules: Iterable[Module]) -> Task[list[Target]]:
    """Return the members in `modules` that define a label, or the traits that implement an interface."""
    cursor = name_at(module, offset)
    if cursor is None or cursor.name is None:
        return []
    declarations = cursor.declarations
    sites = {*cursor.sites, *cursor.checked.implements.get(cursor.name, ())}
    for item, found in declarations:
        sites.update(item.module.checked(item).implements.get(found.name, ()))
    kinds = {found.kind for _, found in declarations}
    if not sites or not kinds <= {"alias", "label"}:
        return []
    search = _implementing_traits if "alias" in kinds else _implementing_members
    origin, name = cursor.place(cursor.name), cursor.name.text
    targets = []
    for item in [item for other in modules for item in other.items if name in item.parsed.mentions]:
        if root := item.parsed.node:
            yield from item.module.checking(item)
            targets += [_target(origin, item, token, node) for token, node in search(item, root, sites)]
            yield
    return targets


def _in_interface(item: Item, found: Declaration) -> tuple[Site, ...]:
    """Return the interface's fields that a trait's member implements."""
    is_member = isinstance(found.node, tree.Field | tree.MethodPattern)
    return item.module.checked(item).implements.get(found.name, ()) if is_member else ()


def _implementing_members(
    item: Item, root: tree.Node, sites: set[Site]
) -> Iterator[tuple[tree.Node, tree.Node]]:
    checked = item.module.checked(item)
    for node in walk(root):
        if isinstance(node, tree.Field | tree.MethodPattern):
            for label in (node.label,) if isinstance(node, tree.Field) else (node.constructor, node.method):
                if label and not sites.isdisjoint(
                    (*checked.implements.get(label, ()), *checked.references.get(label, ()))
                ):
                    yield label, node


def _implementing_traits(
    item: Item, root: tree.Node, sites: set[Site]
) -> Iterator[tuple[tree.Node, tree.Node]]:
    references = item.module.checked(item).references
    for node in walk(root):
        if isinstance(node, tree.Trait) and node.implements:
            for part in walk(node.implements):
                if isinstance(part, tree.NamedType) and not sites.isdisjoint(references.get(part.name, ())):
                    yield part.name, node


def _inherited(cursor: Cursor, origin: Span) -> list[Target]:
    """Return what the nearest trait inherits, which is what `super` stands for."""
    for node in reversed(cursor.path):
        if isinstance(node, tree.Trait) and node.inherits and node.body.start <= cursor.offset:
            return [_target(origin, cursor.item, node.inherits, node.inherits)]
    return []


def _type_at(cursor: Cursor) -> Type | None:
    if own := cursor.declared:
        return own.type
    checked = cursor.checked
    for node in reversed(cursor.path):
        if found := checked.facts.get(node) or checked.types.get(node):
            return found.type
    return None


def _named_in(a: Type) -> list[Site]:
    """Return the declarations of the aliases and type variables that `a` is written with."""
    sites: list[Site] = []

    def visit(part: Type, _depth: int) -> Type | None:
        if not isinstance(part, Alias | Var):
            return None
        if part.site and part.site not in sites:
            sites.append(part.site)
        for argument in dict.fromkeys(part.arguments) if isinstance(part, Alias) else ():
            rewrite(argument, visit)
        return part

    rewrite(a, visit)
    return sites


def _targets_at(module: Module, origin: Span, sites: Iterable[Site]) -> list[Target]:
    found: list[tuple[Item, Declaration]] = list(filter(None, map(module.workspace.declaration, sites)))
    return list(dict.fromkeys([_target(origin, item, each.name, each.node) for item, each in found]))


def _target(origin: Span, item: Item, name: tree.Node, whole: tree.Node) -> Target:
    return Target(origin, item.module.file, name.span.shift(item.start), whole.span.shift(item.start))
