"""Typing rules for merges `,` `,,`, biased merges `+,` `,+`, and `\\-`."""

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import candidates_for, conjuncts
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import TOP, And, Arrow, Type
from fip_lsp.checking import problems
from fip_lsp.checking.bidirectional import infer
from fip_lsp.checking.context import Context
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.rules.removal import provided, subtract
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.parsing import tree


class _Chain:
    """A chain of merges, up to some operand.

    It keeps its conjuncts by head, so that each operand costs only its own size. While all operands are
    traits, it is one trait with all their inputs and all their outputs.
    """

    def __init__(self, cx: Context, term: Term, a: Type) -> None:
        self.cx = cx
        self._start(term, a, loose=term in cx.loose)

    def _start(self, term: Term, a: Type, *, loose: bool) -> None:
        self.merged, self.type, self.loose = term, a, loose
        self.trait = as_trait(a)
        self.inputs = {self.trait.param.bare} if self.trait else set()
        self.annotated = True  # Whether `merged` needs no annotation to be one trait.
        self.index: dict[str, list[Type]] = {}
        self._index_conjuncts(self.trait.result if self.trait else a)

    def _index_conjuncts(self, a: Type) -> None:
        for part in conjuncts(a):
            self.index.setdefault(part.head, []).append(part)

    @property
    def term(self) -> Term:
        if not self.annotated:
            return terms.Anno(self.merged, self.type)
        if self.loose:
            self.cx.loose.add(self.merged)
        return self.merged

    def is_disjoint_from(self, b: Type) -> bool:
        """Whether `b` is disjoint from the merge, or from its output if it is a trait."""
        return all(
            self.cx.disjoint(left, right)
            for right in conjuncts(b)
            for left in candidates_for(self.index, right)
        )

    def add(self, term: Term, b: Type) -> bool:
        """Typ-merge: add `e2 ⇒ B` to the chain `e1 ⇒ A`, and return whether `A * B`."""
        other = as_trait(b)
        if self.type.bare is TOP:  # An operand of type `Top` is dropped from the type, but still runs.
            self._start(terms.Merge(self.merged, term), b, loose=True)
            return True
        if b.bare is TOP:
            self.merged, self.loose = terms.Merge(self.merged, term), True
            return True
        if self.trait and not other:
            self.merged, self.annotated, self.trait, self.index = self.term, True, None, {}
            self._index_conjuncts(self.type)
        new = other.result if self.trait and other else b
        disjoint = self.is_disjoint_from(new)
        self._index_conjuncts(new)
        self.merged, self.loose = terms.Merge(self.merged, term), self.loose or term in self.cx.loose
        if self.trait and other:
            needs = (
                self.trait.param
                if other.param.bare in self.inputs
                else conjoin(self.trait.param, other.param)
            )
            self.inputs.add(other.param.bare)
            self.type = self.trait = Arrow(needs, conjoin(self.trait.result, new), trait=True)
            self.annotated = False
        else:
            self.type = And(self.type, b)
        return disjoint


def conjoin(a: Type, b: Type) -> Type:
    """Return `A & B`, without an operand that is `Top`."""
    return b if a.bare is TOP else a if b.bare is TOP else And(a, b)


def infer_merge(cx: Context, scope: Scope, e: tree.Merge, contextual: Type | None) -> Fact:
    """Elaborate a chain of merges from the left. A biased one first subtracts the winner from the loser."""
    fact = infer(cx, scope, e.operands[0], contextual)
    chain, operand_types = _Chain(cx, fact.core, fact.type), [fact.type]
    for index, operator in enumerate(e.operators):
        right = infer(cx, scope, e.operands[index + 1], contextual)
        operand_types.append(right.type)
        term, b, rule = right.core, right.type, "Typ-merge"
        if operator.text in ("+,", ",+") and chain.is_disjoint_from(provided(b)):
            pass  # There is nothing for either side to win.
        elif operator.text in ("\\-", ",+"):
            left, a = subtract(cx, operator.span, chain.term, chain.type, provided(b))
            chain = _Chain(cx, left, a)
        elif operator.text == "+,":
            term, b = subtract(cx, operator.span, term, b, provided(chain.type))
        a, trait = chain.type, chain.trait
        if a.free or b.free:
            cx.flow(a, b)  # The labels on one side answer to the constraints on the other.
        if operator.text == "\\-":
            rule = "Typ-diff"
        elif not chain.add(term, b):
            other = trait and as_trait(b)
            sides = (trait.result, other.result) if trait and other else (a, b)
            cx.report(problems.MergeOverlap(operator.span, *sides, e, index, operand_types, bool(other)))
        fact = cx.out.facts[operator] = Fact(scope, rule, chain.term, chain.type)
    return Fact(scope, fact.rule, fact.core, fact.type)
