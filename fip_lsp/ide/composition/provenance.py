"""What a trait or an object is made of, and how merging, removing and renaming change that.

A type says which members there are. This also says who wrote each, what it replaced, and who asked for it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from fip_lsp.calculus.difference import Inseparable
from fip_lsp.calculus.shapes import meet, top_like
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import TOP, Type, intersect
from fip_lsp.checking.conflicts import conflict, remainder
from fip_lsp.checking.contextual_types import has_unknown_part
from fip_lsp.ide.composition.members import (
    Key,
    Member,
    members_of,
    needs_of,
    needs_of_constructors,
    output_of,
    traits_in,
)
from fip_lsp.text.spans import Location


class Origin(NamedTuple):
    """A trait's name, and the place in it that is meant."""

    name: str
    location: Location


@dataclass(frozen=True, slots=True)
class Provision:
    """A member, and the trait that provides it."""

    member: Member
    origin: Origin
    is_default: bool = False
    says_override: bool = False
    clashes: bool = False
    overrides: tuple[Origin, ...] = ()  # The nearest first.
    renamed_from: str | None = None


Asker = Literal["self", "constructor", "interface"]
"""What asks for a member: a trait's self, the self of what a constructor builds, or a written type."""


class Requirement(NamedTuple):
    """A member that a trait asks for."""

    member: Member
    origin: Origin
    asker: Asker


