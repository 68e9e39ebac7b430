"""Typing rules for application to terms and types, `new`, constructors and forwarding."""

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import distribute
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import TOP, UNKNOWN, And, Arrow, Forall, Type
from fip_lsp.checking import blame, problems
from fip_lsp.checking.assumptions import attempts
from fip_lsp.checking.bidirectional import check, infer, is_optional
from fip_lsp.checking.conflicts import conflict
from fip_lsp.checking.context import ERROR, Context
from fip_lsp.checking.contextual_types import has_unknown_part
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.rules.basic import infer_variable
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.trait_types import as_trait, signatures
from fip_lsp.checking.written_types import lower_type
from fip_lsp.parsing import tree
from fip_lsp.text.english import nearest
from fip_lsp.text.spans import Span

_MOST_OPTIONS = 50  # Each is compared with every field of the argument.


def infer_application(cx: Context, scope: Scope, e: tree.Apply, contextual: Type | None) -> Fact:
    """Apply Typ-app or Typ-tapp for each argument in turn. A constructor at the head implies a `new`."""
    if isinstance(e.function, tree.Constructor):
        head = cx.out.facts[e.function] = infer_variable(cx, scope, e.function, None)
    else:
        head = infer(cx, scope, e.function)
    term, a, rule = cx.synthesizing(head), head.type, "Typ-app"
    before = cx.out.calls[e] = []
    for index, argument in enumerate(e.arguments):
        before.append(a)
        form = distribute(a)
        if isinstance(argument, tree.TypeArgument):
            rule, b = "Typ-tapp", lower_type(cx, scope, argument.type)
            if isinstance(form, Forall):
                cx.record_flow(b, form.constraint)
                if conflict(b, form.constraint):
                    cx.report(
                        problems.TypeArgumentOverlap(
                            argument.type.span, b, form.constraint, e, argument, form.name
                        )
                    )
                term, a = terms.TApp(term, b), instantiate(form, b)
            else:
                _report_not_applicable(cx, e, index, before)
                term, a = ERROR, UNKNOWN
            cx.out.facts[argument] = Fact(scope, rule, term, a)
        elif isinstance(form, Arrow) and not _is_saturated(e, form):
            _report_misspelt_options(cx, argument, form.param)
            operand = check(cx, scope, argument, form.param, Demand("argument", e.function))
            rule, term, a = "Typ-app", terms.App(term, operand), form.result
        else:
            _report_not_applicable(cx, e, index, before)
            infer(cx, scope, argument, UNKNOWN)
            term, a = ERROR, UNKNOWN
    if isinstance(e.function, tree.Constructor):
        return Fact(scope, "Typ-new", *instantiate_trait(cx, e.function.span, e, term, a))
    return Fact(scope, rule, term, a)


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
    elif isinstance(form := distribute(a), Forall):
        cx.report(problems.MissingTypeArgument(span, e, index, types, form))
    else:
        cx.report(problems.NotAFunction(span, e, index, types))


def _report_misspelt_options(cx: Context, argument: tree.Expr, param: Type) -> None:
    """Warn of a surplus field that looks like an optional one, which would silently get its default."""
    if not isinstance(argument, tree.Record):
        return
    given = {field.label.text: field.label for field in argument.fields if isinstance(field, tree.Field)}
    wanted = labels_of(param)
    left_out = [name for name, parts in wanted.items() if name not in given and is_optional(parts[0].field)]
    for name, label in given.items() if 0 < len(left_out) <= _MOST_OPTIONS else ():
        if name not in wanted and len(name) > 3 and (similar := nearest(name, left_out)):
            cx.report(problems.MisspeltOption(label.span, name, similar))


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
