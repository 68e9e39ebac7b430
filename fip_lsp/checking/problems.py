"""Every problem that the checker can report, as data: nodes, types and names.

The `messages` layer decides which of them are shown, and words those. A problem carries each type that its
message needs, because Typ-inter checks a body several times and the facts keep only the last.
"""

from collections.abc import Sequence
from typing import ClassVar, Literal, NamedTuple

from fip_lsp.calculus.failure_paths import Mismatch
from fip_lsp.calculus.types import Record, Type
from fip_lsp.checking.members import InterfaceMember
from fip_lsp.checking.scope import Binding, Scope
from fip_lsp.checking.type_matching import Candidate
from fip_lsp.parsing import tree
from fip_lsp.text.diagnostics import Problem, problem_class
from fip_lsp.text.limits import Limit
from fip_lsp.text.spans import Site


class Demand(NamedTuple):
    """Why a type is expected, and the code that asks for it.

    The kind "part" is for an element, a field or a result inside some larger expected type.
    """

    kind: Literal[
        "annotation", "result", "argument", "condition", "operand", "self", "fold", "default", "part"
    ]
    origin: tree.Node | None = None


# Names and labels


@problem_class
class UnresolvedName(Problem):
    """An unknown name or a hole.

    What might be meant is looked up only when it is shown, so the item depends only on the names it uses.
    """

    name: str
    scope: Scope


@problem_class
class UnknownName(UnresolvedName):
    """A variable or a constructor that is not in scope."""

    code = "unknown-name"

    is_constructor: bool


class UnknownType(UnresolvedName):
    """An alias or a type variable that is not in scope."""

    code = "unknown-type"


@problem_class
class Hole(UnresolvedName):
    """`?name`, and the type that would fill it, if the context gives one."""

    code = "hole"

    wanted: Type | None


@problem_class
class NameInUnopenedSelf(Problem):
    """A name that is not in scope, but is a label of a self that isn't open."""

    code = "unknown-name"

    name: str
    self_name: tree.Token
    use: tree.Variable | tree.Constructor | None  # None if a document implies the name.


@problem_class
class MissingDocumentConstructor(Problem):
    """A document needs `Str`, `Endl` or `Comp`, which is not in scope."""

    code = "unknown-name"

    name: str


@problem_class
class WrongAliasArity(Problem):
    """An alias is given too many or too few sorts or arguments."""

    code = "wrong-type-arguments"

    use: tree.NamedType
    sorts: tuple[str, ...]
    params: tuple[str, ...]
    site: Site


@problem_class
class AppliedTypeVariable(Problem):
    """A type variable, or `Char`, is given arguments."""

    code = "wrong-type-arguments"

    name: str


@problem_class
class UnknownLabel(Problem):
    """`record`, of type `type`, has no field with this label."""

    code = "unknown-label"

    label: str
    record: tree.Expr
    type: Type
    modifying: bool = False  # Whether the field is to be changed or removed, which a fold prevents.


@problem_class
class MisspeltMember(Problem):
    """A member is not in its interface, but `similar` ones are."""

    code = "unknown-label"

    label: str
    interface: Type
    similar: Sequence[str]


@problem_class
class SurplusMember(MisspeltMember):
    """The same, where a default pattern or a parent gives the one that seems to be meant."""

    code = "misspelt-member"
    severity = "warning"

    member: tree.Field | tree.MethodPattern


@problem_class
class MisspeltOption(Problem):
    """An argument has a field that the function ignores, and leaves out `similar` optional ones."""

    code = "misspelt-option"
    severity = "warning"

    label: str
    similar: Sequence[str]


@problem_class
class UnusedName(Problem):
    """A parameter or a local name is never used. `binder` is the construct that declares it."""

    code = "unused-name"
    severity = "hint"

    name: str
    binder: tree.Node
    is_parameter: bool


# Parameters


@problem_class
class UntypedParameter(Problem):
    """Neither an annotation nor the context gives a parameter its type."""

    code = "cannot-infer"

    param: tree.TermParam | tree.NamedParams | tree.NamedParam
    pattern: tree.MethodPattern | None = None  # The one whose constructor has this parameter.


@problem_class
class UnexpectedParameter(Problem):
    """A term parameter stands where `expected` takes none, or takes a type first."""

    code = "type-mismatch"

    expected: Type


