"""Derivation trees, recorded on request by running the rules that decide each judgement."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from fip_lsp.calculus.failures import IllTyped, NotRelated, Reason
from fip_lsp.calculus.judge import Goal, Judge, Relation
from fip_lsp.calculus.shapes import Form, distribute, split
from fip_lsp.calculus.term_typing import Typing, TypingContext
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import (
    ANY_HEAD,
    TOP,
    And,
    Arrow,
    Forall,
    Record,
    Type,
    Var,
    unalias,
)
from fip_lsp.text.limits import LimitExceeded

MAX_NODES = 1_500
"""How much of a derivation is shown. The verdict never depends on it."""

MAX_TYPING_NODES = 300_000


class Related(NamedTuple):
    """`Δ ⊢ A ≤ B` or `Δ ⊢ A * B`"""

    context: TypingContext
    relation: Relation
    a: Type
    b: Type
    hypotheses: frozenset[Goal] = frozenset()  # Made by the uses of D-fix that this goal is a premise of.


class Typed(NamedTuple):
    """`Δ; Γ ⊢ e ⇒ A` or `Δ; Γ ⊢ e ⇐ A`. A term that fails to synthesize has no type."""

    context: TypingContext
    term: Term
    mode: Literal["⇒", "⇐"]
    type: Type | None


class Splits(NamedTuple):
    """`B ◁ A ▷ C`"""

    a: Type
    left: Type
    right: Type


class TopLike(NamedTuple):
    """`⌉A⌈`"""

    a: Type


class Distributes(NamedTuple):
    """`A ▷ B`"""

    a: Type
    b: Type


Judgement = Related | Typed | Splits | TopLike | Distributes


@dataclass(slots=True, eq=False)
class Derivation:
    """A judgement with its rule and premises. If it fails, `rule` lists the rules that were tried."""

    judgement: Judgement
    holds: bool = True
    rule: str = ""
    premises: list["Derivation"] = field(default_factory=list)
    reason: Reason | None = None  # Why it fails, if no premise does.
    elided: bool = False  # Whether premises are left out.


def derive(goal: Related | Typed, max_nodes: int = MAX_NODES) -> Derivation:
    """The derivation of `goal`, to about `max_nodes`. Of one that fails, just the failing branches."""
    root = _unexpanded(goal) if isinstance(goal, Related) else _TypingRecorder().record(goal)
    queue = [root]
    for node in queue:  # Breadth first, so that a large derivation loses its leaves.
        if isinstance(node.judgement, Related):
            _expand(node, node.judgement)
        if node.premises and (len(queue) >= max_nodes or node.holds != root.holds):
            node.premises, node.elided = [], True
        elif len(node.premises) > max_nodes:
            node.premises, node.elided = node.premises[-max_nodes:], True
        queue += node.premises
    return root


# Subtyping and disjointness


def _unexpanded(goal: Related) -> Derivation:
    """A node with the verdict on `goal`, whose rule and premises are yet to be filled in."""
    judge = Judge()
    for hypothesis in goal.hypotheses:
        judge.add_hypothesis(*hypothesis)
    return Derivation(goal, judge.holds(goal.relation, goal.a, goal.b))


class _RuleRecorder(Judge):
    """Applies one of the paper's rules, with no short cut, and notes its premises.

    Every premise from number `granted_from` on counts as true, which shows the rule that a failed one is of.
    """

    def __init__(self, goal: Related, granted_from: int = sys.maxsize) -> None:
        self.context, self.hypotheses, self.granted_from = goal.context, goal.hypotheses, granted_from
        self.premises: list[Derivation] = []
        self.rule = goal.relation(self, unalias(goal.a), unalias(goal.b))

    def holds(self, relation: Relation, a: Type, b: Type) -> bool:
        self.premises.append(_unexpanded(Related(self.context, relation, a, b, self.hypotheses)))
        return self.premises[-1].holds or len(self.premises) > self.granted_from

    def add_hypothesis(self, relation: Relation, a: Type, b: Type) -> None:
        self.hypotheses |= {(relation, a.bare, b.bare)}

    def is_reflexive(self, a: Type, b: Type) -> bool:
        return False

    def candidate_conjuncts(self, a: And, against: Type) -> Sequence[Type]:
        return a.left, a.right

    def split_for_disjointness(self, a: Type, against: Type) -> Sequence[Type] | None:
        by_axiom = a.head != against.head and ANY_HEAD not in (a.head, against.head)
        return None if by_axiom else split(a)

    def fresh_variable(self, constraint: Type, a: Type, b: Type, name: str) -> Var:
        x = self.context.fresh(name or "X", constraint)
        self.context = self.context.bind_type(x, x.level)
        return x


def _expand(node: Derivation, goal: Related) -> None:
    """Fill in the rule and the premises of `node`."""
    if (goal.relation, goal.a.bare, goal.b.bare) in goal.hypotheses:
        node.rule = "D-hyp"
        return
    tried = _RuleRecorder(goal)
    assert node.holds == bool(tried.rule), "the short cuts of `Judge` changed a verdict"
    if tried.rule:
        node.rule = tried.rule
        node.premises = _side_conditions(tried.rule, goal) + [p for p in tried.premises if p.holds]
    else:
        failed = [index for index, premise in enumerate(tried.premises) if not premise.holds]
        rules = {_RuleRecorder(goal, index).rule or "" for index in failed}
        if "S-andl" in rules:  # Also when the two operands are one type.
            rules.add("S-andr")
        node.rule, node.premises = ", ".join(sorted(rules)), tried.premises
        node.reason = None if failed else NotRelated(goal.relation, goal.a, goal.b)


def _side_conditions(rule: str, goal: Related) -> list[Derivation]:
    """The premises on shapes that a reader can't see at a glance."""
    a = goal.a if rule in ("D-andl", "D-topl") else goal.b
    if rule in ("S-and", "D-andl", "D-andr") and type(a) is not And and (parts := split(a)):
        return [Derivation(Splits(a, *parts))]
    if rule in ("S-top", "D-topl", "D-topr") and a is not TOP:
        return [Derivation(TopLike(a))]
    return []


