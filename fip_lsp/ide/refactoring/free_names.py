"""Finds the local names that some code uses, which a definition of that code must be given."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fip_lsp.calculus.substitution import free_variables
from fip_lsp.calculus.types import TOP, Type, Var
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.scope import Binding, Scope
from fip_lsp.ide.navigation.implicit_uses import DOCUMENT_CONSTRUCTORS
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.parsing.walk import walk


class FreeNames(NamedTuple):
    """What some code takes from the scope around it."""

    variables: dict[str, Type]
    type_variables: list[Var]
    # Constructors can't be parameters, so the records that have them are opened again, outermost first.
    opened: list[tree.Expr | tree.Token]


def free_names(
    checked: Checked, path: Sequence[tree.Node], parts: Sequence[tree.Node], a: Type | None
) -> FreeNames:
    """Find the free names of `parts`, which are inside the last node of `path`, and those of the type `a`."""
    variables: dict[str, Type] = {}
    opened: dict[int, tree.Expr | tree.Token] = {}
    types = [a] if a else []
    pending = [(len(path), checked.facts[path[-1]].scope, parts)]
    while pending:
        depth, scope, nodes = pending.pop()
        for node in (inner for part in nodes for inner in walk(part)):
            if isinstance(node, tree.NamedType) and (x := scope.type_variable(node.name.text)):
                types += [x] if checked.references.get(node.name) == (x.site,) else []
            for name, b, *_ in _bindings_used(checked, scope, node):
                if not is_capitalised(name):
                    variables.setdefault(name, b)
                elif (index := _opener(checked, path[:depth], name)) is not None and index not in opened:
                    opener = path[index]
                    if isinstance(opener, tree.Open):
                        opened[index] = opener.record
                        pending.append((index + 1, checked.facts[opener].scope, [opener.record]))
                    elif isinstance(opener, tree.Trait | tree.MethodPattern) and opener.self:
                        opened[index] = opener.self.name
                        variables.setdefault(opener.self.name.text, _self_type(checked, opener.self))
    found = {x.level: x for b in (*types, *variables.values()) for x in free_variables(b)}
    return FreeNames(
        variables, [found[level] for level in sorted(found)], [opened[i] for i in sorted(opened)]
    )


def _bindings_used(checked: Checked, scope: Scope, node: tree.Node) -> Iterator[Binding]:
    """Yield the bindings of `scope` that a node refers to, by name or as a document does."""
    if isinstance(node, tree.Variable | tree.Constructor):
        binding = scope.term(node.name.text)
        if binding and binding.sites == checked.references.get(node.name):
            yield binding
    elif isinstance(node, tree.Document):
        yield from filter(None, map(scope.term, DOCUMENT_CONSTRUCTORS))


def _opener(checked: Checked, path: Sequence[tree.Node], label: str) -> int | None:
    """Find the innermost node of `path` that opens a record with this label, for the code further in."""
    for index in reversed(range(len(path) - 1)):
        node, a = path[index], None
        if isinstance(node, tree.Open) and path[index + 1] is node.body:
            a = checked.facts[node.record].type
        elif isinstance(node, tree.Trait | tree.MethodPattern) and node.self and path[index + 1] is node.body:
            a = _self_type(checked, node.self)
        if a and label in labels_of(a):
            return index
    return None


def _self_type(checked: Checked, param: tree.TermParam) -> Type:
    sites = checked.references.get(param.name)
    return checked.declarations[sites[0]].type if sites else TOP
