"""Typing rules for application to terms and types, `new`, constructors and forwarding."""

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import distribute
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import CHAR, TOP, UNKNOWN, And, Arrow, Forall, Type
from fip_lsp.checking import blame, problems
from fip_lsp.checking.assumptions import attempts
from fip_lsp.checking.bidirectional import check, error_fact, infer
from fip_lsp.checking.conflicts import conflict
from fip_lsp.checking.context import ERROR, Context
from fip_lsp.checking.contextual_types import has_unknown_part
from fip_lsp.checking.facts import Fact, InferredArguments
from fip_lsp.checking.misspellings import report_misspelt_options
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.rechecking import elaborate_once
from fip_lsp.checking.rules.basic import infer_variable, look_up
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.trait_types import as_trait, signatures
from fip_lsp.checking.type_arguments import infer_type_arguments
from fip_lsp.checking.written_types import lower_type
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span


def infer_application(cx: Context, scope: Scope, e: tree.Apply, contextual: Type | None) -> Fact:
    """Apply Typ-app or Typ-tapp for each argument in turn. A constructor at the head implies a `new`."""
    if isinstance(e.function, tree.Constructor):
        head = cx.out.facts[e.function] = infer_variable(cx, scope, e.function, None)
    else:
        head = infer(cx, scope, e.function)
    term, a, rule = cx.synthesizing(head), head.type, "Typ-app"
    before: list[Type] = []
    inferences, start = [], cx.checkpoint()
    for index, argument in enumerate(e.arguments):
        before.append(a)
        if isinstance(argument, tree.TypeArgument):
            rule, b = "Typ-tapp", lower_type(cx, scope, argument.type)
            if isinstance(form := distribute(a), Forall):
                term, a = terms.TApp(term, b), _instantiate(cx, e, argument, form, b)
            else:
                _report_not_applicable(cx, e, index, before)
                term, a = ERROR, UNKNOWN
            cx.out.facts[argument] = Fact(scope, rule, term, a)
            continue
        cx.out.inferred.pop(argument, None)
        if isinstance(distribute(a), Forall):
            if isinstance(argument, tree.Constructor) and _is_only_a_type(cx, scope, argument.name.text):
                cx.report(problems.TypeAsTermArgument(argument.span, argument.name.text))
                term, a, cx.out.facts[argument] = ERROR, UNKNOWN, error_fact(scope, "Typ-var")
                continue
            inferences.append(infer_type_arguments(cx, scope, e, index, a, contextual))
            cx.out.inferred[argument] = InferredArguments(e, index, inferences[-1].types)
            if inferences[-1].mismatch:
                cx.report(inferences[-1].mismatch)
            for b in inferences[-1].types:
                form = distribute(a)
                assert isinstance(form, Forall)
                term, a = terms.TApp(term, b), _instantiate(cx, e, argument, form, b)
        if isinstance(form := distribute(a), Arrow) and not _is_saturated(e, form):
            # After a mismatch the other arguments may be out of place too, and aren't held to their form.
            param = UNKNOWN if inferences and inferences[-1].mismatch and form.param.unknowns else form.param
            unchecked = cx.checkpoint()
            operand = _check_argument(cx, scope, e, argument, param, again=bool(inferences))
            if inferences and cx.errors > unchecked.errors and argument in inferences[-1].misfits:
                cx.roll_back(unchecked)
                cx.report(inferences[-1].misfits[argument])
            rule, term, a = "Typ-app", terms.App(term, operand), form.result
        else:
            _report_not_applicable(cx, e, index, [*before[:-1], a])
            infer(cx, scope, argument, UNKNOWN)
            term, a = ERROR, UNKNOWN
    if inferences and cx.errors == start.errors and not head.type.unknowns:  # An error may be the cause.
        for problem in next((each.failure for each in inferences if each.failure), ()):
            cx.report(problem)
    if isinstance(e.function, tree.Constructor):
        return Fact(scope, "Typ-new", *instantiate_trait(cx, e.function.span, e, term, a))
    return Fact(scope, rule, term, UNKNOWN if a.bare is UNKNOWN else a)


def _is_only_a_type(cx: Context, scope: Scope, name: str) -> bool:
    """Whether an upper-case name is that of a type, and of no constructor. `Char` is no keyword."""
    if look_up(cx, scope, name):
        return False
    return name == CHAR.name or bool(scope.type_variable(name) or cx.top_level(name))


