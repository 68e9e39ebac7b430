"""Finds, from types alone, which keys can arrive at each table when the program runs.

Type arguments flow from applications to the generic functions that they may reach, as in Lutze, Schuster and
Brachthäuser's *The Simple Essence of Monomorphization*. Only a function that is passed as a value needs
that: lowering has already specialised the calls of known ones. Origins flow the other way, from adapters to
the casts that they may meet. Both go wherever a cast changes nothing.
"""

from collections import defaultdict
from collections.abc import Hashable

from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import Arrow, Forall, Record, Type
from fip_lsp.compiler.casts import cast
from fip_lsp.compiler.ir import Origin, Table, TypeArgument
from fip_lsp.compiler.layout import slots

Key = Origin | TypeArgument


class Flow:
    """Each method notes a table or a key, and returns the pairs of a table and a key that this adds."""

    def __init__(self) -> None:
        self._tables: defaultdict[Hashable, list[Table]] = defaultdict(list)
        self._keys: defaultdict[Hashable, dict[Key, None]] = defaultdict(dict)

    def add_table(self, table: Table) -> list[tuple[Table, Key]]:
        group = table.keys, _outline(table.type)
        self._tables[group].append(table)
        return [(table, key) for key in self._keys[group] if _can_arrive(key, table)]

    def add_key(self, key: Key) -> list[tuple[Table, Key]]:
        if isinstance(key, Origin):
            group = "origins", _outline(key.target)
        else:
            group = "type arguments", _outline(key.quantifier)
        if key in self._keys[group]:
            return []
        self._keys[group][key] = None
        return [(table, key) for table in self._tables[group] if _can_arrive(key, table)]


def _can_arrive(key: Key, table: Table) -> bool:
    a = table.type
    if isinstance(key, Origin):
        return key.target is a or (is_subtype(key.target, a) and cast(key.target, a) is None)
    assert type(a) is Forall
    return key.quantifier is a or is_disjoint(key.type, a.constraint)


@memoized
def _outline(slot: Type) -> Hashable:
    """What two slots have in common if the cast from one to the other changes nothing."""
    match slot:
        case Forall():
            return slot.body
        case Arrow(_, inner) | Record(_, inner):
            return slot.head, *[_outline(part) for part in slots(inner)]
    return slot.head
