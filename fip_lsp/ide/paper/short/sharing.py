"""The reducer's rules, made to note which terms they share.

Reduction copies a closed term by reference. So to do its work once, it is enough to keep a `Cell` for it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from fip_lsp.calculus.casting import Caster
from fip_lsp.calculus.failures import Stuck
from fip_lsp.calculus.primitive_reduction import PrimitiveReducer
from fip_lsp.calculus.reduction import Reducer
from fip_lsp.calculus.shapes import ordinary_parts, split, top_like
from fip_lsp.calculus.subterms import binds, children
from fip_lsp.calculus.term_substitution import Substitution
from fip_lsp.calculus.terms import (
    Anno,
    App,
    Elements,
    Global,
    Lit,
    Merge,
    Prim,
    Proj,
    Switch,
    Term,
    TopValue,
    Unfold,
    Variable,
    only_checks,
    principal_type,
)
from fip_lsp.calculus.types import Type, intersect
from fip_lsp.printing.types import fold_type

_ELEMENTS_PER_VISIT = 8  # Copying these is as much work as visiting a term.


class Value(NamedTuple):
    """A value, or a bare checkable form, and a term that reduces to it by steps which are not shown."""

    term: Term
    shown: Term


@dataclass(slots=True, eq=False)
class Cell:
    """What is known of a shared term. One with no name is written out wherever it occurs."""

    term: Term
    name: str = ""
    value: Value | None = None
    is_running: bool = False


class Binding(NamedTuple):
    """A term was put for the variable `name`, in so many places, which gave `result`."""

    cell: Cell
    name: str
    uses: int
    result: Term | None


class SharingReducer(Reducer):
    """Contracts redexes as `Reducer` does, with a cell for each argument, field and element that it uses."""

    def __init__(self, definition: Callable[[Global], Term], work: int) -> None:
        super().__init__(definition, work, fold_type)
        self.caster = _SharingCaster(self)
        self.primitives = PrimitiveReducer(self.caster, fold_type)
        self.substitute = self._substitution = _SharingSubstitution(self.spend)
        self.cells: dict[Term, Cell] = {}
        self.bindings: list[Binding] = []  # Those whose cells have yet to be given a name, or none.
        # With unions a cast may give `λx. v x` or the like. This has the `v` of each, and is shown as that.
        self.forwarders: dict[Term, Term] = {}
        self.forwarded_values: set[Term] = set()
        # With unions the copies of a body may differ in their casts. This has them by what is shown instead.
        self.exact: dict[Term, Term] = {}
        self._forwarded: dict[object, Term] = {}  # Of the contraction under way, as is the next.
        self._bodies: dict[Term, list[Type]] = {}

    def share(self, e: Term) -> Cell | None:
        """The cell of a closed term, if it is more than a constant or a definition's name."""
        if isinstance(e, Lit | TopValue | Global):
            return None
        if e not in self.cells:
            self.cells[e] = Cell(e)
            self.substitute.closed.add(e)
        return self.cells[e]

    def note_binding(self, e: Term, name: str, uses: int, result: Term | None = None) -> None:
        if uses and (cell := self.share(e)):
            self.bindings.append(Binding(cell, name, uses, result))

    def reduct(self, e: Term) -> Term:
        """The term that the redex `e` steps to."""
        self._substitution.results.clear()
        self._forwarded.clear()
        self._bodies = {}
        after = self._contracted(e)
        if type(after) is Anno and type(after.term) is Elements:  # A loop may double an array at each turn.
            self.work -= len(after.term.elements) // _ELEMENTS_PER_VISIT
        copies = sum(map(len, self._bodies.values()))
        if copies > 1 or isinstance(e, Proj | Unfold):
            for body in self._bodies:
                self.share(body)
        if type(e) is Prim and e.operator == "!!" and type(after) is Anno:
            self.share(after.term)
        return self._each_body_once(after) if copies > len(self._bodies) or self._forwarded else after

    def _contracted(self, e: Term) -> Term:
        step = self.contract(e)
        if step is None:
            raise Stuck(e)
        return step.after

    def _each_body_once(self, results: Term) -> Term:
        """The `results` of a parallel application, without the copies that Cast-and made of one function."""
        sides: list[Term] = [Anno(body, intersect(types)) for body, types in self._bodies.items()]
        once = reduce(Merge, sides)
        a = principal_type(results)
        if not (self.caster.unions and a):
            return once
        for body in self._bodies:
            self.share(body)
        stand_in = Anno(once, a)
        self.share(stand_in)
        self.exact[stand_in] = results
        return stand_in

    def parallel_apply(self, v: Term, use: Term) -> Term:
        """Also note the body of each result, and go straight through what a cast has put around `v`."""
        result = super().parallel_apply(v, use)
        if type(v) is not Anno or type(result) is not Anno:  # A merge, whose sides have been here.
            return result
        if (inner := self.forwarders.get(v.term)) and children(result.term)[:1] == (inner,):
            return Anno(self._forward(inner, result.term), result.type)
        self._bodies.setdefault(result.term, []).append(result.type)
        return result

    def _forward(self, v: Term, redex: Term) -> Term:
        """Contract a use of `v` once, however many casts have passed it on."""
        key = *[(part.term, part.type.bare) for part in _annotated_parts(v)], *children(redex)[1:]
        if key not in self._forwarded:
            self._forwarded[key] = self._contracted(redex)
        return self._forwarded[key]

    def _bind(self, name: str, a: Type, argument: Term, body: Term) -> Term:
        result = super()._bind(name, a, argument, body)
        if not (type(body) is App and body.function in self.forwarded_values):
            self.note_binding(argument, name, _replaced(body, result), result)
        return result

    def _switch(self, e: Switch) -> Term:
        for a, branch in e.cases:
            if v := self.caster.cast(e.subject, a):
                result = self.substitute.term(branch, e.name, v)
                self.note_binding(v, e.name, _replaced(branch, result), result)
                return result
        raise Stuck(e)

    def is_free(self, name: str, scope: Term) -> bool:
        """Whether the variable `name` occurs in `scope`."""
        pending = [scope]
        while pending:
            if type(e := pending.pop()) is Variable and e.name == name:
                return True
            if e not in self.substitute.closed:
                pending += [part for index, part in enumerate(children(e)) if binds(e, index) != name]
        return False


