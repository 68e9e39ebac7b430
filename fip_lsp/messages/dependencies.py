"""Advises how a trait can ask for more: in its self type, or by a dependency in the sort of its interface."""

from collections.abc import Iterable, Iterator

from fip_lsp.calculus.types import Alias, Type
from fip_lsp.checking.interface_names import named_operands
from fip_lsp.checking.projection import labels_of
from fip_lsp.messages.edits import insert
from fip_lsp.messages.expression_edits import source_at
from fip_lsp.messages.phrases import MAX_CODE_LENGTH, Advice, CheckedItem, advice
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import walk
from fip_lsp.text.english import abbreviated
from fip_lsp.text.spans import Edit

_MAX_SORTS = 4


def _aliases_in(a: Type) -> Iterator[Alias]:
    """Yield the aliases among the operands of `&`."""
    return (part for part in named_operands(a) if isinstance(part, Alias))


def named_parts(a: Type, label: str) -> list[Type]:
    """Find the aliases among the operands of `&` that have this label."""
    return [alias for alias in _aliases_in(a) if label in labels_of(alias)]


def implemented_sorts(output: Type) -> list[Type]:
    """List the types that a trait's output gives to the first sort of each of its interfaces."""
    return [alias.arguments[1] for alias in _aliases_in(output) if alias.sorts]


def depending_on(item: CheckedItem, offset: int, needed: Iterable[Type]) -> Iterator[Advice]:
    """Yield, for each of the types, the dependency on it of the trait around `offset`."""
    traits = [e for e in item.nodes_at(offset) if isinstance(e, tree.Trait) and e.implements]
    interface = traits[-1].implements if traits else None
    uses = [e for e in walk(interface) if isinstance(e, tree.NamedType) and e.sorts] if interface else []
    sorts = [(use, sort) for use in uses for sort in use.sorts][:_MAX_SORTS]
    for written in filter(None, [source_at(item, a, offset) for a in needed]):
        shown = abbreviated(written, MAX_CODE_LENGTH)
        edits = {
            sort: insert(sort.input.end, f" & {written}")
            if sort.input
            else insert(sort.output.start, f"{written} => ")
            for _, sort in sorts
        }
        for use, sort in sorts:
            given = "… & " if sort.input else ""
            help = (
                f"to use another operation, depend on it in the sort: `{use.name.text}<{given}{shown} => …>`"
            )
            yield advice(help, f"Depend on `{shown}`", [edits[sort]])
            if len(sorts) > 1 and sort is sorts[-1][1]:
                yield advice(help, f"Depend on `{shown}`", edits.values())


def asking_for(item: CheckedItem, trait: tree.Trait, a: Type, help: str) -> Iterator[Advice]:
    """Yield the addition of `a` to a trait's self type. In `help`, `{}` stands for the new declaration."""
    return asking_for_text(trait, source_at(item, a, trait.start), help)


def asking_for_text(trait: tree.Trait, written: str, help: str) -> Iterator[Advice]:
    """Do what `asking_for` does, with a type that is given as source code."""
    self = trait.self
    if written:
        shown = abbreviated(written, MAX_CODE_LENGTH)
        if self and self.type:
            edit, shown = insert(self.type.end, f" & {written}"), f"{self.name.text} : … & {shown}"
        elif self:
            edit, shown = insert(self.name.end, f" : {written}"), f"{self.name.text} : {shown}"
        else:
            edit, shown = adding_clause(trait, f"[self : {written}]"), f"self : {shown}"
        yield advice(help.format(f"`trait [{shown}] …`"), "Ask for it in the self type", [edit])


def adding_clause(trait: tree.Trait, clause: str) -> Edit:
    """Insert a self, an `implements` or an `inherits` that a trait lacks, after those that come before it."""
    earlier = [trait.self, trait.implements if clause.startswith("inherits") else None]
    return insert(max([trait.start + len("trait"), *[each.end for each in earlier if each]]), f" {clause}")
