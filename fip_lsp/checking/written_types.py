"""Lowers types as they are written to the types of the calculus."""

from fip_lsp.calculus import types
from fip_lsp.calculus.difference import Inseparable
from fip_lsp.calculus.shapes import conjuncts
from fip_lsp.calculus.substitution import abstract, forall
from fip_lsp.calculus.types import TOP, UNKNOWN, Type, Var
from fip_lsp.checking import aliases, problems
from fip_lsp.checking.conflicts import remainder
from fip_lsp.checking.context import PARTS_PER_STEP, Context
from fip_lsp.checking.facts import TypeExport, TypeFact
from fip_lsp.checking.scope import Scope, TypeBinding
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span

_BUILT_IN: dict[str, Type] = {
    a.name: a for a in (types.INT, types.DOUBLE, types.STRING, types.BOOL, types.UNIT, TOP, types.BOT)
}


def lower_type(cx: Context, scope: Scope, t: tree.TypeNode) -> Type:
    """Return the type that `t` stands for, and record it as a fact."""
    a = _lower(cx, scope, t)
    cx.out.types[t] = TypeFact(scope, a)
    return a


def _lower(cx: Context, scope: Scope, t: tree.TypeNode) -> Type:
    match t:
        case tree.BuiltinType():
            return _BUILT_IN[t.name]
        case tree.NamedType():
            return _named(cx, scope, t)
        case tree.BinaryType():
            return _binary(cx, t, lower_type(cx, scope, t.left), lower_type(cx, scope, t.right))
        case tree.RecordType():
            return types.intersect([_field(cx, scope, field) for field in t.fields])
        case tree.ParenType():
            return lower_type(cx, scope, t.inner)
        case tree.ArrayType():
            return types.Array(lower_type(cx, scope, t.element))
        case tree.RefType():
            return types.Ref(lower_type(cx, scope, t.element))
        case tree.TraitType():
            given = t.sort.input and lower_type(cx, scope, t.sort.input)
            output = lower_type(cx, scope, t.sort.output)
            return types.Arrow(given or output, output, trait=True)
        case tree.ForallType():
            variables = []
            for param in t.params:
                scope, variable = bind_type_param(cx, scope, param)
                variables.append(variable)
            a = lower_type(cx, scope, t.body)
            for variable in reversed(variables):
                a = forall(variable, a)
            return a
        case tree.FixType():
            scope, variable = bind_type_variable(cx, scope, t.name, t)
            return types.Mu(abstract(variable, lower_type(cx, scope, t.body)), variable.name)
    return UNKNOWN


def bind_type_variable(
    cx: Context,
    scope: Scope,
    name: tree.Token,
    node: tree.Node,
    constraint: Type = TOP,
    inferred: bool = False,
) -> tuple[Scope, Var]:
    """Declare `X`, and return `Δ, X*A` with the variable."""
    variable = Var(scope.level, constraint, name.text, cx.site(name))
    cx.declare(name, "type variable", node, variable, inferred)
    return Scope(scope, TypeBinding(name.text, variable)), variable


def bind_type_param(
    cx: Context, scope: Scope, param: tree.TypeParam, suggested: Type | None = None
) -> tuple[Scope, Var]:
    """Bind a type parameter under its written constraint, or else the `suggested` one."""
    if param.constraint:
        return bind_type_variable(cx, scope, param.name, param, lower_type(cx, scope, param.constraint))
    return bind_type_variable(cx, scope, param.name, param, suggested or TOP, suggested is not None)


def _field(cx: Context, scope: Scope, field: tree.FieldType) -> Type:
    a = lower_type(cx, scope, field.type)
    if not field.label.text:  # It is yet to be typed.
        return UNKNOWN
    if field.optional:
        a = types.Or(a, types.UNIT)
    return types.Record(field.label.text, a, cx.declare(field.label, "label", field, a))


def _binary(cx: Context, t: tree.BinaryType, a: Type, b: Type) -> Type:
    match t.operator:
        case "->":
            return types.Arrow(a, b)
        case "&":
            return types.And(a, b)
        case "|":
            return types.Or(a, b)
    if cx.in_alias and (a.free or b.free):
        cx.record_flow(a, b)
        cx.has_difference = True
        return types.Minus(a, b)
    return subtract_type(cx, t.right.span, a, b)


def subtract_type(cx: Context, span: Span, a: Type, removed: Type) -> Type:
    """Return `A \\ removed`. If there is no such type, report that at `span` and return the error type."""
    cx.record_flow(a, removed)
    cx.spend(len(conjuncts(a)) // PARTS_PER_STEP)
    try:
        return remainder(a, removed)
    except Inseparable as error:
        cx.report(problems.CannotSubtract(span, error.part, error.removed))
        return UNKNOWN


def _named(cx: Context, scope: Scope, t: tree.NamedType) -> Type:
    name = t.name.text
    arguments = [part for sort in t.sorts for part in _sort(cx, scope, sort)]
    arguments += [lower_type(cx, scope, argument) for argument in t.arguments]
    variable = scope.type_variable(name)
    alias = None if variable else cx.top_level(name)
    if isinstance(alias, TypeExport):
        cx.out.references[t.name] = (alias.site,)
        if (len(t.sorts), len(t.arguments)) != (len(alias.sorts), len(alias.params)):
            cx.report(problems.WrongAliasArity(t.name.span, t, alias.sorts, alias.params, alias.site))
            return UNKNOWN
        cx.has_difference |= alias.has_difference
        try:
            return aliases.apply(alias, tuple(arguments), defer=cx.in_alias)
        except Inseparable as error:
            cx.report(problems.CannotSubtract(t.span, error.part, error.removed))
            return UNKNOWN
    if not variable and name != "Char":
        if name:
            cx.report(problems.UnknownType(t.name.span, name, scope))
        return UNKNOWN
    if variable and variable.site:
        cx.out.references[t.name] = (variable.site,)
    if arguments:
        cx.report(problems.AppliedTypeVariable(t.name.span, name))
        return UNKNOWN
    return variable or types.CHAR


def _sort(cx: Context, scope: Scope, sort: tree.Sort) -> tuple[Type, Type]:
    """Return the input and output of a sort: `O` and `O` for `<O>`, `I & O` and `O` for `<I => O>`."""
    needs = sort.input and lower_type(cx, scope, sort.input)
    output = lower_type(cx, scope, sort.output)
    given = types.And(needs, output) if needs else output
    return aliases.as_side(given, cx.sorts, "input"), aliases.as_side(output, cx.sorts, "output")
