"""Substitution in terms. Reduction only ever substitutes closed terms and types, so nothing is captured."""

from collections.abc import Callable

from fip_lsp.calculus.substitution import substitute
from fip_lsp.calculus.subterms import annotations, binds, children, rebuild
from fip_lsp.calculus.terms import Prim, Term, TLam, Variable
from fip_lsp.calculus.types import Type


class Substitution:
    """Substitutes terms and types, and skips the closed terms that it put in place earlier."""

    def __init__(self, spend: Callable[[], None]) -> None:
        self.spend = spend
        self.closed: set[Term] = set()

    def term(self, body: Term, name: str, argument: Term) -> Term:
        """`body[name ↦ argument]`"""
        self.closed.add(argument)

        def visit(e: Term) -> Term:
            if type(e) is Variable:
                return argument if e.name == name else e
            if e in self.closed:
                return e
            self.spend()
            old = children(e)
            new = tuple([part if binds(e, index) == name else visit(part) for index, part in enumerate(old)])
            return e if new == old else rebuild(e, new)

        return visit(body)

    def type(self, body: Term, level: int, argument: Type) -> Term:
        """`body[X ↦ argument]`, for the variable of this level."""

        def visit(e: Term) -> Term:
            if e in self.closed or (type(e) is TLam and e.variable.level == level):
                return e
            self.spend()
            parts = tuple([visit(part) for part in children(e)])
            # `toString` writes the aliases in its own type, but must not reveal how an argument was spelt.
            given = argument.bare if type(e) is Prim and e.operator == "toString" else argument
            types = tuple([substitute(a, {level: given}) for a in annotations(e)])
            return e if (parts, types) == (children(e), annotations(e)) else rebuild(e, parts, types)

        return visit(body)
