"""Derivation trees, recorded on request by running the rules that decide each judgement."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, cast

from fip_lsp.calculus import judgements, term_inferences, type_inferences
from fip_lsp.calculus.failures import IllTyped, NotRelated, OtherOutput, Reason
from fip_lsp.calculus.judge import Judge, Relation
from fip_lsp.calculus.judgements import Consistent, Distributes, Inference, Judgement, Related, Typed, outputs
from fip_lsp.calculus.shapes import Form, split
from fip_lsp.calculus.substitution import rewrite
from fip_lsp.calculus.term_equivalence import alpha_equivalent
from fip_lsp.calculus.term_typing import EMPTY, Typing, TypingContext
from fip_lsp.calculus.terms import Fold, Term, Unfold
from fip_lsp.calculus.types import ANY_HEAD, And, Type, Var, unalias, variable_name
from fip_lsp.text.limits import LimitExceeded

MAX_NODES = 1_500
"""How much of a derivation is shown. The verdict never depends on it."""

MAX_LEVELS = 50
"""How many premises in a row are shown of the judgements in `_LAST_RULE`. Each is decided afresh."""

MAX_TYPING_NODES = 300_000
"""The size of a typing derivation, which is recorded whole before it is cut to `MAX_NODES`."""

_LAST_RULE: dict[type[Judgement], Callable[[Any], Inference]] = {
    judgements.WellFormed: type_inferences.well_formedness,
    judgements.Equivalent: type_inferences.equivalence,
    judgements.Isomorphic: type_inferences.isomorphism,
    judgements.TopLike: type_inferences.top_likeness,
    judgements.BottomLike: type_inferences.bottom_likeness,
    judgements.Ordinary: type_inferences.ordinariness,
    judgements.Splits: type_inferences.splitting,
    judgements.Distributes: type_inferences.distribution,
    judgements.Principal: term_inferences.principal_typing,
    judgements.Consistent: term_inferences.consistency,
    judgements.Casts: term_inferences.casting,
    judgements.Wraps: term_inferences.wrapping,
    judgements.Applies: term_inferences.parallel_application,
    judgements.Reduces: term_inferences.reduction,
}


@dataclass(slots=True, eq=False)
class Derivation:
    """A judgement with its rule and premises. If it fails, `rule` lists the rules that were tried."""

    judgement: Judgement
    holds: bool = True
    rule: str = ""
    premises: list["Derivation"] = field(default_factory=list)
    reason: Reason | None = None  # Why it fails, if no premise tells. Or a remark on its output.
    elided: bool = False  # Whether premises are left out.
    pending: Sequence[Judgement] = ()  # The premises, until `derive` comes to them.


def derive(
    goal: Judgement, max_nodes: int = MAX_NODES, *, depth: int | None = None, mergev: bool = False
) -> Derivation:
    """The derivation of `goal`, to about `max_nodes`. Of one that fails, just the failing branches.

    Outputs that `goal` leaves out are computed. `depth` limits the levels of premises, and `mergev` lets a
    typing judgement use Typ-mergev.
    """
    root = _TypingRecorder(mergev).record(goal) if isinstance(goal, Typed) else _begin(goal)
    if not root.holds:
        found = root.judgement
        root.judgement = (
            goal._replace(folds=found.folds) if isinstance(goal, Typed) and isinstance(found, Typed) else goal
        )
    elif not all(map(_agrees, outputs(goal), outputs(root.judgement))):
        root = Derivation(goal, False, premises=[root], reason=OtherOutput())
    queue = [(root, 0, MAX_LEVELS)]
    for node, level, levels_left in queue:  # Breadth first, so that a large derivation loses its leaves.
        if isinstance(node.judgement, Related):
            _expand(node, node.judgement)
        levels_left -= bool(node.pending)
        if len(queue) >= max_nodes or node.holds != root.holds or level == depth or levels_left < 0:
            node.premises, node.elided = [], bool(node.premises or node.pending)
        elif len(node.premises) > max_nodes:
            node.premises, node.elided = node.premises[-max_nodes:], True
        else:
            node.premises += map(_begin, node.pending)
        queue += [(premise, level + 1, levels_left) for premise in node.premises]
    return root


def _begin(goal: Judgement) -> Derivation:
    """A node with the verdict on any judgement but a typing one, whose premises are yet to be derived."""
    if isinstance(goal, Related):
        return _unexpanded(goal)
    judgement, holds, rule, premises, reason = _LAST_RULE[type(goal)](goal)
    return Derivation(judgement, holds, rule, reason=reason, pending=premises)


def _agrees(given: Term | Type | None, found: Term | Type | None) -> bool:
    """Whether an output was left out, or is the one that the rules give."""
    if isinstance(given, Type) and isinstance(found, Type):
        return given.bare is found.bare
    return given is None or (
        isinstance(given, Term) and isinstance(found, Term) and alpha_equivalent(given, found)
    )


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

    def private_label(self, x: Var, a: Type, b: Type) -> str:
        """Name the label after the variable, so that the premise can be read back."""
        taken: set[str] = set()
        for side in (a, b):
            rewrite(side, lambda part, _: taken.add(part.head))
        label = variable_name(x)
        while label in taken:
            label += "'"
        return label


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
    if rule in ("S-and", "D-andl", "D-andr"):
        return list(map(Derivation, type_inferences.split_premise(goal.context, a)))
    if rule in ("S-top", "D-topl", "D-topr"):
        return list(map(Derivation, type_inferences.top_like_premise(goal.context, a)))
    return []


# Typing


class _TypingRecorder(Typing):
    """Checks a term, and records each rule that it applies."""

    def __init__(self, mergev: bool) -> None:
        super().__init__(mergev=mergev)
        self.folds: dict[Term, Type] = {}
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

    def _enter(self, judgement: Typed) -> None:
        self.nodes_left -= 1
        if self.nodes_left < 0:
            raise LimitExceeded("derivation steps", MAX_TYPING_NODES)
        node = Derivation(judgement)
        self.stack[-1].premises.append(node)
        self.stack.append(node)

    def infer(self, context: TypingContext, e: Term) -> Type:
        self._enter(Typed(context, e, "⇒", None, self.folds))
        a = self.synthesize(context, e)
        node = self.stack.pop()
        node.judgement = Typed(context, e, "⇒", a, self.folds)
        if type(e) is Unfold:
            self.folds[e] = cast(Type, outputs(node.premises[0].judgement)[0])
        return a

    def check(self, context: TypingContext, e: Term, a: Type) -> None:
        self._enter(Typed(context, e, "⇐", a, self.folds))
        if type(e) is Fold:
            self.folds.setdefault(e, a)
        self.check_by_rule(context, e, a)
        self.stack.pop()

    def note_rule(self, rule: str) -> None:
        self.stack[-1].rule = rule

    def require(self, context: TypingContext, relation: Relation, a: Type, b: Type) -> None:
        self.stack[-1].premises.append(_unexpanded(Related(replace(context, gamma={}), relation, a, b)))
        super().require(context, relation, a, b)

    def require_consistent(self, u1: Term, u2: Term) -> None:
        self.stack[-1].premises.append(_begin(Consistent(EMPTY, u1, u2)))
        super().require_consistent(u1, u2)

    def applicable(self, context: TypingContext, a: Type, form: type[Form]) -> Form:
        b = super().applicable(context, a, form)
        self.stack[-1].premises.append(_begin(Distributes(replace(context, gamma={}), a)))
        return b
