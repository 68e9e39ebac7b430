"""Core terms as text that reads back, in the paper's notation."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from fip_lsp.calculus.primitives import show_literal
from fip_lsp.calculus.substitution import substitute
from fip_lsp.calculus.terms import (
    Anno,
    App,
    Elements,
    Fix,
    Fold,
    Global,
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
from fip_lsp.calculus.traversal import children, subterms
from fip_lsp.calculus.types import BOT, TOP, Type, Var
from fip_lsp.printing.types import show_type, variable_name

MARK, UNMARK = "\x02", "\x03"
"""What a `Marked` term is printed between. Literals escape control characters, so nothing else has them."""

# How tightly each form binds. `_OPEN` forms reach as far right as they can.
_ANNO, _OPEN, _EFFECT, _MERGE, _OR, _AND, _COMPARE, _CONCAT, _SUM, _PRODUCT, _INDEX = range(11)
_PREFIX, _APPLY, _PROJECT, _ATOM = range(11, 15)

_INFIX = {
    **dict.fromkeys((">>", ":="), _EFFECT),
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), _COMPARE),
    **dict.fromkeys("*/%", _PRODUCT),
    "||": _OR,
    "&&": _AND,
    "++": _CONCAT,
    "+": _SUM,
    "-": _SUM,
    "!!": _INDEX,
}
_FORMS: dict[type[Term], int] = {
    **dict.fromkeys((Lam, TLam, Fix, Let, If, Switch), _OPEN),
    **dict.fromkeys((App, TApp, Fold, Unfold), _APPLY),
    Merge: _MERGE,
    Proj: _PROJECT,
}
_NAME = re.compile(r"[^\W\d_][\w']*")
_MOST_INDENT = 60
_OUTLINED_TYPE = 60  # The longest type that an outline shows.


@dataclass(slots=True, eq=False)
class Marked(Term):
    """A part to point at, such as a redex. Only the printer knows this form."""

    term: Term


def show_term(
    term: Term,
    limit: int = 1_000_000,
    *,
    width: int = 0,
    outline: bool = False,
    variables: Mapping[int, Var] | None = None,
    folds: Mapping[Term, Type] | None = None,
) -> str:
    """`term` as text, cut with `…` after `limit` characters.

    It stands on one line, unless `width` asks for lines of about that length. `outline` leaves out long
    types, and the bodies of functions, fields and branches. `variables` names its free type
    variables, by level. `folds` has the types to write after a `fold` or `unfold` with no annotation.
    """
    printer = _Printer(term, limit, width, outline)
    printer.variables.update(variables or {})
    printer.folds = folds or {}
    try:
        printer.write(term, _ANNO, 0)
    except _Full:
        return "".join(printer.pieces)[: limit - 1].rstrip() + "…"
    return "".join(printer.pieces)


def show_name(name: str) -> str:
    """A variable as it is used. Without the `$`, an upper-case name would imply `new`."""
    return "$" + name if name[:1].isupper() else name or "_"


def _below(e: Term) -> tuple[Term, ...]:
    return (e.term,) if type(e) is Marked else children(e)


def _tightness(e: Term) -> int:
    match e:
        case Anno():
            return _APPLY if type(e.term) is Fold else _ANNO
        case Prim():
            return _INFIX.get(e.operator, _PREFIX) if e.operands else _ATOM if e.type.bare is BOT else _ANNO
        case Lit():
            return _PREFIX if isinstance(e.value, int | float) and e.value < 0 else _ATOM
        case Marked():
            return _tightness(e.term)
    return _FORMS.get(type(e), _ATOM)


class _Full(Exception):
    pass


class _Printer:
    def __init__(self, whole: Term, room: int, width: int, outline: bool) -> None:
        self.room, self.width, self.outline = room, width, outline
        self.pieces: list[str] = []
        self.gaps: list[tuple[int, int]] = []  # Where the terms being written may break, and their indents.
        self.names: dict[str, str] = {}  # The term variables in scope that are printed under another name.
        self.variables: dict[int, Var] = {}  # The type variables in scope, under the names they are given.
        self.folds: Mapping[Term, Type] = {}
        self.types: dict[tuple[Type, bool], str] = {}
        self.whole, self.limit = whole, room
        self.depth = 0

    def parts(self, e: Term) -> Iterator[Term]:
        """No more of them than could be printed, so that the start of a huge term is cheap to show."""
        return islice(subterms(e, _below), self.limit)

    @cached_property
    def in_use(self) -> dict[str, bool]:
        """Each name in the term, and whether it is ever that of a definition."""
        uses = [e for e in self.parts(self.whole) if isinstance(e, Variable | Global)]
        return {e.name: False for e in uses} | {e.name: True for e in uses if type(e) is Global}

    def put(self, text: str) -> None:
        self.pieces.append(text)
        self.room -= len(text)
        if self.room < 0:
            raise _Full

    def gap(self, before: str, indent: int) -> None:
        """Write `before`, then a space that becomes a line break if the term being written is too long."""
        if self.width:
            self.put(before)
            self.gaps.append((len(self.pieces), indent))
            self.put(" ")
        else:
            self.put(before + " ")

    def write(self, e: Term, context: int, indent: int) -> None:
        room, gaps = self.room, len(self.gaps)
        self.depth += 1
        if self.depth > self.limit:  # The text is sure to be cut.
            self.put("…")
        elif context > _ANNO and _tightness(e) < context:
            self.put("(")
            self.form(e, indent + 1)
            self.put(")")
        else:
            self.form(e, indent)
        self.depth -= 1
        if len(self.gaps) > gaps:
            if room - self.room > max(self.width - indent, self.width // 2):
                for index, depth in self.gaps[gaps:]:
                    self.pieces[index] = "\n" + " " * min(depth, _MOST_INDENT)
            del self.gaps[gaps:]

    def body(self, e: Term, context: int, indent: int) -> None:
        """Write a part that waits to be asked for."""
        if self.outline and children(e):
            self.put("…")
        else:
            self.write(e, context, indent)

    def form(self, e: Term, indent: int) -> None:
        inner = indent + 2
        match e:
            case Anno():
                if type(e.term) is Fold:
                    self.put(f"fold @{self.type(e.type, atom=True)} ")
                    self.body(e.term.term, _PROJECT, inner)
                else:
                    self.write(e.term, _PREFIX, indent)
                    self.gap("", indent)
                    self.put(": " + self.type(e.type))
            case Merge():
                self.infix(e.left, ",,", e.right, _MERGE, indent)
            case Prim():
                self.operation(e, indent)
            case Variable():
                self.put(show_name(self.names.get(e.name, e.name)))
            case Global():
                self.put(show_name(e.name))
            case Lit():
                self.put(show_literal(e.value, e.type))
            case TopValue():
                self.put("⊤")
            case App():
                self.write(e.function, _APPLY, indent)
                self.gap("", inner)
                self.write(e.argument, _PROJECT, inner)
            case TApp():
                self.write(e.function, _APPLY, indent)
                self.put(" @" + self.type(e.argument, atom=True))
            case Proj():
                self.write(e.record, _PROJECT, indent)
                self.put("." + e.label)
            case Rcd():
                self.gap(f"{{{e.label} =", inner)
                self.body(e.field, _ANNO, inner)
                self.put("}")
            case Lam() | Fix():
                name, a = self.binder(e.name, e), self.type(e.type)
                a = self.type(e.type, atom=True) if "." in a else a
                self.gap(f"{'λ' if type(e) is Lam else 'fix '}{name}:{a}.", inner)
                self.under(e.name, name, e.body, _OPEN, inner)
            case TLam():
                self.type_abstraction(e, inner)
            case Marked():
                self.put(MARK)
                self.form(e.term, indent)
                self.put(UNMARK)
            case _:
                self.added_form(e, indent)

    def added_form(self, e: Term, indent: int) -> None:
        inner = indent + 2
        match e:
            case Let():
                name = self.binder(e.name, e.body)
                self.put(f"let {name} : {self.type(e.type)} = ")
                self.body(e.value, _OPEN, inner)
                self.gap(" in", indent)
                self.under(e.name, name, e.body, _OPEN, indent)
            case If():
                self.put("if ")
                self.write(e.condition, _EFFECT, inner)
                self.put(" then ")
                self.body(e.then, _EFFECT, inner)
                self.gap("", indent)
                self.put("else ")
                self.body(e.otherwise, _OPEN, indent)
            case Switch():
                name = self.binder(e.name, e)
                self.put("switch ")
                self.write(e.subject, _EFFECT, inner)
                self.put(f" as {name}" if name != "_" else "")
                for a, branch in e.cases:
                    self.gap("", inner)
                    self.put(f"case {self.type(a)} => ")
                    self.under(e.name, name, branch, _EFFECT, inner + 2)
            case Elements():
                self.put("[")
                for index, element in enumerate(e.elements):
                    if index:
                        self.gap(";", indent + 1)
                    self.body(element, _ANNO, indent + 1)
                self.put("]")
            case Unfold(Anno(Fold(), a) as operand) | Unfold(Anno(operand, a)):
                self.put(f"unfold @{self.type(a, atom=True)} ")
                self.write(operand, _PROJECT, inner)
            case Fold() | Unfold():
                self.put("fold " if type(e) is Fold else "unfold ")
                self.put(f"@{self.type(self.folds[e], atom=True)} " if e in self.folds else "")
                self.write(e.term, _PROJECT, inner)

    def infix(self, left: Term, symbol: str, right: Term, level: int, indent: int) -> None:
        self.write(left, level + (level in (_COMPARE, _EFFECT)), indent)
        self.gap(" " + symbol, indent)
        self.write(right, level + 1, indent)

    def operation(self, e: Prim, indent: int) -> None:
        if not e.operands:
            self.put(e.operator if e.type.bare is BOT else f"{e.operator} : {self.type(e.type)}")
        elif e.operator in _INFIX:
            self.infix(e.operands[0], e.operator, e.operands[1], _INFIX[e.operator], indent)
        else:
            symbol = {"negate": "-", "not": "!"}.get(e.operator, e.operator)
            self.put(symbol + " " * symbol.isalpha())
            self.write(e.operands[0], _ATOM, indent)

    def binder(self, name: str, scope: Term) -> str:
        """What to call a variable that the checker made up, or that would hide a definition in use."""
        if name == "_" or (_NAME.fullmatch(name) and not name[0].isupper()):
            if not self.in_use.get(name):
                return name
            if not any(type(e) is Global and e.name == name for e in self.parts(scope)):
                return name
        stem = _NAME.search(name)
        new = stem[0][0].lower() + stem[0][1:] if stem else "x"
        while new in self.in_use or new in self.names.values():
            new += "'"
        return new

    def under(self, name: str, shown: str, body: Term, context: int, indent: int) -> None:
        outer = self.names
        if outer.get(name, name) != shown:
            self.names = {**outer, name: shown}
        self.body(body, context, indent)
        self.names = outer

    def type_abstraction(self, e: TLam, indent: int) -> None:
        outer, level = (self.variables, self.types), e.variable.level
        name = variable_name(e.variable)
        while any(other.name == name and other.level != level for other in self.variables.values()):
            name += "'"
        self.variables, self.types = {**self.variables, level: Var(level, TOP, name)}, {}
        self.gap(f"Λ{name}.", indent)
        self.body(e.body, _OPEN, indent)
        self.variables, self.types = outer

    def type(self, a: Type, atom: bool = False) -> str:
        text = self.types.get((a, atom))
        if text is None:
            named = substitute(a, self.variables)
            room = _OUTLINED_TYPE if self.outline else self.room
            text = show_type(named, room + 2, paper=True, atom=atom)
            text = self.types[a, atom] = "…" if self.outline and len(text) > room else text
        return text
