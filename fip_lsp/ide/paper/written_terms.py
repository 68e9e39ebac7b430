"""Writes out the definitions that a term uses."""

from fip_lsp.analysis.module import Module
from fip_lsp.calculus import terms
from fip_lsp.calculus.abbreviations import unabbreviated
from fip_lsp.calculus.terms import Term
from fip_lsp.checking.context import ERROR


def without_definitions(e: Term, module: Module) -> Term:
    """Return `e` with the term of each definition in place of its name, as the paper has no such names."""
    done: dict[int, Term] = {}

    def definition(use: terms.Global) -> Term:
        if use.item not in done:
            item = module.workspace.items[use.item]
            checked = item.module.checked(item)
            done[use.item] = checked.abbreviates or unabbreviated(checked.core or ERROR, definition)
        return done[use.item]

    return unabbreviated(e, definition)
