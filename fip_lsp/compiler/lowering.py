"""Lowers core terms by following the bidirectional typing rules, with a cast at each Typ-sub.

All types here are closed and bare: the body of a `Λ` is lowered once for each argument.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import conjuncts, distribute, meet, unfold
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.term_variables import FreeVariables
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import BOOL, TOP, And, Array, Arrow, Forall, Mu, Record, Type
from fip_lsp.compiler import operators
from fip_lsp.compiler.builder import Builder, Emit, function_of, function_with
from fip_lsp.compiler.casts import (
    apply_cast,
    apply_to_type,
    call_instance,
    case_selector,
    cast,
    combine,
    lazy_cast,
    merge_results,
    slot_cast,
)
from fip_lsp.compiler.ir import NOTHING, Atom, Convention, Function, Global, Table, Variable
from fip_lsp.compiler.layout import Typed, force, from_slots, merge, slot_count, slots, to_slots
from fip_lsp.compiler.scopes import Binding, Environment, Known, Unit

T = TypeVar("T")

_MAX_CAPTURED = 32
"""A local function that captures more is a closure, as each caller of a known one captures all that too."""


def lower_definition(term: Term, a: Type, environment: Environment) -> tuple[Binding, Global]:
    """Return what a name for the closed `term ⇐ a` stands for, and the thunk of its value."""
    unit = Unit(environment, {}, FreeVariables())
    function = unit.known_function(Builder(), term, a, {})

    def value(out: Builder) -> Atom:
        return _read(out, function) if function else _Lowering(unit, {}).check(out, term, a)

    thunk = Global(_function(unit, "thunk", (), value))
    return function or Binding(a, (thunk,)), thunk


class _Lowering:
    """Lowers the body of one function."""

    def __init__(self, unit: Unit, scope: Mapping[str, Binding]) -> None:
        self.unit, self.close, self.scope = unit, unit.close, dict(scope)

    def under(self, name: str, binding: Binding, lower: Callable[[], T]) -> T:
        """Return the result of `lower` while `name` is bound."""
        shadowed = self.scope.get(name)
        self.scope[name] = binding
        result = lower()
        if shadowed:
            self.scope[name] = shadowed
        else:
            del self.scope[name]
        return result

    def delay(self, out: Builder, term: Term, a: Type) -> Atom:
        """Lower `term` to a lazy value, as expression wrapping `e ⇝A u` does."""
        if not slot_count(a):  # EW-top
            return NOTHING
        return out.delay(lambda out: self.check(out, term, a))

    def check(self, out: Builder, term: Term, a: Type) -> Atom:
        match term:
            case terms.Lam() | terms.TLam() | terms.Rcd() | terms.Elements() | terms.Fold():
                return self.introduction(out, term, a)
            case terms.If(condition, then, otherwise):
                return out.branch(
                    self.check(out, condition, BOOL),
                    lambda out: self.check(out, then, a),
                    lambda out: self.check(out, otherwise, a),
                )
            case terms.Let():
                return self.under(term.name, self.let(out, term), lambda: self.check(out, term.body, a))
            case terms.Switch():
                return self.switch(out, term, a)
        atom, own = self.synthesize(out, term)
        return apply_cast(out, cast(own, a), atom)  # Typ-sub

    def introduction(self, out: Builder, term: Term, a: Type) -> Atom:
        """Lower a checkable form. Under Typ-inter it is lowered once, and cast to each slot of `a`."""
        parts = slots(a)
        if len(parts) <= 1:
            return from_slots(out, [self.introduction_at(out, term, slot) for slot in parts], a)
        joined = [self.shared_type(term, slot, parts) for slot in parts]
        shared = {b: self.introduction_at(out, term, b) for b in dict.fromkeys(joined)}
        atoms = []
        for slot, b in zip(parts, joined, strict=True):
            if type(slot) is Mu and type(b) is Mu:
                convert = lazy_cast(instantiate(b, b), instantiate(slot, slot))
            else:
                convert = slot_cast(b, slot)
            atoms.append(apply_cast(out, convert, shared[b]))
        return from_slots(out, atoms, a)

    def shared_type(self, term: Term, slot: Type, parts: Sequence[Any]) -> Type:
        """The type at which to lower `term` for `slot`, and for the other `parts` that can share it."""
        match term, slot:
            case terms.Lam(_, own), _:
                return Arrow(self.close(own), _meet([part.result for part in parts]))
            case _, Record(label):
                return Record(label, _meet([part.field for part in parts]))
            case _, Array():
                return Array(_meet([part.element for part in parts]))
            case _, Forall(constraint):  # A body is only known to be well typed under its own constraint.
                return Forall(
                    constraint, _meet([part.body for part in parts if part.constraint is constraint])
                )
        return Mu(_meet([instantiate(part, part) for part in parts]))

    def introduction_at(self, out: Builder, term: Term, slot: Type) -> Atom:
        """Lower a checkable form to the one `slot` of its value."""
        match term, slot:
            case terms.Rcd() as record, Record() as a:  # Typ-rcd
                return self.delay(out, record.field, a.field)
            case (terms.Lam(), Arrow()) | (terms.TLam(), Forall()):
                return _read(out, self.unit.enclose(out, term, slot, self.scope, is_named=False))
            case terms.Elements(elements), Array(element):
                return out.emit("array", *[self.delay(out, each, element) for each in elements])
            case terms.Fold(inner), Mu() as mu:
                return self.delay(out, inner, instantiate(mu, mu))
        raise AssertionError(f"{type(term).__name__} is checked against {type(slot).__name__}")

    def let(self, out: Builder, term: terms.Let) -> Binding:
        a = self.close(term.type)
        function = self.unit.known_function(out, term.value, a, self.scope)
        if function and len(function.atoms) > _MAX_CAPTURED:
            return Binding(a, (_read(out, function),))
        return function or Binding(a, (self.delay(out, term.value, a),))

    def switch(self, out: Builder, term: terms.Switch, a: Type) -> Atom:
        subject = self.synthesize(out, term.subject)
        cases = tuple([self.close(case) for case, _ in term.cases])
        choice = apply_cast(out, case_selector(subject.type, cases), subject.atom)

        def lower_case(number: int, out: Builder) -> Atom:
            value = out.select(choice, 1)
            binding, body = Binding(cases[number], (value,)), term.cases[number][1]
            return self.under(term.name, binding, lambda: self.check(out, body, a))

        return out.choose(out.select(choice, 0), [partial(lower_case, n) for n in range(len(cases))])

    def synthesize(self, out: Builder, term: Term) -> Typed:
        match term:
            case terms.Anno():  # Typ-anno
                a = self.close(term.type)
                return Typed(self.check(out, term.term, a), a)
            case terms.Variable():  # Typ-var
                binding = self.scope[term.name]
                return Typed(_read(out, binding), binding.type)
            case terms.Lit():  # Typ-lit
                return Typed(operators.literal(term), term.type)
            case terms.App() | terms.TApp():
                return self.application(out, term)
            case terms.Prim():
                return operators.primitive(out, term, self.unit, self.check)
            case terms.Proj():  # Typ-proj
                record = self.synthesize(out, term.record)
                return _force_slots(out, record, _distribute(record.type).field, lambda slot: slot.field)
            case terms.Global():
                binding = self.unit.environment.binding_of(term)
                return Typed(_read(out, binding), binding.type)
            case terms.Merge():
                parts: list[Typed] = []
                a = self.merge_operands(out, term, parts)
                return Typed(merge(out, parts), a)
            case terms.Fix():
                return self.fixpoint(out, term)
            case terms.Let():
                return self.under(term.name, self.let(out, term), lambda: self.synthesize(out, term.body))
            case terms.Unfold():
                folded = self.synthesize(out, term.term)
                unfolding = unfold(folded.type) or folded.type
                return _force_slots(out, folded, unfolding, lambda mu: instantiate(mu, mu))
            case terms.TopValue():  # Typ-top
                return Typed(NOTHING, TOP)
        raise AssertionError(f"{type(term).__name__} synthesizes no type")

    def merge_operands(self, out: Builder, term: Term, parts: list[Typed]) -> Type:
        """Lower the leaves of a tree of merges into `parts`, and return its type by Typ-merge."""
        if type(term) is terms.Merge:
            return And(
                self.merge_operands(out, term.left, parts), self.merge_operands(out, term.right, parts)
            )
        parts.append(self.synthesize(out, term))
        return parts[-1].type

    def fixpoint(self, out: Builder, term: terms.Fix) -> Typed:
        """Typ-fix."""
        a, itself = self.close(term.type), Variable()
        if function := self.unit.known_function(out, term, a, self.scope):
            return Typed(_read(out, function), a)
        block = self.under(
            term.name, Binding(a, (itself,)), lambda: out.nested(lambda out: self.check(out, term.body, a))
        )
        return Typed(out.force(out.emit_blocks("fix", block, result=itself)), a)

    def application(self, out: Builder, term: Term) -> Typed:
        """Lower a chain of applications. A known function gets all its arguments in one call."""
        arguments: list[Term | Type] = []  # The next is last.
        while isinstance(term, terms.App | terms.TApp):
            arguments.append(term.argument)
            term = term.function
        callee = self.callee(out, term)
        value = self.call(out, callee, arguments) if callee else self.synthesize(out, term)
        for argument in reversed(arguments):
            if isinstance(argument, Term):
                value = self.apply(out, value, argument)
            else:
                value = _apply_to_type(out, value, self.close(argument))
        return value

    def callee(self, out: Builder, term: Term) -> Binding | None:
        """Return what `term` stands for, if that takes no evaluation to find out."""
        match term:
            case terms.Variable():
                return self.scope[term.name]
            case terms.Global():
                return self.unit.environment.binding_of(term)
            case terms.Anno() | terms.Fix():
                return self.unit.known_function(out, term, self.close(term.type), self.scope)
        return None

    def call(self, out: Builder, callee: Binding, arguments: list[Term | Type]) -> Typed:
        """Apply `callee` to as many of `arguments` as one call can take, and remove those."""
        known = callee.known
        if known is None:
            return Typed(_read(out, callee), callee.type)
        while known.is_generic and arguments and isinstance(argument := arguments[-1], Type):
            known = _instance(known, self.close(argument))
            arguments.pop()
        lambdas, _, result = known.unit.lambdas(known.term, known.type)
        if not 0 < len(lambdas) <= len(arguments):
            return Typed(_value(out, known, callee.atoms), known.type)
        lazies = []
        for _, a in lambdas:
            argument = arguments.pop()
            assert isinstance(argument, Term)
            lazies.append(self.delay(out, argument, a))
        return Typed(out.call(_worker(known), *callee.atoms, *lazies), result)

    def apply(self, out: Builder, function: Typed, argument: Term) -> Typed:
        """Typ-app."""
        arrow = _distribute(function.type)
        if not slot_count(arrow):
            return Typed(NOTHING, arrow.result)
        lazy = self.delay(out, argument, arrow.param)
        parts: tuple[Any, ...] = slots(function.type)
        if len(parts) == 1:
            closure, lazy = function.atom, apply_cast(out, lazy_cast(arrow.param, parts[0].param), lazy)
        else:  # PApp-merge
            closure = combine(out, parts, arrow, to_slots(out, function))
        return Typed(out.emit("apply", closure, lazy), arrow.result)

    def abstraction(
        self, out: Builder, lambdas: Sequence[tuple[terms.Lam, Type]], lazies: Sequence[Atom]
    ) -> None:
        """Typ-abs: bind the parameters of `lambdas`, each cast from its argument's type to its own."""
        for (term, a), lazy in zip(lambdas, lazies, strict=True):
            own = self.close(term.type)
            self.scope[term.name] = Binding(own, (apply_cast(out, lazy_cast(a, own), lazy),))


