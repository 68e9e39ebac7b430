"""Turns a core term into what a person would write of it. The result is only ever printed.

Shared terms become their names or their values. An annotation stays only where it drops a part of a merge.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from fip_lsp.calculus.shapes import conjuncts, distribute, top_like, unfold
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subterms import children, rebuild
from fip_lsp.calculus.terms import (
    CHECKABLE,
    Anno,
    App,
    Elements,
    Fix,
    Fold,
    Global,
    Highlighted,
    If,
    Lam,
    Let,
    Lit,
    Merge,
    Proj,
    Rcd,
    Switch,
    TApp,
    Term,
    TLam,
    TopValue,
    Variable,
    only_checks,
)
from fip_lsp.calculus.types import TOP, And, Array, Arrow, Forall, Record, Type
from fip_lsp.ide.paper.short.choosing_casts import chooses, takes_an_arm, type_of
from fip_lsp.ide.paper.short.elision import ELIDED, Sizes
from fip_lsp.ide.paper.short.evaluation import Evaluator, primitive_behind
from fip_lsp.ide.paper.short.sharing import Cell

MAX_DEPTH = 20
"""No line has room for terms that are nested more deeply than this."""

_MAX_REPEATED = 24  # Characters of a part that is written again although it hasn't changed.
_MAX_ROW = 10
_BEFORE_REDEX = 3
_NEW = Variable("new")


class _Place(NamedTuple):
    """Where a term stands."""

    gamma: Mapping[str, Type]
    depth_left: int
    is_context: bool  # Whether it is outside the redex.

    def bind(self, name: str, a: Type) -> "_Place":
        return _Place({**self.gamma, name: a}, min(self.depth_left, MAX_DEPTH) - 1, self.is_context)


class Eraser:
    """Erases the terms of one line. The `previous` line's context is elided where it is long."""

    def __init__(self, evaluator: Evaluator, previous: Mapping[Term, bool], spine: set[Term]) -> None:
        self.evaluator, self.cells = evaluator, evaluator.reducer.cells
        self.forwarders = evaluator.reducer.forwarders
        self.previous, self.spine = previous, spine  # The spine is the terms around the redex.
        self.context: dict[Term, bool] = {}  # The parts outside the redex, and whether they are elided.
        self.names: dict[Term, Cell] = {}  # By the terms that stand for them.
        self.sizes = Sizes()

    def erase(self, e: Term, depth: int = MAX_DEPTH) -> Term:
        return self._term(e, None, _Place({}, depth, True))

    def meaning(self, cell: Cell) -> Term:
        """What the name of `cell` stands for."""
        e = cell.value.shown if cell.value and type(cell.term) is not Fix else cell.term
        place = _Place({}, MAX_DEPTH, False)
        return self._form(e, None, place) if e is cell.term else self._term(e, None, place)

    def _term(self, e: Term, expected: Type | None, place: _Place) -> Term:
        """Erase `e`, whose value is going to be cast to `expected`."""
        if e in self.spine:
            return self._form(e, expected, place._replace(depth_left=MAX_DEPTH))
        if not children(e):
            return self._cast(e, e, expected, place)
        if place.depth_left <= 0:
            return ELIDED
        if not place.is_context:
            return self._shared(e, expected, place)
        if e not in self.previous:
            self.context[e] = False
            return self._shared(e, expected, place)
        erased = ELIDED if self.previous[e] else self._shared(e, expected, place._replace(is_context=False))
        self.context[e] = erased is ELIDED or self.sizes.whole(erased) > _MAX_REPEATED
        return ELIDED if self.context[e] else erased

    def _shared(self, e: Term, expected: Type | None, place: _Place) -> Term:
        cell = self.cells.get(e)
        if cell and cell.name and not (cell.value and type(cell.value.term) is Lit):
            name = Global(cell.name, -1, TOP)
            self.names[name] = cell
            return self._cast(name, e, expected, place)
        if cell and cell.value and cell.value.shown is not e:
            return self._term(cell.value.term if cell.name else cell.value.shown, expected, place)
        return self._form(e, expected, place)

    def _cast(self, erased: Term, e: Term, expected: Type | None, place: _Place) -> Term:
        """`erased`, with an annotation if casting `e` to `expected` drops a part."""
        return Anno(erased, expected) if expected and chooses(type_of(e, place.gamma), expected) else erased

    def _form(self, e: Term, expected: Type | None, place: _Place) -> Term:
        match e:
            case Anno() if e in self.evaluator.completed:
                return self._term(e.term, None, place)
            case Anno() if expected and takes_an_arm(expected):
                return self._cast(self._term(e.term, e.type, place), e, expected, place)
            case Anno():
                return self._term(e.term, expected or e.type, place)
            case Highlighted():
                return self._redex(e.term, expected, place)
        inside = _Place(place.gamma, place.depth_left - 1, place.is_context)
        if inner := self.forwarders.get(e):
            return self._term(inner, None, place)
        if primitive := primitive_behind(e):
            return Variable(primitive)
        if isinstance(e, CHECKABLE) and expected and top_like(expected) and not _is_top_value(e):
            return Anno(self._checked(e, None, inside), expected)
        if isinstance(e, (*CHECKABLE, If, Switch, Let)):
            return self._checked(e, expected, inside)
        return self._cast(self._synthesizing(e, inside), e, expected, place)

    def _redex(self, e: Term, expected: Type | None, place: _Place) -> Term:
        # The branches that wait for a condition are no news when it is decided.
        inside = place._replace(is_context=isinstance(e, If | Switch))
        kept = dict(self.context)
        if only_checks(e):
            erased: Term = Highlighted(self._term(e, expected, inside))
        else:
            erased = self._cast(Highlighted(self._term(e, None, inside)), e, expected, place)
        self.context = kept
        return erased

    def _checked(self, e: Term, expected: Type | None, place: _Place) -> Term:
        """Erase a form that passes its type on to its parts."""
        shape = distribute(expected) if expected else None
        match e:
            case Lam():
                result = shape.result if type(shape) is Arrow else None
                return Lam(e.name, e.type, self._term(e.body, result, place.bind(e.name, e.type)))
            case TLam():
                body = instantiate(shape, e.variable) if type(shape) is Forall else None
                return TLam(e.variable, self._term(e.body, body, place))
            case Rcd():
                field = shape.field if type(shape) is Record else None
                return Rcd(e.label, self._term(e.field, field, place))
            case Fold():
                return Fold(self._term(e.term, unfold(expected) if expected else None, place))
            case Elements():
                arrays = [a for a in conjuncts(expected) if type(a) is Array] if expected else []
                element = arrays[0].element if len(arrays) == 1 else None
                return Elements(tuple(self._row(e.elements, element, place)))
            case If():
                branches = [self._term(branch, expected, place) for branch in (e.then, e.otherwise)]
                return If(self._term(e.condition, None, place), *branches)
            case Let():
                rest = self._term(e.body, expected, place.bind(e.name, e.type))
                return Let(e.name, e.type, self._term(e.value, e.type, place), rest)
        assert type(e) is Switch
        cases = [(a, self._term(branch, expected, place.bind(e.name, a))) for a, branch in e.cases]
        return Switch(self._term(e.subject, None, place), e.name, tuple(cases))

    def _synthesizing(self, e: Term, place: _Place) -> Term:
        match e:
            case Merge():
                return reduce(Merge, self._row(self._sides(e), None, place))
            case Fix(name, _, App(trait, Variable() as self_)) if self._is_new(name, trait, self_):
                return _new(self._term(trait, None, place))
            case Fix():
                return Fix(e.name, e.type, self._term(e.body, e.type, place.bind(e.name, e.type)))
            case Proj():
                return Proj(self._record(e, place), e.label)
            case App():
                argument = self._term(e.argument, None, place)
                if type(argument) is Anno and e.argument in self.cells and not takes_an_arm(argument.type):
                    argument = argument.term  # A variable's own type says nothing that the parameter's won't.
                return App(_without_type_arguments(self._term(e.function, None, place)), argument)
        return rebuild(e, tuple([self._term(part, None, place) for part in children(e)]))

    def _row(self, parts: Sequence[Term], expected: Type | None, place: _Place) -> list[Term]:
        """Erase the elements of an array or the sides of a merge. Of many, only those near the redex."""
        most = place.depth_left if place.depth_left > MAX_DEPTH else _MAX_ROW  # A value is shown whole.
        if len(parts) <= most:
            return [self._term(part, expected, place) for part in parts]
        holders = self.spine.intersection(parts) if self.spine else ()
        start = max(min([parts.index(each) for each in holders], default=0) - _BEFORE_REDEX, 0)
        shown = [self._term(part, expected, place) for part in parts[start : start + most]]
        return [*[ELIDED] * bool(start), *shown, *[ELIDED] * (start + most < len(parts))]

    def _is_new(self, name: str, trait: Term, argument: Variable) -> bool:
        return argument.name == name and not self.evaluator.reducer.is_free(name, trait)

    def _record(self, e: Proj, place: _Place) -> Term:
        """Erase the record of a projection, without an annotation that only picks the label."""
        erased = self._term(e.record, None, place)
        cast = erased.term if type(erased) is Highlighted else erased
        if type(cast) is not Anno:
            return erased
        record = e.record.term if type(e.record) is Highlighted else e.record
        if chooses(type_of(self.evaluator.unwrapped(record), place.gamma), cast.type, e.label):
            return erased
        return cast.term if cast is erased else Highlighted(cast.term)

    def _sides(self, e: Merge) -> list[Term]:
        """The operands of a chain of merges. The copies that Cast-and makes of one form count as one."""
        sides: dict[object, Term] = {}
        pending = [e.right, e.left]
        while pending:
            side = pending.pop()
            if type(side) is Merge and side not in self.cells:
                pending += side.right, side.left
            elif type(side) is Anno and side.term in self.forwarders:
                pending.append(self.forwarders[side.term])
            elif type(side) is Anno and isinstance(side.term, CHECKABLE):
                twin = sides.get(side.term)
                sides[side.term] = Anno(side.term, And(twin.type, side.type)) if type(twin) is Anno else side
            else:
                sides[len(sides)] = side
        return list(sides.values())


def _without_type_arguments(function: Term) -> Term:
    """A named function that is applied to a term without its types, which a program needn't write either."""
    head = function
    while type(head) is TApp:
        head = head.function
    return head if isinstance(head, Global | Variable) else function


def _is_top_value(p: Term) -> bool:
    return all(type(part) is TopValue for part in children(p))


def _new(trait: Term) -> Term:
    """`new trait`, as an application that prints without brackets around one in `trait`."""
    if isinstance(trait, App | TApp):
        return rebuild(trait, (_new(trait.function), *children(trait)[1:]))
    return App(_NEW, trait)
