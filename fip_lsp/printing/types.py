"""Types as text that reads back, under the names that the user gave them."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.substitution import rewrite
from fip_lsp.calculus.types import (
    TOP,
    UNIT,
    Alias,
    And,
    Array,
    Arrow,
    Base,
    Bound,
    Extreme,
    Forall,
    Minus,
    Mu,
    Or,
    Record,
    Ref,
    Type,
    Var,
    summary_of,
    variable_name,
)
from fip_lsp.printing.documents import Document, Group, Keyword, Line, Name, Nest, Text, render

# The precedence of each form, loosest first.
_BINDER, _ARROW, _MINUS, _OR, _AND, _APPLY, _ATOM = range(7)

# The limits of a type that is laid out over lines.
_MAX_MEMBERS = 40  # Of the outermost record, intersection or function. Each level inside gets half as many.
_MAX_INDENT = 8  # Parts that are indented further stay on one line.
_MAX_LINE = 600  # Characters in a part that stays on one line.

_AMPERSAND, _THIN_ARROW, _FAT_ARROW = (
    Line(f" {symbol} ", after=f"{symbol} ") for symbol in ("&", "->", "=>")
)
_NEXT_FIELD, _BODY, _TIGHT = Line("; ", before=";"), Line(". ", before="."), Line("")
_FIRST_FIELD, _LAST_FIELD = Line(), Line(before=";")


def show_type(
    a: Type,
    limit: int = 4000,
    *,
    paper: bool = False,
    atom: bool = False,
    brief: bool = False,
    width: int = 0,
    indent: int = 0,
) -> str:
    """`a` as text, cut with `…` after `limit` characters.

    `paper` asks for the paper's symbols, traits as arrows, and every intersection as it is grouped.
    `atom` adds the parentheses that a type argument needs. With a `width`, the type takes as many lines as it
    needs, each after the first at `indent`, and a very wide record or intersection loses its last members.
    `brief` writes a trait's output as its interface even where it is more precise, so it isn't for code.
    """
    room = _Room(width, indent, _MAX_MEMBERS) if width else None
    document = _TypePrinter(paper, brief).type(a, _ATOM if atom else _BINDER, (), room)
    return str(render(Nest(indent, document), limit, width))


def fold_type(a: Type) -> str:
    """`a` as it is written after the `fold @` of a value."""
    return show_type(a, atom=True)


def fitting_type(
    a: Type, limit: int, *, paper: bool = False, atom: bool = False, brief: bool = False
) -> str | None:
    """`a` as `show_type` writes it, or None if that takes more than `limit` characters."""
    text = type_text(a, limit, paper=paper, atom=atom, brief=brief)
    return None if text.is_cut else str(text)


def type_text(a: Type, limit: int, *, paper: bool = False, atom: bool = False, brief: bool = False) -> Text:
    """What `show_type` writes on one line, with its tokens, for use in another document."""
    return render(_TypePrinter(paper, brief).type(a, _ATOM if atom else _BINDER, ()), limit)


class _Room(NamedTuple):
    """The space that a part has when it may take several lines."""

    width: int
    indent: int
    members: int  # How many fields, operands or parameters are shown.


def _inside(room: _Room | None) -> _Room | None:
    return room and _Room(room.width, room.indent + 2, room.members // 2)


_Binders = tuple[str, ...]
"""The names of the enclosing binders, innermost last."""


class _TypePrinter:
    """Builds the document of one type. A part with no `_Room` is rendered on one line."""

    def __init__(self, paper: bool, brief: bool) -> None:
        self.paper, self.brief = paper, brief
        self.variables: dict[int, Name] = {}  # The free variables met so far, by level.

    def type(self, a: Type, loosest: int, bound: _Binders, room: _Room | None = None) -> Document:
        """`a`, in parentheses if its precedence is below `loosest`."""
        a = _shown(a, self.brief)
        if isinstance(a, (Base, Extreme)):
            return Name(a.name) if a.name[:1].isalpha() else a.name
        document: Document
        if not room:
            document = self.form(a, bound, None)
        elif room.indent <= _MAX_INDENT and isinstance(a, And | Record | Arrow | Forall | Mu):
            document = Group(self.form(a, bound, room))
        else:
            document = render(self.form(a, bound, None), _MAX_LINE)
        return ("(", document, ")") if loosest and self.is_looser(a, loosest) else document

    def is_looser(self, a: Type, loosest: int) -> bool:
        """Whether the precedence of `a` is below `loosest`."""
        match a:
            case Forall() | Mu():
                return loosest > _BINDER
            case Arrow():
                return loosest > _ARROW and (self.paper or not a.trait)
            case Minus():
                return loosest > _MINUS
            case Or():
                return loosest > _OR
            case And():
                return loosest > _AND and (self.paper or not _is_record(a, self.brief))
            case Ref():
                return loosest > _APPLY
            case Alias():
                return loosest > _APPLY and len(a.arguments) > 2 * a.sorts
        return False

    def form(self, a: Type, bound: _Binders, room: _Room | None) -> Iterator[Document]:
        """The parts of `a`. They are built only once they are asked for."""
        match a:
            case Record():
                return self.record((a,), bound, room)
            case Arrow(trait=True) if not self.paper:
                return self.sort(
                    Name("Trait"), None if a.param is a.result else a.param, a.result, bound, room
                )
            case Arrow() if not self.paper:
                return self.function(a, bound, room)
            case And() if not self.paper:
                return self.intersection(a, bound, room)
            case Alias():
                return self.alias(a, bound)
            case Forall() | Mu():
                return self.binder(a, bound, room)
        return self.one_line_form(a, bound)

    def one_line_form(self, a: Type, bound: _Binders) -> Iterator[Document]:
        """The parts of a form that is never broken over lines, as `→` and `&` aren't in the paper's style."""
        match a:
            case Var():
                if a.level not in self.variables:  # A shadowed variable must not look like the one hiding it.
                    self.variables[a.level] = _unused(variable_name(a), set(self.variables.values()))
                yield self.variables[a.level]
            case Bound():
                yield Name(bound[-1 - a.index] if a.index < len(bound) else "_")
            case Arrow():
                yield from (self.type(a.param, _MINUS, bound), " → ", self.type(a.result, _BINDER, bound))
            case And():
                yield from (self.type(a.left, _AND, bound), " & ", self.type(a.right, _APPLY, bound))
            case Or():
                yield from (self.type(a.left, _OR, bound), " | ", self.type(a.right, _AND, bound))
            case Minus():
                yield from (self.type(a.left, _MINUS, bound), " \\ ", self.type(a.right, _OR, bound))
            case Array():
                yield from ("[", self.type(a.element, _BINDER, bound), "]")
            case Ref():
                yield from (Name("Ref"), " ", self.type(a.element, _ATOM, bound))

    def function(self, a: Type, bound: _Binders, room: _Room | None) -> Iterator[Document]:
        """A chain of arrows, which breaks before each of them."""
        inner, count = _inside(room), 0
        while isinstance(a, Arrow) and not a.trait and not (room and count == room.members):
            yield Nest(2, self.type(a.param, _MINUS, bound, inner), _THIN_ARROW)
            a, count = a.result, count + 1
        yield Nest(2, self.type(a, _BINDER, bound, inner))

    def intersection(self, a: And, bound: _Binders, room: _Room | None) -> Iterator[Document]:
        """The operands of `&`. Neighbouring fields share one pair of braces."""
        members: Iterable[Type] = _operands(a, self.brief)
        omitted = 0
        if room:
            members = list(members)
            columns = room.width - room.indent
            if len(members) > room.members and render(self.form(a, bound, None), columns).is_cut:
                members, omitted = members[: room.members], len(members) - room.members
            if _is_record(a, self.brief):
                yield self.record(members, bound, room, omitted)
                return
        inner = _inside(room)
        separator: Document = ""
        for kind, run in groupby(members, type):
            if kind is Record:
                yield Nest(2, separator, Group(self.record(run, bound, inner)))
                separator = _AMPERSAND
            else:
                for member in run:
                    yield Nest(2, separator, self.type(member, _APPLY, bound, inner))
                    separator = _AMPERSAND
        if omitted:
            yield Nest(2, Line(after="& ", forced=True), f"… {omitted} more")

    def record(
        self, records: Iterable[Type], bound: _Binders, room: _Room | None, omitted: int = 0
    ) -> Iterator[Document]:
        """The fields of `records` in one pair of braces."""
        yield "{"
        yield Nest(2, self.fields(records, bound, _inside(room)))
        if omitted:
            yield from (Nest(2, Line(before=";", forced=True), f"… {omitted} more"), Line())
        elif not self.paper:
            yield _LAST_FIELD
        yield "}"

    def fields(self, records: Iterable[Type], bound: _Binders, room: _Room | None) -> Iterator[Document]:
        separator = _TIGHT if self.paper else _FIRST_FIELD
        for record in records:
            assert isinstance(record, Record)
            field = record.field
            yield separator
            yield Name(record.label)
            if isinstance(field, Or) and field.right is UNIT:  # `{ l : A | () }` is written `{ l? : A }`.
                field = field.left
                yield "?"
            yield " : "
            yield self.type(field, _BINDER, bound, room)
            separator = _NEXT_FIELD

    def sort(
        self, head: str, needs: Type | None, output: Type, bound: _Binders, room: _Room | None = None
    ) -> Iterator[Document]:
        """`head<needs => output>`."""
        inner = _inside(room)
        required = (self.type(needs, _BINDER, bound, inner), _FAT_ARROW) if needs else ""
        yield from (
            head,
            "<",
            Nest(2, _TIGHT, required, self.type(output, _BINDER, bound, inner)),
            _TIGHT,
            ">",
        )

    def alias(self, a: Alias, bound: _Binders) -> Iterator[Document]:
        yield Name(a.name)
        for index in range(a.sorts):
            given, output = a.arguments[2 * index : 2 * index + 2]
            needs = given.left if isinstance(given, And) and given.right is output else given
            yield self.sort("", None if given is output else needs, output, bound)
        for argument in a.arguments[2 * a.sorts :]:
            yield " "
            yield self.type(argument, _ATOM, bound)

    def binder(self, a: Forall | Mu, bound: _Binders, room: _Room | None) -> Iterator[Document]:
        """`fix X. A` or `forall X. A`. Outside the paper's notation, nested quantifiers share a `forall`."""
        taken = _names_in(a)
        if isinstance(a, Mu):
            name = _unused(a.name, taken.union(bound))
            yield from (Keyword("fix"), " ", name, ". ", self.type(a.body, _BINDER, (*bound, name), room))
            return
        yield "∀" if self.paper else Keyword("forall")
        while True:
            name = _unused(a.name, taken.union(bound))
            if self.paper:
                yield name if a.constraint is TOP else (name, "*", self.type(a.constraint, _MINUS, bound))
            elif a.constraint is TOP:
                yield " ", name
            else:
                constraint = self.type(a.constraint, _BINDER, bound)
                yield " ", "(", name, " * ", render(constraint, _MAX_LINE) if room else constraint, ")"
            bound = (*bound, name)
            if self.paper or not isinstance(a.body, Forall):
                break
            a = a.body
        yield Nest(2, _BODY, self.type(a.body, _BINDER, bound, _inside(room)))


