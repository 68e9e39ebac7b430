"""Replaces the names of definitions by their terms. In the paper a name is only an abbreviation."""

from collections.abc import Callable

from fip_lsp.calculus.subterms import children, rebuild
from fip_lsp.calculus.terms import Global, Term


def unabbreviated(e: Term, definition: Callable[[Global], Term]) -> Term:
    """`e` with `definition(name)` for each name. Definitions are closed, so nothing is captured."""
    done: dict[Term, Term] = {}

    def visit(part: Term) -> Term:
        if type(part) is Global:
            return definition(part)
        if part not in done:
            old = children(part)
            new = tuple([visit(child) for child in old])
            done[part] = part if new == old else rebuild(part, new)
        return done[part]

    return visit(e)
