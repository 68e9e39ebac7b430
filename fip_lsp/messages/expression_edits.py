"""Builds the edits that change an expression, with the parentheses and type names that its place needs."""

from fip_lsp.calculus.substitution import map_children
from fip_lsp.calculus.types import UNKNOWN, Alias, Type, Var, summary_of
from fip_lsp.messages.edits import insert, source_of
from fip_lsp.messages.phrases import CheckedItem
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level, least_level, level_of
from fip_lsp.text.spans import Edit


def enclose(
    item: CheckedItem, e: tree.Expr, before: str, after: str = "", *, takes: int, gives: int
) -> list[Edit]:
    """Put text around `e`, which may be as loose as `takes` there. The whole has the level `gives`."""
    if level_of(e) < takes:
        before, after = before + "(", ")" + after
    if _needs_parentheses(item, e, gives):
        before, after = "(" + before, after + ")"
    return [insert(offset, text) for offset, text in ((e.start, before), (e.end, after)) if text]


def call(item: CheckedItem, function: str, e: tree.Expr) -> list[Edit]:
    """Make `e` the last argument of `function`."""
    return enclose(item, e, function + " ", takes=Level.PROJECTION, gives=Level.CALL)


def annotate(item: CheckedItem, e: tree.Expr, written: str) -> list[Edit]:
    return enclose(item, e, "", f" : {written}", takes=Level.OPERATION, gives=Level.ANNOTATION)


def replace(item: CheckedItem, e: tree.Expr, text: str, gives: int) -> list[Edit]:
    """Put `text`, which has the level `gives`, in the place of `e`."""
    return [Edit(e.span, f"({text})" if _needs_parentheses(item, e, gives) else text)]


def as_operand(item: CheckedItem, e: tree.Expr, takes: int) -> str:
    """Return the text of `e`, in parentheses if it is looser than `takes`."""
    return f"({item.text_of(e)})" if level_of(e) < takes else item.text_of(e)


def _needs_parentheses(item: CheckedItem, e: tree.Expr, level: int) -> bool:
    return level < least_level(item.parent(e), e)


def source_at(
    item: CheckedItem, a: Type, offset: int, *, atom: bool = False, brief: bool = False, paper: bool = False
) -> str:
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

    return source_of(visible(a), atom=atom, paper=paper)
