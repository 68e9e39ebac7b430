"""Checks one item. This is the entry point of the layer."""

import logging
from collections.abc import Callable

from fip_lsp.calculus import terms
from fip_lsp.calculus.substitution import abstract, substitute
from fip_lsp.calculus.subterms import annotations, subterms
from fip_lsp.calculus.types import TOP, UNKNOWN, And, Arrow, Forall, Mu, Type, Var, unalias
from fip_lsp.checking import aliases, problems
from fip_lsp.checking.bidirectional import infer
from fip_lsp.checking.context import Context
from fip_lsp.checking.facts import Checked, Export, TermExport, TypeExport
from fip_lsp.checking.reachability import drop_reached_cases
from fip_lsp.checking.rules.functions import define
from fip_lsp.checking.rules.table import RULES
from fip_lsp.checking.scope import Scope, TypeBinding
from fip_lsp.checking.strict.items import check_strictly
from fip_lsp.checking.strict.problems import MisplacedPragma, NotFiPlus
from fip_lsp.checking.written_types import bind_type_variable, lower_type
from fip_lsp.parsing import tree
from fip_lsp.parsing.strict import is_pragma
from fip_lsp.text.limits import Limit, LimitExceeded
from fip_lsp.text.spans import Span


def check_item(
    parsed: tree.ParsedItem,
    item: int,
    lookup: Callable[[str], Export | None],
    *,
    open_self: bool,
    in_library: bool = False,
) -> Checked:
    """Check the item numbered `item`, whose top-level names `lookup` finds.

    It never raises: whatever goes wrong is a problem of this item.
    """
    cx = Context(RULES, parsed, item, lookup, open_self, in_library)
    if parsed.node and not isinstance(parsed.node, tree.Import):
        _check_within_limits(cx, parsed.node)
    elif parsed.node and parsed.strict:
        cx.report(NotFiPlus(parsed.node.span, parsed.node))
    if not parsed.strict:
        cx.out.problems += [MisplacedPragma(each.span) for each in parsed.comments if is_pragma(each)]
    cx.out.faulty = bool(parsed.problems or cx.errors)
    return cx.out


def _check_within_limits(cx: Context, node: tree.Definition | tree.TypeDefinition | tree.Expr) -> None:
    """Check an item, and turn whatever stops that into its problem."""
    span = Span(node.start, min(node.end, node.start + 1)) if isinstance(node, tree.Expr) else node.name.span
    try:
        if cx.parsed.strict:
            check_strictly(cx, node, _check)
        else:
            _check(cx, node)
        drop_reached_cases(cx)
        if not cx.parsed.problems and not cx.errors and _has_unexplained_error_type(cx.out):
            cx.report(problems.CheckerBug(span, None))
        if not cx.parsed.problems and not cx.out.problems:
            _report_unused(cx)
    except LimitExceeded as error:
        _give_up(cx, node, problems.OverLimit(span, error.limit))
    except (RecursionError, MemoryError):
        _give_up(cx, node, problems.OverLimit(span, Limit("item depth")))
    except Exception as error:
        logging.getLogger(__name__).debug("checking an item failed", exc_info=True)
        _give_up(cx, node, problems.CheckerBug(span, repr(error)))


def _check(cx: Context, node: tree.Definition | tree.TypeDefinition | tree.Expr) -> None:
    out = cx.out
    if isinstance(node, tree.Expr):
        fact = infer(cx, Scope(), node)
        out.core, out.type = cx.synthesizing(fact), fact.type
        return
    site = cx.site(node.name)  # First, so that no namesake in the body can move it.
    if isinstance(node, tree.TypeDefinition):
        out.export = _check_alias(cx, node)
        return
    term, a = define(cx, Scope(), node, node.body, recursive=True)
    if node.params or node.result:
        out.core = term if isinstance(term, terms.Fix) and term.type is a else terms.Anno(term, a)
    else:
        out.core = cx.synthesizing(out.facts[node.body])
    out.type = a
    cx.declare(node.name, "definition", node, a, inferred=node.result is None)
    out.export = TermExport(
        node.name.text, _with_unknown_result(a) if cx.parsed.problems and not node.result else a, site
    )


def _check_alias(cx: Context, node: tree.TypeDefinition) -> TypeExport:
    """Check a `type` or an `interface`, and return its export."""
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
        parent = node.parent and lower_type(cx, scope, node.parent)
        itself = Var(scope.level, TOP, node.name.text, site)
        a: Type = Mu(
            abstract(itself, lower_type(cx, Scope(scope, TypeBinding(itself.name, itself)), node.body)),
            itself.name,
        )
        a = And(parent, a) if parent else a
    else:
        a = lower_type(cx, scope, node.body)
    a = aliases.limit_size(a)
    written = substitute(a, {level: cx.sorts[level // 2] for level in range(2 * len(cx.sorts))})
    cx.declare(node.name, "alias", node, written)
    body = aliases.split_sorts_by_polarity(a, cx.sorts)
    body = UNKNOWN if cx.parsed.problems and not isinstance(node.body, tree.RecordType) else body
    return _type_export(cx, node, And(body, UNKNOWN) if cx.parsed.problems else body, written)


def _type_export(cx: Context, node: tree.TypeDefinition, body: Type, written: Type) -> TypeExport:
    names = tuple(name.text for name in node.sorts), tuple(name.text for name in node.params)
    return TypeExport(node.name.text, *names, body, written, cx.site(node.name), cx.has_difference)


def _with_unknown_result(a: Type) -> Type:
    """Return the type of a half-written definition, which has what `a` says and may have anything else."""
    match inner := unalias(a):
        case Arrow():
            return Arrow(inner.param, _with_unknown_result(inner.result), inner.trait)
        case Forall():
            return Forall(inner.constraint, _with_unknown_result(inner.body), inner.name)
    return a if a is UNKNOWN else And(a, UNKNOWN)


def _has_unexplained_error_type(out: Checked) -> bool:
    """Whether the result has the error type or the error term, though no export that it uses has.

    The rules pass that type on in silence, trusting that whatever made it was reported. Were that not so,
    the item would count as sound.
    """
    for export in out.uses.values():
        if export and (export.type if isinstance(export, TermExport) else export.body).unknowns:
            return False
    if out.core is None:
        return isinstance(out.export, TypeExport) and out.export.body.unknowns
    for fact in out.facts.values():
        if fact.synthesized and fact.synthesized.unknowns:  # Rare, so the walk below seldom runs.
            return any(a.unknowns for e in subterms(out.core) for a in annotations(e))
    return out.type.unknowns


def _report_unused(cx: Context) -> None:
    for site, declaration in cx.out.declarations.items():
        name, kind = declaration.name, declaration.kind
        if kind in ("local", "parameter") and site not in cx.used and name.text != "_":
            cx.report(problems.UnusedName(name.span, name.text, declaration.node, kind == "parameter"))


def _give_up(cx: Context, node: tree.Node, problem: problems.Unchecked) -> None:
    """Make `problem` the item's only one, and export the error type so that its users stay quiet."""
    out = cx.out
    if isinstance(node, tree.Definition):
        out.export = TermExport(node.name.text, UNKNOWN, cx.declare(node.name, "definition", node, UNKNOWN))
    elif isinstance(node, tree.TypeDefinition):
        cx.declare(node.name, "alias", node, UNKNOWN)
        out.export = _type_export(cx, node, UNKNOWN, UNKNOWN)
    out.core, out.type, out.problems = None, UNKNOWN, []
    cx.report(problem)