@dataclass(slots=True)
class Provenance:
    """The members of a trait or an object. Each operation changes it in place."""

    provided: dict[str | None, list[Provision]] = field(default_factory=dict)  # By outer label.
    required: dict[Requirement, None] = field(default_factory=dict)
    removed: dict[tuple[Key, Origin], None] = field(default_factory=dict)
    unknown: dict[Origin, None] = field(default_factory=dict)  # Parts whose members an error hides.

    @classmethod
    def of_type(cls, a: Type, origin: Origin) -> "Provenance":
        """Describe a value of which only the type is known."""
        result, output = cls(), output_of(a)
        result.add(Provision(member, origin) for member in members_of(output))
        result.require(needs_of(a), origin, "self")
        result.require(needs_of_constructors(output), origin, "constructor")
        if has_unknown_part(output):
            result.unknown[origin] = None
        return result

    @property
    def provisions(self) -> list[Provision]:
        return [each for group in self.provided.values() for each in group]

    @property
    def size(self) -> int:
        return sum(map(len, self.provided.values())) + len(self.required) + len(self.removed)

    def add(self, provisions: Iterable[Provision]) -> None:
        for each in provisions:
            self.provided.setdefault(each.member.key.outer_label, []).append(each)

    def require(self, members: Iterable[Member], origin: Origin, asker: Asker) -> None:
        self.required |= dict.fromkeys(Requirement(member, origin, asker) for member in members)

    def close(self) -> None:
        """Forget what self needs, as a self has been given."""
        self.required = {each: None for each in self.required if each.asker != "self"}

    # Merges

    def merge(self, other: "Provenance", *, may_clash: bool) -> None:
        """Add the members of `other`, which is used up. None clash in code that the checker accepts."""
        for group in other.provided.values() if may_clash else ():
            for index, new in enumerate(group):
                for rivals, position in self._rivals(new.member):
                    rivals[position] = replace(rivals[position], clashes=True)
                    group[index] = replace(new, clashes=True)
        for label, group in other.provided.items():
            self.provided.setdefault(label, []).extend(group)
        self.required |= other.required
        self.removed |= other.removed
        self.unknown |= other.unknown

    def give_way_to(self, winner: "Provenance") -> None:
        """Drop what conflicts with `winner`, as a biased merge does, and mark that as overriding."""
        # So that each operand of a long merge costs only its own size.
        labels = min(self.provided, winner.provided, key=len)
        for label in self.provided if winner.provided.get(None) else {*labels, None}:
            if group := self.provided.get(label):
                self._keep(label, [rest for loser in group if (rest := winner._defeat(loser))])

    def _defeat(self, loser: Provision) -> Provision | None:
        """Mark what conflicts with `loser` as overriding it, and return what is left of it."""
        rivals = self._rivals(loser.member)
        if not rivals:
            return loser
        try:
            rest = remainder(loser.member.type, intersect([group[at].member.type for group, at in rivals]))
        except Inseparable:  # It stays, and so clashes.
            return loser
        for group, at in rivals:
            group[at] = _overriding(group[at], [loser])
        return None if rest is TOP else replace(loser, member=loser.member._replace(type=rest))

    def _keep(self, label: str | None, kept: list[Provision]) -> None:
        """Replace a label's provisions. What the selves of lost methods needed goes with them."""
        lost = {each.origin for each in self.provided[label] if each.member.key.constructor}
        if lost := lost - {each.origin for each in kept}:
            self.required = {
                each: None
                for each in self.required
                if not (
                    each.asker == "constructor"
                    and each.member.key.constructor == label
                    and each.origin in lost
                )
            }
        self.provided[label] = kept

    def give_way_to_overrides(self, body: "Provenance") -> None:
        """Drop the labels that `body` overrides. A constructor loses all its methods, replaced or not."""
        for label, group in body.provided.items():
            if any(new.says_override for new in group):
                lost = self.provided.setdefault(label, [])
                for index, new in enumerate(group):
                    group[index] = _overriding(new, [old for old in lost if old.member.key == new.member.key])
                replaced = {new.member.key for new in group}
                self.removed |= {
                    (old.member.key, old.origin): None for old in lost if old.member.key not in replaced
                }
                self._keep(label, [])
            group[:] = [replace(new, says_override=False) for new in group]  # It has had its effect.

    def _rivals(self, member: Member) -> list[tuple[list[Provision], int]]:
        """Find the provisions that conflict with `member`, each as a list and a position in it."""
        label = member.key.outer_label
        groups = (
            [self.provided.get(label, []), self.provided.get(None, [])] if label else self.provided.values()
        )
        return [
            (group, position)
            for group in groups
            for position, other in enumerate(group)
            if _may_conflict(other.member.key, member.key) and conflict(other.member.type, member.type)
        ]

    # Casts

    def demand(self, a: Type, origin: Origin) -> None:
        """Require the members of `a` that are absent or of another type, as a cast to it may have failed."""
        provided = _by_key(each.member for each in self.provisions)
        if self.unknown or not all(key.is_labelled for key in provided):  # Any member may be among those.
            return
        for wanted in members_of(output_of(a)):
            own = meet(member.own_type for member in provided.get(wanted.key, ()))
            is_vague = wanted.key in provided and any(b.free or b.recursive for b in (own, wanted.own_type))
            if wanted.key.is_labelled and not is_vague and not is_subtype(own, wanted.own_type):
                self.require([wanted], origin, "interface")

    def cast(self, a: Type, origin: Origin, *, is_argument: bool = False) -> None:
        """Keep the members that type `a` has, at the types that it gives them.

        A type variable in `a` may stand for any of them. Members that only `a` has are put down to whatever
        had a type variable in their place, or else to `origin`. An argument has no need of that, as the type
        variables of its parameter stand for what it has already.
        """
        output = output_of(a)
        if has_unknown_part(output):
            return
        wanted, before = _by_key(members_of(output)), self.provisions
        open_rows = {key.constructor for key in wanted if not key.is_labelled}
        covered_rows: set[str | None] = set()  # Those whose type variable stands for known members.
        promised = {each.member.key for each in self.required if each.asker == "interface"}
        self.provided = {label: [] for label in self.provided}
        for each in before:
            key, own = each.member.key, each.member.type
            fitting = [
                new for new in wanted.get(key, ()) if own.free or own.unknowns or _shares(own, new.type)
            ]
            if key in promised and key in wanted and not own.free:  # It may not have the type that is wanted.
                self.add([each])
            elif fitting:
                whole = intersect([new.type for new in fitting]) if len(fitting) > 1 else fitting[0].type
                self.add([replace(each, member=fitting[0]._replace(type=whole))])
            elif (key.is_labelled or is_argument) and (rows := open_rows & {None, key.constructor}):
                self.add([each])
                covered_rows |= rows
            elif key.is_labelled:
                self.removed[key, each.origin] = None
        known = promised | {each.member.key for each in self.provisions}
        generic = _generic_origins((each.member.key, each.origin) for each in before)
        for key, members in wanted.items():
            stand_ins = generic.get(key.constructor) or generic.get(None)
            is_covered = not key.is_labelled and (is_argument or key.constructor in covered_rows)
            if key not in known and not is_covered:
                self.add(Provision(member, (stand_ins or [origin])[0]) for member in members)
        self._cast_requirements(a, origin, set(wanted))

    def _cast_requirements(self, a: Type, origin: Origin, outputs: set[Key]) -> None:
        """Take the needs of self and of the constructors from `a`, and keep who asked for each."""
        before = list(self.required)
        self.required = {
            each: None for each in before if each.asker == "interface" and each.member.key in outputs
        }
        needs: dict[Asker, list[Member]] = {
            "self": needs_of(a),
            "constructor": needs_of_constructors(output_of(a)),
        }
        for asker, members in needs.items():
            earlier: dict[Key, list[Requirement]] = {}
            for each in before:
                if each.asker == asker:
                    earlier.setdefault(each.member.key, []).append(each)
            generic = _generic_origins(
                (each.member.key, each.origin) for each in before if each.asker == asker
            )
            if asker == "self" and traits_in(a) and all(member.key.is_labelled for member in members):
                # No cast can do away with a need. One that tries is an error.
                lost = earlier.keys() - {member.key for member in members}
                self.required |= {
                    each: None
                    for each in before
                    if each.asker == asker and each.member.key in lost and each.member.key.is_labelled
                }
            for member in members:
                namesakes = earlier.get(member.key, [])
                same = [each for each in namesakes if each.member.own_type.bare is member.own_type.bare]
                origins = [each.origin for each in same or namesakes]
                for asking in origins or generic.get(member.key.constructor) or generic.get(None) or [origin]:
                    self.required[Requirement(member, asking, asker)] = None

    def rename(self, old: str, new: str, *, may_clash: bool) -> None:
        """Rename a label, both where it is provided and where it is needed."""
        moved = Provenance()
        moved.add(
            replace(each, member=each.member.renamed(old, new), renamed_from=each.renamed_from or old)
            for each in self.provided.pop(old, [])
        )
        self.required = {each._replace(member=each.member.renamed(old, new)): None for each in self.required}
        self.merge(moved, may_clash=may_clash)


def _overriding(winner: Provision, losers: list[Provision]) -> Provision:
    origins = [origin for loser in losers for origin in (loser.origin, *loser.overrides)]
    return replace(winner, overrides=tuple(dict.fromkeys([*winner.overrides, *origins])))


def _may_conflict(a: Key, b: Key) -> bool:
    """Rule out two different methods of one constructor, which are most of the pairs."""
    return a == b or not (a.constructor and b.constructor and a.is_labelled and b.is_labelled)


def _shares(a: Type, b: Type) -> bool:
    """Whether a member of type `a` gives anything to one of type `b` with its label."""
    return top_like(a) or top_like(b) or conflict(a, b)


def _by_key(members: Iterable[Member]) -> dict[Key, list[Member]]:
    found: dict[Key, list[Member]] = {}
    for member in members:
        found.setdefault(member.key, []).append(member)
    return found


def _generic_origins(entries: Iterable[tuple[Key, Origin]]) -> dict[str | None, list[Origin]]:
    """Group by constructor the origins of the parts that have no label, such as type variables."""
    found: dict[str | None, list[Origin]] = {}
    for key, origin in entries:
        if not key.is_labelled:
            found.setdefault(key.constructor, []).append(origin)
    return found
