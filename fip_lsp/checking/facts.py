"""What the checker records about an item. Editor features read this, and never infer again."""

import builtins
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

from fip_lsp.calculus.memo import Memo
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import UNKNOWN, Type
from fip_lsp.checking.scope import Scope
from fip_lsp.parsing import tree
from fip_lsp.text.diagnostics import Problem
from fip_lsp.text.spans import Site

P = TypeVar("P", bound=Problem)


@dataclass(slots=True, eq=False)
class Fact:
    """A typing judgement.

    With `expected` None it is `e ⇒ synthesized`, and with `synthesized` None it is `e ⇐ expected`, by `rule`.
    With both it is Typ-sub, over `rule`. The rules that CP adds are named in the paper's style.
    """

    scope: Scope
    rule: str
    core: Term
    synthesized: Type | None
    expected: Type | None = None
    contextual: Type | None = None  # Suggested without being demanded, such as a trait's interface.

    @property
    def type(self) -> Type:
        return self.synthesized or self.expected or UNKNOWN


class TypeFact(NamedTuple):
    """The type that a written type stands for, and the scope that it was written in."""

    scope: Scope
    type: Type


class InferredArguments(NamedTuple):
    """The type arguments that were left out of `call`, before its argument at `position`."""

    call: tree.Apply
    position: int
    types: list[Type]

    @property
    def offset(self) -> int:
        """Where they would be written."""
        return (self.call.arguments[self.position - 1] if self.position else self.call.function).end


Kind = Literal["definition", "alias", "type variable", "sort", "parameter", "self", "local", "label"]


@dataclass(slots=True, eq=False)
class Declaration:
    """A name or label where it is bound. A named parameter, `{ x : T }`, is a label."""

    site: Site
    kind: Kind
    name: tree.Token
    node: tree.Node  # The whole construct: the parameter, field, pattern, `let` or item.
    type: Type  # A label's is that of its field, an alias's is its body, a type variable's is the `Var`.
    inferred: bool = False  # Whether the type was left unwritten.


class TermExport(NamedTuple):
    """What other items can see of a term definition."""

    name: str
    type: Type
    site: Site
    abbreviates: Term | None = None  # In a strict file, its term, which Typ-mergev may compare with another.


@dataclass(frozen=True, slots=True)
class TypeExport:
    """What other items can see of an alias.

    In `body`, sort number `i` is the variables of levels `2i` (input) and `2i + 1` (output), and the
    parameters follow. `written` is the body before the sorts were told apart.
    """

    name: str
    sorts: tuple[str, ...]
    params: tuple[str, ...]
    body: Type
    written: Type
    site: Site
    has_difference: bool = False  # Whether `body` may hold a `Minus`, which waits for the arguments.
    # The results of `aliases.apply`. They go when this export does.
    applications: Memo[tuple[tuple[Type, ...], bool], Type] = field(default_factory=Memo, compare=False)


Export = TermExport | TypeExport
"""All that other items can see of one. While it stays equal, they need no second check."""


@dataclass(slots=True, eq=False, weakref_slot=True)
class Checked:
    """The result of checking one item. Spans are relative to the item."""

    export: Export | None = None
    core: Term | None = None  # Of a definition or an expression. It synthesizes `type`.
    type: Type = UNKNOWN
    uses: dict[str, Export | None] = field(default_factory=dict)  # The top-level names that it looked up.
    problems: list[Problem] = field(default_factory=list)  # All that were found, shown or not.
    # Whether the item itself has an error, of syntax or of typing. Hiding a problem never changes this.
    faulty: bool = False
    steps: int = 0  # How much work the check took.

    # Every `Expr`, field, pattern and piece of a document has a fact. So has each operator of a `Merge`, for
    # the chain up to its right operand, and each `TypeArgument`, for the application up to it.
    facts: dict[tree.Node, Fact] = field(default_factory=dict)
    types: dict[tree.Node, TypeFact] = field(default_factory=dict)  # For every `TypeNode`.
    inferred: dict[tree.Expr, InferredArguments] = field(default_factory=dict)  # By the next argument.

    declarations: dict[Site, Declaration] = field(default_factory=dict)
    # Where each name or label was declared. One that declares leads to itself.
    references: dict[tree.Token, tuple[Site, ...]] = field(default_factory=dict)
    # The interface's declarations that a field, constructor, method or named parameter fills.
    implements: dict[tree.Token, tuple[Site, ...]] = field(default_factory=dict)
    # Pairs of types that met in a judgement. Their labels correspond, as do those of a variable's constraint.
    flows: list[tuple[Type, Type]] = field(default_factory=list)

    @property
    def abbreviates(self) -> Term | None:
        """The term that a definition in a strict file stands for."""
        return self.export.abbreviates if isinstance(self.export, TermExport) else None

    def problems_of(self, kind: builtins.type[P]) -> list[P]:
        """List the problems of one kind, whether they are shown or not."""
        return [problem for problem in self.problems if isinstance(problem, kind)]
