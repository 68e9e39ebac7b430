"""Types as text that reads back, under the names that the user gave them."""

from collections.abc import Iterator

from fip_lsp.calculus.substitution import rewrite
from fip_lsp.calculus.types import (
    TOP,
    UNIT,
    Alias,
    And,
    Array,
    Arrow,
    Base,
    Bound,
    Extreme,
    Forall,
    Minus,
    Mu,
    Or,
    Record,
    Ref,
    Type,
    Var,
)

# How tightly each form binds.
_BINDER, _ARROW, _MINUS, _OR, _AND, _APPLY, _ATOM = range(7)


def show_type(a: Type, limit: int = 4000, *, paper: bool = False, atom: bool = False) -> str:
    """`a` on one line, cut with `…` after `limit` characters.

    `paper` asks for the paper's symbols, traits as arrows, and every intersection as it is grouped.
    `atom` adds the parentheses that a type argument needs.
    """
    printer = _Printer(limit, paper)
    try:
        printer.write(a, _ATOM if atom else _BINDER, ())
    except _Full:
        return "".join(printer.pieces)[: limit - 1].rstrip() + "…"
    return "".join(printer.pieces)


def fitting_type(a: Type, limit: int, *, paper: bool = False, atom: bool = False) -> str | None:
    """`a` as `show_type` writes it, or None if that takes more than `limit` characters."""
    printer = _Printer(limit, paper)
    try:
        printer.write(a, _ATOM if atom else _BINDER, ())
    except _Full:
        return None
    return "".join(printer.pieces)


