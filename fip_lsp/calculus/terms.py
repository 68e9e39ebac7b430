"""Core terms: those of the paper, then the forms that CP needs beside them.

Terms are bidirectional, as in the paper. `Lam`, `TLam`, `Rcd`, `Elements` and `Fold` only check, against one
type of their form or by Typ-inter against several. `If` and `Switch` only check, by passing the type to their
branches. `Let` goes in the direction of its body. All the others synthesize.
"""

from dataclasses import dataclass
from typing import NamedTuple

from fip_lsp.calculus.types import TOP, And, Base, Type, Var
from fip_lsp.text.spans import Span


class Place(NamedTuple):
    """A span in the item with this number."""

    item: int
    span: Span


class Term:
    __slots__ = ()


@dataclass(slots=True, eq=False)
class Variable(Term):
    name: str


@dataclass(slots=True, eq=False)
class Lit(Term):
    """A value of a base type. A `Char` is a string of length one, and `()` is None."""

    value: int | float | str | bool | None
    type: Base


@dataclass(slots=True, eq=False)
class TopValue(Term):
    """`⊤`"""


@dataclass(slots=True, eq=False)
class Anno(Term):
    """`e : A`"""

    term: Term
    type: Type


@dataclass(slots=True, eq=False)
class Merge(Term):
    """`e1 ,, e2`"""

    left: Term
    right: Term


@dataclass(slots=True, eq=False)
class Fix(Term):
    """`fix x:A. e`"""

    name: str
    type: Type
    body: Term


@dataclass(slots=True, eq=False)
class App(Term):
    function: Term
    argument: Term


@dataclass(slots=True, eq=False)
class TApp(Term):
    function: Term
    argument: Type


@dataclass(slots=True, eq=False)
class Proj(Term):
    record: Term
    label: str


@dataclass(slots=True, eq=False)
class Lam(Term):
    """`λx:A. e`"""

    name: str
    type: Type
    body: Term


@dataclass(slots=True, eq=False)
class TLam(Term):
    """`ΛX. e`. It binds the free variables of `variable`'s level in the types inside `body`.

    Only the level and the name count: the constraint comes from the type that it is checked against.
    """

    variable: Var
    body: Term


@dataclass(slots=True, eq=False)
class Rcd(Term):
    """`{l = e}`"""

    label: str
    field: Term


@dataclass(slots=True, eq=False)
class Global(Term):
    """A use of the definition that is item number `item`, whose term synthesizes `type`.

    If that is the library's, its failures are reported at the `use`.
    """

    name: str
    item: int
    type: Type
    use: Place | None = None


@dataclass(slots=True, eq=False)
class Let(Term):
    """`let x : A = e1 in e2`. `e1` is checked against `A`, and is as lazy as an argument."""

    name: str
    type: Type
    value: Term
    body: Term


@dataclass(slots=True, eq=False)
class If(Term):
    condition: Term
    then: Term
    otherwise: Term


@dataclass(slots=True, eq=False)
class Switch(Term):
    """Takes the first case whose type the value can be cast to, with `name` bound to that cast."""

    subject: Term
    name: str
    cases: tuple[tuple[Type, Term], ...]


@dataclass(slots=True, eq=False)
class Elements(Term):
    """`[e1; e2]`, with lazy elements."""

    elements: tuple[Term, ...]


@dataclass(slots=True, eq=False)
class Fold(Term):
    """`fold e`, lazy like a field. It checks against `fix X. A` if `e` does against its unfolding."""

    term: Term


@dataclass(slots=True, eq=False)
class Unfold(Term):
    """`unfold e`. Like a projection, it goes through a merge of folds in parallel."""

    term: Term


@dataclass(slots=True, eq=False)
class Prim(Term):
    """A built-in operation at `type`. Its operands are checked against `signatures.signature`.

    `span` is where it fails, if it does, relative to item number `item`.
    """

    operator: str
    type: Type
    operands: tuple[Term, ...]
    item: int = 0
    span: Span = Span(0, 0)  # noqa: RUF009


@dataclass(slots=True, eq=False)
class Highlighted(Term):
    """A part to highlight, such as a redex. It is only ever printed, never typed or reduced."""

    term: Term


CHECKABLE = (Lam, TLam, Rcd, Elements, Fold)
"""The checkable forms `p`."""

FORMS_OF_THE_PAPER = (Variable, Lit, TopValue, Anno, Merge, Fix, Lam, App, TLam, TApp, Rcd, Proj)


def only_checks(e: Term) -> bool:
    """Whether `e` has no type of its own."""
    while type(e) is Let:
        e = e.body
    return isinstance(e, (*CHECKABLE, If, Switch))


def principal_type(u: Term) -> Type | None:
    """The type `u : A` of a pre-value, read off its literals and annotations. None for other terms."""
    match u:
        case TopValue():  # PT-top
            return TOP
        case Lit() | Anno():  # PT-int, PT-anno
            return u.type
        case Merge() if (a := principal_type(u.left)) and (b := principal_type(u.right)):  # PT-merge
            return And(a, b)
    return None
