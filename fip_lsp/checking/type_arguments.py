"""Infers the type arguments that a call leaves out: from its term arguments, and else from its context."""

from collections import Counter
from collections.abc import Collection
from itertools import product
from typing import NamedTuple

from fip_lsp.calculus.shapes import by_head, conjuncts, distribute
from fip_lsp.calculus.substitution import instantiate, substitute
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import ANY_HEAD, TOP, Arrow, Forall, Record, Type, Var, intersect
from fip_lsp.checking import problems
from fip_lsp.checking.assumptions import attempts
from fip_lsp.checking.bidirectional import infer, is_optional
from fip_lsp.checking.context import Context, Inference
from fip_lsp.checking.parameters import needs_context
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.rechecking import environment
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.checking.type_matching import OPAQUE, Candidate, Matcher, is_opaque, opaque, unknown
from fip_lsp.parsing import tree
from fip_lsp.text.diagnostics import Problem

_MAX_TRIES = 3  # For one argument. One that has an error could suggest a larger type each time.


class _Call(NamedTuple):
    """The part of a call that one run of quantifiers covers."""

    variables: list[Var]
    params: dict[tree.Expr, Type]  # Of the arguments whose types can tell something.
    result: Type | None  # None if more arguments follow.


def infer_type_arguments(
    cx: Context, scope: Scope, e: tree.Apply, index: int, a: Type, contextual: Type | None
) -> Inference:
    """Find a type for each quantifier that `a` starts with, where `a` is given the argument at `index`.

    It reports nothing, and the caller must then check the arguments. Results are remembered, since a nested
    call would otherwise be solved twice as often as the call around it.
    """
    known = cx.inferences.setdefault(e.arguments[index], {})

    def key(context: Type | None) -> tuple[object, ...]:
        return a, context, scope.level, *environment(cx, scope, *e.arguments[index:]).types

    if known and (found := known.get(key(None)) or known.get(key(contextual or TOP))):
        return found
    call = _open_quantifiers(scope, e, index, a)
    solver = _Solver(cx, scope, call)
    is_unsolved = not solver.solve_from_arguments()
    if is_unsolved:
        solver.solve_with_expected(contextual)
    found = known[key((contextual or TOP) if is_unsolved else None)] = solver.result(e, index)
    return found


def _open_quantifiers(scope: Scope, e: tree.Apply, index: int, a: Type) -> _Call:
    """Put a variable for each leading quantifier of `a`, and pair the parameters with their arguments."""
    first = max(scope.level, a.free)
    variables: list[Var] = []
    params: dict[tree.Expr, Type] = {}
    while isinstance(form := distribute(a), Forall):
        variables.append(Var(first + len(variables), form.constraint, form.name))
        a = instantiate(form, variables[-1])
    for argument in e.arguments[index:]:
        form = distribute(a)
        if not (isinstance(argument, tree.Expr) and isinstance(form, Arrow)):
            return _Call(variables, params, None)
        if form.param.free > first:
            params[argument] = form.param
        a = form.result
    trait = as_trait(a) if isinstance(e.function, tree.Constructor) else None  # It implies a `new`.
    return _Call(variables, params, trait.result if trait else a)


def _lacks_annotations(e: tree.Expr) -> bool:
    """Whether `e` is a lambda that needs its context for the type of some parameter."""
    while isinstance(e, tree.Paren | tree.Lambda):
        if isinstance(e, tree.Lambda) and any(map(needs_context, e.params)):
            return True
        e = e.inner if isinstance(e, tree.Paren) else e.body
    return False


def _passes_unannotated_lambda(e: tree.Expr) -> bool:
    """Whether `e` is a call such as `map (\\x -> x)`, which may need its context as the lambda does."""
    e = tree.without_parentheses(e)
    arguments = e.arguments if isinstance(e, tree.Apply) else ()
    return any(isinstance(each, tree.Expr) and _lacks_annotations(each) for each in arguments)


