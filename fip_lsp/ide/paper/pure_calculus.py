"""Tells the terms of the paper's calculus, whose full traces are short enough to read, from programs."""

from fip_lsp.analysis.module import Item
from fip_lsp.calculus.subterms import subterms
from fip_lsp.calculus.terms import FORMS_OF_THE_PAPER, Anno, Term
from fip_lsp.calculus.types import Arrow


def is_pure_calculus(item: Item) -> bool:
    """Whether an expression uses no definition, trait, operator or other form that the paper lacks."""
    if item.parsed.strict:  # Its trace has no names of definitions.
        return True
    core = item.module.checked(item).core
    return core is not None and all(
        type(e) in FORMS_OF_THE_PAPER and not _is_trait(e) for e in subterms(core)
    )


def _is_trait(e: Term) -> bool:
    return type(e) is Anno and type(e.type) is Arrow and e.type.trait
