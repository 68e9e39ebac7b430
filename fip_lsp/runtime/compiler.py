"""Compiles core terms to Python by following the bidirectional typing rules, with a cast at each Typ-sub.

All types here are closed and bare: the body of a `Λ` is compiled when it is applied, once for each argument.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import conjuncts, distribute, meet, unfold
from fip_lsp.calculus.substitution import instantiate, substitute
from fip_lsp.calculus.subterms import children
from fip_lsp.calculus.term_variables import FreeVariables
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import BOOL, TOP, And, Array, Arrow, Forall, Mu, Record, Type
from fip_lsp.runtime import operators
from fip_lsp.runtime.casts import case_selector, cast_to_own_type, combine_functions, lazy_cast, slot_cast
from fip_lsp.runtime.environment import Environment
from fip_lsp.runtime.python_expressions import (
    Code,
    LazyCode,
    Writer,
    force_code,
    from_slots,
    let,
    merge,
    only_slot,
)
from fip_lsp.runtime.representation import Value, slot_count, slots

MAX_NESTING = 28
"""A deeper term gets a function of its own. Each adds up to five levels of brackets, and Python takes 200."""

_SHALLOW = 3
"""A term of this height adds few brackets, and is not worth a function of its own."""


def compile_term(term: Term, a: Type, environment: Environment) -> Callable[[], Value]:
    """Compile the closed `term ⇐ a` to a function of no arguments."""
    return _Compiler(_Unit(environment, {}, FreeVariables())).compile_function(term, a, {}).run


class _Function(NamedTuple):
    """A compiled term, as a function of the variables that it captures."""

    run: Callable[..., Value]
    result: Type
    cheap: bool


class _Unit:
    """What is compiled in one go: a definition, or the body of a `Λ` at one choice of type `arguments`."""

    def __init__(self, environment: Environment, arguments: Mapping[int, Type], free: FreeVariables) -> None:
        self.environment, self.arguments, self.free = environment, arguments, free
        self.close: Callable[[Type], Type] = cache(lambda a: substitute(a.bare, arguments))
        self.lambdas: set[Term] = set()  # Those met so far.
        self.shared_bodies: dict[object, _Function] = {}  # Of those met again.


class _Compiler:
    """Compiles one term to one Python function."""

    def __init__(self, unit: _Unit) -> None:
        self.unit, self.close = unit, unit.close
        self.out = Writer()
        self.scope: dict[str, LazyCode] = {}
        self.nesting = 0

    def compile_function(self, term: Term, a: Type | None, scope: Mapping[str, LazyCode]) -> _Function:
        """Compile `term` to a function of the variables in `scope`."""
        self.scope = {name: binding._replace(text=self.out.variable()) for name, binding in scope.items()}
        parameters = [binding.text for binding in self.scope.values()]
        code = self.check(term, a) if a else self.synthesize(term)
        return _Function(self.out.function(parameters, code.text), code.type, code.cheap)

    def call(self, function: _Function, scope: Mapping[str, LazyCode]) -> Code:
        return Code(
            f"{self.out.constant(function.run)}({_arguments(scope)})", function.result, function.cheap
        )

    def free_bindings(self, term: Term) -> dict[str, LazyCode]:
        """The part of the scope that `term` uses."""
        used = self.unit.free.restrict(self.scope, term)
        return {name: self.out.resolve(binding) for name, binding in used.items()}

    def compile(self, term: Term, a: Type | None = None) -> Code:
        """Compile `term ⇐ a`, or `term ⇒` if there is no `a`."""
        outer = self.nesting
        if outer >= MAX_NESTING and _is_higher_than(_SHALLOW, term):
            scope = self.free_bindings(term)
            return self.call(_Compiler(self.unit).compile_function(term, a, scope), scope)
        self.nesting += 1
        code = self.check(term, a) if a else self.synthesize(term)
        self.nesting = outer
        return code

    def compile_branch(self, term: Term, a: Type) -> Code:
        """Compile a term that may run later, or never."""
        checkpoint = self.out.checkpoint()
        code = self.compile(term, a)
        self.out.forget(checkpoint)
        return code

    def delay(self, term: Term, a: Type) -> LazyCode:
        """Compile `term` to a lazy value, as expression wrapping `e ⇝A u` does."""
        if not slot_count(a):  # EW-top
            return LazyCode("None", a, evaluated=True)
        code = self.compile_branch(term, a)
        if code.cheap:
            return LazyCode(code.text, a, evaluated=True)
        return LazyCode(code.lazy or self.speculate(term, a, _thunk(code)), a, evaluated=False)

    def speculate(self, term: Term, a: Type, thunk: str) -> str:
        """Code that computes a term such as `n + 1` at once if `n` is evaluated, and else makes `thunk`."""
        operands = term.operands if type(term) is terms.Prim else (term,)
        if not all(isinstance(operand, terms.Variable | terms.Lit) for operand in operands):
            return thunk
        checkpoint = self.out.checkpoint()
        tests = [self.out.assume_evaluated(self.scope[e.name]) for e in operands if type(e) is terms.Variable]
        code = self.compile(term, a)
        self.out.forget(checkpoint)
        test = " and ".join(filter(None, tests))
        return f"({code.text} if {test} else {thunk})" if code.cheap and test else thunk

    def bind(self, name: str, binding: LazyCode | None) -> LazyCode | None:
        """Bind or unbind `name`, and return its previous binding."""
        shadowed = self.scope.pop(name, None)
        if binding:
            self.scope[name] = binding
        return shadowed

    def check(self, term: Term, a: Type) -> Code:
        match term:
            case terms.Lam() | terms.TLam() | terms.Rcd() | terms.Elements() | terms.Fold():
                return self.introduction(term, a)
            case terms.If():
                condition = self.compile(term.condition, BOOL)
                then, otherwise = self.compile_branch(term.then, a), self.compile_branch(term.otherwise, a)
                return Code(f"({then.text} if {condition.text} else {otherwise.text})", a)
            case terms.Let():
                return self.let(term, a)
            case terms.Switch():
                return self.switch(term, a)
        return self.out.convert(self.synthesize(term), a)  # Typ-sub

    def introduction(self, term: Term, a: Type) -> Code:
        """Compile a checkable form. Under Typ-inter it is compiled once, and cast to each slot of `a`."""
        parts = slots(a)
        if len(parts) <= 1:
            return from_slots([self.introduction_at(term, slot) for slot in parts], a, cheap=True)
        joined = [self.shared_type(term, slot, parts) for slot in parts]
        names = {b: self.out.variable() for b in dict.fromkeys(joined)}
        shared = [f"{name} := {self.introduction_at(term, b)}" for b, name in names.items()]
        texts = []
        for slot, b in zip(parts, joined, strict=True):
            if type(slot) is Mu and type(b) is Mu:
                convert = lazy_cast(instantiate(b, b), instantiate(slot, slot))
            else:
                convert = slot_cast(b, slot)
            texts.append(self.out.apply(convert, names[b]))
        return Code(f"({', '.join(shared)}, {from_slots(texts, a, cheap=True).text})[-1]", a, cheap=True)

    def shared_type(self, term: Term, slot: Type, parts: Sequence[Any]) -> Type:
        """The type at which to compile `term` for `slot`, and for the other `parts` that can share it."""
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

    def introduction_at(self, term: Term, slot: Type) -> str:
        """Compile a checkable form to the one `slot` of its value."""
        match term, slot:
            case terms.Rcd() as record, Record() as a:  # Typ-rcd
                return self.delay(record.field, a.field).text
            case terms.Lam() as function, Arrow() as arrow:
                return self.abstraction(function, arrow)
            case terms.TLam() as generic, Forall() as forall:
                return self.type_abstraction(generic, forall)
            case terms.Elements(elements), Array(element):
                return "(" + "".join([self.delay(each, element).text + ", " for each in elements]) + ")"
            case terms.Fold(inner), Mu() as mu:
                return self.delay(inner, instantiate(mu, mu)).text
        raise AssertionError(f"{type(term).__name__} is checked against {type(slot).__name__}")

    def abstraction(self, term: terms.Lam, a: Arrow) -> str:
        """Typ-abs."""
        own, parameter = self.close(term.type), self.out.variable()
        convert = lazy_cast(a.param, own)
        name = self.out.variable() if convert else parameter
        shadowed = self.bind(term.name, LazyCode(name, own, evaluated=False))
        body = self.lambda_body(term, a.result)
        self.bind(term.name, shadowed)
        if convert:
            body = let(name, self.out.apply(convert, parameter), body)
        return f"(lambda {parameter}: {body.text})"

    def lambda_body(self, term: terms.Lam, a: Type) -> Code:
        """Compile the body in place, or call one compiled copy of it if the `λ` has been met before.

        Elaboration puts one term in each of the `λ`s that it makes for an intersection of arrows.
        """
        unit = self.unit
        if term not in unit.lambdas:
            unit.lambdas.add(term)
            return self.compile_branch(term.body, a)
        scope = self.free_bindings(term.body)
        key = term, a, *[(name, binding.type, binding.evaluated) for name, binding in scope.items()]
        if key not in unit.shared_bodies:
            unit.shared_bodies[key] = _Compiler(unit).compile_function(term.body, a, scope)
        return self.call(unit.shared_bodies[key], scope)

    def type_abstraction(self, term: terms.TLam, a: Forall) -> str:
        """Typ-tabs."""
        scope = self.free_bindings(term)
        environment, outer, free = self.unit.environment, self.unit.arguments, self.unit.free

        @cache
        def specialize(argument: Type) -> Value:
            unit = _Unit(environment, {**outer, term.variable.level: argument}, free)
            return _Compiler(unit).compile_function(term.body, instantiate(a, argument), scope).run

        return f"(lambda a: {self.out.constant(specialize)}(a)({_arguments(scope)}))"

    def let(self, term: terms.Let, a: Type | None) -> Code:
        value, name = self.delay(term.value, self.close(term.type)), self.out.variable()
        shadowed = self.bind(term.name, value._replace(text=name))
        body = self.compile(term.body, a)
        self.bind(term.name, shadowed)
        return let(name, value.text, body)

    def switch(self, term: terms.Switch, a: Type) -> Code:
        subject, choice = self.compile(term.subject), self.out.variable()
        cases = [self.close(case) for case, _ in term.cases]
        self.nesting += len(cases).bit_length()
        branches = []
        for case, (_, body) in zip(cases, term.cases, strict=True):
            shadowed = self.bind(term.name, LazyCode(f"{choice}[1]", case, evaluated=True))
            branches.append(self.compile_branch(body, a).text)
            self.bind(term.name, shadowed)
        chosen = self.out.apply(case_selector(subject.type, cases), subject.text)
        return let(choice, chosen, Code(_binary_search(f"{choice}[0]", branches, 0), a))

    def synthesize(self, term: Term) -> Code:
        match term:
            case terms.Anno():  # Typ-anno
                return self.compile(term.term, self.close(term.type))
            case terms.Variable():  # Typ-var
                return self.out.read(self.scope[term.name])
            case terms.Lit():  # Typ-lit
                return operators.literal(self.out, term)
            case terms.App():
                return self.application(term)
            case terms.Prim():
                return self.primitive(term)
            case terms.Proj():  # Typ-proj
                record = self.compile(term.record)
                return self.force_slots(record, _distribute(record).field, lambda slot: slot.field)
            case terms.Global():
                thunk = self.out.constant(self.unit.environment.definition(term))
                return self.out.read(LazyCode(thunk, term.type.bare, evaluated=False))
            case terms.Merge():
                parts: list[Code] = []
                return merge(parts, self.merge_operands(term, parts))
            case terms.Fix():
                return self.fixpoint(term)
            case terms.TApp():
                return self.type_application(term)
            case terms.Let():
                return self.let(term, None)
            case terms.Unfold():
                folded = self.compile(term.term)
                return self.force_slots(
                    folded, unfold(folded.type) or folded.type, lambda mu: instantiate(mu, mu)
                )
            case terms.TopValue():  # Typ-top
                return Code("None", TOP, cheap=True)
        raise AssertionError(f"{type(term).__name__} synthesizes no type")

    def merge_operands(self, term: Term, parts: list[Code]) -> Type:
        """Compile the leaves of a tree of merges into `parts`, and return its type by Typ-merge."""
        if type(term) is terms.Merge:
            return And(self.merge_operands(term.left, parts), self.merge_operands(term.right, parts))
        parts.append(self.compile(term))
        return parts[-1].type

    def fixpoint(self, term: terms.Fix) -> Code:
        """Typ-fix."""
        a, name, body = self.close(term.type), self.out.variable(), term.body
        while type(body) is terms.Anno and self.close(body.type) is a:
            body = body.term
        # A function can't use itself before it exists, so it needs no thunk.
        # `compile` could move it to a function of its own, and so pass it to itself too early.
        is_function = isinstance(body, terms.Lam | terms.TLam)
        shadowed = self.bind(term.name, LazyCode(name, a, evaluated=is_function))
        code = self.check(body, a) if is_function else self.compile_branch(body, a)
        self.bind(term.name, shadowed)
        if is_function:
            return Code(f"({name} := {code.text})", a, cheap=True)
        recursive_thunk = f"({name} := {_thunk(code)})"
        return Code(f"force{recursive_thunk}", a, lazy=recursive_thunk)

    def application(self, term: terms.App) -> Code:
        """Typ-app."""
        function = self.compile(term.function)
        arrow = _distribute(function)
        argument = self.delay(term.argument, arrow.param).text
        if type(function.type) is Arrow and slot_count(arrow):
            return Code(f"{function.text}({argument})", arrow.result)
        if slot_count(function.type) > 1:
            return Code(f"{self.as_one_function(function, arrow)}({argument})", arrow.result)

        def call(text: str, slot: Arrow) -> Code:
            return Code(
                f"{text}({self.out.apply(lazy_cast(arrow.param, slot.param), argument)})", slot.result
            )

        return self.parallel_apply(function, arrow.result, call)

    def as_one_function(self, functions: Code, a: Type) -> str:
        """PApp-merge: a function of type `a` that applies all of `functions`, and merges the results."""
        return self.out.apply(combine_functions(slots(functions.type), a), functions.text)

    def type_application(self, term: terms.TApp) -> Code:
        """Typ-tapp."""
        function, argument = self.compile(term.function), self.close(term.argument)
        quantifier = _distribute(function)
        result = instantiate(quantifier, argument)
        if slot_count(function.type) > 1:
            return Code(
                f"{self.as_one_function(function, quantifier)}({self.out.constant(argument)})", result
            )

        def call(text: str, slot: Forall) -> Code:
            return Code(f"{text}({self.out.constant(argument)})", instantiate(slot, argument))

        return self.parallel_apply(function, result, call)

    def force_slots(self, code: Code, result: Type, content: Callable[[Any], Type]) -> Code:
        """Force each slot of a record or a fold, whose type is given by `content`."""
        return self.parallel_apply(
            code, result, lambda text, slot: force_code(text, content(slot), code.cheap)
        )

    def parallel_apply(self, code: Code, result: Type, step: Callable[[str, Any], Code]) -> Code:
        """PApp-merge: do `step` to each slot of `code`, and merge the results."""
        parts = slots(code.type)
        if len(parts) == 1:
            return step(only_slot(code), parts[0]).retyped(result)
        name = self.out.variable()
        results = [step(f"{name}[{index}]", slot) for index, slot in enumerate(parts)]
        merged = merge(results, result)
        if to_own_type := cast_to_own_type(result):
            merged = Code(self.out.apply(to_own_type, merged.text), result)
        return let(name, code.text, merged, code.cheap)

    def primitive(self, term: terms.Prim) -> Code:
        a = self.close(term.type)
        wanted, result = terms.signature(term.operator, a)
        if term.operator in terms.REFERENCE_OPERATORS:
            return operators.unsupported(self.out, term, result)
        if term.operator == "toString":  # It writes the aliases of folds, which `a` has lost.
            term = replace(term, type=substitute(term.type, self.unit.arguments))
        operands: list[Code] = []
        for operand, b in zip(term.operands, wanted, strict=True):
            may_not_run = operands and term.operator in operators.SHORT_CIRCUITS
            operands.append(self.compile_branch(operand, b) if may_not_run else self.compile(operand, b))
        return operators.primitive(self.out, term, a, operands, result, self.unit.environment)


def _arguments(scope: Mapping[str, LazyCode]) -> str:
    return ", ".join([binding.text for binding in scope.values()])


def _is_higher_than(height: int, term: Term) -> bool:
    return not height or any(_is_higher_than(height - 1, child) for child in children(term))


def _thunk(code: Code) -> str:
    return f"[lambda _: {code.text}, None]"


def _meet(parts: Sequence[Type]) -> Type:
    """The intersection of `parts` with each conjunct once, so that it doesn't grow with nesting."""
    return meet([conjunct for part in parts for conjunct in conjuncts(part)])


def _distribute(code: Code) -> Any:
    form = distribute(code.type)
    assert form, "a value is applied or projected that can't be"
    return form


def _binary_search(number: str, branches: Sequence[str], first: int) -> str:
    """An expression that picks one of `branches`, which are numbered from `first`."""
    if len(branches) == 1:
        return branches[0]
    half = len(branches) // 2
    low, high = (
        _binary_search(number, branches[:half], first),
        _binary_search(number, branches[half:], first + half),
    )
    return f"({low} if {number} < {first + half} else {high})"
