"""From types as they are written to the types of the calculus."""

from fip_lsp.calculus import types
from fip_lsp.calculus.difference import Inseparable, difference
from fip_lsp.calculus.substitution import abstract, forall
from fip_lsp.calculus.types import TOP, UNKNOWN, Type, Var
from fip_lsp.checking import sorts
from fip_lsp.checking.context import Context
from fip_lsp.checking.errors.names import report_arity, report_unknown_type
from fip_lsp.checking.errors.overlap import report_inseparable
from fip_lsp.checking.facts import TypeExport, TypeFact
from fip_lsp.checking.scope import Scope, TypeBinding
from fip_lsp.parsing import tree

_BUILT_IN: dict[str, Type] = {
    a.name: a for a in (types.INT, types.DOUBLE, types.STRING, types.BOOL, types.UNIT, TOP, types.BOT)
}


def meaning(cx: Context, scope: Scope, t: tree.TypeNode) -> Type:
    a = _meaning(cx, scope, t)
    cx.out.types[t] = TypeFact(scope, a)
    return a


def _meaning(cx: Context, scope: Scope, t: tree.TypeNode) -> Type:
    match t:
        case tree.BuiltinType():
            return _BUILT_IN[t.name]
        case tree.NamedType():
            return _named(cx, scope, t)
        case tree.BinaryType():
            return _binary(cx, t, meaning(cx, scope, t.left), meaning(cx, scope, t.right))
        case tree.RecordType():
            return types.intersect([_field(cx, scope, field) for field in t.fields])
        case tree.ParenType():
            return meaning(cx, scope, t.inner)
        case tree.ArrayType():
            return types.Array(meaning(cx, scope, t.element))
        case tree.RefType():
            return types.Ref(meaning(cx, scope, t.element))
        case tree.TraitType():
            given = t.sort.input and meaning(cx, scope, t.sort.input)
            output = meaning(cx, scope, t.sort.output)
            return types.Arrow(given or output, output, trait=True)
        case tree.ForallType():
            variables = []
            for param in t.params:
                scope, variable = bind_type_param(cx, scope, param)
                variables.append(variable)
            a = meaning(cx, scope, t.body)
            for variable in reversed(variables):
                a = forall(variable, a)
            return a
        case tree.FixType():
            scope, variable = bind_type_variable(cx, scope, t.name, t)
            return types.Mu(abstract(variable, meaning(cx, scope, t.body)), variable.name)
    return UNKNOWN


def bind_type_variable(
    cx: Context,
    scope: Scope,
    name: tree.Token,
    node: tree.Node,
    constraint: Type = TOP,
    inferred: bool = False,
) -> tuple[Scope, Var]:
    """`Δ, X*A`"""
    variable = Var(scope.level, constraint, name.text, cx.site(name))
    cx.declare(name, "type variable", node, variable, inferred)
    return Scope(scope, TypeBinding(name.text, variable)), variable


def bind_type_param(
    cx: Context, scope: Scope, param: tree.TypeParam, suggested: Type | None = None
) -> tuple[Scope, Var]:
    if param.constraint:
        return bind_type_variable(cx, scope, param.name, param, meaning(cx, scope, param.constraint))
    return bind_type_variable(cx, scope, param.name, param, suggested or TOP, suggested is not None)


def _field(cx: Context, scope: Scope, field: tree.FieldType) -> Type:
    a = meaning(cx, scope, field.type)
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
    cx.flow(a, b)
    if cx.in_alias and (a.free or b.free):
        cx.has_difference = True
        return types.Minus(a, b)
    try:
        return difference(a, b)
    except Inseparable as error:
        report_inseparable(cx, t.right.span, error)
        return UNKNOWN


def _named(cx: Context, scope: Scope, t: tree.NamedType) -> Type:
    name = t.name.text
    arguments = [part for sort in t.sorts for part in _sort(cx, scope, sort)]
    arguments += [meaning(cx, scope, argument) for argument in t.arguments]
    variable = scope.type_variable(name)
    alias = None if variable else cx.top_level(name)
    if isinstance(alias, TypeExport):
        cx.out.references[t.name] = (alias.site,)
        if (len(t.sorts), len(t.arguments)) != (len(alias.sorts), len(alias.params)):
            report_arity(cx, t, alias)
            return UNKNOWN
        cx.has_difference |= alias.has_difference
        try:
            return sorts.apply(alias, tuple(arguments), defer=cx.in_alias)
        except Inseparable as error:
            report_inseparable(cx, t.span, error)
            return UNKNOWN
    if not variable and name != "Char":
        report_unknown_type(cx, scope, t.name)
        return UNKNOWN
    if variable and variable.site:
        cx.out.references[t.name] = (variable.site,)
    if arguments:
        report_arity(cx, t, None)
        return UNKNOWN
    return variable or types.CHAR


def _sort(cx: Context, scope: Scope, sort: tree.Sort) -> tuple[Type, Type]:
    """`<O>` sets both the input and the output to `O`, and `<I => O>` sets the input to `I & O`."""
    needs = sort.input and meaning(cx, scope, sort.input)
    output = meaning(cx, scope, sort.output)
    given = types.And(needs, output) if needs else output
    return sorts.pass_on(given, cx.sorts, "input"), sorts.pass_on(output, cx.sorts, "output")
