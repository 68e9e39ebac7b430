"""The typing rule for documents, which are built with whatever `Str`, `Endl` and `Comp` are in scope."""

from collections.abc import Sequence

from fip_lsp.calculus import terms
from fip_lsp.calculus.shapes import distribute
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import STRING, UNKNOWN, Arrow, Type
from fip_lsp.checking import problems
from fip_lsp.checking.bidirectional import infer
from fip_lsp.checking.context import ERROR, Context
from fip_lsp.checking.contextual_types import has_unknown_part
from fip_lsp.checking.facts import Fact
from fip_lsp.checking.rules.application import instantiate_trait
from fip_lsp.checking.rules.basic import look_up, may_have_any_name, unopened_self
from fip_lsp.checking.rules.operators import on_base_types
from fip_lsp.checking.scope import Scope
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Span

Argument = tuple[tree.Node, Term, Type]


def infer_document(cx: Context, scope: Scope, e: tree.Document, contextual: Type | None) -> Fact:
    """Typ-doc: elaborate each piece, and join them from the left with `Comp`."""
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
            return Fact(scope, call.rule, cx.synthesizing(call), call.type)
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
    """Elaborate `Name a b` with its implied `new`, for the document or piece `e`."""
    span = Span(e.start, min(e.end, e.start + 1)) if isinstance(e, tree.Text | tree.Document) else e.span
    binding = look_up(cx, scope, name)
    if binding is None:
        if self := unopened_self(cx, scope, name):
            cx.report(problems.NameInUnopenedSelf(span, name, self, None))
        elif not may_have_any_name(scope):
            cx.report(problems.MissingDocumentConstructor(span, name))
        return ERROR, UNKNOWN
    cx.used.update(binding.sites)
    term, a = binding.term, binding.type
    for node, argument, b in arguments:
        function = distribute(a)
        if not isinstance(function, Arrow) or function.trait:
            if not has_unknown_part(binding.type):
                cx.report(problems.WrongDocumentConstructor(span, binding, len(arguments)))
            return ERROR, UNKNOWN
        cx.record_flow(b, function.param)
        if not is_subtype(b, function.param):
            why = problems.Demand("part")
            cx.report(problems.DocumentPieceMismatch(cx.first_line(node), b, function.param, why, name))
        term, a = terms.App(term, argument), function.result
    return instantiate_trait(cx, span, e, term, a)
