"""The operand and result types of the built-in operators."""

from collections.abc import Callable

from fip_lsp.calculus.types import BOOL, BOT, CHAR, DOUBLE, INT, STRING, TOP, UNIT, Array, Arrow, Ref, Type

REFERENCE_OPERATORS = ("ref", "!", ":=")

LIBRARY_PRIMITIVES: dict[str, Callable[[Type], tuple[tuple[Type, ...], Type]]] = {
    "primTabulate": lambda a: ((INT, Arrow(INT, a)), Array(a)),
    "primSlice": lambda a: ((INT, INT, Array(a)), Array(a)),
    "primMerge": lambda a: ((Arrow(a, Arrow(a, BOOL)), Array(a), Array(a)), Array(a)),
    "primLoop": lambda a: ((INT, INT, Arrow(INT, Arrow(a, a)), a), a),
    "primSubstring": lambda _: ((INT, INT, STRING), STRING),
    "primOrd": lambda _: ((CHAR,), INT),
    "primChr": lambda _: ((INT,), CHAR),
    "primCategory": lambda _: ((CHAR,), STRING),
    **dict.fromkeys(("primUpper", "primLower"), lambda _: ((STRING,), STRING)),
    "primReadDouble": lambda _: ((STRING,), DOUBLE),
    "primToDouble": lambda _: ((INT,), DOUBLE),
    "primFloor": lambda _: ((DOUBLE,), INT),
    **dict.fromkeys(("primPow", "primAtan2"), lambda _: ((DOUBLE, DOUBLE), DOUBLE)),
    **dict.fromkeys(("primSin", "primCos", "primExp", "primLog"), lambda _: ((DOUBLE,), DOUBLE)),
    "primError": lambda _: ((STRING,), BOT),
    "primTrace": lambda _: ((STRING,), UNIT),
}
"""The operators that only the library can name. One whose signature ignores its type is at `Top`."""


def takes_type_argument(primitive: str) -> bool:
    """Whether the signature of one of the `LIBRARY_PRIMITIVES` depends on its type."""
    return signature(primitive, TOP) != signature(primitive, BOT)


def signature(operator: str, a: Type) -> tuple[tuple[Type, ...], Type]:
    """The operand and result types of a `Prim` at `a`. For arrays and references, `a` is the element type."""
    match operator:
        case "+" | "-" | "*" | "/" | "%" | "++" | "&&" | "||":  # `++` is at `String` or at the array type.
            return (a, a), a
        case "==" | "!=" | "<" | "<=" | ">" | ">=":
            return (a, a), BOOL
        case "negate" | "not" | "√":
            return (a,), a
        case "toString" | "primShow":  # The second quotes a string. It arises as the first reduces on data.
            return (a,), STRING
        case "length":
            return (STRING,), INT
        case "character":
            return (STRING, INT), CHAR
        case "#":
            return (Array(a),), INT
        case "!!":
            return (Array(a), INT), a
        case "ref":
            return (a,), Ref(a)
        case "!":
            return (Ref(a),), a
        case ":=":
            return (Ref(a), a), UNIT
        case ">>":
            return (UNIT, a), a
        case "undefined":
            return (), a
    return LIBRARY_PRIMITIVES[operator](a)
