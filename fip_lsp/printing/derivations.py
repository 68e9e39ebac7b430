"""Judgements as text that `fip explain` reads back, in the paper's notation."""

from collections.abc import Iterator, Sequence

from fip_lsp.calculus import judgements
from fip_lsp.calculus.judgements import Judgement, Related, Typed
from fip_lsp.calculus.substitution import free_variables
from fip_lsp.calculus.subtyping import subtyping
from fip_lsp.calculus.term_variables import FreeVariables
from fip_lsp.calculus.terms import Anno, Fix, If, Lam, Let, Switch, Term, TLam
from fip_lsp.calculus.types import Forall, Mu, Type, Var, variable_name
from fip_lsp.printing.documents import Document, Name, Text, render
from fip_lsp.printing.terms import term_text, variable_document
from fip_lsp.printing.types import type_text

MAX_PART = 300
"""The characters in one term or type, unless the caller allows more."""

_MAX_CONTEXT = 80  # Characters in Δ, and in Γ, beyond which only the variables that are used are shown.
_MAX_ENTRIES = 8  # The same, in entries.


class Subscript(str):
    """The start or end of the type under an arrow. Its characters are its plain-text form."""

    __slots__ = ()


SUBSCRIPT_START, SUBSCRIPT_END = Subscript("_"), Subscript(" ")


def judgement_text(judgement: Judgement, limit: int = MAX_PART) -> Text:
    """The judgement on one line, with each term and type cut after `limit` characters."""
    printer = _JudgementPrinter(judgement, limit)
    claim = render(printer.claim())
    return render((printer.context(), claim))


class _JudgementPrinter:
    """Prints a claim, noting the variables that it uses, and then its context."""

    def __init__(self, judgement: Judgement, limit: int) -> None:
        self.judgement, self.limit = judgement, limit
        self.names: set[str] = set()
        self.levels: set[int] = set()

    def claim(self) -> Document:
        term, subject, type_, operand = self.term, self.subject, self.type, self.operand
        match self.judgement:
            case Related(_, relation, a, b) if relation is subtyping:
                return type_(a), " ≤ ", type_(b)
            case Related(_, _, a, b):
                return operand(a), " * ", operand(b)
            case judgements.WellFormed(_, a):
                return type_(a)
            case judgements.Equivalent(_, a, b):
                return type_(a), " ∼ ", type_(b)
            case judgements.Isomorphic(_, a, b):
                return type_(a), " ≲ ", type_(b)
            case judgements.TopLike(_, a):
                return "⌉", type_(a), "⌈"
            case judgements.BottomLike(_, a):
                return "⌋", type_(a), "⌊"
            case judgements.Ordinary(_, a):
                return type_(a, atom=True), "°"
            case judgements.Splits(_, a, left, right):
                return type_(left), " ◁ ", type_(a), " ▷ ", type_(right)
            case judgements.Distributes(_, a, output):
                return type_(a), " ▷ ", type_(output)
            case Typed(_, e, mode, output):
                return subject(e), f" {mode} ", type_(output)
            case judgements.Principal(_, e, output):
                return subject(e), " :: ", type_(output)
            case judgements.Consistent(_, u1, u2):
                return subject(u1), " ≈ ", subject(u2)
            case judgements.Casts(_, e, a, result):
                return subject(e), " ↪", SUBSCRIPT_START, type_(a, atom=True), SUBSCRIPT_END, term(result)
            case judgements.Wraps(_, e, a, result):
                return subject(e), " ⇝", SUBSCRIPT_START, type_(a, atom=True), SUBSCRIPT_END, term(result)
            case judgements.Applies(_, e, argument, result):
                return subject(e), " • ", self.argument(argument), " ↪ ", term(result)
            case judgements.Reduces(_, e, result):
                return subject(e), " ↪ ", term(result)

    def type(self, a: Type | None, *, atom: bool = False) -> Document:
        if a is None:
            return "?"
        self.levels.update([x.level for x in free_variables(a)] if a.free else ())
        return type_text(a, self.limit, paper=True, atom=atom)

    def operand(self, a: Type) -> Document:
        """`a` beside `*` or `:`, where a binder needs parentheses."""
        return ("(", self.type(a), ")") if isinstance(a, Forall | Mu) else self.type(a)

    def term(self, e: Term | None) -> Document:
        if e is None:
            return "?"
        context = self.judgement.context
        folds = self.judgement.folds if isinstance(self.judgement, Typed) else None
        text = term_text(e, self.limit, variables=context.levels, folds=folds)
        if not text.is_cut:  # Else it can't be read back, and may be too large to search.
            free = FreeVariables()
            self.names.update(free.restrict(context.gamma, e))
            for x in free.restrict(context.levels, e).values():
                self.levels.update([each.level for each in free_variables(x)])
        return text

    def subject(self, e: Term) -> Document:
        """`e` before a symbol, in parentheses if it might seem to go on."""
        return (
            ("(", self.term(e), ")")
            if isinstance(e, Anno | Lam | TLam | Fix | Let | If | Switch)
            else self.term(e)
        )

    def argument(self, argument: Term | Type | str) -> Document:
        if isinstance(argument, Term):
            return self.subject(argument)
        return (
            ("@", self.type(argument, atom=True))
            if isinstance(argument, Type)
            else ("{", Name(argument), "}")
        )

    def context(self) -> Iterator[Document]:
        """`Δ; Γ ⊢ `, without whichever is empty. If unused, only `≤`, `*`, typing and `Δ ⊢ A` show it."""
        context = self.judgement.context
        always = isinstance(self.judgement, Related | Typed | judgements.WellFormed)
        gamma = self.entries(list(context.gamma.items())) if always or self.names else []
        delta = self.entries([(x, x.constraint) for x in context.delta]) if always or self.levels else []
        if delta:
            yield delta, "; " if gamma else " ⊢ "
        if gamma:
            yield gamma, " ⊢ "
        if not delta and isinstance(self.judgement, judgements.WellFormed):
            yield "·", " ⊢ "

    def entries(self, entries: Sequence[tuple[str | Var, Type]]) -> list[Document]:
        """The newest entries of Δ or Γ that fit, and the older ones that are used, with `…` for the rest."""
        shown: list[Text] = []
        length, is_full = 0, False
        for x, a in reversed(entries):
            is_used = x.level in self.levels if isinstance(x, Var) else x in self.names
            if is_full and not (is_used and length <= self.limit):
                continue
            levels = set(self.levels)
            head = (Name(variable_name(x)), "*") if isinstance(x, Var) else (variable_document(x), ":")
            entry = render((head, self.operand(a)))
            is_full |= bool(shown) and (length + len(entry) > _MAX_CONTEXT or len(shown) == _MAX_ENTRIES)
            if is_used or not is_full:
                shown.append(entry)
                length += len(entry)
            else:
                self.levels = levels
        listed = ["…", *shown[::-1]] if len(shown) < len(entries) else shown[::-1]
        return [(", " if index else "", entry) for index, entry in enumerate(listed)]
