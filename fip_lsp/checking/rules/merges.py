"""Typing rules for merges `,` `,,`, biased merges `+,` `,+`, and `\\-`."""

from itertools import takewhile

from fip_lsp.calculus import terms
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.shapes import by_head, conjuncts
from fip_lsp.calculus.subterms import same_term
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import TOP, And, Arrow, Type
from fip_lsp.checking import problems
from fip_lsp.checking.bidirectional import infer
from fip_lsp.checking.conflicts import conflict_candidates
from fip_lsp.checking.context import Context
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.rules.patterns import is_default
from fip_lsp.checking.rules.removal import provided, subtract, subtract_value
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span


class _Chain:
    """A chain of merges, up to some operand.

    It keeps its conjuncts by head, so that each operand costs only its own size. While all operands are
    traits, it is one trait with all their inputs and all their outputs.
    """

    def __init__(self, cx: Context, term: Term, a: Type) -> None:
        self.cx = cx
        self._start(term, a, has_hidden_top=term in cx.with_hidden_top)

    def _start(self, term: Term, a: Type, *, has_hidden_top: bool) -> None:
        self.merged, self.type, self.has_hidden_top = term, a, has_hidden_top
        self.trait = as_trait(a)
        self.inputs = {self.trait.param.bare} if self.trait else set()
        self.needs_annotation = False  # Whether `merged` is one trait only under an annotation.
        self.index: dict[str, list[Type]] = {}
        self._index_conjuncts(self.trait.result if self.trait else a)

    def _index_conjuncts(self, a: Type) -> None:
        for part in conjuncts(a):
            self.index.setdefault(part.head, []).append(part)

    @property
    def term(self) -> Term:
        if self.needs_annotation:
            return terms.Anno(self.merged, self.type)
        if self.has_hidden_top:
            self.cx.with_hidden_top.add(self.merged)
        return self.merged

    def conflicts_with(self, b: Type) -> bool:
        """Whether `b` conflicts with the merge. Of two traits, only the outputs count."""
        other = self.trait and as_trait(b)
        index = by_head(self.type) if self.trait and not other else self.index
        return any(
            self.cx.conflict(left, right)
            for right in conjuncts(other.result if other else b)
            for left in conflict_candidates(index, right)
        )

    def add(self, term: Term, b: Type) -> bool:
        """Typ-merge: add `e2 ⇒ B` to the chain `e1 ⇒ A`, and return whether `A * B`."""
        other = as_trait(b)
        if self.type.bare is TOP:  # An operand of type `Top` is dropped from the type, but still runs.
            self._start(terms.Merge(self.merged, term), b, has_hidden_top=True)
            return True
        if b.bare is TOP:
            self.merged, self.has_hidden_top = terms.Merge(self.merged, term), True
            return True
        if self.trait and not other:
            self.merged, self.needs_annotation, self.trait, self.index = self.term, False, None, {}
            self._index_conjuncts(self.type)
        new = other.result if self.trait and other else b
        disjoint = not self.conflicts_with(b)
        self._index_conjuncts(new)
        self.merged = terms.Merge(self.merged, term)
        self.has_hidden_top |= term in self.cx.with_hidden_top
        if self.trait and other:
            needs = (
                self.trait.param
                if other.param.bare in self.inputs
                else conjoin(self.trait.param, other.param)
            )
            self.inputs.add(other.param.bare)
            self.type = self.trait = Arrow(needs, conjoin(self.trait.result, new), trait=True)
            self.needs_annotation = True
        else:
            self.type = And(self.type, b)
        return disjoint


def conjoin(a: Type, b: Type) -> Type:
    """Return `A & B`, without an operand that is `Top`."""
    return b if a.bare is TOP else a if b.bare is TOP else And(a, b)


