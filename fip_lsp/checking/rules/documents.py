"""Documents between backticks, built with whatever `Str`, `Endl` and `Comp` are in scope."""

from collections.abc import Sequence

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import distribute
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import STRING, UNKNOWN, Arrow, Type
from fip_lsp.checking.bidirectional import infer, synthesizes
from fip_lsp.checking.context import ERROR, Context
from fip_lsp.checking.errors.forms import report_document_form
from fip_lsp.checking.errors.mismatch import report_piece
from fip_lsp.checking.errors.names import report_document_name
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.rules.application import new
from fip_lsp.checking.rules.atoms import look_up
from fip_lsp.checking.rules.operators import on_base_types
from fip_lsp.checking.scope import Scope
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span

Argument = tuple[tree.Node, Term, Type]


@synthesizes(tree.Document)
def document(cx: Context, scope: Scope, e: tree.Document, hint: Type | None) -> Fact:
    whole: Argument | None = None
    for piece in e.pieces:
        fact = cx.out.facts[piece] = _piece(cx, scope, piece)
        part = (piece, fact.core, fact.type)
        whole = (piece, *_construct(cx, scope, piece, "Comp", (whole, part))) if whole else part
    if whole is None:
        return Fact(scope, "Typ-doc", *_construct(cx, scope, e, "Str", [(e, terms.Lit("", STRING), STRING)]))
    return Fact(scope, "Typ-doc", whole[1], whole[2])


def _piece(
    cx: Context, scope: Scope, e: tree.Text | tree.LineBreak | tree.Interpolation | tree.Command
) -> Fact:
    match e:
        case tree.Command():
            call = infer(cx, scope, e.call)
            return Fact(scope, call.rule, cx.exact(call), call.type)
        case tree.LineBreak():
            return Fact(scope, "Typ-doc", *_construct(cx, scope, e, "Endl", ()))
        case tree.Text():
            text: Term = terms.Lit(e.value, STRING)
        case tree.Interpolation():
            text = on_base_types(cx, scope, e, "toString", [e.inner]).core
    return Fact(scope, "Typ-doc", *_construct(cx, scope, e, "Str", [(e, text, STRING)]))


def _construct(
    cx: Context, scope: Scope, e: tree.Node, name: str, arguments: Sequence[Argument]
) -> tuple[Term, Type]:
    """`Name a b`, with its `new`."""
    span = Span(e.start, min(e.end, e.start + 1)) if isinstance(e, tree.Text | tree.Document) else e.span
    binding = look_up(cx, scope, name)
    if binding is None:
        report_document_name(cx, scope, span, name)
        return ERROR, UNKNOWN
    cx.used.update(binding.sites)
    term, a = binding.term, binding.type
    for node, argument, b in arguments:
        function = distribute(a)
        if not isinstance(function, Arrow) or function.trait:
            report_document_form(cx, span, binding, len(arguments))
            return ERROR, UNKNOWN
        cx.flow(b, function.param)
        if not is_subtype(b, function.param):
            report_piece(cx, node, name, b, function.param)
        term, a = terms.App(term, argument), function.result
    return new(cx, span, e, term, a)
