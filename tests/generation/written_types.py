"""Write a type as a user might: through the aliases in scope, or as a difference."""

from tests.generation.choices import require
from tests.generation.relations import lacks
from tests.generation.scope import Alias
from tests.generation.tree import APPLICATION, ATOM, MERGE, OPERATION, joined, node
from tests.generation.types import (
    INT,
    TOP,
    And,
    Array,
    Arrow,
    Base,
    Fix,
    Forall,
    Or,
    Record,
    Trait,
    Var,
    conjuncts,
    instantiate,
    is_optional,
    made_of,
)


def written(g, scope, a):
    aliases = [alias for alias in scope.all(Alias) if alias.type == a]
    if aliases and g.chance(0.8):
        return node("alias use", ATOM, "%0", g.choice(aliases).name)
    if made_of(a, Record) and g.chance(0.03) and lacks(a, label := g.label()):
        sides = [written(g, scope, b) for b in (And(a, Record(label, INT)), Record(label, INT))]
        return node("difference type", OPERATION, "%3 \\ %0", *sides)
    if made_of(a, Record):
        return joined("record type", ATOM, "{…}", "; ", field_types(g, scope, a))
    return _by_form(g, scope, a)


def _by_form(g, scope, a):
    def parts(*types):
        return [written(g, scope, b) for b in types]

    match a:
        case Base():
            return node("base type", ATOM, a.name)
        case Var():
            require(scope.sees(a))
            return node("type variable", ATOM, "%0", a.name)
        case And():
            return node("intersection type", MERGE, "%3 & %2", *parts(a.left, a.right))
        case Or():
            return node("union type", OPERATION, "%3 | %3", *parts(a.left, a.right))
        case Arrow():
            return node("function type", OPERATION, "%3 -> %9", *parts(a.param, a.result))
        case Trait():
            return node("trait type", APPLICATION, "Trait<%9 => %9>", *parts(a.param, a.result))
        case Array():
            return node("array type", ATOM, "[%9]", *parts(a.result))
        case Forall():
            x, param = type_parameter(g, scope, a.variable.constraint)
            body = written(g, scope.add(x), instantiate(a, x))
            return node("forall type", OPERATION, "forall %0. %9", param, body)
        case Fix():
            name = g.type_name()
            return node("fix type", OPERATION, "fix %0. %0", name, interface_body(g, scope, name, a))


def field_types(g, scope, a):
    return [
        node("optional field", ATOM, "%0? : %9", part.label, written(g, scope, part.result.left))
        if is_optional(part.result)
        else node("field type", ATOM, "%0 : %9", part.label, written(g, scope, part.result))
        for part in conjuncts(a)
    ]


def interface_body(g, scope, name, a):
    """The fields of the recursive type `a`, which they call `name`."""
    link = [node("recursive field", ATOM, "%0 : %0", a.link, name)] if a.link else []
    return joined("record type", ATOM, "{…}", "; ", field_types(g, scope.hide(name), a.fields) + link)


def type_parameter(g, scope, constraint):
    """A new variable, and its binder."""
    x = Var(g.type_name(), constraint)
    if constraint == TOP:
        return x, node("type parameter", ATOM, "%0", x.name)
    return x, node("constraint", ATOM, "(%0 * %9)", x.name, written(g, scope, constraint))