def _shown(a: Type, brief: bool) -> Type:
    """`a` itself, or if it has a summary, the one of the two that is asked for."""
    while isinstance(a, Alias) and (summary := summary_of(a)):
        a = summary if brief else a.expansion
    return a


def _operands(a: Type, brief: bool) -> Iterator[Type]:
    """The operands of `&`, without looking through aliases."""
    pending = [a]
    while pending:
        part = _shown(pending.pop(), brief)
        if isinstance(part, And):
            pending += (part.right, part.left)
        else:
            yield part


def _is_record(a: And, brief: bool) -> bool:
    return all(isinstance(part, Record) for part in _operands(a, brief))


def has_summary(a: Type) -> bool:
    """Whether `brief` makes a difference to how `a` is written."""
    return any(map(summary_of, _written_parts(a)))


@memoized
def shows_binder(a: Type) -> bool:
    """Whether a `forall` or `fix` is written out in `a`, and not hidden by an alias."""
    return any(isinstance(part, Forall | Mu) for part in _written_parts(a))


@memoized
def _names_in(a: Type) -> frozenset[str]:
    """The names that a binder inside `a` must not hide."""
    named = [part for part in _written_parts(a) if isinstance(part, Alias | Var | Base)]
    return frozenset([variable_name(part) if isinstance(part, Var) else part.name for part in named])


def _written_parts(a: Type) -> set[Type]:
    """The types inside `a` that are printed, which the expansion of an alias is not."""
    parts = set()

    def visit(part: Type, _depth: int) -> Type | None:
        parts.add(part)
        if not isinstance(part, Alias) or summary_of(part):
            return None
        for argument in part.arguments:
            rewrite(argument, visit)
        return part

    rewrite(a, visit)
    return parts


def _unused(name: str, taken: frozenset[str] | set[str]) -> Name:
    """`name`, with as many primes as set it apart from those `taken`."""
    name = name if name and name != "_" else "X"
    while name in taken:
        name += "'"
    return Name(name)
