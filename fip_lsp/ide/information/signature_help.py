"""Signature help: the parameters of the function being applied, and which of them the cursor is at."""

from collections.abc import Sequence
from typing import NamedTuple

from fip_lsp.analysis.module import Module
from fip_lsp.calculus.shapes import distribute
from fip_lsp.calculus.substitution import fresh, instantiate
from fip_lsp.calculus.types import TOP, Alias, Arrow, Forall, Mu, Type
from fip_lsp.checking.facts import Checked, Declaration
from fip_lsp.ide.comments import documentation
from fip_lsp.ide.cursor import Cursor, cursor_at, own_type
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import children
from fip_lsp.printing.types import show_type
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Span

_MAX_TYPE = 120
_MAX_AHEAD = 30  # Parameters after the active one.
_BODIES = (tree.Lambda, tree.Trait, tree.Document)
_CLOSERS = {tree.Paren: ")", tree.Array: "]", tree.Record: "}", tree.Update: "}"}


class Signature(NamedTuple):
    """A function's type as text, with the index of the parameter that the cursor is at."""

    label: str
    parameters: list[Span]  # Within `label`.
    active: int
    comment: str


def signature_help(module: Module, offset: int, *, in_text: bool = True) -> Signature | None:
    """The signature of the innermost application that has a parameter at `offset`.

    Without `in_text`, there is none within a literal or a document's text, where a space starts no argument.
    """
    last = offset - 1
    while last >= 0 and module.text[last].isspace():
        last -= 1
    cursor = cursor_at(module, last)
    if cursor is None or not cursor.path:
        return None
    offset, text = offset - cursor.item.start, cursor.item.parsed.text
    innermost = cursor.path[-1]
    in_literal = isinstance(innermost, tree.Literal) and offset < innermost.end
    if not in_text and (in_literal or isinstance(innermost, tree.Text)):
        return None
    for depth in reversed(range(len(cursor.path))):
        node, signature = cursor.path[depth], None
        if isinstance(node, tree.Apply) and node.function.end < offset:
            given = [each for each in node.arguments if each.end < offset and not _unfinished(each, text)]
            signature = _signature(
                cursor, node.function, given, next(iter(node.arguments[len(given) :]), None)
            )
        elif isinstance(node, tree.Variable | tree.Constructor | tree.Project | tree.Paren):
            in_call = depth and isinstance(cursor.path[depth - 1], tree.Apply)
            if node.end < offset and not in_call:
                signature = _signature(cursor, node, [])
        if signature:
            return signature
        if isinstance(node, _BODIES) and offset < node.end and LINE_END.search(text, node.start, offset):
            break  # Lines down in a body, the call around it is no longer what is being written.
    return None


def _unfinished(argument: tree.Node, text: str) -> bool:
    """Whether the parser had to supply the end of `argument`."""
    node = argument
    while node.start < node.end and node.end == argument.end:
        inside = children(node)
        closer = _CLOSERS.get(type(node))
        if closer and (text[node.end - 1] not in closer + "⊤" or (inside and inside[-1].end == node.end)):
            return True
        if not inside:
            return False
        node = inside[-1]
    return node.start == node.end


def _signature(
    cursor: Cursor, function: tree.Expr, given: Sequence[tree.Node], current: tree.Node | None = None
) -> Signature | None:
    """Describe a call with the `given` arguments. The `current` one is being written."""
    checked = cursor.checked
    fact = checked.facts.get(function)
    if fact is None:
        return None
    a = own_type(function, fact)
    name = _name(function)
    sites = checked.references.get(name, ()) if name else ()
    found = cursor.item.module.workspace.declaration(sites[0]) if sites else None
    names = dict(enumerate(_parameter_names(found[1]) if found else []))
    filled = _filled_parameters(checked, given, current)
    active, type_arguments = len(filled), dict(enumerate(filled))
    may_infer = not isinstance(current, tree.TypeArgument)

    label = f"{name.text} : " if name else ""
    parameters: list[Span] = []
    # An alias of a function type stays a name until its own parameter is asked for.
    while len(parameters) <= active + (0 if isinstance(a, Alias) else _MAX_AHEAD):
        step = _first_parameter(a, names.get(len(parameters), ""), type_arguments.get(len(parameters)))
        if step is None:
            break
        if len(parameters) == active and may_infer and isinstance(distribute(a), Forall):
            active += 1
        text, separator, a = step
        parameters.append(Span(len(label), len(label) + len(text)))
        label += text + separator
    if active >= len(parameters):  # No term follows, so a type argument must be written.
        active = len(filled)
    if active >= len(parameters):
        return None
    comment = documentation(*found) if found else ""
    return Signature(label + show_type(a, _MAX_TYPE), parameters, active, comment)


def _filled_parameters(
    checked: Checked, given: Sequence[tree.Node], current: tree.Node | None
) -> list[Type | None]:
    """For each parameter before the `current` argument, its type argument, written or inferred, or None."""
    filled: list[Type | None] = []
    for each in given:
        inferred = checked.inferred.get(each) if isinstance(each, tree.Expr) else None
        written = checked.types.get(each.type) if isinstance(each, tree.TypeArgument) else None
        filled += [*(inferred.types if inferred else ()), written.type if written else None]
    if isinstance(current, tree.Expr) and current in checked.inferred:
        filled += checked.inferred[current].types
    return filled


def _first_parameter(a: Type, name: str, argument: Type | None) -> tuple[str, str, Type] | None:
    """The parameter as text, what separates it from the rest of the type, and that rest."""
    match distribute(a):
        case Arrow(trait=False) as arrow:
            text = show_type(arrow.param, _MAX_TYPE)
            if name:
                text = f"({name} : {text})"
            elif isinstance(arrow.param, Forall | Mu) or (
                isinstance(arrow.param, Arrow) and not arrow.param.trait
            ):
                text = f"({text})"
            return text, " -> ", arrow.result
        case Forall() as forall if argument and not argument.unknowns:
            text = f"forall ({forall.name or 'X'} = {show_type(argument, _MAX_TYPE)})"
            return text, ". ", instantiate(forall, argument)
        case Forall() as forall:
            text = variable = forall.name or "X"
            if forall.constraint is not TOP:
                text = f"({variable} * {show_type(forall.constraint, _MAX_TYPE)})"
            rest = instantiate(forall, fresh(forall.constraint, forall, name=variable))
            return f"forall {text}", ". ", rest
    return None


def _name(function: tree.Expr) -> tree.Token | None:
    function = tree.without_parentheses(function)
    if isinstance(function, tree.Project):
        return function.label
    return function.name if isinstance(function, tree.Variable | tree.Constructor) else None


def _parameter_names(declaration: Declaration) -> list[str]:
    """The names of a declaration's parameters. That of one which is not a named term is empty."""
    node = declaration.node
    params: list[tree.Param]
    body: tree.Expr | None
    match node:
        case tree.MethodPattern() if declaration.name is node.constructor:
            params, body = [*node.params], None
        case tree.MethodPattern():
            params, body = [*node.method_params], node.body
        case tree.Let():
            params, body = [*node.params], node.value
        case tree.Definition() | tree.Field():
            params, body = [*node.params], node.body
        case _:
            return []
    while isinstance(body, tree.Lambda):
        params += body.params
        body = body.body
    return [
        param.name.text if isinstance(param, tree.TermParam) and param.name.text != "_" else ""
        for param in params
    ]
