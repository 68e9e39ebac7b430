"""Rewrites the types in a core term, so that their names mean the same where the term is listed.

A type keeps the names that it was written with, which a later alias or a type variable may have taken over.
"""

from itertools import count

from fip_lsp.analysis.module import Item, Module
from fip_lsp.calculus.substitution import map_children
from fip_lsp.calculus.subterms import annotations, children, rebuild
from fip_lsp.calculus.terms import Term, TLam
from fip_lsp.calculus.types import CHAR, Alias, And, Type, Var, variable_name
from fip_lsp.checking import aliases
from fip_lsp.checking.facts import TypeExport


class TypeNames:
    """The names that the listing of one module can use for types."""

    def __init__(self, module: Module) -> None:
        self.module = module
        # Primes don't tell names apart here, since the printer adds them to variables as it needs.
        self._taken = {name.rstrip("'") for name in (*module.definitions, CHAR.name)}
        # `Char` is the one built-in type that an alias can hide. The listing then begins by renaming it.
        self.char = Alias(self._unused(CHAR.name), 0, (), CHAR) if CHAR.name in module.definitions else None

    def _unused(self, name: str) -> str:
        stem = name.rstrip("'")
        return next(f"{stem}{number}" for number in count(1) if f"{stem}{number}" not in self._taken)

    def in_term(self, e: Term, item: Item, done: dict[Term, Term], types: dict[Type, Type]) -> Term:
        """Return `e` with types that read back in `item`, and type variables that hide no alias."""
        if e not in done:
            parts = tuple([self.in_term(part, item, done, types) for part in children(e)])
            if isinstance(e, TLam) and (name := variable_name(x := e.variable)).rstrip("'") in self._taken:
                done[e] = TLam(Var(x.level, x.constraint, self._unused(name)), parts[0])
            else:
                done[e] = rebuild(e, parts, tuple([self.in_type(a, item, types) for a in annotations(e)]))
        return done[e]

    def in_type(self, a: Type, item: Item, done: dict[Type, Type]) -> Type:
        """Return `a` with each alias expanded that would read back as another type in `item`."""
        if a not in done:
            if not isinstance(a, Alias):
                parts = map_children(a, lambda part, _: self.in_type(part, item, done))
                done[a] = self.char if self.char and a is CHAR else parts
            elif self._reads_back(a, item):
                arguments = tuple([self.in_type(argument, item, done) for argument in a.arguments])
                done[a] = Alias(a.name, a.sorts, arguments, a.expansion, a.site)
            else:
                done[a] = self.in_type(a.expansion, item, done)
        return done[a]

    def _reads_back(self, a: Alias, item: Item) -> bool:
        alias = self.module.export(a.name, item)
        # A difference that was taken under a quantifier can't be taken again from the arguments alone.
        if not isinstance(alias, TypeExport) or alias.site != a.site or alias.has_difference:
            return False
        for index in range(a.sorts):
            given, output = a.arguments[2 * index : 2 * index + 2]
            if given is not output and not (isinstance(given, And) and given.right is output):
                return False
        return aliases.apply(alias, a.arguments, defer=False).bare is a.bare
