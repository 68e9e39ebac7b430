"""Lists the members of an interface that a trait has yet to give."""

from itertools import count
from typing import NamedTuple

from fip_lsp.calculus.shapes import conjuncts, top_like
from fip_lsp.calculus.types import BOOL, DOUBLE, INT, STRING, Array, Arrow, Forall, Record, Type, unalias
from fip_lsp.checking.contextual_types import has_unknown_part, parts_with_head
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import signatures
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.text.spans import Site

_NAMES: dict[Type, str] = {INT: "n", DOUBLE: "x", STRING: "s", BOOL: "flag"}


class InterfaceMember(NamedTuple):
    """A member that an interface asks for: a plain field, or one method of one constructor."""

    constructor: str | None  # None for a plain field.
    label: str
    type: Type  # Of the field, or of the method.
    name: str  # As it is written in a trait, such as `(Add a b).eval`.
    params: list[str]  # Names for its own parameters.
    site: Site | None

    @property
    def left_side(self) -> str:
        """All that stands before the `=`, such as `(Add a b).eval n`."""
        return " ".join([self.name, *self.params])

    @property
    def path(self) -> str:
        """The labels that lead to it, such as `Add.eval`."""
        return f"{self.constructor}.{self.label}" if self.constructor else self.label


def missing_members(wanted: Type, provided: Type) -> list[InterfaceMember]:
    """List the members of `wanted` that `provided` lacks, in order. One with the wrong type isn't listed."""
    given = labels_of(provided)
    found: dict[str, InterfaceMember] = {}
    for label, records in labels_of(wanted).items():
        for record in records:
            for member in _methods(record) or [_field(record)]:
                present = given.get(label, [])
                if member.constructor:
                    present = [part for part in present if _may_have(part.field, member.label)]
                if not present and not top_like(member.type):
                    found.setdefault(member.path, member)
    return list(found.values())


def _may_have(constructor: Type, method: str) -> bool:
    """Whether a constructor has the method, or its type is too wrong to tell."""
    found = signatures(constructor)
    return not found or any(
        parts_with_head(signature.trait.result, method) or has_unknown_part(signature.trait.result)
        for signature in found
    )


def _field(record: Record) -> InterfaceMember:
    params = _names(_params(record.field), set())
    return InterfaceMember(None, record.label, record.field, record.label, params, record.site)


def _methods(record: Record) -> list[InterfaceMember]:
    """List the methods of a constructor that patterns can implement. Any other field has none."""
    members = []
    for params, trait in signatures(record.field) if is_capitalised(record.label) else ():
        if any(isinstance(param, Forall) for param in params):
            return []
        for records in labels_of(trait.result).values():
            taken: set[str] = set()
            pattern = " ".join(
                [record.label, *_names([p.param for p in params if isinstance(p, Arrow)], taken)]
            )
            method = records[0]
            name, own = f"({pattern}).{method.label}", _names(_params(method.field), taken)
            members.append(InterfaceMember(record.label, method.label, method.field, name, own, record.site))
    return members


def _params(a: Type) -> list[Type]:
    params = []
    while len(conjuncts(a)) == 1 and isinstance(arrow := unalias(a), Arrow) and not arrow.trait:
        params.append(arrow.param)
        a = arrow.result
    return params


def _names(params: list[Type], taken: set[str]) -> list[str]:
    """Choose a name for each parameter, by its type, and add them to `taken`."""
    names = []
    for param in params:
        usual = "xs" if isinstance(param.bare, Array) else _NAMES.get(param.bare)
        choices = [usual, *(f"{usual}{n}" for n in range(2, 10))] if usual else list("abcdefgh")
        name = next((name for name in choices if name not in taken), None)
        name = name or next(f"p{n}" for n in count(1) if f"p{n}" not in taken)
        taken.add(name)
        names.append(name)
    return names
