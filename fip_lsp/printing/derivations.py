"""Derivations as text: each conclusion on a line, with its premises under it."""

from collections.abc import Sized
from itertools import islice

from fip_lsp.calculus.derivations import Condition, Derivation, Related, Typed
from fip_lsp.calculus.subtyping import subtyping
from fip_lsp.calculus.term_typing import Context
from fip_lsp.calculus.terms import Anno, Fix, If, Lam, Let, Switch, TLam
from fip_lsp.calculus.types import Forall, Mu, Type
from fip_lsp.printing.terms import show_name, show_term
from fip_lsp.printing.types import show_type, variable_name

_PART = 300  # Characters for one term or type.
_CONTEXT = 80
_DEEPEST = 40  # Levels of indentation.


def show_derivation(root: Derivation) -> str:
    lines = []
    pending = [(root, "", "")]
    while pending:
        node, branch, stem = pending.pop()
        rule = f"[{node.rule}] " if node.rule else ""
        more = "  ⋯" if node.elided else ""
        lines.append(f"{branch}{'' if node.holds else '✗ '}{rule}{show_judgement(node.judgement)}{more}")
        if node.reason:
            lines.append(f"{stem}{'│' if node.premises else ' '} {node.reason}")
        if len(stem) > 3 * _DEEPEST:
            stem = "⋮  " + stem[6:]
        for index, premise in enumerate(reversed(node.premises)):
            pending.append((premise, stem + ("├─ " if index else "└─ "), stem + ("│  " if index else "   ")))
    return "\n".join(lines)


def show_judgement(judgement: Related | Typed | Condition) -> str:
    if isinstance(judgement, Condition):
        return judgement.form.format(*map(_type, judgement.types))
    context = _context(judgement.context)
    if isinstance(judgement, Related):
        if judgement.relation is subtyping:
            return f"{context}{_type(judgement.a)} ≤ {_type(judgement.b)}"
        return f"{context}{_operand(judgement.a)} * {_operand(judgement.b)}"
    term = show_term(judgement.term, _PART, variables=judgement.context.levels)
    if isinstance(judgement.term, Anno | Lam | TLam | Fix | Let | If | Switch):
        term = f"({term})"
    return f"{context}{term} {judgement.mode} {_type(judgement.type) if judgement.type else '?'}"


def _type(a: Type) -> str:
    return show_type(a, _PART, paper=True)


def _operand(a: Type) -> str:
    """A binder beside `*` would read as though it went on."""
    return f"({_type(a)})" if isinstance(a, Forall | Mu) else _type(a)


def _context(context: Context) -> str:
    delta = _latest(
        [f"{variable_name(x)}*{_operand(x.constraint)}" for x in context.delta[-8:]], context.delta
    )
    bindings = list(islice(reversed(context.gamma.items()), 8))[::-1]
    gamma = _latest([f"{show_name(name)}:{_operand(a)}" for name, a in bindings], context.gamma)
    both = "; ".join(filter(None, (delta, gamma)))
    return f"{both} ⊢ " if both else ""


def _latest(entries: list[str], whole: Sized) -> str:
    """As many of the last entries as fit."""
    while len(entries) > 1 and sum(map(len, entries)) > _CONTEXT:
        entries = entries[1:]
    return ", ".join(["…"] * (len(entries) < len(whole)) + entries)
