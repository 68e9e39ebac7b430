"""The nodes of the surface syntax tree, and `ParsedItem`. Offsets are relative to the item.

A repaired item has a whole tree too: what the parser had to supply is a `Missing`, a `MissingType`, or a
token with empty text, each of zero width.
"""

from dataclasses import dataclass
from typing import Literal as OneOf

from fip_lsp.parsing.problems import SyntaxProblem
from fip_lsp.parsing.tokens import Node as Node
from fip_lsp.parsing.tokens import Token as Token
from fip_lsp.text.spans import Span

# Types


@dataclass(slots=True, eq=False)
class TypeNode(Node):
    """A type, as it is written."""


@dataclass(slots=True, eq=False)
class MissingType(TypeNode):
    """A type that a repair supplied."""


@dataclass(slots=True, eq=False)
class BuiltinType(TypeNode):
    """`Int Double String Bool Top Bot ()`. `⊤` and `⊥` have the names `Top` and `Bot`."""

    name: str


@dataclass(slots=True, eq=False)
class Sort(Node):
    """`<I => O>` or `<O>`"""

    input: TypeNode | None
    output: TypeNode


@dataclass(slots=True, eq=False)
class NamedType(TypeNode):
    """`X`, `Char`, or `Alias<sorts> arguments`"""

    name: Token
    sorts: list[Sort]
    arguments: list[TypeNode]


@dataclass(slots=True, eq=False)
class ParenType(TypeNode):
    """`(T)`"""

    inner: TypeNode


@dataclass(slots=True, eq=False)
class BinaryType(TypeNode):
    """`A & B`, `A | B`, `A \\ B` or `A -> B`"""

    operator: OneOf["&", "|", "\\", "->"]
    left: TypeNode
    right: TypeNode


@dataclass(slots=True, eq=False)
class FieldType(Node):
    """`l : T` or `l? : T`"""

    label: Token
    optional: bool
    type: TypeNode


@dataclass(slots=True, eq=False)
class RecordType(TypeNode):
    """`{ l : T; m : U }`"""

    fields: list[FieldType]


@dataclass(slots=True, eq=False)
class ArrayType(TypeNode):
    """`[T]`"""

    element: TypeNode


@dataclass(slots=True, eq=False)
class RefType(TypeNode):
    """`Ref T`"""

    element: TypeNode


@dataclass(slots=True, eq=False)
class TraitType(TypeNode):
    """`Trait<I => O>` or `Trait<O>`"""

    sort: Sort


@dataclass(slots=True, eq=False)
class ForallType(TypeNode):
    """`forall params. T`"""

    params: list["TypeParam"]
    body: TypeNode


@dataclass(slots=True, eq=False)
class FixType(TypeNode):
    """`fix X. T`"""

    name: Token
    body: TypeNode


# Parameters. A parameter's span includes its parentheses, if it has any.


@dataclass(slots=True, eq=False)
class TypeParam(Node):
    """`X`, `_`, `(X * T)`, or `X*T` before a dot"""

    name: Token
    constraint: TypeNode | None


@dataclass(slots=True, eq=False)
class TermParam(Node):
    """`x`, `_`, `(x : T)`, `x:T` before a dot, or the `[self : T]` of a trait or pattern"""

    name: Token
    type: TypeNode | None


@dataclass(slots=True, eq=False)
class NamedParam(Node):
    """`x : T` or `y = default`"""

    name: Token
    type: TypeNode | None
    default: "Expr | None"


@dataclass(slots=True, eq=False)
class NamedParams(Node):
    """`{ x : T; y = default; .. }`"""

    params: list[NamedParam]
    wildcard: Token | None


Param = TypeParam | TermParam | NamedParams


# Expressions


@dataclass(slots=True, eq=False)
class Expr(Node):
    """An expression."""


@dataclass(slots=True, eq=False)
class Missing(Expr):
    """An expression that a repair supplied."""


@dataclass(slots=True, eq=False)
class Literal(Expr):
    """A number, a string, a character, `true`, `false` or `()`."""

    value: int | float | str | bool | None
    type: OneOf["Int", "Double", "String", "Bool", "Char", "()"]


@dataclass(slots=True, eq=False)
class Undefined(Expr):
    """`undefined`"""


