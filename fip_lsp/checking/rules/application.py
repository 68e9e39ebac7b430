"""Application to terms and types, `new`, constructors and forwarding."""

from fip_lsp.calculus import terms
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.shapes import distribute
from fip_lsp.calculus.substitution import instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import UNKNOWN, And, Arrow, Forall, Type
from fip_lsp.checking.bidirectional import check, infer, synthesizes
from fip_lsp.checking.context import ERROR, Context, Demand
from fip_lsp.checking.errors.echoes import drop_echoes
from fip_lsp.checking.errors.forms import report_not_applicable, report_not_trait
from fip_lsp.checking.errors.names import report_misspelt_options
from fip_lsp.checking.errors.overlap import report_type_argument
from fip_lsp.checking.errors.traits import report_incomplete
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.hints import as_trait, is_unknown, signatures
from fip_lsp.checking.rules.atoms import variable
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.written_types import meaning
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span


@synthesizes(tree.Apply)
def application(cx: Context, scope: Scope, e: tree.Apply, hint: Type | None) -> Fact:
    if isinstance(e.function, tree.Constructor):
        head = cx.out.facts[e.function] = variable(cx, scope, e.function, None)
    else:
        head = infer(cx, scope, e.function)
    term, a, rule = cx.exact(head), head.type, "Typ-app"
    before = cx.out.calls[e] = []
    since, refused = len(cx.out.problems), None
    for index, argument in enumerate(e.arguments):
        before.append(a)
        form = distribute(a)
        if isinstance(argument, tree.TypeArgument):
            rule, b = "Typ-tapp", meaning(cx, scope, argument.type)
            if isinstance(form, Forall):
                cx.flow(b, form.constraint)
                if not is_disjoint(b, form.constraint):
                    report_type_argument(cx, e, argument, b, form)
                term, a = terms.TApp(term, b), instantiate(form, b)
            else:
                report_not_applicable(cx, e, index, a)
                term, a = ERROR, UNKNOWN
            cx.out.facts[argument] = Fact(scope, rule, term, a)
        elif isinstance(form, Arrow) and not _is_saturated(e, form):
            report_misspelt_options(cx, argument, form.param)
            operand = check(cx, scope, argument, form.param, Demand("argument", e.function))
            rule, term, a = "Typ-app", terms.App(term, operand), form.result
        else:
            report_not_applicable(cx, e, index, a)
            infer(cx, scope, argument, UNKNOWN)
            term, a, refused = ERROR, UNKNOWN, refused if is_unknown(a) else index
    if refused is not None:
        drop_echoes(cx, e, refused, since)
    if isinstance(e.function, tree.Constructor):
        return Fact(scope, "Typ-new", *new(cx, e.function.span, e, term, a))
    return Fact(scope, rule, term, a)


def _is_saturated(e: tree.Apply, form: Arrow) -> bool:
    """Whether a constructor has its trait, and one more argument could leave none for its `new`."""
    return form.trait and isinstance(e.function, tree.Constructor) and not signatures(form.result)


@synthesizes(tree.Constructor)
def constructor(cx: Context, scope: Scope, e: tree.Constructor, hint: Type | None) -> Fact:
    fact = variable(cx, scope, e, hint)
    return Fact(scope, "Typ-new", *new(cx, e.span, e, fact.core, fact.type))


@synthesizes(tree.New)
def instantiation(cx: Context, scope: Scope, e: tree.New, hint: Type | None) -> Fact:
    fact = infer(cx, scope, e.trait, hint and Arrow(hint, hint, trait=True))
    return Fact(scope, "Typ-new", *new(cx, Span(e.start, e.start + len("new")), e, cx.exact(fact), fact.type))


def new(cx: Context, span: Span, e: tree.Node, t: Term, a: Type) -> tuple[Term, Type]:
    """`new t` is `fix self:O. t self`, for `t : Trait<I => O>` with `O ≤ I`."""
    trait = as_trait(a)
    if trait is None:
        report_not_trait(cx, e, a)
        return ERROR, UNKNOWN
    needs, output = trait.param, trait.result
    cx.flow(output, needs)
    if not is_subtype(output, needs):
        report_incomplete(cx, span, e, a, trait)
        return ERROR, And(output, needs)
    # No `t` can mention the self of another `new`, so one name serves them all.
    self = cx.new_self = cx.new_self or cx.fresh("self")
    return terms.Fix(self, output, terms.App(t, terms.Variable(self))), output


def forward(cx: Context, scope: Scope, e: tree.Binary) -> Fact:
    """`t ^ e` applies a trait to a self."""
    fact = infer(cx, scope, e.left)
    trait = as_trait(fact.type)
    if trait is None:
        report_not_trait(cx, e, fact.type)
        trait = Arrow(UNKNOWN, UNKNOWN)
    self = check(cx, scope, e.right, trait.param, Demand("self", e.left))
    return Fact(scope, "Typ-forward", terms.App(cx.exact(fact), self), trait.result)
