"""The relations that type the terms which reduction makes: consistency `≈` and isomorphic subtyping `≲`.

Each answers with the rule that concludes it, or None.
"""

from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.shapes import split
from fip_lsp.calculus.subterms import children, own_fields
from fip_lsp.calculus.term_equivalence import alpha_equivalent
from fip_lsp.calculus.term_variables import FreeVariables
from fip_lsp.calculus.terms import Anno, Lit, Merge, Term, principal_type
from fip_lsp.calculus.types import And, Type, unalias


def is_closed_prevalue(e: Term, free: FreeVariables) -> bool:
    """Whether `e` is a pre-value `u` with no free variable. Typ-mergev applies to such merges alone."""
    return principal_type(e) is not None and free.is_closed(e)


def consistent(u1: Term, u2: Term) -> str | None:
    """`u1 ≈ u2`: wherever the types of two pre-values overlap, they hold the same term."""
    a, b = principal_type(u1), principal_type(u2)
    if a is None or b is None:
        return None
    if is_disjoint(a, b):
        return "C-disjoint"
    if type(u1) is Merge or type(u2) is Merge:  # C-mergel and C-merger pair each part with each.
        lefts, rights = _overlapping_parts(u1, b), _overlapping_parts(u2, a)
        if all(consistent(left, right) for left in lefts for right in rights):
            return "C-mergel" if type(u1) is Merge else "C-merger"
        return None
    match u1, u2:
        case Lit(), Lit() if alpha_equivalent(u1, u2):
            return "C-lit"
        case Anno(e1), Anno(e2) if alpha_equivalent(e1, e2):
            return "C-anno"
    return None


def _overlapping_parts(u: Term, other: Type) -> list[Term]:
    """The operands of the merges in `u` whose types overlap `other`, with copies of one counted once."""
    parts: dict[object, Term] = {}
    pending = [u]
    while pending:
        match part := pending.pop():
            case Merge():
                pending += part.left, part.right
            case Lit() | Anno() if not is_disjoint(part.type, other):
                parts[own_fields(part), children(part), part.type] = part
    return list(parts.values())


def isomorphic_subtype(a: Type, b: Type) -> str | None:
    """`A ≲ B`: `a` is `b`, split any number of times."""
    if a.bare is b.bare:
        return "IS-refl"
    a, parts = unalias(a), split(b)
    if type(a) is And and parts and isomorphic_subtype(a.left, parts[0]):
        return "IS-and" if isomorphic_subtype(a.right, parts[1]) else None
    return None
