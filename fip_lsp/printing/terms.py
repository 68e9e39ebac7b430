"""Core terms as text that reads back, in the paper's notation."""

import math
import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import islice

from fip_lsp.calculus.literals import show_literal
from fip_lsp.calculus.signatures import takes_type_argument
from fip_lsp.calculus.substitution import substitute
from fip_lsp.calculus.subterms import children, subterms
from fip_lsp.calculus.terms import (
    Anno,
    App,
    Elements,
    Fix,
    Fold,
    Global,
    Highlighted,
    If,
    Lam,
    Let,
    Lit,
    Merge,
    Prim,
    Proj,
    Rcd,
    Switch,
    TApp,
    Term,
    TLam,
    TopValue,
    Unfold,
    Variable,
)
from fip_lsp.calculus.types import BOOL, BOT, CHAR, DOUBLE, INT, STRING, TOP, Type, Var, variable_name
from fip_lsp.parsing.vocabulary import KEYWORDS, PRECEDENCE, is_capitalised, is_term_name
from fip_lsp.printing.documents import (
    HIGHLIGHT_END,
    HIGHLIGHT_START,
    LINE,
    Document,
    Group,
    Keyword,
    Line,
    Name,
    Nest,
    Number,
    Quoted,
    Text,
    render,
)
from fip_lsp.printing.types import shows_binder, type_text

# The precedence of the other forms, around that of the infix operators. A `_BINDER` form reaches as far right
# as it can.
_INFIX, _MERGE, _COMPARE = min(PRECEDENCE.values()), PRECEDENCE[",,"], PRECEDENCE["=="]
_ANNO, _BINDER = _INFIX - 2, _INFIX - 1
_PREFIX, _APPLY, _PROJECT, _ATOM = (max(PRECEDENCE.values()) + step for step in (1, 2, 3, 4))
_FORMS: dict[type[Term], int] = {
    **dict.fromkeys((Lam, TLam, Fix, Let, If, Switch), _BINDER),
    **dict.fromkeys((App, TApp, Fold, Unfold), _APPLY),
    Merge: _MERGE,
    Proj: _PROJECT,
}

_AFTER_OPERATOR = {symbol: Line(f" {symbol} ", before=f" {symbol}") for symbol in (*PRECEDENCE, "=")}
_COLON, _BODY, _NEXT_ELEMENT = Line(" : ", after=": "), Line(". ", before="."), Line("; ", before=";")
_LITERAL_KINDS: dict[Type, type[str]] = {
    INT: Number,
    DOUBLE: Number,
    STRING: Quoted,
    CHAR: Quoted,
    BOOL: Name,
}
_SYMBOLS = {"negate": "-", "not": "!", "length": "#", "character": "!!"}
_WORD = re.compile(r"[^\W\d_][\w']*")
_MAX_ABRIDGED_TYPE = 60  # Characters.
MAX_SHORT_TYPE = 48  # The same, in a short trace.


def show_term(
    term: Term, limit: int = 1_000_000, *, width: int = 0, folds: Mapping[Term, Type] | None = None
) -> str:
    """`term` as text, cut with `…` after `limit` characters.

    It stands on one line, unless `width` asks for lines of about that length. `folds` has the types to write
    after a `fold` or `unfold` with no annotation.
    """
    return str(
        render(
            _TermPrinter(_Root(term, limit, False, folds or {}), {}, {}).term(term, _ANNO, 0), limit, width
        )
    )


def term_text(
    term: Term,
    limit: int,
    *,
    abridged: bool = False,
    short: bool = False,
    variables: Mapping[int, Var] | None = None,
    folds: Mapping[Term, Type] | None = None,
) -> Text:
    """`term` on one line, with its tokens, cut with `…` after `limit` characters.

    `abridged` leaves out long types, and the bodies of functions, fields and branches. `short` leaves out
    long types too, and those of binders. `variables` names the free type variables, by level. `folds` is as
    in `show_term`.
    """
    root = _Root(term, limit, abridged, folds or {}, short)
    return render(_TermPrinter(root, {}, variables or {}).term(term, _ANNO, 0), limit)


def variable_document(name: str) -> Document:
    """A variable as it is used. Without the `$`, an upper-case name would imply `new`."""
    return ("$", Name(name)) if is_capitalised(name) else Name(name or "_")


def _precedence(e: Term) -> int:
    match e:
        case Anno():
            return _APPLY if type(e.term) is Fold else _ANNO
        case Prim() if e.operands:
            return _APPLY if _is_named(e) else PRECEDENCE.get(_symbol(e), _PREFIX)
        case Prim():
            return _ATOM if e.type.bare is BOT else _ANNO
        case Lit():
            return _PREFIX if _is_negative(e.value) else _ATOM
        case Highlighted():
            return _precedence(e.term)
    return _FORMS.get(type(e), _ATOM)


def _symbol(e: Prim) -> str:
    return _SYMBOLS.get(e.operator, e.operator)


def _is_named(e: Prim) -> bool:
    """Whether `e` is written as a function is applied."""
    return e.operator.startswith("prim")