class AmbiguousParameter(Problem):
    """Overlapping function types give a parameter different types, and the body a meaning for each."""

    code = "cannot-infer"


# Values of the wrong form


@problem_class
class NotApplicable(Problem):
    """The argument at `index` doesn't suit the form of the type that `call` has up to there."""

    call: tree.Apply
    index: int
    types: Sequence[Type]  # The type before each argument.


class NotAFunction(NotApplicable):
    """A term is given to what takes no argument."""

    code = "not-a-function"


class NotPolymorphic(NotApplicable):
    """A type is given to what takes none."""

    code = "not-polymorphic"


@problem_class
class CannotInferTypeArgument(Problem):
    """Nothing gives one best type for the variable `name`, before the argument of `call` at `index`."""

    code = "missing-type-argument"

    call: tree.Apply
    index: int
    name: str
    earlier: Sequence[Type]  # What was inferred for the variables before it.
    candidates: Sequence[Candidate]
    untyped: tree.Expr | None  # A lambda that would tell, if its parameters had types.


@problem_class
class TypeAsTermArgument(Problem):
    """The name of a type stands, without an `@`, where a type argument may."""

    code = "missing-type-argument"

    name: str


@problem_class
class WrongDocumentConstructor(Problem):
    """`Str` or `Comp` doesn't take as many arguments as a document gives it."""

    code = "not-a-function"

    constructor: Binding
    arguments: int


@problem_class
class NotATrait(Problem):
    """`operand` has a type that is no trait's, where `needed_by` takes a trait."""

    code = "not-a-trait"

    needed_by: Literal["new", "inherits", "^", "constructor", "document"]
    operand: tree.Node
    type: Type


@problem_class
class NotRecursive(Problem):
    """`fold` or `unfold` is given a type that isn't recursive."""

    code = "not-recursive"

    keyword: str
    type: Type


@problem_class
class MissingCases(Problem):
    """A `switch` has no case for some arms of its subject's type."""

    code = "missing-case"

    switch: tree.Switch
    subject: Type
    uncovered: Sequence[Type]


@problem_class
class UnreachableCase(Problem):
    """No value of the subject's type gets to a case. An `earlier` one may take all that would fit."""

    code = "unreachable-case"
    severity = "warning"

    switch: tree.Switch
    case: tree.Case
    subject: Type
    type: Type
    earlier: tree.Case | None


@problem_class
class WrongOperand(Problem):
    """The operand of `#`, `!`, `!!` or `:=` is no array or reference."""

    code = "type-mismatch"

    operator: str
    type: Type


@problem_class
class NoMatchingOverload(Problem):
    """No one of an operator's `bases` is above all its operands. The one at `culprit` is blamed."""

    code = "type-mismatch"

    at: tree.Node  # The operator's token, or an interpolation.
    operator: str
    operands: Sequence[tree.Expr]
    types: Sequence[Type]
    bases: Sequence[Type]
    culprit: int


@problem_class
class NotData(Problem):
    """An operand of `==`, `!=` or `toString` has a `part` that is no data."""

    code = "type-mismatch"

    at: tree.Node  # The operator's token, or an interpolation.
    type: Type
    part: Type


@problem_class
class Incomparable(Problem):
    """The operands of `==` or `!=` are data, but have no one type, or one that leaves out `dropped`."""

    code = "type-mismatch"

    at: tree.Node
    left: tree.Expr
    types: Sequence[Type]
    dropped: Type | None


@problem_class
class FailedJudgement(Problem):
    """A relation of the calculus doesn't hold between two types, which a derivation can show."""

    relation: ClassVar[Literal["subtype", "disjoint"]]

    left: Type
    right: Type


# Failures of subtyping


class NotSubtype(FailedJudgement):
    """`left ≤ right` fails."""

    code = "type-mismatch"
    relation = "subtype"


@problem_class
class TypeMismatch(NotSubtype):
    """Typ-sub fails: an expression synthesizes `left`, and is checked against `right`."""

    why: Demand


@problem_class
class DocumentPieceMismatch(TypeMismatch):
    """A piece of a document doesn't fit the parameter of `Str` or `Comp`."""

    constructor: str


@problem_class
class ParameterMismatch(NotSubtype):
    """Typ-abs fails: a parameter will be given `left`, but is declared as `right`."""

    param: tree.Param
    why: Demand


