"""Reduces a term by need, and reports the steps that are worth showing.

Every contraction is the reducer's. A step that is not shown leaves the term looking as it did: a value keeps
its name, or the application that made it. So behind each line is a core term with the program's value.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from itertools import chain, count
from typing import Protocol

from fip_lsp.calculus.data import non_data
from fip_lsp.calculus.reduction import strict_parts
from fip_lsp.calculus.shapes import arms, conjuncts, top_like, unfold
from fip_lsp.calculus.signatures import LIBRARY_PRIMITIVES, signature
from fip_lsp.calculus.subterms import children, rebuild
from fip_lsp.calculus.terms import (
    CHECKABLE,
    Anno,
    App,
    Elements,
    Fix,
    Fold,
    Global,
    If,
    Lam,
    Let,
    Lit,
    Merge,
    Prim,
    Proj,
    Rcd,
    Switch,
    TApp,
    Term,
    TLam,
    TopValue,
    Unfold,
    Variable,
    principal_type,
)
from fip_lsp.calculus.types import BOOL, Array, Arrow, Base, Mu, Or, Record, Type
from fip_lsp.ide.paper.short.choosing_casts import chooses, takes_an_arm, type_of
from fip_lsp.ide.paper.short.sharing import Cell, SharingReducer, Value

MAX_OPENED_FOLDS = 12
"""How many folds of the final value are evaluated, since it may be endless."""

_RULES = {
    App: "Step-papp",
    TApp: "Step-ptapp",
    Proj: "Step-pproj",
    Unfold: "Step-punfold",
    Let: "Step-let",
    If: "Step-if",
    Switch: "Step-switch",
    Prim: "Step-prim",
}
_MAX_CONTEXT = 6  # Levels of context.
_CHOICES = ("Cast-mergel", "Cast-merger", "Cast-top")


class Endless(Exception):
    """A term needs its own value."""


@dataclass(slots=True)
class Frame:
    """One level of an evaluation context: `term` with these `parts`, of which number `index` is the hole.

    A merge may have any number of parts.
    """

    term: Term
    parts: list[Term]
    index: int = 0

    def plug(self, e: Term) -> Term:
        parts = (*self.parts[: self.index], e, *self.parts[self.index + 1 :])
        return reduce(Merge, parts) if type(self.term) is Merge else rebuild(self.term, parts)

    def is_invisible(self) -> bool:
        """Whether a short trace has nothing to write for this frame, as a rule."""
        return type(self.term) is Anno or (type(self.term) is Merge and len(self.parts) == 1)


@dataclass(slots=True)
class Calculation:
    """The evaluation of the program, or one that is shown apart: of a call, or of the name at `use`."""

    frames: list[Frame]
    name: str = ""
    use: Term | None = None
    number: int = 0  # In the order of their beginning.
    unchanged: int = 0  # How many of the frames have stayed since the last line.


class Observer(Protocol):
    """Is told of the steps to show."""

    def before_step(self, rule: str) -> None:
        """The evaluator's `focus` is about to step."""

    def after_step(self) -> None:
        """Give names to the reducer's new `bindings`."""

    def end_calculation(self) -> None:
        """The innermost calculation, which took a step, has its value in `focus`."""

    def new_name(self, stem: str) -> str:
        """A name like `stem` that nothing else has."""


