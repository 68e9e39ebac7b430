"""Tells the terms of the paper's calculus, whose full traces are short enough to read, from programs."""

from fip_lsp.analysis.module import Item
from fip_lsp.calculus.subterms import subterms
from fip_lsp.calculus.terms import (
    Anno,
    App,
    Fix,
    Lam,
    Lit,
    Merge,
    Proj,
    Rcd,
    TApp,
    Term,
    TLam,
    TopValue,
    Variable,
)
from fip_lsp.calculus.types import Arrow

_FORMS = {Variable, Lit, TopValue, Anno, Merge, Fix, App, TApp, Proj, Lam, TLam, Rcd}


def is_pure_calculus(item: Item) -> bool:
    """Whether an expression uses no definition, trait, operator or other form that the paper lacks."""
    if item.parsed.strict:  # Its trace has no names of definitions.
        return True
    core = item.module.checked(item).core
    return core is not None and all(type(e) in _FORMS and not _is_trait(e) for e in subterms(core))


def _is_trait(e: Term) -> bool:
    return type(e) is Anno and type(e.type) is Arrow and e.type.trait
