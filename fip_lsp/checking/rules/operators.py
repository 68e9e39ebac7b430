"""Typing rules for the built-in operators. Each tries its base types in order, and accepts any subtype."""

from collections.abc import Sequence

from fip_lsp.calculus import terms
from fip_lsp.calculus.data import dropped_part, non_data
from fip_lsp.calculus.shapes import arms, bottom_like, by_head
from fip_lsp.calculus.signatures import signature
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import BOOL, BOT, CHAR, DOUBLE, INT, STRING, TOP, UNIT, UNKNOWN, Array, Ref, Type
from fip_lsp.checking import problems
from fip_lsp.checking.assumptions import assume
from fip_lsp.checking.bidirectional import check, error_fact, infer
from fip_lsp.checking.context import ERROR, Context
from fip_lsp.checking.contextual_types import element_type, has_unknown_part, join
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.rules.application import infer_forward
from fip_lsp.checking.rules.branches_and_bindings import common_type
from fip_lsp.checking.scope import Scope
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span

_NUMBERS = (INT, DOUBLE)
_PRINTABLE = (INT, DOUBLE, STRING, BOOL, CHAR)
_ON_DATA = ("==", "!=", "toString")
_BASES: dict[str, Sequence[Type]] = {
    **dict.fromkeys(("+", "-", "*", "/", "%", "negate"), _NUMBERS),
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">=", "toString"), _PRINTABLE),
    **dict.fromkeys(("&&", "||"), (BOOL,)),
    "√": (DOUBLE,),
}


def _primitive(
    cx: Context, scope: Scope, span: Span, operator: str, a: Type, operands: Sequence[Fact]
) -> Fact:
    """Typ-prim: conclude with the operator at type `a`, whose operands are known to fit."""
    wanted, result = signature(operator, a)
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
    """Elaborate an operator at the first of its base types that is above all its operands, or on data."""
    bases = _BASES[operator]
    if len(bases) == 1:
        facts = [_checked(cx, scope, operand, bases[0], at) for operand in operands]
        return _primitive(cx, scope, at.span, operator, bases[0], facts)
    # A hole waits for the other operand to settle the type.
    written = [e for e in operands if not isinstance(e, tree.Hole | tree.Missing)]
    known = [infer(cx, scope, e).type for e in written]
    base = _first_base(bases, known)
    if base is None and _may_be_data(at, operator, known):
        base = _data_type(cx, at, written)
    facts = [
        infer(cx, scope, e, base) if isinstance(e, tree.Hole | tree.Missing) else cx.out.facts[e]
        for e in operands
    ]
    if base is None:
        _report_no_overload(cx, at, operator, operands, bases)
    if base is None or base is UNKNOWN or (known and all(a is UNKNOWN for a in known)):
        return Fact(scope, "Typ-prim", ERROR, signature(operator, UNKNOWN)[1])
    return _primitive(cx, scope, at.span, operator, base, facts)


def _first_base(bases: Sequence[Type], operands: list[Type]) -> Type | None:
    for base in bases:
        if not operands or (is_subtype(operands[0], base) and is_subtype(operands[-1], base)):
            return base
    return None


def _may_be_data(at: tree.Node, operator: str, types: Sequence[Type]) -> bool:
    """Whether to try an operator on data. A record that is put in a document is more likely a document."""
    if operator not in _ON_DATA or all(a.bare in _PRINTABLE for a in types):
        return False
    return isinstance(at, tree.Token) or not labels_of(types[0])


def _data_type(cx: Context, at: tree.Node, operands: Sequence[tree.Expr]) -> Type:
    """Return the type of data at which to compare or write `operands`, or report why there is none."""
    types = [cx.out.facts[operand].type for operand in operands]
    if any(a.unknowns for a in types):
        return UNKNOWN
    for operand, a in zip(operands, types, strict=True):
        if part := non_data(a):
            cx.report(problems.NotData(cx.first_line(operand), at, a, part))
            return UNKNOWN
    common = join(types)
    dropped = common and (dropped_part(types[0], common) or dropped_part(types[-1], common))
    if common is None or dropped:
        cx.report(problems.Incomparable(cx.first_line(operands[-1]), at, operands[0], types, dropped))
        return UNKNOWN
    for a in types:
        cx.record_flow(a, common)
    return common