@dataclass(slots=True, eq=False)
class Hole(Expr):
    """`?name`"""

    name: str


@dataclass(slots=True, eq=False)
class Variable(Expr):
    """`x`, or `$Ctor`, whose `name` leaves out the `$`"""

    name: Token


@dataclass(slots=True, eq=False)
class Constructor(Expr):
    """An upper-case name: alone or at the head of an `Apply`, it implies `new`."""

    name: Token


@dataclass(slots=True, eq=False)
class Paren(Expr):
    """`(e)`"""

    inner: Expr


@dataclass(slots=True, eq=False)
class Array(Expr):
    """`[a; b]`"""

    elements: list[Expr]


@dataclass(slots=True, eq=False)
class Field(Node):
    """`override l params : result = e`"""

    override: Token | None
    label: Token
    params: list[Param]
    result: TypeNode | None
    body: Expr


@dataclass(slots=True, eq=False)
class MethodPattern(Node):
    """`override [self]@(Ctor params).method method_params : result = e`.

    A default pattern has no constructor.
    """

    override: Token | None
    self: TermParam | None
    constructor: Token | None
    params: list[Param]
    method: Token
    method_params: list[Param]
    result: TypeNode | None
    body: Expr


@dataclass(slots=True, eq=False)
class Record(Expr):
    """`{ fields }`. With none, it is `{}` or `⊤`."""

    fields: list[Field | MethodPattern]


@dataclass(slots=True, eq=False)
class Update(Expr):
    """`{ e with l = v }`"""

    record: Expr
    fields: list[Field]


@dataclass(slots=True, eq=False)
class Text(Node):
    """A run of text in a document, with line ends as `\\n`."""

    value: str


@dataclass(slots=True, eq=False)
class LineBreak(Node):
    """`\\\\` in a document"""


@dataclass(slots=True, eq=False)
class Interpolation(Node):
    """`\\(e)` in a document"""

    inner: Expr


@dataclass(slots=True, eq=False)
class Command(Node):
    """`\\Cmd@T(e){l = e}[document]`. `call` is a `Variable`, a `Constructor`, or an `Apply` of one."""

    call: Expr


@dataclass(slots=True, eq=False)
class Document(Expr):
    """Text and commands, between backticks or between the square brackets of a command."""

    pieces: list[Text | LineBreak | Interpolation | Command]


@dataclass(slots=True, eq=False)
class Project(Expr):
    """`e.l`"""

    record: Expr
    label: Token


@dataclass(slots=True, eq=False)
class Rename(Expr):
    """`e [old <- new]`"""

    record: Expr
    old: Token
    new: Token


@dataclass(slots=True, eq=False)
class Remove(Expr):
    """`e \\ l`"""

    record: Expr
    label: Token


@dataclass(slots=True, eq=False)
class Exclude(Expr):
    """`e \\\\ T`"""

    record: Expr
    type: TypeNode


@dataclass(slots=True, eq=False)
class TypeArgument(Node):
    """`@T`"""

    type: TypeNode


@dataclass(slots=True, eq=False)
class Apply(Expr):
    """A whole spine `f a @T b`."""

    function: Expr
    arguments: list[Expr | TypeArgument]


@dataclass(slots=True, eq=False)
class Prefix(Expr):
    """`op e`, where the operator is `-`, `#`, `√`, `!`, `toString` or `ref`."""

    operator: Token
    operand: Expr


@dataclass(slots=True, eq=False)
class Fold(Expr):
    """`fold @T e` or `unfold @T e`"""

    keyword: Token
    type: TypeNode
    operand: Expr


@dataclass(slots=True, eq=False)
class Binary(Expr):
    """`a op b`, for every infix operator but those of `Merge`. Here `>=` and `>>` are one token each."""

    operator: Token
    left: Expr
    right: Expr


@dataclass(slots=True, eq=False)
class Merge(Expr):
    """A whole chain of `,` `,,` `+,` `,+` `\\-`, which groups to the left."""

    operands: list[Expr]
    operators: list[Token]


@dataclass(slots=True, eq=False)
class Annotation(Expr):
    """`e : T`"""

    inner: Expr
    type: TypeNode


