"""Values by small steps alone, printed as the fast evaluator prints them."""

from fip_lsp.analysis.expectations import agrees
from fip_lsp.analysis.jobs.outcomes import Value
from fip_lsp.calculus.literals import show_literal
from fip_lsp.calculus.reduction import MAX_WORK, Reducer
from fip_lsp.calculus.shapes import arms, conjuncts
from fip_lsp.calculus.terms import Lit, Prim, Proj
from fip_lsp.calculus.types import INT, Array, Arrow, Base, Forall, Mu, Or, Record
from fip_lsp.ide.paper.steps import unfolder
from fip_lsp.printing.types import fold_type


def value_of(reducer, e):
    while step := reducer.step(e):
        e = step.after
    return e


def reducer_for(module, work=MAX_WORK):
    return Reducer(unfolder(module), work, fold_type)


def same_as_observed(text, seen):
    """Whether the evaluator's `text` is what `observed` has `seen`, which leaves folds closed."""
    return agrees(seen, Value(text))


def reduced_values(module):
    """The value of each expression item."""
    results = [module.checked(item) for item in module.expressions]
    return [observed(reducer_for(module), checked.core, checked.type) for checked in results]


def observed(reducer, e, a):
    """The value of `e`, which has type `a`, with its fields and elements evaluated too."""
    reducer.spend()
    v = value_of(reducer, e)
    return " ,, ".join([_part(reducer, reducer.caster.cast(v, part), part) for part in conjuncts(a)])


def _part(reducer, v, a):
    match a:
        case Base():
            return show_literal(v.value, a)
        case Record():
            return f"{{ {a.label} = {observed(reducer, Proj(v, a.label), a.field)} }}"
        case Array():
            elements = [Prim("!!", a.element, (v, Lit(index, INT))) for index in range(len(v.term.elements))]
            return f"[{'; '.join([observed(reducer, element, a.element) for element in elements])}]"
        case Or():
            return observed(reducer, v, next(arm for arm in arms(a) if reducer.caster.cast(v, arm)))
        case Arrow() if a.trait:
            return "<trait>"
        case Arrow() | Forall():
            return "<function>"
        case Mu():
            return "<fold>"
    return "{}"
