"""Follows a composition through definitions and arguments, to the traits whose code provides each member.

Types alone can't say that: an annotation or a mixin's parameter replaces a trait's type with an interface,
an override leaves no trace in it, and a trait with an error exports what it should have had.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fip_lsp.analysis.module import Item
from fip_lsp.calculus.types import UNKNOWN, Record, Type, intersect
from fip_lsp.checking.contextual_types import has_unknown_part
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.rules.patterns import is_default
from fip_lsp.checking.trait_types import signatures
from fip_lsp.ide.composition.members import (
    Key,
    Member,
    built_traits,
    members_of,
    needs_of,
    needs_of_constructors,
    traits_in,
)
from fip_lsp.ide.composition.places import Place, excerpt
from fip_lsp.ide.composition.provenance import Origin, Provenance, Provision
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Location, Site

# Beyond either, a definition counts as the provider of all that its type has.
_MAX_DEPTH = 1_000  # Definitions that use one another.
_MAX_WORK = 50_000  # Members handled.

_MAX_NAME = 30

_Named = tree.Definition | tree.Let | tree.Field


class _Frame(NamedTuple):
    """The code that is being followed."""

    item: Item
    arguments: Mapping[Site, "_Argument"]  # Of the parameters around it.
    entered: tuple[tree.Node, ...]  # The definitions that led here.
    owner: Origin | None = None  # The trait or the definition that its records belong to.
    in_trait: bool = False

    @property
    def checked(self) -> Checked:
        return self.item.module.checked(self.item)

    def type_of(self, node: tree.Node) -> Type:
        fact = self.checked.facts.get(node)
        return fact.type if fact else UNKNOWN

    def locate(self, node: tree.Node) -> Location:
        return Location(self.item.module.file, node.span.shift(self.item.start))


class _Argument(NamedTuple):
    frame: _Frame
    expression: tree.Expr


def trace(place: Place) -> Provenance:
    """Work out what a composition is made of. Its item must have been checked."""
    tracer, frame, node = _Tracer(place.item), _Frame(place.item, {}, ()), place.node
    if isinstance(place.result, tree.New):  # What its self lacks is what the user wants to see.
        found = tracer.follow(frame, place.result.trait)
        if isinstance(node, tree.Definition | tree.Let) and frame.checked.faulty:
            found.demand(_result_type(frame, node), Origin(node.name.text, frame.locate(node.name)))
        return found
    if isinstance(node, tree.Definition | tree.Let):
        return tracer.definition(frame, node, ())
    return tracer.follow(frame, node)


class _Tracer:
    """Evaluates the constructs that compose traits, to their provenance. Of any other it takes the type."""

    def __init__(self, root: Item) -> None:
        self._root, self._work = root, 0

    def follow(self, frame: _Frame, e: tree.Expr, arguments: Sequence[_Argument] = ()) -> Provenance:
        """Return the provenance of `e`, applied to `arguments`."""
        match e:
            case tree.Paren():
                return self.follow(frame, e.inner, arguments)
            case tree.Let() | tree.Open():
                return self.follow(frame, e.body, arguments)
            case tree.Lambda():
                inner, rest = _bind(frame, e.params, arguments)
                return self.follow(inner, e.body, rest)
            case tree.Apply() if not isinstance(e.function, tree.Constructor):
                given = [_Argument(frame, each) for each in e.arguments if isinstance(each, tree.Expr)]
                return self._cast(frame, e, self.follow(frame, e.function, [*given, *arguments]), arguments)
            case tree.Annotation():
                found = self.follow(frame, e.inner, arguments)
                return self._cast(frame, e, found, arguments, may_fail=frame.checked.faulty)
            case tree.Variable() | tree.Project():
                return self._named(frame, e, arguments)
        return Provenance() if arguments else self._composed(frame, e)

    def _composed(self, frame: _Frame, e: tree.Expr) -> Provenance:
        match e:
            case tree.Trait():
                return self._trait(frame, e)
            case tree.Record():
                return self._record(frame, e)
            case tree.Merge():
                return self._merge(frame, e)
            case tree.Remove() | tree.Exclude():
                return self._cast(frame, e, self.follow(frame, e.record))
            case tree.Rename():
                found = self.follow(frame, e.record)
                found.rename(e.old.text, e.new.text, may_clash=frame.checked.faulty)
                return found
            case tree.New(trait=trait) | tree.Binary(operator=tree.Token(text="^"), left=trait):
                found = self.follow(frame, trait)
                found.close()
                return found
        return self._by_type(frame, e)

    def definition(self, frame: _Frame, node: _Named, arguments: Sequence[_Argument]) -> Provenance:
        """Follow the value of a definition, a `let` or a field, which gives its name to a trait in it."""
        name = node.label if isinstance(node, tree.Field) else node.name
        value = node.body if isinstance(node, tree.Field) else tree.value_of(node)
        owner = frame.owner if frame.in_trait else Origin(name.text, frame.locate(name))
        frame, rest = _bind(
            frame._replace(owner=owner, entered=(*frame.entered, node)), node.params, arguments
        )
        found = self.follow(frame, value, rest)
        if node.result and owner and not rest:
            if frame.checked.faulty:
                found.demand(_result_type(frame, node), owner)
            found.cast(_result_type(frame, node), owner)
        return found

    def _named(
        self, frame: _Frame, e: tree.Variable | tree.Project, arguments: Sequence[_Argument]
    ) -> Provenance:
        sites = frame.checked.references.get(e.name if isinstance(e, tree.Variable) else e.label, ())
        can_go_on = len(sites) == 1 and len(frame.entered) < _MAX_DEPTH and self._work < _MAX_WORK
        self._work += 1
        if can_go_on and (given := frame.arguments.get(sites[0])):
            found = self.follow(given.frame, given.expression, arguments)
            return self._cast(
                frame, e, found, arguments, is_argument=True, may_fail=given.frame.checked.faulty
            )
        declared = self._root.module.workspace.declaration(sites[0]) if can_go_on else None
        if declared and isinstance(node := declared[1].node, _Named) and node not in frame.entered:
            is_local = declared[0] is frame.item and not isinstance(node, tree.Definition)
            return self.definition(
                frame if is_local else _Frame(declared[0], {}, frame.entered), node, arguments
            )
        if not arguments:
            return self._by_type(frame, e)
        return Provenance()  # The call's type says what it gives.

    def _cast(
        self,
        frame: _Frame,
        e: tree.Expr,
        found: Provenance,
        arguments: Sequence[_Argument] = (),
        *,
        is_argument: bool = False,
        may_fail: bool = False,
    ) -> Provenance:
        """Fit `found` to the type of `e`, unless that is a function which still waits for `arguments`."""
        a = frame.type_of(e)
        if not arguments:
            if may_fail:
                found.demand(_after_arguments(a), self._origin(frame, e))
            found.cast(_after_arguments(a), self._origin(frame, e), is_argument=is_argument)
            if a is UNKNOWN and not found.size:
                found.unknown.setdefault(self._origin(frame, e))
        self._work += found.size
        return found

    def _by_type(self, frame: _Frame, e: tree.Expr) -> Provenance:
        found = Provenance.of_type(_after_arguments(frame.type_of(e)), self._origin(frame, e))
        self._work += found.size
        return found

    def _origin(self, frame: _Frame, e: tree.Expr) -> Origin:
        """Name an expression as a provider: by its trait, or else by its own text."""
        named = e.function if isinstance(e, tree.Apply) else e
        name = frame.owner.name if frame.in_trait and frame.owner else excerpt(frame.item, named, _MAX_NAME)
        return Origin(name, frame.locate(named))

    def _unnamed(self, frame: _Frame, e: tree.Trait | tree.Record) -> Origin:
        """Name a trait or a record that no definition names, by its place."""
        module, location = frame.item.module, frame.locate(e)
        line, column = module.lines.position(location.span.start, "utf-32")
        file = "" if module is self._root.module else f"{module.name}:"
        kind = "trait" if isinstance(e, tree.Trait) else "record"
        return Origin(f"{kind} at {file}{line + 1}:{column + 1}", location)

    def _merge(self, frame: _Frame, e: tree.Merge) -> Provenance:
        inner = frame if frame.in_trait else frame._replace(owner=None)
        found = self.follow(inner, e.operands[0])
        for operator, operand in zip(e.operators, e.operands[1:], strict=True):
            if operator.text == "\\-":
                found.cast(frame.type_of(operator), self._origin(frame, e))
                continue
            right = self.follow(inner, operand)
            if operator.text == ",+":
                found.give_way_to(right)
            elif operator.text == "+,":
                right.give_way_to(found)
            found.merge(right, may_clash=frame.checked.faulty)
            self._work += right.size
        return found

    def _trait(self, frame: _Frame, e: tree.Trait) -> Provenance:
        owner = frame.owner or self._unnamed(frame, e)
        body = self.follow(frame._replace(owner=owner, in_trait=True), e.body)
        if e.implements and (interface := frame.checked.types.get(e.implements)):
            promised = members_of(interface.type)
            # The grid lists the members in the interface's order.
            body.provided = {member.key.outer_label: [] for member in promised} | body.provided
            if frame.checked.faulty:
                body.require(promised, Origin(owner.name, frame.locate(e.implements)), "interface")
            has_defaults = isinstance(e.body, tree.Record) and any(map(is_default, e.body.fields))
            if has_defaults and has_unknown_part(interface.type):  # Only that says what they provide.
                body.unknown[owner] = None
        body.require(needs_of(frame.type_of(e)), Origin(owner.name, frame.locate(e.self or e)), "self")
        if e.inherits is None:
            return body
        found = self.follow(frame._replace(owner=None, in_trait=False), e.inherits)
        found.give_way_to_overrides(body)
        found.merge(body, may_clash=frame.checked.faulty)
        self._work += found.size
        return found

    def _record(self, frame: _Frame, e: tree.Record) -> Provenance:
        owner, found = frame.owner or self._unnamed(frame, e), Provenance()
        whole = members_of(frame.type_of(e)) if any(map(is_default, e.fields)) else []
        for node in e.fields:
            name = node.label if isinstance(node, tree.Field) else node.method
            origin, a, one = Origin(owner.name, frame.locate(name)), frame.type_of(node), Provenance()
            if is_default(node):
                members = [each for each in whole if each.site in frame.checked.references.get(name, ())]
            else:
                members = _written_members(node, a)
            one.add(
                Provision(member, origin, is_default(node), says_override=bool(node.override))
                for member in members
            )
            for member in members:
                one.require(needs_of_constructors(member.type), origin, "constructor")
            found.merge(one, may_clash=frame.checked.faulty)
        self._work += found.size
        return found


def _written_members(node: tree.Field | tree.MethodPattern, a: Type) -> list[Member]:
    """List the members of a field or a pattern of type `a`. A pattern has its method even after an error."""
    members = members_of(a)
    if (
        isinstance(node, tree.MethodPattern)
        and node.constructor
        and not any(m.key.constructor for m in members)
    ):
        label = node.constructor.text
        return [Member(Key(label, node.method.text), Record(label, UNKNOWN), UNKNOWN, None)]
    return [member for member in members if member.key.label]


def _bind(
    frame: _Frame, params: Sequence[tree.Param], arguments: Sequence[_Argument]
) -> tuple[_Frame, Sequence[_Argument]]:
    """Give the first `arguments` to the term parameters, and return the rest."""
    taking = [param for param in params if not isinstance(param, tree.TypeParam)]
    bound = dict(frame.arguments)
    for param, argument in zip(taking, arguments, strict=False):
        if isinstance(param, tree.TermParam):
            bound |= dict.fromkeys(frame.checked.references.get(param.name, ()), argument)
    return frame._replace(arguments=bound), arguments[len(taking) :]


def _result_type(frame: _Frame, node: _Named) -> Type:
    """Return the type that is written for what `node` gives in the end, or the unknown type."""
    written = frame.checked.types.get(node.result) if node.result else None
    return _after_arguments(written.type) if written else UNKNOWN


def _after_arguments(a: Type) -> Type:
    """Return the trait that a function of type `a` gives in the end, or `a` if it is no such function."""
    return a if traits_in(a) or not signatures(a) else intersect(list(built_traits(a)))