def infer_merge(cx: Context, scope: Scope, e: tree.Merge, contextual: Type | None) -> Fact:
    """Elaborate a chain of merges. A default pattern in it gives way to the members of the other operands."""
    start, default_patterns = cx.checkpoint(), cx.default_patterns
    fact = _merge_operands(cx, scope, e, contextual)
    operands = _written_operands(e) if cx.default_patterns > default_patterns else []
    records = [one for one in operands if isinstance(one, tree.Record) and any(map(is_default, one.fields))]
    if all(len(cx.merged_with.get(record, [record])) >= len(operands) for record in records):
        return fact
    cx.merged_with.update(dict.fromkeys(records, operands))  # Only now are the fields of them all known.
    cx.roll_back(start)
    return _merge_operands(cx, scope, e, contextual)


def _written_operands(e: tree.Merge) -> list[tree.Record | tree.Annotation]:
    """Find the operands that `e` merges with no bias, and whose fields are written out in it."""
    found: list[tree.Record | tree.Annotation] = []
    pending: list[tree.Expr] = [e]
    while pending:
        match part := pending.pop():
            case tree.Record() | tree.Annotation():
                found.append(part)
            case tree.Paren():
                pending.append(part.inner)
            case tree.Let() | tree.Open():
                pending.append(part.body)
            case tree.Merge():
                plain = len(list(takewhile(lambda operator: operator.text in (",", ",,"), part.operators)))
                pending += part.operands[: plain + 1]
    return found


def _merge_operands(cx: Context, scope: Scope, e: tree.Merge, contextual: Type | None) -> Fact:
    """Merge from the left. A biased merge first subtracts the winner from the loser."""
    fact = infer(cx, scope, e.operands[0], contextual)
    chain, operand_types = _Chain(cx, fact.core, fact.type), [fact.type]
    for index, operator in enumerate(e.operators):
        right = infer(cx, scope, e.operands[index + 1], contextual)
        operand_types.append(right.type)
        term, b, rule = right.core, right.type, "Typ-diff" if operator.text == "\\-" else "Typ-merge"
        if operator.text == "\\-":
            removed = provided(b) if chain.trait else b
            chain = _Chain(cx, *subtract(cx, operator.span, chain.term, chain.type, removed))
        elif operator.text == ",+" and chain.conflicts_with(b):
            chain = _Chain(cx, *_lose(cx, operator.span, chain.term, chain.type, b))
        elif operator.text == "+," and chain.conflicts_with(b):
            term, b = _lose(cx, operator.span, term, b, chain.type)
        a, trait, left = chain.type, chain.trait, chain.merged
        if a.free or b.free:
            cx.record_flow(a, b)  # The labels on one side answer to the constraints on the other.
        if rule == "Typ-merge" and not chain.add(term, b) and not _merges_with_own_fold(left, a, term, b):
            other = trait and as_trait(b)
            sides = (trait.result, other.result) if trait and other else (a, b)
            cx.report(problems.MergeOverlap(operator.span, *sides, e, index, operand_types, bool(other)))
        fact = cx.out.facts[operator] = Fact(scope, rule, chain.term, chain.type)
    return Fact(scope, fact.rule, fact.core, fact.type)


def _lose(cx: Context, span: Span, e: Term, a: Type, winner: Type) -> tuple[Term, Type]:
    """Subtract the winner of a biased merge from the loser. Only of two traits do the outputs meet."""
    if as_trait(a) and as_trait(winner):
        return subtract(cx, span, e, a, provided(winner))
    return subtract_value(cx, span, e, a, winner)


def _merges_with_own_fold(left: Term, a: Type, right: Term, b: Type) -> bool:
    """Whether `left ⇒ a` and `right ⇒ b` only cast or fold one variable, and conflict only through a fold.

    CP forbids a field beside its folded namesake, since a projection could mean either. Here the two are one
    value. `fold_implicitly` builds such merges, and a listing of the core must check when it is pasted back.
    """
    while isinstance(left, terms.Anno | terms.Fold):
        left = left.term
    while isinstance(right, terms.Anno | terms.Fold):
        right = right.term
    return isinstance(left, terms.Variable | terms.Global) and same_term(left, right) and is_disjoint(a, b)