def _instantiate(cx: Context, e: tree.Apply, argument: tree.Node, form: Forall, b: Type) -> Type:
    """Typ-tapp: check `b` against the constraint. It was written as `argument`, or inferred before that."""
    cx.record_flow(b, form.constraint)
    if conflict(b, form.constraint):
        inferred = not isinstance(argument, tree.TypeArgument)
        span = argument.type.span if isinstance(argument, tree.TypeArgument) else cx.first_line(argument)
        cx.report(problems.TypeArgumentOverlap(span, b, form.constraint, e, form.name, inferred))
    return instantiate(form, b)


def _check_argument(
    cx: Context, scope: Scope, e: tree.Apply, argument: tree.Expr, param: Type, *, again: bool
) -> Term:
    """Check an argument. `again` says that it was synthesized before, to infer type arguments."""
    report_misspelt_options(cx, argument, param)
    why = Demand("argument", e.function)
    if not again:
        return check(cx, scope, argument, param, why)
    return elaborate_once(
        cx, scope, [argument], param, lambda goal: check(cx, scope, argument, goal, why), only_latest=True
    )


def _is_saturated(e: tree.Apply, form: Arrow) -> bool:
    """Whether a constructor has its trait, and one more argument could leave none for its `new`."""
    return form.trait and isinstance(e.function, tree.Constructor) and not signatures(form.result)


def _report_not_applicable(cx: Context, e: tree.Apply, index: int, types: list[Type]) -> None:
    argument, a = e.arguments[index], types[index]
    if has_unknown_part(a):
        return
    span = cx.first_line(argument)
    if isinstance(argument, tree.TypeArgument):
        cx.report(problems.NotPolymorphic(span, e, index, types))
    else:
        cx.report(problems.NotAFunction(span, e, index, types))


def infer_constructor(cx: Context, scope: Scope, e: tree.Constructor, contextual: Type | None) -> Fact:
    """Synthesize the type of a constructor without arguments, which implies a `new`."""
    fact = infer_variable(cx, scope, e, contextual)
    return Fact(scope, "Typ-new", *instantiate_trait(cx, e.span, e, fact.core, fact.type))


def infer_new(cx: Context, scope: Scope, e: tree.New, contextual: Type | None) -> Fact:
    """Instantiate a trait. The type that is suggested for the object is suggested for its self too."""
    suggested = contextual and Arrow(contextual, contextual, trait=True)
    keyword = Span(e.start, e.start + len("new"))
    for _ in attempts(cx, scope, e.trait, suggested or TOP, inherited=True):
        fact = infer(cx, scope, e.trait, suggested)
        term, a = instantiate_trait(cx, keyword, e, cx.synthesizing(fact), fact.type)
    return Fact(scope, "Typ-new", term, a)


def instantiate_trait(cx: Context, span: Span, e: tree.Node, t: Term, a: Type) -> tuple[Term, Type]:
    """Typ-new: `new t` is `fix self:O. t self`, for `t : Trait<I => O>` with `O ≤ I`."""
    trait = as_trait(a)
    if trait is None:
        if isinstance(e, tree.New):
            blame.report_not_trait(cx, "new", e.trait, a)
        else:
            written = isinstance(e, tree.Apply | tree.Constructor)
            blame.report_not_trait(cx, "constructor" if written else "document", e, a)
        return ERROR, UNKNOWN
    needs, output = trait.param, trait.result
    cx.record_flow(output, needs)
    if not is_subtype(output, needs):
        blame.report_incomplete(cx, span, e, a, trait)
        return ERROR, And(output, needs)
    self = cx.fresh("self")
    return terms.Fix(self, output, terms.App(t, terms.Variable(self))), output


def infer_forward(cx: Context, scope: Scope, e: tree.Binary) -> Fact:
    """Typ-forward: `t ^ e` applies a trait to a self."""
    fact = infer(cx, scope, e.left)
    trait = as_trait(fact.type)
    if trait is None:
        blame.report_not_trait(cx, "^", e.left, fact.type)
        trait = Arrow(UNKNOWN, UNKNOWN)
    self = check(cx, scope, e.right, trait.param, Demand("self", e.left))
    return Fact(scope, "Typ-forward", terms.App(cx.synthesizing(fact), self), trait.result)