def _is_negative(value: object) -> bool:
    if type(value) is float:
        return not math.isnan(value) and math.copysign(1, value) < 0
    return type(value) is int and value < 0


def _literal(e: Lit) -> str:
    """Write `e` so that it reads back, which `-0.0`, `NaN` and `Infinity` don't as values print."""
    if type(e.value) is not float:
        return show_literal(e.value, e.type)
    if math.isnan(e.value):
        return "(0.0 / 0.0)"
    magnitude = "1e400" if math.isinf(e.value) else show_literal(abs(e.value), DOUBLE)
    return "-" + magnitude if _is_negative(e.value) else magnitude


class _Root:
    """The outermost term being printed, with the options that hold for all of it."""

    def __init__(
        self, term: Term, limit: int, abridged: bool, folds: Mapping[Term, Type], short: bool = False
    ) -> None:
        self.term, self.limit, self.abridged, self.folds, self.short = term, limit, abridged, folds, short

    def parts(self, e: Term) -> Iterator[Term]:
        """The subterms of `e`, but no more than could be printed, so that cutting a huge term is cheap."""
        return islice(subterms(e), self.limit)

    @cached_property
    def names(self) -> dict[str, bool]:
        """Each name that the term uses, and whether it is ever that of a definition."""
        uses = [e for e in self.parts(self.term) if isinstance(e, Variable | Global)]
        return {e.name: False for e in uses} | {e.name: True for e in uses if type(e) is Global}


