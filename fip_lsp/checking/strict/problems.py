"""The problems that only strictness causes, as data. `messages/strict.py` words them."""

from fip_lsp.calculus.failures import Reason
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import Type
from fip_lsp.checking.problems import Demand, MergeOverlap
from fip_lsp.parsing import tree
from fip_lsp.text.diagnostics import Problem, problem_class
from fip_lsp.text.spans import Site, Span


class MisplacedPragma(Problem):
    """`{-# strict #-}` stands after the start of the first item, where it has no effect."""

    code = "misplaced-pragma"
    severity = "warning"


@problem_class
class NotFiPlus(Problem):
    """`construct` is not in the grammar of the calculus. For a biased merge, it is the operator."""

    code = "not-fi-plus"

    construct: tree.Node


@problem_class
class RecursiveDefinition(Problem):
    """A definition mentions itself, so it is no abbreviation."""

    code = "not-fi-plus"

    definition: tree.Definition


@problem_class
class NeedsAnnotation(Problem):
    """A `λ`, `Λ` or record must synthesize a type. `suggested` is one that it may be checked against."""

    code = "cannot-infer"

    term: tree.Lambda | tree.Record | tree.Variable  # A variable abbreviates one of the others.
    suggested: Type


@problem_class
class AbbreviationMismatch(Problem):
    """The `λ`, `Λ` or record that `name` abbreviates does not check against `expected`."""

    code = "type-mismatch"

    name: str
    site: Site
    expected: Type
    reason: Reason


@problem_class
class WrongForm(Problem):
    """The `λ` or `Λ` of a parameter, or the record of a field, is checked against `part` of `expected`."""

    code = "type-mismatch"

    form: tree.Param | tree.Field
    part: Type
    expected: Type
    why: Demand


@problem_class
class NoDistribution(Problem):
    """`A ▷ B` holds for no `B` of the form that is needed. `A` is the `type` of the code at `subject`."""

    subject: Span
    type: Type


class NoArrow(NoDistribution):
    """Typ-app fails."""

    code = "not-a-function"


class NoTypeArgument(NoDistribution):
    """Typ-app fails, because a type argument is due first."""

    code = "missing-type-argument"


class NoQuantifier(NoDistribution):
    """Typ-tapp fails."""

    code = "not-polymorphic"


@problem_class
class NoRecord(NoDistribution):
    """Typ-proj fails."""

    code = "unknown-label"

    label: str


@problem_class
class InconsistentMerge(MergeOverlap):
    """Typ-mergev fails as well as Typ-merge. `term` is the merge, with its definitions written out."""

    term: Term