@dataclass(slots=True, eq=False)
class Lambda(Expr):
    """`\\params -> e`, `λx:T. e`, or, with type parameters, `/\\params. e`"""

    params: list[Param]
    body: Expr


@dataclass(slots=True, eq=False)
class If(Expr):
    """`if condition then e else otherwise`"""

    condition: Expr
    then: Expr
    otherwise: Expr


@dataclass(slots=True, eq=False)
class Let(Expr):
    """`let name params : result = value in body`, or `letrec`"""

    recursive: bool
    name: Token
    params: list[Param]
    result: TypeNode | None
    value: Expr
    body: Expr


@dataclass(slots=True, eq=False)
class Open(Expr):
    """`open record in body`"""

    record: Expr
    body: Expr


@dataclass(slots=True, eq=False)
class Trait(Expr):
    """`trait [self : T] implements T inherits e => body`"""

    self: TermParam | None
    implements: TypeNode | None
    inherits: Expr | None
    body: Expr


@dataclass(slots=True, eq=False)
class New(Expr):
    """`new e`"""

    trait: Expr


@dataclass(slots=True, eq=False)
class Fix(Expr):
    """`fix x : T. e`"""

    name: Token
    type: TypeNode
    body: Expr


@dataclass(slots=True, eq=False)
class Case(Node):
    """`case T => e`"""

    type: TypeNode
    body: Expr


@dataclass(slots=True, eq=False)
class Switch(Expr):
    """`switch subject as name cases`"""

    subject: Expr
    name: Token | None
    cases: list[Case]


# Items. Their spans leave out comments and the final `;`.


@dataclass(slots=True, eq=False)
class Definition(Node):
    """`name params : result = body`"""

    name: Token
    params: list[Param]
    result: TypeNode | None
    body: Expr


def value_of(node: Definition | Let) -> Expr:
    """Return the expression after the `=`. The `body` of a `let` is what follows `in`."""
    return node.body if isinstance(node, Definition) else node.value


def without_parentheses(e: Expr) -> Expr:
    """Return `e` less the parentheses that it is written in."""
    while isinstance(e, Paren):
        e = e.inner
    return e


def outer_label(member: Field | MethodPattern) -> Token | None:
    """Return the label that a member gives its record: a pattern's constructor, which a default one lacks."""
    return member.label if isinstance(member, Field) else member.constructor


def inner_label(member: Field | MethodPattern) -> Token:
    """Return the label that a member's body is for: a field's own, or a pattern's method."""
    return member.label if isinstance(member, Field) else member.method


@dataclass(slots=True, eq=False)
class TypeDefinition(Node):
    """`type Name<sorts> params = body`, or `interface Name<sorts> params extends parent body`"""

    interface: bool
    name: Token
    sorts: list[Token]
    params: list[Token]
    parent: TypeNode | None
    body: TypeNode


@dataclass(slots=True, eq=False)
class Import(Node):
    """`open name;`, which imports a file."""

    name: Token


@dataclass(slots=True, eq=False)
class Expectation(Node):
    """A `--> value` comment. The span is that of the whole comment."""

    value: str


ItemNode = Definition | TypeDefinition | Import | Expr


@dataclass(slots=True, eq=False, weakref_slot=True)
class ParsedItem:
    """An item: the comments before it, its code, its `;`, and a comment that ends the same line.

    It is lossless: the texts of a file's items add up to the file, and an item's text is the spans of its
    tokens and comments with only white space between them.
    """

    text: str
    tokens: tuple[Token, ...]  # As written, without repairs. What the lexer could not read is `SKIPPED`.
    comments: tuple[Token, ...]
    node: ItemNode | None  # None if there is no code, or none that could be parsed.
    problems: tuple[SyntaxProblem, ...]  # In the order of the text, follow-on errors included.
    damaged: tuple[Span, ...]  # The repaired fields, or the whole item. Type errors there are hidden.
    mentions: frozenset[str]  # Every name that occurs.
    expectation: Expectation | None  # The one on the item's last line.
    strict: bool = False  # Whether it is of a strict file, so that it is read and typed as the paper would.

    @property
    def name(self) -> str:
        """The name of the term or type that it defines, if any. Only a type's name is upper-case."""
        return self.node.name.text if isinstance(self.node, Definition | TypeDefinition) else ""
