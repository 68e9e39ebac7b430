"""Infers the type arguments that a call leaves out: from its term arguments, and else from its context."""

from collections import Counter
from typing import NamedTuple

from fip_lsp.calculus.shapes import distribute, of_form
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import TOP, UNKNOWN, Arrow, Forall, Record, Type, Var
from fip_lsp.checking import problems
from fip_lsp.checking.assumptions import attempts
from fip_lsp.checking.bidirectional import infer, is_optional
from fip_lsp.checking.context import Context, Inference
from fip_lsp.checking.parameters import needs_context
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.rechecking import environment
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.checking.type_matching import OPAQUE, Candidate, Matcher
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
    needs_context = not solver.solve_from_arguments()
    if needs_context and contextual and call.result:
        solver.solve_with_expected(call.result, contextual)
    found = known[key((contextual or TOP) if needs_context else None)] = solver.result(e, index)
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


def lacks_annotations(e: tree.Expr) -> bool:
    """Whether `e` is a lambda that needs its context for the type of some parameter."""
    while isinstance(e, tree.Paren | tree.Lambda):
        if isinstance(e, tree.Lambda) and any(map(needs_context, e.params)):
            return True
        e = e.inner if isinstance(e, tree.Paren) else e.body
    return False


class _Solver:
    """Synthesizes the arguments of a call, in an order that lets each help the next."""

    def __init__(self, cx: Context, scope: Scope, call: _Call) -> None:
        self._cx, self._scope, self._call = cx, scope, call
        self._matcher = Matcher(call.variables)
        # The arguments that have no type yet, each with the last contextual type that it was given.
        self._waiting: dict[tree.Expr, Type | None] = dict.fromkeys(call.params)
        self._errors: dict[tree.Expr, list[Problem]] = {}  # Those of each argument's last try.

    def solve_from_arguments(self) -> bool:
        """Collect the candidates of all arguments, and say whether that is enough."""
        params = self._call.params
        # Functions come last, as the other arguments may choose among their overloads.
        for argument in sorted(params, key=lambda each: isinstance(params[each].bare, Arrow)):
            if not lacks_annotations(argument):
                self._synthesize(argument, None)
        self._synthesize_waiting()
        return not self._waiting and all(map(self._matcher.best, self._matcher.candidates))

    def solve_with_expected(self, result: Type, expected: Type) -> None:
        """Add the candidates of the expected type, where the arguments leave room for them."""
        suggested = Matcher(self._call.variables)
        suggested.add_expected(result, expected)
        in_doubt = {
            level for e in self._waiting for level in self._matcher.variables_in(self._call.params[e])
        }
        for level, found in self._matcher.candidates.items():
            a, lower = suggested.best(level), [each.type for each in found if each.is_lower]
            is_open = level in in_doubt or not self._matcher.best(level)
            if a and is_open and all(is_subtype(b, a) for b in lower):
                found.append(
                    Candidate(a, bool(lower), None)
                )  # Without any, a lambda may yet give a lower one.
        self._synthesize_waiting()

    def result(self, e: tree.Apply, index: int) -> Inference:
        """Return the best candidates, and what is to blame if some variable has none."""
        variables, matcher = self._call.variables, self._matcher
        best = [matcher.best(x.level) for x in variables]
        types = [a or UNKNOWN for a in best]
        if None not in best:
            return Inference(types)
        position = best.index(None)
        x = variables[position]
        candidates = [each for each in matcher.candidates[x.level] if each.source]
        sources = [each for each, a in self._call.params.items() if x.level in matcher.variables_in(a)]
        untyped = next(filter(self._lacks_parameter_types, sources), None)
        mismatches = [] if candidates else [found for each in sources if (found := self._mismatch(e, each))]
        errors = [] if candidates or untyped else [error for each in sources for error in self._errors[each]]
        span = self._cx.first_line(e.function)
        own = problems.CannotInferTypeArgument(span, e, index, x.name, types[:position], candidates, untyped)
        return Inference(types, mismatches, errors or [own])

    def _lacks_parameter_types(self, e: tree.Expr) -> bool:
        suggested = self._matcher.solved(self._call.params[e], OPAQUE)
        return lacks_annotations(e) and (suggested is OPAQUE or not _gives_parameters(suggested))

    def _mismatch(self, call: tree.Apply, e: tree.Expr) -> Problem | None:
        """Compare an argument with its parameter. Were the variables `?`, much would fit that shouldn't."""
        a, param = self._cx.out.facts[e].type, self._matcher.solved(self._call.params[e], None)
        has_options = any(is_optional(part.field) for part in of_form(param, Record))
        if e in self._waiting or has_options or is_subtype(a, param):
            return None
        return problems.TypeMismatch(self._cx.first_line(e), a, param, Demand("argument", call.function))

    def _synthesize_waiting(self) -> None:
        """Synthesize each waiting argument when more is known for it, first those whose parameters are."""
        tries: Counter[tree.Expr] = Counter()
        while True:
            suggested = {e: self._matcher.solved(self._call.params[e], OPAQUE) for e in self._waiting}
            ready = [e for e, a in suggested.items() if a is not self._waiting[e] and tries[e] < _MAX_TRIES]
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
