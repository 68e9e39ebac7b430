"""Judgements and derivations as text: each conclusion on a line, with its premises under it."""

from collections.abc import Iterable, Iterator
from itertools import islice

from fip_lsp.calculus.derivations import Derivation, Distributes, Judgement, Related, Splits, TopLike, Typed
from fip_lsp.calculus.subtyping import subtyping
from fip_lsp.calculus.term_typing import TypingContext
from fip_lsp.calculus.terms import Anno, Fix, If, Lam, Let, Switch, TLam
from fip_lsp.calculus.types import Forall, Mu, Type, variable_name
from fip_lsp.printing.documents import Document, Name, Text, render
from fip_lsp.printing.failures import explain_reason, show_sentence
from fip_lsp.printing.terms import term_text, variable_document
from fip_lsp.printing.types import type_text

_MAX_PART = 300  # Characters in one term or type.
_MAX_CONTEXT = 80  # Characters in Δ, and in Γ.
_MAX_ENTRIES = 8  # In each of them.
_MAX_LEVELS = 40  # Of indentation.


def show_derivation(root: Derivation) -> str:
    """The derivation as an indented tree, with `✗` before each judgement that fails."""
    lines = []
    pending = [(root, "", "")]
    while pending:
        node, branch, indent = pending.pop()
        rule = f"[{node.rule}] " if node.rule else ""
        more = "  ⋯" if node.elided else ""
        lines.append(f"{branch}{'' if node.holds else '✗ '}{rule}{judgement_text(node.judgement)}{more}")
        if node.reason:
            lines.append(
                f"{indent}{'│' if node.premises else ' '} {show_sentence(explain_reason(node.reason))}"
            )
        if len(indent) > 3 * _MAX_LEVELS:
            indent = "⋮  " + indent[6:]
        for index, premise in enumerate(reversed(node.premises)):
            pending.append(
                (premise, indent + ("├─ " if index else "└─ "), indent + ("│  " if index else "   "))
            )
    return "\n".join(lines)


def judgement_text(judgement: Judgement) -> Text:
    """The judgement on one line, in the paper's notation."""
    return render(_judgement(judgement))


def _judgement(judgement: Judgement) -> Document:
    match judgement:
        case Related(context, relation, a, b) if relation is subtyping:
            return _context(context), _type(a), " ≤ ", _type(b)
        case Related(context, _, a, b):
            return _context(context), _operand(a), " * ", _operand(b)
        case Typed(context, e, mode, result):
            term: Document = term_text(e, _MAX_PART, variables=context.levels)
            if isinstance(e, Anno | Lam | TLam | Fix | Let | If | Switch):
                term = "(", term, ")"
            return _context(context), term, f" {mode} ", _type(result) if result else "?"
        case Splits(a, left, right):
            return _type(left), " ◁ ", _type(a), " ▷ ", _type(right)
        case TopLike(a):
            return "⌉", _type(a), "⌈"
        case Distributes(a, b):
            return _type(a), " ▷ ", _type(b)


def _type(a: Type) -> Text:
    return type_text(a, _MAX_PART, paper=True)


def _operand(a: Type) -> Document:
    """`a` beside `*` or `:`, where a binder needs parentheses."""
    return ("(", _type(a), ")") if isinstance(a, Forall | Mu) else _type(a)


def _context(context: TypingContext) -> Iterator[Document]:
    """`Δ; Γ ⊢ `, without whichever is empty."""
    delta, gamma = context.delta, context.gamma
    if delta:
        yield _newest_entries(
            ((Name(variable_name(x)), "*", _operand(x.constraint)) for x in reversed(delta)), len(delta)
        )
        yield "; " if gamma else " ⊢ "
    if gamma:
        yield _newest_entries(
            ((variable_document(x), ":", _operand(gamma[x])) for x in reversed(gamma)), len(gamma)
        )
        yield " ⊢ "


def _newest_entries(newest_first: Iterable[Document], count: int) -> Document:
    """As many of the last of `count` entries as fit, in their order. The very last is always shown."""
    shown: list[Document] = []
    room = _MAX_CONTEXT
    for entry in map(render, islice(newest_first, _MAX_ENTRIES)):
        room -= len(entry)
        if shown and room < 0:
            break
        shown.append((entry, ", ") if shown else entry)
    return ("…", ", ") if len(shown) < count else "", reversed(shown)