def lay_out_type(a: Type, width: int = 72, indent: str = "", most: int = 40) -> str:
    """`a` over as many lines as it needs, with at most `most` members of any one record or intersection."""
    flat = show_type(a, 600)
    if len(flat) + len(indent) <= width or len(indent) > 8:
        return flat
    inner = indent + "  "

    def nested(part: Type, tight: bool = False) -> str:
        text = lay_out_type(part, width, inner, most // 2)
        return (
            f"({text})" if tight and isinstance(part, Arrow | Forall | Mu | Or) and not _trait(part) else text
        )

    if isinstance(a, And | Record):
        parts = list(_operands(a))
        more = [f"… {len(parts) - most} more"] if len(parts) > most else []
        records = [part for part in parts if isinstance(part, Record)]
        if len(records) == len(parts):
            lines = [f"{label} : {nested(field)};" for label, field in map(_as_written, records[:most])]
            return "{\n" + "".join(f"{inner}{line}\n" for line in lines + more) + indent + "}"
        return f"\n{inner}& ".join([nested(part, True) for part in parts[:most]] + more)
    if isinstance(a, Arrow) and a.trait:
        sides = [a.result] if a.param is a.result else [a.param, a.result]
        return f"Trait<\n{inner}" + f"\n{inner}=> ".join(map(nested, sides)) + f"\n{indent}>"
    if isinstance(a, Arrow):
        steps: list[str] = []
        rest: Type = a
        while isinstance(rest, Arrow) and not rest.trait and len(steps) < most:
            steps.append(nested(rest.param, True))
            rest = rest.result
        return f"\n{inner}-> ".join([*steps, nested(rest)])
    if isinstance(a, Forall | Mu):
        name = _unused(a.name, _names_in(a))
        body = rewrite(a.body, lambda part, depth: Base(name) if part is Bound(depth) else None)
        if isinstance(a, Mu):
            return f"fix {name}. {lay_out_type(body, width, indent, most)}"
        binder = name if a.constraint is TOP else f"({name} * {show_type(a.constraint, 600)})"
        return f"forall {binder}.\n{inner}{nested(body)}"
    return flat


def variable_name(variable: Var) -> str:
    """One that the user left unnamed may still turn up in an inferred type."""
    return variable.name if variable.name not in ("", "_") else f"X{variable.level or ''}"


def free_variables(a: Type) -> list[Var]:
    """The free variables of `a` and of their constraints, in the order of Δ."""
    found: dict[Var, None] = {}

    def visit(part: Type, _depth: int) -> Type | None:
        if isinstance(part, Var) and part not in found:
            found[part] = None
            rewrite(part.constraint, visit)
        return None if part.free else part

    rewrite(a, visit)
    return sorted(found, key=lambda variable: variable.level)


def _as_written(record: Record) -> tuple[str, Type]:
    """`{ l : A | () }` is the optional field `l? : A`."""
    if isinstance(record.field, Or) and record.field.right is UNIT:
        return f"{record.label}?", record.field.left
    return record.label, record.field


def _trait(a: Type) -> bool:
    return isinstance(a, Arrow) and a.trait


def _names_in(a: Type) -> set[str]:
    """The names that a binder inside `a` must not hide."""
    names = set()

    def visit(part: Type, _depth: int) -> Type | None:
        if isinstance(part, Alias):
            names.add(part.name)
            for argument in part.arguments:
                rewrite(argument, visit)
            return part
        if isinstance(part, Var | Base):
            names.add(variable_name(part) if isinstance(part, Var) else part.name)
        return None

    rewrite(a, visit)
    return names


def _unused(name: str, taken: set[str]) -> str:
    name = name if name and name != "_" else "X"
    while name in taken:
        name += "'"
    return name


def _operands(a: Type) -> Iterator[Type]:
    """The operands of `&`, without looking through aliases."""
    pending = [a]
    while pending:
        part = pending.pop()
        if isinstance(part, And):
            pending += (part.right, part.left)
        else:
            yield part


class _Full(Exception):
    pass


class _Printer:
    def __init__(self, room: int, paper: bool) -> None:
        self.room, self.paper = room, paper
        self.pieces: list[str] = []
        self.variables: dict[int, str] = {}

    def put(self, text: str) -> None:
        self.pieces.append(text)
        self.room -= len(text)
        if self.room < 0:
            raise _Full

    def write(self, a: Type, context: int, bound: tuple[str, ...]) -> None:
        loose = self.tightness(a) < context
        self.put("(" if loose else "")
        self.form(a, bound)
        self.put(")" if loose else "")

    def tightness(self, a: Type) -> int:
        match a:
            case Forall() | Mu():
                return _BINDER
            case Arrow() if self.paper or not a.trait:
                return _ARROW
            case Minus():
                return _MINUS
            case Or():
                return _OR
            case And() if self.paper or not all(isinstance(part, Record) for part in _operands(a)):
                return _AND
            case Ref():
                return _APPLY
            case Alias() if len(a.arguments) > 2 * a.sorts:
                return _APPLY
        return _ATOM

    def form(self, a: Type, bound: tuple[str, ...]) -> None:
        match a:
            case Base() | Extreme():
                self.put(a.name)
            case Var():
                # A shadowed variable must not look like the one that hides it.
                name = self.variables.get(a.level) or _unused(variable_name(a), set(self.variables.values()))
                self.put(self.variables.setdefault(a.level, name))
            case Bound():
                self.put(bound[-1 - a.index] if a.index < len(bound) else "_")
            case And() if self.paper:
                self.infix(a.left, _AND, " & ", a.right, _APPLY, bound)
            case And() | Record():
                self.intersection(a, bound)
            case Or():
                self.infix(a.left, _OR, " | ", a.right, _AND, bound)
            case Minus():
                self.infix(a.left, _MINUS, " \\ ", a.right, _OR, bound)
            case Arrow(trait=True) if not self.paper:
                self.put("Trait")
                self.sort(None if a.param is a.result else a.param, a.result, bound)
            case Arrow():
                self.infix(a.param, _MINUS, " → " if self.paper else " -> ", a.result, _BINDER, bound)
            case Array():
                self.put("[")
                self.write(a.element, _BINDER, bound)
                self.put("]")
            case Ref():
                self.put("Ref ")
                self.write(a.element, _ATOM, bound)
            case Alias():
                self.alias(a, bound)
            case Forall() | Mu():
                self.binder(a, bound)

    def infix(self, a: Type, left: int, symbol: str, b: Type, right: int, bound: tuple[str, ...]) -> None:
        self.write(a, left, bound)
        self.put(symbol)
        self.write(b, right, bound)

    def intersection(self, a: Type, bound: tuple[str, ...]) -> None:
        """Neighbouring fields share one pair of braces."""
        opener, closer = ("{", "}") if self.paper else ("{ ", " }")
        in_braces, separator = False, ""
        for part in _operands(a):
            if isinstance(part, Record):
                self.put("; " if in_braces else separator + opener)
                label, field = _as_written(part)
                self.put(f"{label} : ")
                self.write(field, _BINDER, bound)
            else:
                self.put((closer if in_braces else "") + separator)
                self.write(part, _APPLY, bound)
            in_braces, separator = isinstance(part, Record), " & "
        self.put(closer if in_braces else "")

    def sort(self, needs: Type | None, output: Type, bound: tuple[str, ...]) -> None:
        self.put("<")
        if needs is not None:
            self.write(needs, _BINDER, bound)
            self.put(" => ")
        self.write(output, _BINDER, bound)
        self.put(">")

    def alias(self, a: Alias, bound: tuple[str, ...]) -> None:
        self.put(a.name)
        for index in range(a.sorts):
            given, output = a.arguments[2 * index : 2 * index + 2]
            needs = given.left if isinstance(given, And) and given.right is output else given
            self.sort(None if given is output else needs, output, bound)
        for argument in a.arguments[2 * a.sorts :]:
            self.put(" ")
            self.write(argument, _ATOM, bound)

    def binder(self, a: Forall | Mu, bound: tuple[str, ...]) -> None:
        self.put("fix " if isinstance(a, Mu) else "∀" if self.paper else "forall ")
        taken = _names_in(a)
        while True:
            name = _unused(a.name, taken | set(bound))
            if isinstance(a, Mu) or a.constraint is TOP:
                self.put(name)
            else:
                self.put(f"{name}*" if self.paper else f"({name} * ")
                self.write(a.constraint, _MINUS if self.paper else _BINDER, bound)
                self.put("" if self.paper else ")")
            bound = (*bound, name)
            if self.paper or not (isinstance(a, Forall) and isinstance(a.body, Forall)):
                break
            a = a.body
            self.put(" ")
        self.put(". ")
        self.write(a.body, _BINDER, bound)
