"""Warns of a misspelt label that causes no error, since something else stands in for what was meant."""

from collections.abc import Iterable, Sequence
from functools import cache

from fip_lsp.calculus.types import Record, Type, intersect
from fip_lsp.checking import problems
from fip_lsp.checking.bidirectional import is_optional
from fip_lsp.checking.context import Context, ElaboratedField
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import signatures
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import walk
from fip_lsp.text.english import nearest

_MAX_OPTIONS = 50  # Each is compared with every field of the argument.
_MAX_SURPLUS_MEMBERS = 50  # Each is compared with every member of the interface.
_MIN_LENGTH = 4  # Shorter names that differ by a letter are seldom meant to be the same.


def report_misspelt_options(cx: Context, argument: tree.Expr, param: Type) -> None:
    """Warn of a surplus field that looks like an optional one, which would silently get its default."""
    if not isinstance(argument, tree.Record):
        return
    given = {field.label.text: field.label for field in argument.fields if isinstance(field, tree.Field)}
    wanted = labels_of(param)
    left_out = [name for name, parts in wanted.items() if name not in given and is_optional(parts[0].field)]
    for name, label in given.items() if 0 < len(left_out) <= _MAX_OPTIONS else ():
        if name not in wanted and len(name) >= _MIN_LENGTH and (similar := nearest(name, left_out)):
            cx.report(problems.MisspeltOption(label.span, name, similar))


def report_misspelt_members(
    cx: Context, e: tree.Trait, members: Sequence[ElaboratedField], interface: Type, self: Type
) -> None:
    """Warn of a surplus member that looks like one which a default pattern or a parent gives in its place."""
    nodes = dict.fromkeys([member.node for member in members])
    paths = {node: _path(node) for node in nodes if tree.inner_label(node) not in cx.out.implements}
    if not paths:
        return
    written = {tuple(token.text for token in _path(node)) for node in nodes}
    declared, used = labels_of(interface), cache(lambda: {*labels_of(self), *_used_labels(e)})
    for node, path in list(paths.items())[:_MAX_SURPLUS_MEMBERS]:
        first, last = path[0].text, path[-1].text
        if node.override or not path[0].text:  # An `override` of nothing has its own warning.
            continue
        if isinstance(node, tree.MethodPattern) and not node.constructor:
            token, meant = path[0], [each for each in _methods(declared.values()) if (each,) not in written]
        elif first not in declared:
            token, rest = path[0], (last,)[: len(path) - 1]
            meant = [each for each in declared if (each, *rest) not in written]
        else:
            token, meant = (
                path[-1],
                [each for each in _methods([declared[first]]) if (first, each) not in written],
            )
        if (similar := _slips(token.text, meant)) and token.text not in used():
            cx.report(problems.SurplusMember(token.span, token.text, interface, similar, node))


def _path(node: tree.Field | tree.MethodPattern) -> list[tree.Token]:
    if isinstance(node, tree.Field):
        return [node.label]
    return [node.constructor, node.method] if node.constructor else [node.method]


def _methods(constructors: Iterable[Sequence[Record]]) -> Iterable[str]:
    outputs = [
        trait.result for each in constructors for record in each for _, trait in signatures(record.field)
    ]
    return labels_of(intersect(outputs))


def _used_labels(e: tree.Trait) -> set[str]:
    """Collect the names that a trait uses. A member that it uses is there on purpose."""
    return {
        node.label.text if isinstance(node, tree.Project) else node.name.text
        for node in walk(e)
        if isinstance(node, tree.Project | tree.Variable | tree.Constructor)
    }


def _slips(name: str, candidates: Iterable[str]) -> list[str]:
    """Return the candidates that `name` seems a slip for. Short names and numbered ones differ on purpose."""

    def stem(word: str) -> str:
        return word.rstrip("0123456789'_")

    return [
        other
        for other in nearest(name, candidates)
        if stem(other) != stem(name)
        and (max(len(name), len(other)) >= _MIN_LENGTH or sorted(name.lower()) == sorted(other.lower()))
    ]
