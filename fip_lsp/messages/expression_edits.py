"""Builds the edits that change an expression, with the parentheses and type names that its place needs."""

from enum import IntEnum

from fip_lsp.calculus.substitution import map_children
from fip_lsp.calculus.types import UNKNOWN, Alias, Type, Var, summary_of
from fip_lsp.messages.edits import insert, source_of
from fip_lsp.messages.phrases import CheckedItem
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Edit


class Form(IntEnum):
    """How loosely an expression binds."""

    ATOM = 0  # Also a projection.
    ARGUMENT = 1  # `e \ l`
    CALL = 2
    PREFIX = 3
    OPERATION = 4
    OPEN_ENDED = 5  # It extends as far to the right as it can, or is an annotation.
    SWITCH = 6  # It also takes any cases that follow.


_FORMS: dict[type[tree.Node], Form] = {
    **dict.fromkeys((tree.Remove, tree.Exclude, tree.Rename), Form.ARGUMENT),
    **dict.fromkeys((tree.Apply, tree.Fold), Form.CALL),
    tree.Prefix: Form.PREFIX,
    **dict.fromkeys((tree.Binary, tree.Merge), Form.OPERATION),
    **dict.fromkeys((tree.Annotation, tree.Lambda, tree.If, tree.Let, tree.Open), Form.OPEN_ENDED),
    **dict.fromkeys((tree.Trait, tree.New, tree.Fix), Form.OPEN_ENDED),
    tree.Switch: Form.SWITCH,
}
# The loosest form that may stand right under each kind of node. Under any other, that is `OPEN_ENDED`.
_ROOM: dict[type[tree.Node], Form] = {
    **dict.fromkeys(
        (tree.Project, tree.Fold, tree.Prefix, tree.Remove, tree.Exclude, tree.Rename), Form.ATOM
    ),
    tree.Apply: Form.ARGUMENT,
    **dict.fromkeys((tree.Binary, tree.Merge, tree.New, tree.Fix), Form.PREFIX),
    tree.Annotation: Form.OPERATION,
    **dict.fromkeys((tree.Paren, tree.Array, tree.Definition, tree.Field, tree.MethodPattern), Form.SWITCH),
}


def enclose(
    item: CheckedItem, e: tree.Expr, before: str, after: str = "", *, takes: Form, gives: Form
) -> list[Edit]:
    """Put text around `e`, which may be as loose as `takes` there. The whole has the form `gives`."""
    if _FORMS.get(type(e), Form.ATOM) > takes:
        before, after = before + "(", ")" + after
    if _needs_parentheses(item, e, gives):
        before, after = "(" + before, after + ")"
    return [insert(offset, text) for offset, text in ((e.start, before), (e.end, after)) if text]


def call(item: CheckedItem, function: str, e: tree.Expr) -> list[Edit]:
    """Make `e` the last argument of `function`."""
    return enclose(item, e, function + " ", takes=Form.ATOM, gives=Form.CALL)


def annotate(item: CheckedItem, e: tree.Expr, written: str) -> list[Edit]:
    return enclose(item, e, "", f" : {written}", takes=Form.OPERATION, gives=Form.OPEN_ENDED)


def replace(item: CheckedItem, e: tree.Expr, text: str, gives: Form) -> list[Edit]:
    """Put `text`, which has the form `gives`, in the place of `e`."""
    return [Edit(e.span, f"({text})" if _needs_parentheses(item, e, gives) else text)]


def as_operand(item: CheckedItem, e: tree.Expr, takes: Form) -> str:
    """Return the text of `e`, in parentheses if it is looser than `takes`."""
    return f"({item.text_of(e)})" if _FORMS.get(type(e), Form.ATOM) > takes else item.text_of(e)


def _needs_parentheses(item: CheckedItem, e: tree.Expr, form: Form) -> bool:
    parent = item.parent(e)
    return parent is not None and form > _ROOM.get(type(parent), Form.OPEN_ENDED)


def source_at(item: CheckedItem, a: Type, offset: int, *, atom: bool = False, brief: bool = False) -> str:
    """Write `a` as source code that means it at `offset`, or return "" if there is none.

    An alias whose name means something else there is expanded. A hidden type variable can't be written.
    With `brief`, a trait's output is written as its interface, which may be a supertype.
    """
    scope, done = item.scope_at(offset), dict[Type, Type]()

    def visible(part: Type, _depth: int = 0) -> Type:
        if part not in done:
            done[part] = change(part)
        return done[part]

    def change(part: Type) -> Type:
        if isinstance(part, Var):
            meant = scope.type_variable(part.name)
            return part if meant and meant.level == part.level else UNKNOWN
        if not isinstance(part, Alias):
            return map_children(part, visible)
        if brief and (summary := summary_of(part)):
            return visible(summary)
        export = item.trials.export(part.name) if part.name else None
        is_hidden = export.site != part.site if export else item.trials.sees_file or not part.name
        if is_hidden or scope.type_variable(part.name):
            return visible(part.expansion)
        arguments = tuple([visible(argument) for argument in part.arguments])
        if any(argument.unknowns for argument in arguments):
            return UNKNOWN
        return Alias(part.name, part.sorts, arguments, part.expansion, part.site)

    return source_of(visible(a), atom=atom)