class _TermPrinter:
    """Builds the documents of the terms in one scope. `depth` counts the terms around the one being built."""

    def __init__(self, root: _Root, renamed: Mapping[str, str], variables: Mapping[int, Var]) -> None:
        self.root = root
        self.renamed = renamed  # The term variables that are printed under another name.
        self.variables = variables  # The type variables by level, under the names that they are printed with.
        self.types: dict[tuple[Type, bool], str] = {}  # Reduction repeats a few types many times.

    def term(self, e: Term, loosest: int, depth: int) -> Document:
        """`e`, in parentheses if its precedence is below `loosest`."""
        if depth >= self.root.limit:  # The text is sure to be cut.
            return "…"
        parts = self.form(e, depth + 1)
        return Group(("(", Nest(1, parts), ")") if loosest > _ANNO and _precedence(e) < loosest else parts)

    def body(self, e: Term, loosest: int, depth: int) -> Document:
        """A part that is evaluated only on demand, which an abridged term leaves out."""
        return "…" if self.root.abridged and children(e) else self.term(e, loosest, depth)

    def form(self, e: Term, depth: int) -> Iterator[Document]:
        """The parts of a form of the paper. They are built only once they are asked for."""
        match e:
            case Anno() if type(e.term) is not Fold:
                yield self.term(e.term, _PREFIX, depth)
                yield _COLON
                yield self.type(e.type)
            case Merge():
                yield self.term(e.left, _MERGE, depth)
                yield _AFTER_OPERATOR[",,"]
                yield self.term(e.right, _MERGE + 1, depth)
            case Prim():
                yield from self.operation(e, depth)
            case Variable():
                yield variable_document(self.renamed.get(e.name, e.name))
            case Global():
                yield variable_document(e.name)
            case Lit():
                yield _LITERAL_KINDS.get(e.type, str)(_literal(e))
            case TopValue():
                yield "⊤"
            case App():
                yield self.term(e.function, _APPLY, depth)
                yield Nest(2, LINE, self.term(e.argument, _PROJECT, depth))
            case TApp():
                yield self.term(e.function, _APPLY, depth)
                yield from self.type_argument(e.argument)
            case Proj():
                yield from (self.term(e.record, _PROJECT, depth), ".", Name(e.label))
            case Rcd():
                field = self.body(e.field, _ANNO, depth)
                yield Nest(2, "{", Name(e.label), _AFTER_OPERATOR["="], field, "}")
            case Lam() | Fix():
                name, inner = self.bind(e.name, e)
                # The dot of a binder in the type would read as the type's end.
                a = () if self.root.short else (":", self.type(e.type, atom=shows_binder(e.type)))
                head = "λ" if type(e) is Lam else (Keyword("fix"), " ")
                yield Nest(2, head, name, a, _BODY, inner.body(e.body, _BINDER, depth))
            case TLam():
                name, inner = self.bind_type(e.variable)
                yield Nest(2, "Λ", name, _BODY, inner.body(e.body, _BINDER, depth))
            case Highlighted():
                yield from (HIGHLIGHT_START, self.form(e.term, depth), HIGHLIGHT_END)
            case _:
                yield from self.added_form(e, depth)

    def added_form(self, e: Term, depth: int) -> Iterator[Document]:
        """The parts of a form that the paper lacks."""
        match e:
            case Let():
                name, inner = self.bind(e.name, e.body)
                written = () if self.root.short else (" : ", self.type(e.type))
                yield from (Keyword("let"), " ", name, written, " = ")
                yield from (Nest(2, self.body(e.value, _BINDER, depth)), " ", Keyword("in"))
                yield from (LINE, inner.body(e.body, _BINDER, depth))
            case If():
                yield Nest(2, Keyword("if"), " ", self.term(e.condition, _INFIX, depth), " ")
                yield Nest(2, Keyword("then"), " ", self.body(e.then, _INFIX, depth))
                yield from (LINE, Keyword("else"), " ", self.body(e.otherwise, _BINDER, depth))
            case Switch():
                name, inner = self.bind(e.name, e)
                yield Nest(2, Keyword("switch"), " ", self.term(e.subject, _INFIX, depth))
                if name != "_":
                    yield from (" ", Keyword("as"), " ", name)
                for a, branch in e.cases:
                    yield Nest(2, LINE, Keyword("case"), " ", self.type(a), " => ")
                    yield Nest(4, inner.body(branch, _INFIX, depth))
            case Elements():
                yield "["
                for index, element in enumerate(e.elements):
                    yield Nest(1, _NEXT_ELEMENT if index else "", self.body(element, _ANNO, depth))
                yield "]"
            case Anno(Fold(folded), a):
                yield Nest(2, Keyword("fold"), self.type_argument(a), " ", self.body(folded, _PROJECT, depth))
            case Unfold(Anno(Fold(), a) as folded) | Unfold(Anno(folded, a)):
                yield Nest(
                    2, Keyword("unfold"), self.type_argument(a), " ", self.term(folded, _PROJECT, depth)
                )
            case Fold() | Unfold():
                yield Keyword("fold" if type(e) is Fold else "unfold")
                if e in self.root.folds:
                    yield self.type_argument(self.root.folds[e])
                yield Nest(2, " ", self.term(e.term, _PROJECT, depth))

    def operation(self, e: Prim, depth: int) -> tuple[Document, ...]:
        """The parts of a built-in operation: a call, an infix or prefix operator, or a constant."""
        symbol = _symbol(e)
        if _is_named(e):
            operands = [Nest(2, LINE, self.term(operand, _PROJECT, depth)) for operand in e.operands]
            return Name(symbol), self.type_argument(e.type) if takes_type_argument(symbol) else "", *operands
        if len(e.operands) == 2:
            level = PRECEDENCE[symbol]
            right = max(level + 1, _MERGE)  # Effects, which are looser than merges, never chain unbracketed.
            left = right if level == _COMPARE or level < _MERGE else level
            first, second = e.operands
            return self.term(first, left, depth), _AFTER_OPERATOR[symbol], self.term(second, right, depth)
        if e.operands:
            return (Keyword(symbol), " ") if symbol.isalpha() else symbol, self.term(
                e.operands[0], _ATOM, depth
            )
        return (Keyword(symbol),) if e.type.bare is BOT else (Keyword(symbol), " : ", self.type(e.type))

    def type(self, a: Type, atom: bool = False) -> str:
        text = self.types.get((a, atom))
        if text is None:
            abridged = self.root.abridged
            limit = _MAX_ABRIDGED_TYPE if abridged else self.root.limit + 2
            limit = MAX_SHORT_TYPE if self.root.short else limit
            printed = type_text(substitute(a, self.variables), limit, paper=True, atom=atom)
            text = self.types[a, atom] = "…" if (abridged or self.root.short) and printed.is_cut else printed
        return text

    def type_argument(self, a: Type) -> tuple[Document, ...]:
        return " ", "@", self.type(a, atom=True)

    def bind(self, name: str, scope: Term) -> tuple[Name, "_TermPrinter"]:
        """Choose the printed name of a term variable, and return it with the printer for its `scope`."""
        shown = name if self.can_keep(name, scope) else self.new_name(name)
        if self.renamed.get(name, name) == shown:
            return Name(shown), self
        inner = _TermPrinter(self.root, {**self.renamed, name: shown}, self.variables)
        inner.types = self.types
        return Name(shown), inner

    def can_keep(self, name: str, scope: Term) -> bool:
        """Whether a user could write `name`, and it hides no definition that `scope` uses."""
        if name != "_" and not is_term_name(name):
            return False
        return not (
            self.root.names.get(name)
            and any(type(e) is Global and e.name == name for e in self.root.parts(scope))
        )

    def new_name(self, name: str) -> str:
        """A name that a user could write, that is not in use, and that is like `name` if it can be."""
        word = _WORD.search(name)
        stem = word[0][0].lower() + word[0][1:] if word else ""
        new = stem if is_term_name(stem) or stem in KEYWORDS else "x"
        while new in KEYWORDS or new in self.root.names or new in self.renamed.values():
            new += "'"
        return new

    def bind_type(self, variable: Var) -> tuple[Name, "_TermPrinter"]:
        """Choose the printed name of a type variable, and return it with the printer for its scope."""
        name, level = variable_name(variable), variable.level
        while any(other.name == name and other.level != level for other in self.variables.values()):
            name += "'"
        return Name(name), _TermPrinter(
            self.root, self.renamed, {**self.variables, level: Var(level, TOP, name)}
        )
