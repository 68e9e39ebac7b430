"""Typing for the terms that reduction makes, in programs with the forms that the paper lacks too."""

from fip_lsp.calculus.shapes import ordinary_parts, top_like, unfold
from fip_lsp.calculus.subterms import children
from fip_lsp.calculus.term_typing import Typing
from fip_lsp.calculus.terms import Elements, Fold, only_checks
from fip_lsp.calculus.types import Array, Mu, unalias


class ReductTyping(Typing):
    """The core type checker, extended to the terms that only reduction makes."""

    def __init__(self):
        super().__init__(mergev=True)

    def check_by_rule(self, context, e, a):
        match e, unalias(a):
            case Elements(), Array(inner):
                self.note_rule("Typ-array")
            case Fold(), Mu():
                self.note_rule("Typ-fold")
                inner = unfold(a)
            case _:
                super().check_by_rule(context, e, a)
                return
        # A cast can leave an element under a top-like type. `Caster.annotate` never runs it there.
        needed = [part for part in ordinary_parts(inner) if not top_like(part)]
        for child in children(e):
            for b in needed if only_checks(child) else [inner]:
                self.check(context, child, b)
