"""The judgements that only the theorems about reduction need: consistency, `≲`, and Typ-mergev.

Each relation answers with the rule that concludes it, or None.
"""

from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.shapes import ordinary_parts, split, top_like, unfold
from fip_lsp.calculus.subterms import children, same_term
from fip_lsp.calculus.term_typing import EMPTY, Typing
from fip_lsp.calculus.terms import Anno, Elements, Fold, Lit, Merge, only_checks, principal_type
from fip_lsp.calculus.types import And, Array, Mu, unalias


def consistent(u1, u2):
    """`u1 ≈ u2`"""
    a, b = principal_type(u1), principal_type(u2)
    if a is None or b is None:
        return None
    if is_disjoint(a, b):
        return "C-disjoint"
    match u1, u2:
        case Merge(left, right), _:
            return "C-mergel" if consistent(left, u2) and consistent(right, u2) else None
        case _, Merge(left, right):
            return "C-merger" if consistent(u1, left) and consistent(u1, right) else None
        case Lit(), Lit() if same_term(u1, u2):
            return "C-lit"
        case Anno(e1), Anno(e2) if same_term(e1, e2):
            return "C-anno"
    return None


def isomorphic_subtype(a, b):
    """`A ≲ B`"""
    if a.bare is b.bare:
        return "IS-refl"
    a, parts = unalias(a), split(b)
    if type(a) is And and parts and isomorphic_subtype(a.left, parts[0]):
        return "IS-and" if isomorphic_subtype(a.right, parts[1]) else None
    return None


class ReductTyping(Typing):
    """The core type checker, extended to the terms that only reduction makes."""

    def synthesize(self, context, e):
        if type(e) is Merge and consistent(e.left, e.right) not in (None, "C-disjoint"):
            self.note_rule("Typ-mergev")
            return And(self.infer(EMPTY, e.left), self.infer(EMPTY, e.right))
        return super().synthesize(context, e)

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
