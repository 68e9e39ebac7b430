"""The ways in which typing and reduction of core terms fail, as data. `printing/failures.py` words them."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from fip_lsp.calculus.judge import Relation
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import Record, Type, Var

# Judgements


class NotRelated(NamedTuple):
    """No rule concludes `A ≤ B`, or `A * B`."""

    relation: Relation
    a: Type
    b: Type


class NotConsistent(NamedTuple):
    """No rule concludes `u1 ≈ u2`."""

    left: Term
    right: Term


class NotApplicable(NamedTuple):
    """`A ▷ B` holds for no `B` of this form."""

    a: Type
    form: type[Type]


class UnboundVariable(NamedTuple):
    name: str


class UnboundTypeVariable(NamedTuple):
    variable: Var


class WrongLabel(NamedTuple):
    """A projection asks `record` for another label than its own."""

    record: Record
    label: str


class NotRecursive(NamedTuple):
    """`unfold` is applied to a term of type `a`."""

    a: Type


class NeedsAnnotation(NamedTuple):
    """`term` must synthesize a type, but can only be checked."""

    term: Term


class WrongForm(NamedTuple):
    """A checkable term is checked against a type of another form."""

    a: Type


class LacksShape(NamedTuple):
    """No rule gives a type of this form the `shape`."""

    a: Type
    shape: Literal["top-like", "bottom-like", "ordinary", "splittable", "applicable"]


class NotIsomorphic(NamedTuple):
    """No rule concludes `A ≲ B`."""

    a: Type
    b: Type


class WrongSyntacticClass(NamedTuple):
    """A judgement is about terms of the `wanted` class only."""

    term: Term
    wanted: Literal["value", "pre-value", "reducible term"]


class NoCast(NamedTuple):
    """No rule casts a value that is no merge to an ordinary type."""

    value: Term
    a: Type


class NoApplication(NamedTuple):
    """No rule applies a value that is no merge to an argument."""

    value: Term


@dataclass(frozen=True, slots=True)
class OtherOutput:
    """A judgement holds, but not with the output that was given."""


Reason = (
    NotRelated
    | NotConsistent
    | NotApplicable
    | UnboundVariable
    | UnboundTypeVariable
    | WrongLabel
    | NotRecursive
    | NeedsAnnotation
    | WrongForm
    | LacksShape
    | NotIsomorphic
    | WrongSyntacticClass
    | NoCast
    | NoApplication
    | OtherOutput
)


class IllTyped(Exception):
    """A typing judgement has no derivation."""

    def __init__(self, reason: Reason) -> None:
        self.reason = reason


# Reduction


class Stuck(Exception):
    """No rule applies to a term that is no value. By progress, the term is ill typed."""

    def __init__(self, term: Term) -> None:
        self.term = term


@dataclass(frozen=True, slots=True)
class DivisionByZero:
    pass


@dataclass(frozen=True, slots=True)
class Undefined:
    """`undefined` was evaluated."""


@dataclass(frozen=True, slots=True)
class UsesReferences:
    """`operator` works on references, which have typing rules but no reduction rules."""

    operator: str


@dataclass(frozen=True, slots=True)
class OutOfBounds:
    """`index` is outside an array, or a string, of this `length`."""

    index: int
    length: int
    in_string: bool = False


@dataclass(frozen=True, slots=True)
class ErrorCalled:
    """The library's `error` was applied to `message`."""

    message: str


Cause = DivisionByZero | Undefined | UsesReferences | OutOfBounds | ErrorCalled
"""Why a built-in operation has no result, in either evaluator."""


class Failure(Exception):
    """A built-in operation has no result."""

    def __init__(self, cause: Cause) -> None:
        self.cause = cause