# Typing

_DISTRIBUTIONS = {Arrow: "AD-andArrow", Record: "AD-andRcd", Forall: "AD-andAll"}


def _distribution(a: Type) -> Derivation:
    b, both = distribute(a), unalias(a)
    assert b
    node = Derivation(Distributes(a, b), rule="AD-refl")
    if type(both) is And:
        node.rule = _DISTRIBUTIONS[type(b)]
        node.premises = [_distribution(both.left), _distribution(both.right)]
    return node


class _TypingRecorder(Typing):
    """Checks a term, and records each rule that it applies."""

    def __init__(self) -> None:
        super().__init__()
        self.stack: list[Derivation] = []  # The judgements under way, outermost first.
        self.nodes_left = MAX_TYPING_NODES

    def record(self, goal: Typed) -> Derivation:
        holder = Derivation(goal)
        self.stack.append(holder)
        try:
            if goal.mode == "⇐" and goal.type:
                self.check(goal.context, goal.term, goal.type)
            else:
                self.infer(goal.context, goal.term)
        except IllTyped as error:
            for node in self.stack:
                node.holds = False
            last = self.stack[-1]
            last.reason = error.reason if all(premise.holds for premise in last.premises) else None
        return holder.premises[0]

    def _begin(self, judgement: Typed) -> None:
        self.nodes_left -= 1
        if self.nodes_left < 0:
            raise LimitExceeded("derivation steps", MAX_TYPING_NODES)
        node = Derivation(judgement)
        self.stack[-1].premises.append(node)
        self.stack.append(node)

    def infer(self, context: TypingContext, e: Term) -> Type:
        self._begin(Typed(context, e, "⇒", None))
        a = self.synthesize(context, e)
        self.stack.pop().judgement = Typed(context, e, "⇒", a)
        return a

    def check(self, context: TypingContext, e: Term, a: Type) -> None:
        self._begin(Typed(context, e, "⇐", a))
        self.check_by_rule(context, e, a)
        self.stack.pop()

    def note_rule(self, rule: str) -> None:
        self.stack[-1].rule = rule

    def require(self, context: TypingContext, relation: Relation, a: Type, b: Type) -> None:
        self.stack[-1].premises.append(_unexpanded(Related(replace(context, gamma={}), relation, a, b)))
        super().require(context, relation, a, b)

    def applicable(self, context: TypingContext, a: Type, form: type[Form]) -> Form:
        b = super().applicable(context, a, form)
        self.stack[-1].premises.append(_distribution(a))
        return b