def _report_no_overload(
    cx: Context, at: tree.Node, operator: str, operands: Sequence[tree.Expr], bases: Sequence[Type]
) -> None:
    """Blame the second operand if the first alone would do, and otherwise the first."""
    types = [cx.out.facts[operand].type for operand in operands]
    culprit = 1 if len(types) == 2 and _first_base(bases, types[:1]) else 0
    span = cx.first_line(operands[culprit])
    cx.report(problems.NoMatchingOverload(span, at, operator, operands, types, bases, culprit))


def _element_type(a: Type, form: type[Array] | type[Ref]) -> Type | None:
    """Return what an array or a reference of type `a` holds, or None if `a` is not of that form."""
    for part in by_head(a).get(form.head, ()):
        if isinstance(part, form):
            return part.element
    if has_unknown_part(a) or bottom_like(a):
        return UNKNOWN if a.unknowns else BOT
    if form is Array and len(arms(a)) > 1 and is_subtype(a, Array(TOP)):
        return join([_element_type(arm, Array) or TOP for arm in arms(a)]) or TOP
    return None


def infer_prefix(cx: Context, scope: Scope, e: tree.Prefix, contextual: Type | None) -> Fact:
    operator, at = e.operator.text, e.operator.span
    if operator in ("-", "√", "toString"):
        return on_base_types(cx, scope, e.operator, "negate" if operator == "-" else operator, [e.operand])
    if operator == "ref" and contextual and (wanted := assume(cx, _element_type(contextual, Ref), own=None)):
        return _primitive(cx, scope, at, "ref", wanted, [_checked(cx, scope, e.operand, wanted, e.operator)])
    fact = infer(cx, scope, e.operand)
    if operator == "ref":
        return _primitive(cx, scope, at, "ref", fact.type, [fact])
    if operator == "!" and fact.type is not UNKNOWN and is_subtype(fact.type, BOOL):
        return _primitive(cx, scope, at, "not", BOOL, [fact])
    contents = _element_type(fact.type, Array if operator == "#" else Ref)
    if contents is None and operator == "#" and is_subtype(fact.type, STRING):
        return _primitive(cx, scope, at, "length", STRING, [fact])
    if contents is None:
        cx.report(problems.WrongOperand(cx.first_line(e.operand), operator, fact.type))
    return _primitive(cx, scope, at, operator, contents or UNKNOWN, [fact])


def infer_binary(cx: Context, scope: Scope, e: tree.Binary, contextual: Type | None) -> Fact:
    operator = e.operator.text
    if operator in _BASES:
        return on_base_types(cx, scope, e.operator, operator, (e.left, e.right))
    if operator == "^":
        return infer_forward(cx, scope, e)
    if operator == "++":
        return _concatenation(cx, scope, e, contextual)
    if operator == ">>":
        first, second = _checked(cx, scope, e.left, UNIT, e.operator), infer(cx, scope, e.right, contextual)
        return _primitive(cx, scope, e.operator.span, ">>", second.type, (first, second))
    left = infer(cx, scope, e.left)
    contents = _element_type(left.type, Array if operator == "!!" else Ref)
    if contents is None and operator == "!!" and is_subtype(left.type, STRING):
        index = _checked(cx, scope, e.right, INT, e.operator)
        return _primitive(cx, scope, e.operator.span, "character", STRING, (left, index))
    if contents is None:
        cx.report(problems.WrongOperand(cx.first_line(e.left), operator, left.type))
    right = _checked(cx, scope, e.right, INT if operator == "!!" else contents or UNKNOWN, e.operator)
    return _primitive(cx, scope, e.operator.span, operator, contents or UNKNOWN, (left, right))


def _concatenation(cx: Context, scope: Scope, e: tree.Binary, contextual: Type | None) -> Fact:
    """Elaborate `++`, on two strings or on two arrays."""
    left = infer(cx, scope, e.left, contextual)
    right = infer(
        cx, scope, e.right, left.type if contextual is None and isinstance(e.right, tree.Hole) else contextual
    )
    if left.type is UNKNOWN and right.type is UNKNOWN:
        return error_fact(scope, "Typ-prim")
    if is_subtype(left.type, STRING) and is_subtype(right.type, STRING):
        return _primitive(cx, scope, e.operator.span, "++", STRING, (left, right))
    first, second = _element_type(left.type, Array), _element_type(right.type, Array)
    if first is None or second is None:
        _report_no_overload(cx, e.operator, "++", (e.left, e.right), (STRING, Array(TOP)))
        return error_fact(scope, "Typ-prim")
    element = element_type(contextual)
    a = common_type(cx, e, (e.left, e.right), [Array(first), Array(second)], element and Array(element))
    return _primitive(cx, scope, e.operator.span, "++", a, (left, right))
