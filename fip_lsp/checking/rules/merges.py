"""Merges `,` `,,`, biased merges `+,` `,+`, and `\\-`."""

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import candidates_for, conjuncts
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import TOP, And, Arrow, Type
from fip_lsp.checking.bidirectional import infer, synthesizes
from fip_lsp.checking.context import Context
from fip_lsp.checking.errors.overlap import report_merge
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.hints import as_trait
from fip_lsp.checking.rules.removal import offered, subtract
from fip_lsp.checking.scope import Scope
from fip_lsp.parsing import tree


class _Chain:
    """The merge so far. It keeps its conjuncts by head, so that each operand costs only its own size.

    While all operands are traits, it is one trait with all their inputs and all their outputs.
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
        self._note(self.trait.result if self.trait else a)

    def _note(self, a: Type) -> None:
        for part in conjuncts(a):
            self.index.setdefault(part.head, []).append(part)

    @property
    def term(self) -> Term:
        if not self.annotated:
            return terms.Anno(self.merged, self.type)
        if self.loose:
            self.cx.loose.add(self.merged)
        return self.merged

    def avoids(self, b: Type) -> bool:
        """Whether `b` is disjoint from the merge, or from its output if it is a trait."""
        return all(
            self.cx.disjoint(left, right)
            for right in conjuncts(b)
            for left in candidates_for(self.index, right)
        )

    def add(self, term: Term, b: Type) -> bool:
        """Typ-merge, for `e1 ⇒ A` and `e2 ⇒ B`. Says whether `A * B`."""
        other = as_trait(b)
        if self.type.bare is TOP:  # An operand of type `Top` is dropped from the type, but still runs.
            self._start(terms.Merge(self.merged, term), b, loose=True)
            return True
        if b.bare is TOP:
            self.merged, self.loose = terms.Merge(self.merged, term), True
            return True
        if self.trait and not other:
            self.merged, self.annotated, self.trait, self.index = self.term, True, None, {}
            self._note(self.type)
        new = other.result if self.trait and other else b
        disjoint = self.avoids(new)
        self._note(new)
        self.merged, self.loose = terms.Merge(self.merged, term), self.loose or term in self.cx.loose
        if self.trait and other:
            needs = (
                self.trait.param if other.param.bare in self.inputs else both(self.trait.param, other.param)
            )
            self.inputs.add(other.param.bare)
            self.type = self.trait = Arrow(needs, both(self.trait.result, new), trait=True)
            self.annotated = False
        else:
            self.type = And(self.type, b)
        return disjoint


def both(a: Type, b: Type) -> Type:
    return b if a.bare is TOP else a if b.bare is TOP else And(a, b)


@synthesizes(tree.Merge)
def merge(cx: Context, scope: Scope, e: tree.Merge, hint: Type | None) -> Fact:
    fact = infer(cx, scope, e.operands[0], hint)
    chain = _Chain(cx, fact.core, fact.type)
    for index, operator in enumerate(e.operators):
        right = infer(cx, scope, e.operands[index + 1], hint)
        term, b, rule = right.core, right.type, "Typ-merge"
        if operator.text in ("+,", ",+") and chain.avoids(offered(b)):
            pass  # There is nothing for either side to win.
        elif operator.text in ("\\-", ",+"):
            left, a = subtract(cx, operator.span, chain.term, chain.type, offered(b))
            chain = _Chain(cx, left, a)
        elif operator.text == "+,":
            term, b = subtract(cx, operator.span, term, b, offered(chain.type))
        a = chain.type
        if a.free or b.free:
            cx.flow(a, b)  # The labels on one side answer to the constraints on the other.
        if operator.text == "\\-":
            rule = "Typ-diff"
        elif not chain.add(term, b) and not cx.full:
            report_merge(cx, e, index, a, b)
        fact = cx.out.facts[operator] = Fact(scope, rule, chain.term, chain.type)
    return Fact(scope, fact.rule, fact.core, fact.type)