class Evaluator:
    """Evaluates one program. If that raises, `calculations` and `focus` stay where it was."""

    def __init__(self, reducer: SharingReducer, observer: Observer, program: Term) -> None:
        self.reducer, self.observer, self.focus = reducer, observer, program
        self.calculations = [Calculation([])]
        self.definitions: dict[int, Cell] = {}
        self._numbers = count(1)
        self.completed: set[Term] = set()  # The parts of the final value whose contents are evaluated.
        self.is_quiet = False
        self.steps = 0  # That the observer has been told of.
        self.folds_left = MAX_OPENED_FOLDS

    def run(self, a: Type) -> None:
        """Leave in `focus` the value of the program, of type `a`, with its fields and elements evaluated."""
        self.reducer.caster.unions = self.reducer.has_unions(self.focus)
        self.focus = self._complete(self.focus, a)

    def unwrapped(self, e: Term) -> Term:
        """What `e` is shown as, inside its annotations."""
        while True:
            cell = self.reducer.cells.get(e)
            if cell and cell.name:
                return e
            if cell and cell.value and cell.value.shown is not e:
                e = cell.value.shown
            elif type(e) is Anno:
                e = e.term
            else:
                return e

    def is_name(self, e: Term) -> bool:
        cell = self.reducer.cells.get(e)
        return type(e) is Global or bool(cell and cell.name)

    # Contexts

    def _push(self, e: Term) -> Frame:
        frame = Frame(e, list(children(e)))
        self.calculations[-1].frames.append(frame)
        return frame

    def _pop(self) -> None:
        current = self.calculations[-1]
        current.frames.pop()
        current.unchanged = min(current.unchanged, len(current.frames))

    def _around(self) -> Term | None:
        frames = self.calculations[-1].frames
        return frames[-1].term if frames else None

    def _has_large_context(self) -> bool:
        """Whether the context would get in the way of reading a call's steps."""
        frames = self.calculations[-1].frames[-4 * _MAX_CONTEXT :]
        shown = [frame.term for frame in frames if not frame.is_invisible()]
        return len(shown) >= _MAX_CONTEXT or any(isinstance(e, If | Switch) for e in shown)

    def _apart(self, calculation: Calculation, evaluate: Callable[[], Value]) -> tuple[Value, bool]:
        """Evaluate in a calculation of its own, and say whether that took any step."""
        calculation.number, steps_before = next(self._numbers), self.steps
        self.calculations.append(calculation)
        value = evaluate()
        self.focus = value.shown
        if has_steps := self.steps > steps_before:
            self.observer.end_calculation()
        self.calculations.pop()
        return value, has_steps

    def _show_step(self, rule: str) -> None:
        if not self.is_quiet:
            self.observer.before_step(rule)
            self.steps += 1

    # Sharing

    def _evaluate(self, e: Term) -> Value:
        if type(e) is Global:
            return self._definition(e)
        cell = self.reducer.cells.get(e)
        return self._force(cell, e) if cell else self._reduce(e, self._around())

    def _definition(self, use: Global) -> Value:
        """Step-def. It shows only if the definition has work in it, or is a literal."""
        if use.item not in self.definitions:
            term = self.reducer.definition(use)
            cell = self.definitions[use.item] = Cell(term, use.name)
            if type(term) is Fix:  # Its uses of itself are uses of the definition.
                self.reducer.share(term)
                self.reducer.cells[term] = cell
        return self._force(self.definitions[use.item], use)

    def _force(self, cell: Cell, use: Term) -> Value:
        is_named, has_steps = bool(cell.name), False
        if cell.value is None:
            self.focus = use
            if cell.is_running:
                raise Endless
            cell.is_running = True
            # Only the term of a definition may have no cell but this one.
            evaluate = partial(self._reduce if cell.term in self.reducer.cells else self._evaluate, cell.term)
            if is_named:
                value, has_steps = self._apart(Calculation([], cell.name, use), evaluate)
            else:
                value = evaluate()
            cell.value, cell.is_running = value, False
        if not is_named:
            return cell.value
        if type(cell.value.term) is not Lit:
            return Value(cell.value.term, use)
        if type(use) is Global and not has_steps:
            self.focus = use
            self._show_step("Step-def")
        return Value(cell.value.term, cell.value.term)

    # Steps

    def _reduce(self, e: Term, around: Term | None = None) -> Value:
        """Evaluate `e`, whether it has a cell or not. The value goes to the term `around` alone, if any."""
        while True:
            self.focus = e
            self.reducer.spend()
            if isinstance(e, (Lit, TopValue, *CHECKABLE)):
                return Value(e, e)
            result = self._step(e)
            if isinstance(result, Value):
                return result
            e = result
            if type(e) is Anno and type(around) is Anno and e.type.bare is around.type.bare:
                e = e if e in self.reducer.cells else e.term  # So a loop's context doesn't grow.
            if type(e) is Global or e in self.reducer.cells:
                return self._evaluate(e)

    def _step(self, e: Term) -> Term | Value:
        if type(e) is Fix:
            return self._unfold_fix(e)
        frame, values = self._push(e), list(children(e))
        for frame.index, part in enumerate(strict_parts(e)):
            values[frame.index], frame.parts[frame.index] = self._operand(e, frame.index, part)
        self._pop()
        redex, shown = rebuild(e, tuple(values)), rebuild(e, tuple(frame.parts))
        self.focus = shown
        match redex:
            case Merge():
                return Value(redex, shown)
            case Anno():
                return self._cast(Value(values[0], frame.parts[0]), redex.type, self.reducer.exact.get(e))
            case App() | TApp() | Proj():
                reduct = self.reducer.reduct(redex)
                if _is_function(reduct) and (type(e) is not Proj or self._is_path(frame.parts[0])):
                    return Value(self._quietly(reduct), shown)  # It waits for more arguments.
                if self._calls_primitive(shown):
                    self.reducer.bindings.clear()
                    return reduct
                self._show_step(_RULES[type(e)])
                if type(e) is App and self._has_large_context():
                    self.observer.after_step()
                    return self._apart(Calculation([]), partial(self._evaluate, reduct))[0]
            case _:
                self._show_step(_RULES[type(e)])
                reduct = self.reducer.reduct(redex)
        self.observer.after_step()
        return reduct

    def _operand(self, e: Term, index: int, part: Term) -> Value:
        """Evaluate a strict part of `e`. An operator's own cast of a merge is shown as a step."""
        v = self._evaluate(part)
        if not isinstance(e, If | Prim):
            return v
        a = signature(e.operator, e.type.bare)[0][index] if isinstance(e, Prim) else BOOL
        if type(a) is Base and type(v.term) is Merge:
            return self._cast(v, a)
        if type(a) is Arrow and (cell := self.reducer.share(v.term)) and cell.value is None:
            cell.value = v  # The primitive will apply it many times.
            self.reducer.note_binding(v.term, "f", uses=2)
        return v

    def _cast(self, v: Value, a: Type, exact: Term | None = None) -> Value:
        """Step-annov. It shows if it drops a part, unless what is around would drop that anyway.

        The result is the value of `exact`, if the cast only stands in for that term.
        """
        cast = Anno(v.shown, a)
        if isinstance(v.term, CHECKABLE):
            return Value(Anno(v.term, a), cast)
        rules = self.reducer.caster.rules = []
        result = self._quietly(exact) if exact else self.reducer.primitives.cast(v.term, a)
        self.focus = cast
        operand, around = self.unwrapped(v.shown), self._around()
        before = principal_type(v.term)
        assert before
        given = before if operand is v.shown else type_of(operand, {})
        if given is None and (top_like(a) or not isinstance(operand, CHECKABLE)):
            given = before  # A function or record shows any other cast in its body.
        is_written_out = type(operand) is Merge and not self.is_name(operand)
        label = around.label if type(around) is Proj and not is_written_out else None
        is_cast_again = type(around) is Anno and not takes_an_arm(around.type)
        if not self.is_quiet and not is_cast_again and chooses(given, a, label):
            choices = [rule for rule in _CHOICES if rule in rules]
            self._show_step(choices[0] if len(choices) == 1 else "Step-annov")
            return Value(result, result)
        return Value(result, v.shown if before.bare is a.bare else cast)

    def _unfold_fix(self, e: Fix) -> Term:
        """Step-fix. From here on the `fix` has a name, and a named function unfolds with no step."""
        cell, is_own = self.reducer.cells.get(e), self.calculations[-1].frames == []
        if cell is None:  # Evaluate it again, now with a cell for its uses of itself.
            self.reducer.share(e)
            return e
        if not (cell.name and is_own and _is_function(e.body)):
            self.focus = Fix(e.name, e.type, e.body)
            self._show_step("Step-fix")
        if not cell.name and self.reducer.is_free(e.name, e.body):
            cell.name = self.observer.new_name("self" if e.name.rstrip("0123456789") == "self" else e.name)
        return self.reducer.reduct(e)

    def _quietly(self, e: Term) -> Term:
        was_quiet, self.is_quiet = self.is_quiet, True
        v = self._evaluate(e)
        self.is_quiet = was_quiet
        return v.term

    def _calls_primitive(self, e: Term) -> bool:
        while isinstance(e, App | TApp):
            e = self.unwrapped(e.function)
        return bool(primitive_behind(e))

    def _is_path(self, e: Term) -> bool:
        """Whether `e` is shown as a name, so that `e.l` can serve as the name of a method."""
        return self.is_name(self.unwrapped(e))

    # The final value

    def _complete(self, e: Term, a: Type) -> Term:
        """Evaluate `e`, and then its fields and elements from left to right, in the order of its type `a`."""
        v = self._evaluate(e)
        self.focus = v.shown
        if rule := self._hidden_rule(v.shown):
            self._show_step(rule)
        fields = _by_label(v.term)  # So that a wide record is not searched for each of its fields.
        parts = [
            self._opened(fields.get(b.label, v.term) if type(b) is Record else v.term, b)
            for b in conjuncts(a)
        ]
        return self._complete_parts(list(chain.from_iterable(parts)))

    def _hidden_rule(self, e: Term) -> str | None:
        """The rule of a step that was not shown in the value `e`, if that hides what the value is."""
        match e := self.unwrapped(e):
            case _ if self.is_name(e):
                return "Step-def"
            case Merge():
                return self._hidden_rule(e.left) or self._hidden_rule(e.right)
        return _RULES.get(type(e))

    def _opened(self, v: Term, a: Type) -> list[tuple[Term, Type | None]]:
        """The part of `v` at the conjunct `a`, and the type of its contents if those are to be evaluated."""
        v, caster = self.reducer.primitives.cast(v, a), self.reducer.caster
        match a:
            case Or():
                arm = next(arm for arm in arms(a) if caster.cast(v, arm))
                return [each for part in conjuncts(arm) for each in self._opened(v, part)]
            case Record(label, field):
                return [(Anno(Rcd(label, self.reducer.reduct(Proj(v, label))), a), field)]
            case Array(element):
                elements = children(children(v)[0])
                for each in elements:
                    self.reducer.share(each)
                return [(Anno(Elements(tuple([caster.annotate(x, element) for x in elements])), a), element)]
            case Mu() if self.folds_left and not non_data(a):
                self.folds_left -= 1
                return [(Anno(Fold(self.reducer.reduct(Unfold(v))), a), unfold(a))]
        return [(v, None)]

    def _complete_parts(self, parts: list[tuple[Term, Type | None]]) -> Term:
        whole = self._push_merge([v for v, _ in parts])
        for whole.index, (v, inner) in enumerate(parts):
            if inner:
                annotation, contents = self._push(v), self._push(children(v)[0])
                for index, part in enumerate(contents.parts):
                    contents.index = index
                    contents.parts[index] = self._complete(part, inner)
                whole.parts[whole.index] = annotation.plug(rebuild(contents.term, tuple(contents.parts)))
                self.completed.add(whole.parts[whole.index])
                self._pop()
                self._pop()
        self._pop()
        return reduce(Merge, whole.parts)

    def _push_merge(self, parts: list[Term]) -> Frame:
        frame = self._push(Merge(parts[0], parts[-1]))
        frame.parts = parts
        return frame


def _by_label(v: Term) -> dict[str, Term]:
    """The merge of the records in the value `v` that have each label."""
    found: dict[str, Term] = {}
    pending = [v]
    while pending:
        match side := pending.pop():
            case Merge(left, right):
                pending += right, left
            case Anno(Rcd(label)):
                found[label] = Merge(found[label], side) if label in found else side
    return found


def primitive_behind(function: Term) -> str | None:
    """The library's primitive that `function` only passes its arguments to. The two are shown alike."""
    e = function
    while isinstance(e, Lam | TLam):
        e = e.body
    if e is function or type(e) is not Prim or e.operator not in LIBRARY_PRIMITIVES:
        return None
    return e.operator if all(type(operand) is Variable for operand in e.operands) else None


def _is_function(e: Term) -> bool:
    """Whether `e` is a function or a merge of them, but for annotations."""
    if isinstance(e, Anno | Merge):
        return all(map(_is_function, children(e)))
    return isinstance(e, Lam | TLam)
