"""Says what kind of name stands at the cursor, from the marker's place in the tree and the facts there."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from fip_lsp.calculus.shapes import named_arms
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import BOT, Or, Type
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.rules.removal import provided
from fip_lsp.checking.scope import Scope
from fip_lsp.ide.completion.context import CompletionContext
from fip_lsp.ide.completion.relevance import ANY_TRAIT
from fip_lsp.parsing import tree


@dataclass(frozen=True, slots=True)
class TermPosition:
    """An expression."""

    scope: Scope
    expected: Type | None = None


@dataclass(frozen=True, slots=True)
class TypePosition:
    """A type. After `case`, `likely` has the arms of the subject that no other case covers."""

    scope: Scope
    likely: Sequence[Type] = ()


@dataclass(frozen=True, slots=True)
class LabelPosition:
    """A label of `subject`, as in `e.l`, `e \\ l`, `e [l <- m]` and `{ e with l = v }`."""

    subject: Type
    expected: Type | None = None


@dataclass(frozen=True, slots=True)
class MemberPosition:
    """The label of a field, or the constructor or method of a pattern."""

    path: list[tree.Node]  # It ends in the record.
    field: tree.Field | tree.MethodPattern
    name: tree.Token


class FilePosition:
    """The file that an `open` imports."""


Position = TermPosition | TypePosition | LabelPosition | MemberPosition | FilePosition


def position_of(context: CompletionContext) -> Position | None:
    """Classify the cursor's position. None where a new name is being declared, or no name can stand."""
    path, checked = context.path, context.checked
    name = path[-1] if path else None
    if not (isinstance(name, tree.Token) and name.start == context.word.start):
        # The marker starts an item, or a repair has dropped it.
        if context.marked.accepts("MISSING"):
            return TermPosition(_scope(path, checked))
        return TypePosition(_scope(path, checked)) if context.marked.accepts("MISSING_TYPE") else None
    path = path[:-1]
    match path:
        case [tree.Import()]:
            return FilePosition()
        case [*_, tree.Variable() | tree.Constructor()]:
            return TermPosition(_scope(path, checked), _expected(path, checked))
        case [*_, tree.Switch() as switch, tree.Case() as case, tree.NamedType() as own] if own is case.type:
            return TypePosition(_scope(path, checked), _uncovered(switch, case, checked))
        case [*_, tree.NamedType()]:
            return TypePosition(_scope(path, checked))
        case [*_, tree.Project(record=record)] if record in checked.facts:
            return LabelPosition(checked.facts[record].type, _expected(path, checked))
        case [*_, tree.Rename(new=new)] if name is new:
            return None
        case [*_, tree.Remove(record=record) | tree.Rename(record=record)] if record in checked.facts:
            return LabelPosition(provided(checked.facts[record].type))
        case [*_, tree.Update(record=record), tree.Field()] if record in checked.facts:
            return LabelPosition(checked.facts[record].type)
        case [*_, tree.Record(), tree.Field() | tree.MethodPattern() as field]:
            return MemberPosition(path[:-1], field, name)
    return None


def _uncovered(e: tree.Switch, case: tree.Case, checked: Checked) -> list[Type]:
    """The arms of the subject's type that the cases other than `case` leave, under the user's names."""
    if e.subject not in checked.facts:
        return []
    others = [
        checked.types[other.type].type
        for other in e.cases
        if other is not case and other.type in checked.types
    ]
    covered = reduce(Or, [a for a in others if not a.unknowns] or [BOT])
    return [arm for arm in named_arms(checked.facts[e.subject].type) if not is_subtype(arm, covered)]


def _scope(path: list[tree.Node], checked: Checked) -> Scope:
    """The scope of the innermost node that has one."""
    for node in reversed(path):
        if fact := checked.facts.get(node) or checked.types.get(node):
            return fact.scope
    return Scope()


def _expected(path: list[tree.Node], checked: Checked) -> Type | None:
    """The type wanted of the last node or, if that is a function, of its application."""
    for parent, node in zip([*path[-2::-1], None], path[::-1], strict=False):
        if isinstance(parent, tree.Apply) and parent.function is node:
            continue
        if isinstance(parent, tree.New) or (isinstance(parent, tree.Trait) and parent.inherits is node):
            return ANY_TRAIT
        fact = checked.facts.get(node)
        wanted = (fact.expected or fact.contextual) if fact else None
        if wanted or not isinstance(parent, tree.Paren | tree.Merge):
            return wanted
    return None
