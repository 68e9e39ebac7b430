"""Checking one item: the entry to this layer."""

import logging
from collections.abc import Callable

from fip_lsp.calculus import terms
from fip_lsp.calculus.substitution import abstract, substitute
from fip_lsp.calculus.types import TOP, UNKNOWN, And, Arrow, Forall, Mu, Type, Var, unalias
from fip_lsp.checking import sorts
from fip_lsp.checking.bidirectional import infer
from fip_lsp.checking.context import Context
from fip_lsp.checking.errors.echoes import blame_semicolon
from fip_lsp.checking.errors.names import report_unused
from fip_lsp.checking.facts import Checked, Export, TermExport, TypeExport
from fip_lsp.checking.rules import control, documents, records, traits  # noqa: F401 (They register rules.)
from fip_lsp.checking.rules.functions import define
from fip_lsp.checking.scope import Scope, TypeBinding
from fip_lsp.checking.written_types import bind_type_variable, meaning
from fip_lsp.parsing import tree
from fip_lsp.text.diagnostics import Message
from fip_lsp.text.limits import TooComplex
from fip_lsp.text.spans import Span

# Where the parser had to guess, what seems to be absent may be what it lost.
_ABOUT_ABSENCE = ("missing-member", "incomplete-trait", "needless-override")


def check_item(
    parsed: tree.ParsedItem, item: int, lookup: Callable[[str], Export | None], *, open_self: bool
) -> Checked:
    """`lookup` finds the top-level names. Whatever goes wrong stays inside this item."""
    cx = Context(parsed, item, lookup, open_self)
    node = parsed.node
    if node is None or isinstance(node, tree.Import):
        return cx.out
    try:
        _check(cx, node)
        blame_semicolon(cx, node)
        if parsed.problems:
            cx.out.problems = [problem for problem in cx.out.problems if _stands(parsed, problem)]
        elif not cx.out.problems:
            report_unused(cx)
    except TooComplex as error:
        _give_up(cx, node, "too-complex", str(error))
    except (RecursionError, MemoryError):
        _give_up(cx, node, "too-complex", "this item is nested too deeply to check")
    except Exception as error:
        logging.getLogger(__name__).debug("checking an item failed", exc_info=True)
        _give_up(
            cx, node, "internal-error", f"a bug in fip-lsp stopped the check of this item: {error!r}"[:300]
        )
    return cx.out


def _check(cx: Context, node: tree.Definition | tree.TypeDefinition | tree.Expr) -> None:
    out = cx.out
    if isinstance(node, tree.Expr):
        fact = infer(cx, Scope(), node)
        out.core, out.type = cx.exact(fact), fact.type
        return
    site = cx.site(node.name)  # First, so that no namesake in the body can move it.
    if isinstance(node, tree.TypeDefinition):
        out.export = _alias(cx, node)
        return
    term, a = define(cx, Scope(), node, node.body, recursive=True)
    if node.params or node.result:
        out.core = term if isinstance(term, terms.Fix) and term.type is a else terms.Anno(term, a)
    else:
        out.core = cx.exact(out.facts[node.body])
    out.type = a
    cx.declare(node.name, "definition", node, a, inferred=node.result is None)
    out.export = TermExport(
        node.name.text, _doubtful(a) if cx.parsed.problems and not node.result else a, site
    )


def _alias(cx: Context, node: tree.TypeDefinition) -> TypeExport:
    cx.in_alias = True
    scope = Scope()
    for index, name in enumerate(node.sorts):
        sort = Var(2 * index + 1, TOP, name.text, cx.site(name))
        cx.declare(name, "sort", name, sort)
        cx.sorts.append(sort)
        scope = Scope(scope, TypeBinding(name.text, sort))
    for name in node.params:
        scope, _ = bind_type_variable(cx, scope, name, name)
    site = cx.site(node.name)
    if node.interface:
        parent = node.parent and meaning(cx, scope, node.parent)
        itself = Var(scope.level, TOP, node.name.text, site)
        a: Type = Mu(
            abstract(itself, meaning(cx, Scope(scope, TypeBinding(itself.name, itself)), node.body)),
            itself.name,
        )
        a = And(parent, a) if parent else a
    else:
        a = meaning(cx, scope, node.body)
    a = sorts.template(a)
    written = substitute(a, {level: cx.sorts[level // 2] for level in range(2 * len(cx.sorts))})
    cx.declare(node.name, "alias", node, written)
    body = sorts.distinguish(a, cx.sorts)
    body = UNKNOWN if cx.parsed.problems and not isinstance(node.body, tree.RecordType) else body
    return _type_export(cx, node, And(body, UNKNOWN) if cx.parsed.problems else body, written)


def _type_export(cx: Context, node: tree.TypeDefinition, body: Type, written: Type) -> TypeExport:
    names = tuple(name.text for name in node.sorts), tuple(name.text for name in node.params)
    return TypeExport(node.name.text, *names, body, written, cx.site(node.name), cx.has_difference)


def _doubtful(a: Type) -> Type:
    """The type of a half-written definition: it has this much, and may have anything else."""
    match inner := unalias(a):
        case Arrow():
            return Arrow(inner.param, _doubtful(inner.result), inner.trait)
        case Forall():
            return Forall(inner.constraint, _doubtful(inner.body), inner.name)
    return a if a is UNKNOWN else And(a, UNKNOWN)


def _stands(parsed: tree.ParsedItem, problem: Message) -> bool:
    start, end = problem.span
    return problem.code not in _ABOUT_ABSENCE and not any(
        start <= damage.end and damage.start <= end for damage in parsed.damaged
    )


def _give_up(cx: Context, node: tree.Node, code: str, message: str) -> None:
    out = cx.out
    span = Span(node.start, min(node.end, node.start + 1))
    if isinstance(node, tree.Definition):
        span = node.name.span
        out.export = TermExport(node.name.text, UNKNOWN, cx.declare(node.name, "definition", node, UNKNOWN))
    elif isinstance(node, tree.TypeDefinition):
        span = node.name.span
        cx.declare(node.name, "alias", node, UNKNOWN)
        out.export = _type_export(cx, node, UNKNOWN, UNKNOWN)
    help = (
        "split it into smaller parts" if code == "too-complex" else "please report it, with this item's text"
    )
    out.faulty = True
    out.core, out.type, out.problems = None, UNKNOWN, [Message(code, message, span, help=help)]
