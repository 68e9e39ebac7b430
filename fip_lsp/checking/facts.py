"""What the checker records about an item. Editor features read this, and never infer again."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from fip_lsp.calculus.memo import Memo
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import UNKNOWN, Type
from fip_lsp.checking.scope import Scope
from fip_lsp.parsing import tree
from fip_lsp.text.diagnostics import Message
from fip_lsp.text.spans import Site, Span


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
    hint: Type | None = None  # What the context suggests without demanding it, such as a trait's interface.

    @property
    def type(self) -> Type:
        return self.synthesized or self.expected or UNKNOWN


class TypeFact(NamedTuple):
    """What a written type means."""

    scope: Scope
    type: Type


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
    name: str
    type: Type
    site: Site


@dataclass(frozen=True, slots=True)
class TypeExport:
    """An alias. In `body`, sort number `i` is the variables of levels `2i` (input) and `2i + 1` (output),
    and the parameters follow. `written` is the body before the sorts were told apart."""

    name: str
    sorts: tuple[str, ...]
    params: tuple[str, ...]
    body: Type
    written: Type
    site: Site
    has_difference: bool = False  # Whether `body` may hold a `Minus`, which waits for the arguments.
    # The results of `sorts.apply`. They go when this export does.
    applications: Memo[tuple[tuple[Type, ...], bool], Type] = field(default_factory=Memo, compare=False)


Export = TermExport | TypeExport
"""All that other items can see of one. While it stays equal, they need no second check."""


class Failure(NamedTuple):
    """The judgement behind an error."""

    span: Span
    relation: Literal["subtype", "disjoint"]
    left: Type
    right: Type


class UnresolvedName(NamedTuple):
    """An unknown name or a hole. Its message is finished later, from every name then in scope, so that
    the item depends only on the names that it uses."""

    kind: Literal["term", "type", "hole"]
    name: str
    scope: Scope
    wanted: Type | None


@dataclass(slots=True, eq=False, weakref_slot=True)
class Checked:
    """Spans are relative to the item."""

    export: Export | None = None
    core: Term | None = None  # Of a definition or an expression. It synthesizes `type`.
    type: Type = UNKNOWN
    uses: dict[str, Export | None] = field(default_factory=dict)  # The top-level names that it looked up.
    problems: list[Message] = field(default_factory=list)
    # Whether the item itself has an error, of syntax or of typing. Hiding a problem never changes this.
    faulty: bool = False
    unresolved: dict[Span, UnresolvedName] = field(default_factory=dict)  # By the span of the problem.
    failures: list[Failure] = field(default_factory=list)

    # Every `Expr`, field, pattern and piece of a document has a fact. So has each operator of a `Merge`, for
    # the chain up to its right operand, and each `TypeArgument`, for the application up to it.
    facts: dict[tree.Node, Fact] = field(default_factory=dict)
    types: dict[tree.Node, TypeFact] = field(default_factory=dict)  # For every `TypeNode`.
    calls: dict[tree.Apply, list[Type]] = field(default_factory=dict)  # The type before each argument.

    declarations: dict[Site, Declaration] = field(default_factory=dict)
    # Where each name or label was declared. One that declares leads to itself.
    references: dict[tree.Token, tuple[Site, ...]] = field(default_factory=dict)
    # The interface's declarations that a field, constructor, method or named parameter fills.
    implements: dict[tree.Token, tuple[Site, ...]] = field(default_factory=dict)
    # Pairs of types that met in a judgement. Their labels correspond, as do those of a variable's constraint.
    flows: list[tuple[Type, Type]] = field(default_factory=list)