def _apply_to_type(out: Builder, function: Typed, a: Type) -> Typed:
    """Typ-tapp."""
    quantifier = _distribute(function.type)
    parts: tuple[Any, ...] = slots(function.type)
    if len(parts) > 1:  # PApp-merge
        return apply_to_type(out, combine(out, parts, quantifier, to_slots(out, function)), quantifier, a)
    atom = apply_to_type(out, function.atom, parts[0], a).atom if parts else NOTHING
    return Typed(atom, instantiate(quantifier, a))


def _force_slots(out: Builder, value: Typed, result: Type, content: Callable[[Any], Type]) -> Typed:
    """Force each slot of a record or a fold, whose type is given by `content`, and merge the results."""
    pairs = zip(to_slots(out, value), slots(value.type), strict=True)
    return Typed(
        merge_results(out, [force(out, lazy, content(slot)) for lazy, slot in pairs], result), result
    )


def _read(out: Builder, binding: Binding) -> Atom:
    """The value that a name stands for."""
    if binding.known:
        return _value(out, binding.known, binding.atoms)
    return force(out, binding.atoms[0], binding.type).atom


def _value(out: Builder, known: Known, captured: Sequence[Atom]) -> Atom:
    """The value of a known term."""
    arity = len(known.unit.lambdas(known.term, known.type)[0]) if known.is_named else 1
    if not arity and not known.is_generic:  # The body of a `Λ`, which is evaluated at each application.
        return out.call(_worker(known), *captured)
    if known.closure is None:
        if known.is_generic:
            known.closure = _generic_closure(known)
        elif arity > 1:
            known.closure = _curried(_worker(known), len(captured) + 1)
        else:  # A named function may get a second body here, which saves a call.
            known.closure = _lambdas_as_function(known, "closure", 1)
    return out.emit("closure", known.closure, *captured)


