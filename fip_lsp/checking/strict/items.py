"""Checks one item of a strict file."""

from collections.abc import Callable

from fip_lsp.calculus import terms
from fip_lsp.calculus.substitution import abstract
from fip_lsp.calculus.terms import only_checks
from fip_lsp.calculus.types import BOT, TOP, Arrow, Forall, Record, Type
from fip_lsp.checking import bidirectional
from fip_lsp.checking.context import Context
from fip_lsp.checking.facts import Checked, TermExport
from fip_lsp.checking.problems import Demand
from fip_lsp.checking.scope import Scope
from fip_lsp.checking.strict.constructs import foreign_constructs
from fip_lsp.checking.strict.problems import NotFiPlus, RecursiveDefinition
from fip_lsp.checking.strict.rules import STRICT_RULES, written_out
from fip_lsp.checking.strict.written_terms import as_written
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span

Item = tree.Definition | tree.TypeDefinition | tree.Expr


def check_strictly(cx: Context, node: Item, check: Callable[[Context, Item], None]) -> None:
    """Have `check` apply the paper's rules to an item.

    An item that isn't Fi+ gets the usual rules, for the sake of the editor and of its users, and its only
    problems are the constructs that it must lose.
    """
    start = cx.checkpoint()
    if foreign := foreign_constructs(node):
        check(cx, node)
        cx.forget_problems(start)
        for construct in foreign:
            cx.report(NotFiPlus(_telling_part(cx, construct), construct))
    elif isinstance(node, tree.Definition) and node.result is None and _only_checks(cx, node.body):
        _check_abbreviation(cx, node, check)
    else:
        cx.rules = STRICT_RULES
        check(cx, node)
        if isinstance(node, tree.Definition) and isinstance(export := cx.out.export, TermExport):
            own = [name for name, sites in cx.out.references.items() if export.site in sites]
            if uses := [name for name in own if name is not node.name]:
                cx.report(RecursiveDefinition(uses[0].span, node))
            cx.out.export = export._replace(abbreviates=cx.out.core and written_out(cx, cx.out.core))


def _only_checks(cx: Context, e: tree.Expr) -> bool:
    """Whether `e` is a `λ`, a `Λ` or a record, or the name of one."""
    e = tree.without_parentheses(e)
    if isinstance(e, tree.Variable) and isinstance(export := cx.top_level(e.name.text), TermExport):
        return export.abbreviates is not None and only_checks(export.abbreviates)
    return isinstance(e, tree.Lambda) or (isinstance(e, tree.Record) and bool(e.fields))


def _check_abbreviation(cx: Context, node: tree.Definition, check: Callable[[Context, Item], None]) -> None:
    """Take a definition whose term has no type of its own, and so is checked at each use.

    The editor, and the files that open this one, get the type that the usual rules find, or else `Top`.
    """
    start, out = cx.checkpoint(), cx.out
    check(cx, node)
    assert isinstance(out.export, TermExport)
    term, export = written_out(cx, as_written(node.body, out)), out.export
    if cx.errors > start.errors:
        out.core, out.type, export = terms.TopValue(), TOP, export._replace(type=TOP)
        cx.declare(node.name, "definition", node, TOP, inferred=True)
    # What fails at the most lenient type would fail at every use. The facts of this check are not kept.
    cx.forget_problems(start)
    cx.rules, cx.out, cx.elaborations = STRICT_RULES, Checked(uses=out.uses, problems=out.problems), {}
    try:
        bidirectional.check(cx, Scope(), node.body, _most_lenient_type(term), Demand("part"))
    finally:
        cx.out = out
    out.export = export._replace(abbreviates=term)


def _most_lenient_type(e: terms.Term) -> Type:
    """A type that `e` checks against if it does against any."""
    match e:
        case terms.Lam():
            return Arrow(e.type, _most_lenient_type(e.body))
        case terms.TLam(x):
            return Forall(BOT, abstract(x, _most_lenient_type(e.body)), x.name)
        case terms.Rcd():
            return Record(e.label, _most_lenient_type(e.field))
    return TOP


def _telling_part(cx: Context, construct: tree.Node) -> Span:
    """The part of a construct to underline."""
    match construct:
        case tree.Binary() | tree.Prefix():
            return construct.operator.span
        case tree.Definition() | tree.TypeDefinition():
            return construct.name.span
    return cx.first_line(construct)
