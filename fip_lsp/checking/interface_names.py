"""Gives the output of a trait the names of its interface, so that its type reads as the user wrote it."""

from collections.abc import Iterator

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import by_head, conjuncts, meet
from fip_lsp.calculus.subtyping import equivalent
from fip_lsp.calculus.types import (
    TOP,
    Alias,
    And,
    Array,
    Arrow,
    Forall,
    Mu,
    Record,
    Type,
    intersect,
    summarized,
    summary_of,
)
from fip_lsp.checking.contextual_types import records_with_label
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import signatures


def with_names_of(interface: Type, output: Type) -> Type:
    """Give `output` the names of the aliases in `interface`, which is above it.

    Those that it matches exactly expand to its own members, so that errors lead to those. If it is more
    precise than some other, the interface becomes its summary.
    """
    aliases = [part for part in named_operands(interface) if isinstance(part, Alias)]
    named: list[Type] = []
    rest = list(conjuncts(output))
    for alias in aliases:
        heads = by_head(alias)
        mine = [member for member in rest if member.head in heads]
        expansion = output if len(mine) == len(conjuncts(output)) else intersect(mine)
        if mine and equivalent(expansion, alias) and _same_shape(expansion, alias):
            named.append(Alias(alias.name, alias.sorts, alias.arguments, expansion, alias.site))
            rest = [member for member in rest if member.head not in heads]
    exact = meet([intersect(named), intersect(rest)]) if named else output
    return exact if len(named) == len(aliases) else _summarized_by(interface, exact)


def with_names_of_parent(parent: Type, body: Type, output: Type) -> Type:
    """Summarize `output`, which is below `parent`, as that and the members that `body` adds to it."""
    shown = summary_of(parent) or parent
    if not any(isinstance(part, Alias) for part in named_operands(shown)):
        return output
    added = [
        each for each in conjuncts(body) if each.head not in by_head(parent) or _adds_method(each, parent)
    ]
    return summarized(output, intersect([shown, *added]))


def _summarized_by(interface: Type, output: Type) -> Type:
    """Summarize `output` as the aliases in `interface`, which is above it, and the members that they lack."""
    aliases = meet([part for part in named_operands(interface) if isinstance(part, Alias)])
    if aliases is TOP:
        return output
    heads = by_head(aliases)
    others: list[Type] = []
    for operand in named_operands(output):
        members = conjuncts(operand)
        extra = [each for each in members if each.head not in heads or _adds_method(each, aliases)]
        others += [operand] if len(extra) == len(members) else extra
    return summarized(output, intersect([aliases, *others]))


def named_operands(a: Type) -> Iterator[Type]:
    """Yield the operands of `&`, through summaries but not through aliases."""
    pending = [a]
    while pending:
        part = pending.pop()
        if isinstance(part, And):
            pending += (part.right, part.left)
        elif summary := summary_of(part):
            pending.append(summary)
        else:
            yield part


def _adds_method(member: Type, interface: Type) -> bool:
    """Whether a member is a constructor with a method that the interface doesn't give it."""
    if not isinstance(member, Record) or not (methods := _methods(member.field)):
        return False
    declared = [_methods(each.field) for each in records_with_label(interface, member.label)]
    return bool(methods.difference(*declared))


@memoized
def _methods(constructor: Type) -> frozenset[str]:
    return frozenset(label for _, trait in signatures(constructor) for label in labels_of(trait.result))


def _same_shape(a: Type, b: Type) -> bool:
    """Whether the two can be taken apart alike. `{ l : A } | { l : A }` has no `l`, unlike its equivalent."""
    left, right = by_head(a.bare), by_head(b.bare)
    if a.bare is b.bare or left.keys() != right.keys():
        return a.bare is b.bare
    for head in left:  # noqa: SIM110 (Deep types must recurse through plain calls.)
        if not _same_shape(_inner_types(left[head]), _inner_types(right[head])):
            return False
    return True


def _inner_types(parts: list[Type]) -> Type:
    """Intersect what lies directly inside `parts`: their fields, results, bodies or elements."""
    inside = []
    for part in parts:
        match part:
            case Record(_, inner) | Arrow(_, inner) | Forall(_, inner) | Array(inner) | Mu(inner):
                inside.append(inner)
    return intersect(inside)