def _worker(known: Known) -> Function:
    """The function that takes all the arguments of `known` at once."""
    known.worker = known.worker or _lambdas_as_function(known, "direct", None)
    return known.worker


def _lambdas_as_function(known: Known, convention: Convention, count: int | None) -> Function:
    """The function that takes the arguments of the first `count` of the `λ`s of `known`, or of all."""
    lambdas, term, a = known.unit.lambdas(known.term, known.type, count)
    lazies = [Variable() for _ in lambdas]

    def lower_body(out: Builder) -> Atom:
        lowering = _Lowering(known.unit, known.scope)
        lowering.abstraction(out, lambdas, lazies)
        return lowering.check(out, term, a)

    return _function(known.unit, convention, (*known.captured, *lazies), lower_body)


def _curried(worker: Function, arity: int) -> Function:
    """The code of a closure that has the first `arity` arguments of `worker` once it is applied."""
    if arity == len(worker.parameters):
        return function_with("closure", arity, lambda out, *atoms: out.call(worker, *atoms))
    return function_with(
        "closure", arity, lambda out, *atoms: out.emit("closure", _curried(worker, arity + 1), *atoms)
    )


def _instance(known: Known, argument: Type) -> Known:
    """Typ-tabs: the body of a `Λ` at one argument."""
    if argument not in known.instances:
        term, outer = known.term, known.unit
        assert type(term) is terms.TLam and type(known.type) is Forall
        unit = Unit(outer.environment, {**outer.arguments, term.variable.level: argument}, outer.free)
        a = instantiate(known.type, argument)
        known.instances[argument] = Known(
            unit, unit.strip(term.body, a), a, known.scope, known.captured, True
        )
    return known.instances[argument]


def _generic_closure(known: Known) -> Function:
    """The code of the closure for a `Λ`, which looks up the instance for its type argument."""

    def entry(argument: Type) -> Function:
        instance = _instance(known, argument)
        return _function(
            instance.unit, "plain", known.captured, lambda out: _value(out, instance, known.captured)
        )

    table = Table("type arguments", known.type, entry)
    return function_with("closure", len(known.captured) + 1, partial(call_instance, table))


def _function(unit: Unit, convention: Convention, parameters: Sequence[Variable], emit: Emit) -> Function:
    function = function_of(convention, parameters, emit)
    function.source = unit.source
    return function


def _meet(parts: Sequence[Type]) -> Type:
    """The intersection of `parts` with each conjunct once, so that it doesn't grow with nesting."""
    return meet([conjunct for part in parts for conjunct in conjuncts(part)])


def _distribute(a: Type) -> Any:
    form = distribute(a)
    assert form, "a value is applied or projected that can't be"
    return form
