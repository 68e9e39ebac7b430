"""Built-in operators. Each tries its base types in order, and accepts any subtype."""

from collections.abc import Sequence

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import arms, bottom_like, by_head
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import BOOL, BOT, CHAR, DOUBLE, INT, STRING, TOP, UNIT, UNKNOWN, Array, Ref, Type
from fip_lsp.checking import hints
from fip_lsp.checking.bidirectional import check, infer, synthesizes, unknown
from fip_lsp.checking.context import ERROR, Context, Demand
from fip_lsp.checking.errors.forms import report_operand, report_operands
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.rules.application import forward
from fip_lsp.checking.rules.control import common_type
from fip_lsp.checking.scope import Scope
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span

_NUMBERS = (INT, DOUBLE)
_PRINTABLE = (INT, DOUBLE, STRING, BOOL, CHAR)
_BASES: dict[str, Sequence[Type]] = {
    **dict.fromkeys(("+", "-", "*", "/", "%", "negate"), _NUMBERS),
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">=", "toString"), _PRINTABLE),
    **dict.fromkeys(("&&", "||"), (BOOL,)),
    "√": (DOUBLE,),
}


def _primitive(
    cx: Context, scope: Scope, span: Span, operator: str, a: Type, operands: Sequence[Fact]
) -> Fact:
    wanted, result = terms.signature(operator, a)
    for fact, b in zip(operands, wanted, strict=True):
        fact.expected = fact.expected or b
    term = terms.Prim(operator, a, tuple([fact.core for fact in operands]), cx.item, span)
    return Fact(scope, "Typ-prim", term, result)


def _checked(cx: Context, scope: Scope, e: tree.Expr, expected: Type, operator: tree.Node) -> Fact:
    check(cx, scope, e, expected, Demand("operand", operator))
    return cx.out.facts[e]


def on_base_types(
    cx: Context, scope: Scope, at: tree.Node, operator: str, operands: Sequence[tree.Expr]
) -> Fact:
    bases = _BASES[operator]
    if len(bases) == 1:
        facts = [_checked(cx, scope, operand, bases[0], at) for operand in operands]
        return _primitive(cx, scope, at.span, operator, bases[0], facts)
    # A hole waits for the other operand to settle the type.
    known = [infer(cx, scope, e).type for e in operands if not isinstance(e, tree.Hole | tree.Missing)]
    base = _first_base(bases, known)
    facts = [
        infer(cx, scope, e, base) if isinstance(e, tree.Hole | tree.Missing) else cx.out.facts[e]
        for e in operands
    ]
    if base is None:
        report_operands(cx, at, operator, operands, bases)
    if base is None or (known and all(a is UNKNOWN for a in known)):
        return Fact(scope, "Typ-prim", ERROR, terms.signature(operator, UNKNOWN)[1])
    return _primitive(cx, scope, at.span, operator, base, facts)


def _first_base(bases: Sequence[Type], operands: list[Type]) -> Type | None:
    for base in bases:
        if not operands or (is_subtype(operands[0], base) and is_subtype(operands[-1], base)):
            return base
    return None


def _contents(a: Type, form: type[Array] | type[Ref]) -> Type | None:
    """What an array or a reference of type `a` holds."""
    for part in by_head(a).get(form.head, ()):
        if isinstance(part, form):
            return part.element
    if hints.is_unknown(a) or bottom_like(a):
        return UNKNOWN if a.unknowns else BOT
    if form is Array and len(arms(a)) > 1 and is_subtype(a, Array(TOP)):
        return hints.join([_contents(arm, Array) or TOP for arm in arms(a)]) or TOP
    return None


@synthesizes(tree.Prefix)
def prefix(cx: Context, scope: Scope, e: tree.Prefix, hint: Type | None) -> Fact:
    operator, at = e.operator.text, e.operator.span
    if operator in ("-", "√", "toString"):
        return on_base_types(cx, scope, e.operator, "negate" if operator == "-" else operator, [e.operand])
    if operator == "ref" and hint and (wanted := _contents(hint, Ref)):
        return _primitive(cx, scope, at, "ref", wanted, [_checked(cx, scope, e.operand, wanted, e.operator)])
    fact = infer(cx, scope, e.operand)
    if operator == "ref":
        return _primitive(cx, scope, at, "ref", fact.type, [fact])
    if operator == "!" and fact.type is not UNKNOWN and is_subtype(fact.type, BOOL):
        return _primitive(cx, scope, at, "not", BOOL, [fact])
    contents = _contents(fact.type, Array if operator == "#" else Ref)
    if contents is None:
        report_operand(
            cx, e.operator, e.operand, "an array" if operator == "#" else "a `Bool` or a reference"
        )
    return _primitive(cx, scope, at, operator, contents or UNKNOWN, [fact])


@synthesizes(tree.Binary)
def binary(cx: Context, scope: Scope, e: tree.Binary, hint: Type | None) -> Fact:
    operator = e.operator.text
    if operator in _BASES:
        return on_base_types(cx, scope, e.operator, operator, (e.left, e.right))
    if operator == "^":
        return forward(cx, scope, e)
    if operator == "++":
        return _concatenation(cx, scope, e, hint)
    if operator == ">>":
        first, second = _checked(cx, scope, e.left, UNIT, e.operator), infer(cx, scope, e.right, hint)
        return _primitive(cx, scope, e.operator.span, ">>", second.type, (first, second))
    left = infer(cx, scope, e.left)
    contents = _contents(left.type, Array if operator == "!!" else Ref)
    if contents is None:
        report_operand(cx, e.operator, e.left, "an array" if operator == "!!" else "a reference")
    right = _checked(cx, scope, e.right, INT if operator == "!!" else contents or UNKNOWN, e.operator)
    return _primitive(cx, scope, e.operator.span, operator, contents or UNKNOWN, (left, right))


def _concatenation(cx: Context, scope: Scope, e: tree.Binary, hint: Type | None) -> Fact:
    left = infer(cx, scope, e.left, hint)
    right = infer(cx, scope, e.right, left.type if hint is None and isinstance(e.right, tree.Hole) else hint)
    if left.type is UNKNOWN and right.type is UNKNOWN:
        return unknown(scope, "Typ-prim")
    if is_subtype(left.type, STRING) and is_subtype(right.type, STRING):
        return _primitive(cx, scope, e.operator.span, "++", STRING, (left, right))
    first, second = _contents(left.type, Array), _contents(right.type, Array)
    if first is None or second is None:
        report_operands(cx, e.operator, "++", (e.left, e.right), (STRING, Array(TOP)))
        return unknown(scope, "Typ-prim")
    element = hints.element(hint)
    a = common_type(cx, "side", (e.left, e.right), [Array(first), Array(second)], element and Array(element))
    return _primitive(cx, scope, e.operator.span, "++", a, (left, right))
