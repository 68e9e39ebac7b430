"""Decides subtyping and disjointness judgements, with memoization and a limit on steps.

The rules are written once, and ask a `Judge` whether their premises hold. This one takes short cuts and keeps
no trace. Its subclass in `derivations` follows the paper step by step, and records each step.
"""

from collections.abc import Callable, Sequence

from fip_lsp.calculus.memo import Memo
from fip_lsp.calculus.shapes import by_head, candidates_for, conjuncts
from fip_lsp.calculus.substitution import fresh
from fip_lsp.calculus.types import And, Type, Var
from fip_lsp.text.limits import MAX_RELATION_STEPS, LimitExceeded

Relation = Callable[["Judge", Type, Type], str | None]
"""Tries the rules of one judgement, and names the one that concludes it."""


Goal = tuple[Relation, Type, Type]


class Judge:
    """Decides one judgement and its premises, in at most `MAX_RELATION_STEPS` steps."""

    verdicts: Memo[Goal, bool] = Memo()  # Shared by all judges, until one makes a hypothesis.
    steps = 0

    def holds(self, relation: Relation, a: Type, b: Type) -> bool:
        """Decide a judgement, or a premise of the one under way."""
        key, verdicts = (relation, a.bare, b.bare), self.verdicts
        verdict = verdicts.get(key)
        if verdict is None:
            self.steps += 1
            if self.steps > MAX_RELATION_STEPS:
                raise LimitExceeded("relation steps", MAX_RELATION_STEPS)
            verdict = verdicts.keep(key, relation(self, a.bare, b.bare) is not None)
        return verdict

    def add_hypothesis(self, relation: Relation, a: Type, b: Type) -> None:
        """Make a coinductive hypothesis. Later verdicts may rest on it, so they are not shared.

        It is never withdrawn: if the goal that made it fails, so does the whole judgement.
        """
        if self.verdicts is Judge.verdicts:
            self.verdicts = Memo()
        self.verdicts[relation, a.bare, b.bare] = True

    def is_reflexive(self, a: Type, b: Type) -> bool:
        """Whether `A ≤ B` may be concluded by reflexivity, which is admissible."""
        return a is b

    def candidate_conjuncts(self, a: And, against: Type) -> Sequence[Type]:
        """The conjuncts of `a` that could be below `against`, or overlap it."""
        return conjuncts(a) if type(against) is And else candidates_for(by_head(a), against)

    def split_for_disjointness(self, a: Type, against: Type) -> Sequence[Type] | None:
        """The parts that D-andl and D-andr split `a` into, or None to leave it to the other rules."""
        return self.candidate_conjuncts(a, against) if type(a) is And else None

    def fresh_variable(self, constraint: Type, a: Type, b: Type, name: str) -> Var:
        """Extend Δ with a new variable, to compare the bodies of `a` and `b`."""
        return fresh(constraint, a, b, name=name)

    def private_label(self, x: Var, a: Type, b: Type) -> str:
        """A label for S-fix that is in neither `a` nor `b`. No program can write this one."""
        return f"#{x.level}"