def _replaced(before: Term, after: Term) -> int:
    """How many variables a substitution replaced. It leaves all else the same object."""
    if before is after:
        return 0
    if type(before) is Variable:
        return 1
    return sum([_replaced(old, new) for old, new in zip(children(before), children(after), strict=True)])


def _annotated_parts(v: Term) -> list[Anno]:
    return [v] if type(v) is Anno else [part for side in children(v) for part in _annotated_parts(side)]


class _SharingCaster(Caster):
    """Wraps a term in one annotation where EW-and would make a merge of copies. Cast-and splits it later."""

    def __init__(self, reducer: SharingReducer) -> None:
        super().__init__(reducer.spend)
        self.reducer = reducer
        self.wrapped: dict[tuple[Term, Type], Term] = {}

    def wrap(self, e: Term, a: Type) -> Term:
        if top_like(a):
            return Anno(super().wrap(e, a), a) if split(a) else super().wrap(e, a)
        if only_checks(e) and any(map(top_like, parts := ordinary_parts(a))):  # Those can't annotate it.
            a = intersect([part for part in parts if not top_like(part)])
        self.reducer.share(e)
        if isinstance(e, Lit | Anno) and e.type.bare is a.bare:
            return e
        wrapped = self.wrapped.setdefault((e, a.bare), Anno(e, a))
        self.reducer.share(wrapped)
        return wrapped

    def eta_expand(self, v: Term, a: Type) -> Term:
        result = super().eta_expand(v, a)
        (form,) = children(result)
        self.reducer.forwarders[form] = v
        self.reducer.forwarded_values.add(v)
        self.reducer.substitute.closed.update((form, v))
        return result


class _SharingSubstitution(Substitution):
    """Gives the copies of a function that Cast-and made one body, when PApp-merge applies them all."""

    def __init__(self, spend: Callable[[], None]) -> None:
        super().__init__(spend)
        self.results: dict[tuple[Term, str | int, Term | Type], Term] = {}

    def term(self, body: Term, name: str, argument: Term) -> Term:
        if (key := (body, name, argument)) not in self.results:
            self.results[key] = super().term(body, name, argument)
        return self.results[key]

    def type(self, body: Term, level: int, argument: Type) -> Term:
        if (key := (body, level, argument)) not in self.results:
            self.results[key] = super().type(body, level, argument)
        return self.results[key]