class _Solver:
    """Synthesizes the arguments of a call, in an order that lets each help the next."""

    def __init__(self, cx: Context, scope: Scope, call: _Call) -> None:
        self._cx, self._scope, self._call = cx, scope, call
        self._matcher = Matcher(call.variables)
        # The arguments that have no type yet, each with the last contextual type that it was given.
        self._waiting: dict[tree.Expr, Type | None] = dict.fromkeys(call.params)
        self._errors: dict[tree.Expr, list[Problem]] = {}  # Those of each argument's last try.

    def solve_from_arguments(self) -> bool:
        """Collect the candidates that need no expected type, and say whether that is enough."""
        params = self._call.params
        functions = [e for e, a in params.items() if isinstance(a.bare, Arrow)]
        # Functions come last, as the other arguments may choose among their overloads.
        for e in sorted(params, key=functions.__contains__):
            if not (_lacks_annotations(e) or (e in functions and _passes_unannotated_lambda(e))):
                self._synthesize(e, None)
        self._synthesize_waiting(only_typed_lambdas=True)
        return not self._waiting and all(map(self._matcher.best, self._matcher.candidates))

    def solve_with_expected(self, expected: Type | None) -> None:
        """Add the candidates of the expected type, where the arguments leave room for them."""
        matcher, suggested = self._matcher, Matcher(self._call.variables)
        if expected and self._call.result:
            suggested.add_expected(self._call.result, expected)
        self._adopt(suggested, ())
        # An argument that still fails may need a larger type than the others gave.
        self._adopt(suggested, {x for e in self._waiting for x in matcher.variables_in(self._call.params[e])})

    def _adopt(self, suggested: Matcher, in_doubt: Collection[int]) -> None:
        """Take the suggestion for each variable that is unsolved or `in_doubt`, and retry the arguments."""
        for level, found in self._matcher.candidates.items():
            a, lower = suggested.best(level), [each.type for each in found if each.is_lower]
            is_open = level in in_doubt or not self._matcher.best(level)
            if a and is_open and all(is_subtype(b, a) for b in lower):
                # It is an upper bound if there is no lower one, since a lambda may yet give that.
                found.append(Candidate(a, bool(lower), None))
        self._synthesize_waiting()

    def result(self, e: tree.Apply, index: int) -> Inference:
        """Return the best candidates, and what is to blame if some variable has none."""
        variables, matcher = self._call.variables, self._matcher
        best = [matcher.best(x.level) for x in variables]
        types = [a or unknown(x) for x, a in zip(variables, best, strict=True)]
        if None not in best:
            return Inference(types, None, (), self._misfits(types))
        position = best.index(None)
        x = variables[position]
        candidates = [each for each in matcher.candidates[x.level] if each.source]
        sources = [each for each, a in self._call.params.items() if x.level in matcher.variables_in(a)]
        untyped = next(filter(self._lacks_parameter_types, sources), None)
        suspects = [] if candidates else [each for each in sources if not self._lacks_parameter_types(each)]
        if mismatch := next(filter(None, [self._mismatch(e, each) for each in suspects]), None):
            return Inference([unknown(x) for x in variables], mismatch, (), {})
        errors = [error for each in suspects for error in self._errors[each]]
        span = self._cx.first_line(e.function)
        own = problems.CannotInferTypeArgument(span, e, index, x.name, types[:position], candidates, untyped)
        return Inference(types, None, errors or [own], {})

    def _misfits(self, types: list[Type]) -> dict[tree.Expr, Problem]:
        """Find each function that can't take what a later argument gives, with that argument's mismatch."""
        found: dict[tree.Expr, Problem] = {}
        solution = {x.level: a for x, a in zip(self._call.variables, types, strict=True)}
        for level, candidates in self._matcher.candidates.items():
            taken = [(a, e) for a, is_lower, e in candidates if e and not is_lower and not self._errors[e]]
            given = [(a, e) for a, is_lower, e in candidates if e and is_lower and not self._errors[e]]
            for (bound, function), (a, value) in product(taken, given):
                if function.start < value.start and not is_subtype(a, bound):
                    has = self._cx.out.facts[value].type
                    wanted = substitute(self._call.params[value], {**solution, level: bound})
                    if not is_subtype(has, wanted):
                        span, why = self._cx.first_line(value), Demand("argument", function)
                        found.setdefault(function, problems.TypeMismatch(span, has, wanted, why))
        return found

    def _lacks_parameter_types(self, e: tree.Expr) -> bool:
        suggested = self._matcher.solved(self._call.params[e], opaque)
        return _lacks_annotations(e) and (is_opaque(suggested) or not _gives_parameters(suggested))

    def _mismatch(self, call: tree.Apply, e: tree.Expr) -> Problem | None:
        """Compare an argument with its parameter. Were the variables `?`, much would fit that shouldn't."""
        a, param = self._cx.out.facts[e].type, self._matcher.solved(self._call.params[e], lambda x: x)
        if e in self._waiting:
            return self._misplaced_lambda(e, param)
        required = [b for b in conjuncts(param) if not (isinstance(b, Record) and is_optional(b.field))]
        if is_subtype(a, intersect(required)):
            return None
        return problems.TypeMismatch(self._cx.first_line(e), a, param, Demand("argument", call.function))

    def _misplaced_lambda(self, e: tree.Expr, param: Type) -> Problem | None:
        """Report `e` if it is a lambda, and `param` is no function whatever its variables are."""
        for error in self._errors[e] if ANY_HEAD not in by_head(param) else ():
            if isinstance(error, problems.UnexpectedParameter) and error.expected is self._waiting[e]:
                return problems.UnexpectedParameter(error.span, param)
        return None

    def _synthesize_waiting(self, *, only_typed_lambdas: bool = False) -> None:
        """Synthesize each waiting argument when more is known for it, first those whose parameters are.

        With `only_typed_lambdas`, a lambda goes on waiting while the type of a parameter is unknown.
        """
        tries: Counter[tree.Expr] = Counter()
        while True:
            self._matcher.match_postponed()
            suggested = {e: self._matcher.solved(self._call.params[e], opaque) for e in self._waiting}
            ready = [e for e, a in suggested.items() if a is not self._waiting[e] and tries[e] < _MAX_TRIES]
            if only_typed_lambdas:
                ready = [e for e in ready if not self._lacks_parameter_types(e)]
            if not ready:
                return
            e = next((e for e in ready if _gives_parameters(suggested[e])), ready[0])
            tries[e] += 1
            self._synthesize(e, suggested[e])

    def _synthesize(self, e: tree.Expr, contextual: Type | None) -> None:
        """Match an argument's type with its parameter's. If it has errors, it goes on waiting."""
        cx = self._cx
        start = cx.checkpoint()
        cx.elaborations.pop(e, None)  # This replaces the facts of that elaboration.
        for _ in attempts(cx, self._scope, e, contextual or TOP):
            fact = infer(cx, self._scope, e, contextual)
        self._errors[e] = [each for each in cx.out.problems[start.problems :] if each.severity == "error"]
        has_errors = bool(self._errors[e])
        cx.roll_back(start)
        self._matcher.add_argument(self._call.params[e], fact.type, e, has_errors=has_errors)
        self._waiting[e] = contextual
        if not has_errors and fact.type.free <= OPAQUE.level:
            del self._waiting[e]


def _gives_parameters(a: Type) -> bool:
    """Whether a suggested type has no unsolved variable in any parameter."""
    form = distribute(a)
    return not isinstance(form, Arrow) or (form.param.free <= OPAQUE.level and _gives_parameters(form.result))
