"""The judgements of the paper, as data. An output that is None is left out, or there is none."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from fip_lsp.calculus.failures import Reason
from fip_lsp.calculus.judge import Goal, Relation
from fip_lsp.calculus.term_typing import TypingContext
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import Type

# On types


class Related(NamedTuple):
    """`Δ ⊢ A ≤ B` or `Δ ⊢ A * B`"""

    context: TypingContext
    relation: Relation
    a: Type
    b: Type
    hypotheses: frozenset[Goal] = frozenset()  # Made by the uses of D-fix that this goal is a premise of.


class WellFormed(NamedTuple):
    """`Δ ⊢ A`"""

    context: TypingContext
    a: Type


class Equivalent(NamedTuple):
    """`Δ ⊢ A ∼ B`"""

    context: TypingContext
    a: Type
    b: Type


class Isomorphic(NamedTuple):
    """`A ≲ B`"""

    context: TypingContext
    a: Type
    b: Type


class TopLike(NamedTuple):
    """`Δ ⊢ ⌉A⌈`"""

    context: TypingContext
    a: Type


class BottomLike(NamedTuple):
    """`⌋A⌊`"""

    context: TypingContext
    a: Type


class Ordinary(NamedTuple):
    """`A°`"""

    context: TypingContext
    a: Type


class Splits(NamedTuple):
    """`B ◁ A ▷ C`"""

    context: TypingContext
    a: Type
    left: Type | None = None
    right: Type | None = None


class Distributes(NamedTuple):
    """`A ▷ B`"""

    context: TypingContext
    a: Type
    output: Type | None = None


# On terms


class Typed(NamedTuple):
    """`Δ; Γ ⊢ e ⇒ A` or `Δ; Γ ⊢ e ⇐ A`"""

    context: TypingContext
    term: Term
    mode: Literal["⇒", "⇐"]
    type: Type | None
    folds: Mapping[Term, Type] = {}  # The type at each `Fold` and `Unfold`, which users have to write.


class Principal(NamedTuple):
    """`u : A`, the principal type of a pre-value."""

    context: TypingContext
    term: Term
    output: Type | None = None


class Consistent(NamedTuple):
    """`u1 ≈ u2`"""

    context: TypingContext
    left: Term
    right: Term


class Casts(NamedTuple):
    """`v ↪A v'`"""

    context: TypingContext
    term: Term
    a: Type
    output: Term | None = None


class Wraps(NamedTuple):
    """`e ⇝A u`"""

    context: TypingContext
    term: Term
    a: Type
    output: Term | None = None


class Applies(NamedTuple):
    """`v • arg ↪ u`, where `arg` is a term, a type or a label."""

    context: TypingContext
    term: Term
    argument: Term | Type | str
    output: Term | None = None


class Reduces(NamedTuple):
    """`e ↪ e'`"""

    context: TypingContext
    term: Term
    output: Term | None = None


OnTypes = (
    Related | WellFormed | Equivalent | Isomorphic | TopLike | BottomLike | Ordinary | Splits | Distributes
)
Judgement = OnTypes | Typed | Principal | Consistent | Casts | Wraps | Applies | Reduces


class Inference(NamedTuple):
    """The last rule of a derivation. If `judgement` holds it has its outputs, and else `rule` was tried."""

    judgement: Judgement
    holds: bool
    rule: str = ""
    premises: Sequence[Judgement] = ()
    reason: Reason | None = None


def outputs(judgement: Judgement) -> tuple[Term | Type | None, ...]:
    """The parts of a judgement that its other parts determine."""
    match judgement:
        case Splits():
            return judgement.left, judgement.right
        case Typed(mode="⇒"):
            return (judgement.type,)
        case Distributes() | Principal() | Casts() | Wraps() | Applies() | Reduces():
            return (judgement.output,)
    return ()