@problem_class
class UpdateMismatch(NotSubtype):
    """`with` gives a field a new value, `left`, that doesn't have its old type."""

    label: str


@problem_class
class NoCommonType(NotSubtype):
    """No type of some alternatives is above them all. `right` is that of the `earlier` one."""

    whole: tree.If | tree.Switch | tree.Array | tree.Binary
    earlier: tree.Expr
    earlier_is_first: bool


# Failures of disjointness


class NotDisjoint(FailedJudgement):
    """`left * right` fails."""

    code = "not-disjoint"
    relation = "disjoint"


@problem_class
class MergeOverlap(NotDisjoint):
    """Typ-merge fails at the operator with this `index`."""

    merge: tree.Merge
    index: int
    operand_types: Sequence[Type]
    of_traits: bool  # Then `left` and `right` are their outputs.


@problem_class
class FieldOverlap(NotDisjoint):
    """Two fields of one record overlap."""

    earlier: tree.Field | tree.MethodPattern
    later: tree.Field | tree.MethodPattern


@problem_class
class InheritedOverlap(NotDisjoint):
    """What a trait inherits, `left`, overlaps one of its members, or else its whole body."""

    parent: tree.Expr
    member: tree.Field | tree.MethodPattern | None
    label: str
    body: Type
    variable_part: Type | None  # The part of `left` that overlaps, if a type variable is the cause.


@problem_class
class TypeArgumentOverlap(NotDisjoint):
    """Typ-tapp fails: a type argument, `left`, overlaps the constraint of the variable `name`."""

    call: tree.Apply
    name: str
    inferred: bool


@problem_class
class RenameOverlap(NotDisjoint):
    """The rest of a record, `left`, overlaps the renamed field."""

    rename: tree.Rename


@problem_class
class CannotSubtract(Problem):
    """No type says what is left of `part` without `removed`."""

    code = "cannot-subtract"

    part: Type
    removed: Type
    updating: bool = False


# Traits


@problem_class
class IncompleteTrait(NotSubtype):
    """Typ-new fails: a trait's output, `left`, is not below its self type."""

    code = "incomplete-trait"

    use: tree.Node  # The `new`, the constructor, or the piece of a document.
    failures: Sequence[Mismatch]
    missing: Sequence[tuple[Mismatch, Record]]  # The failures that are absent fields.
    needed_by: Sequence[tree.Expr | Site]  # The operands, or the members of traits, that ask for more.


@problem_class
class UnmetSelfType(NotSubtype):
    """A trait's self type, `left`, is not below its parent's."""

    code = "unmet-self-type"

    trait: tree.Trait
    parent: tree.Expr


@problem_class
class MissingMembers(NotSubtype):
    """A trait's output, `left`, lacks members of its interface."""

    code = "missing-member"

    missing: Sequence[InterfaceMember]
    records: Sequence[tree.Record]  # The literals that the trait's body is made of.


@problem_class
class WrongMember(NotSubtype):
    """A member of a trait's output, `left`, has another type than its interface says."""

    code = "wrong-member"

    failures: Sequence[Mismatch]
    inherited: bool  # Whether the member is written outside this item.
    arrow_sort: tree.Sort | None  # A sort `<A -> B>` where `<A => B>` seems to be meant.


@problem_class
class MissingPatternParameters(Problem):
    """A method pattern has fewer parameters than its constructor."""

    code = "wrong-member"

    constructor: str


class DefaultWithoutConstructors(Problem):
    """A default pattern has no interface whose constructors it could serve."""

    code = "no-interface"


@problem_class
class NeedlessOverride(Problem):
    """A member is marked `override`, but nothing inherited has its label."""

    code = "needless-override"
    severity = "warning"

    label: str
    inherited: Type | None  # None if the trait has no parent.


# Checks that didn't finish


class Unchecked(Problem):
    """The check of a whole item was given up."""


@problem_class
class OverLimit(Unchecked):
    """The item passes a limit of the checker or of the calculus."""

    code = "too-complex"

    limit: Limit


@problem_class
class CheckerBug(Unchecked):
    """The checker raised an exception. Or, with None, it used the error type where nothing is wrong."""

    code = "internal-error"

    exception: str | None
