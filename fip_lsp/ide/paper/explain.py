"""Shows the derivation of a judgement that the user typed, or of the one under the cursor."""

from collections.abc import Sequence

from fip_lsp.analysis.jobs.outcomes import Listing
from fip_lsp.analysis.module import Module
from fip_lsp.calculus.derivations import Derivation, Related, Typed, derive
from fip_lsp.calculus.disjointness import disjointness, is_disjoint
from fip_lsp.calculus.substitution import free_variables
from fip_lsp.calculus.subterms import subterms
from fip_lsp.calculus.subtyping import subtyping
from fip_lsp.calculus.term_typing import TypingContext
from fip_lsp.calculus.terms import Fix, Lam, Let, Switch, Variable
from fip_lsp.calculus.types import Type, Var
from fip_lsp.checking.conflicts import folded_overlap
from fip_lsp.checking.context import ERROR
from fip_lsp.checking.facts import Checked, Fact
from fip_lsp.checking.problems import FailedJudgement
from fip_lsp.checking.scope import Scope, TypeBinding
from fip_lsp.ide.cursor import Cursor, cursor_at
from fip_lsp.ide.paper.judgements import BadJudgement, read_judgement
from fip_lsp.messages.limits import word_limit
from fip_lsp.parsing import tree
from fip_lsp.printing import latex
from fip_lsp.printing.derivations import show_derivation
from fip_lsp.text.limits import LimitExceeded

__all__ = ["BadJudgement", "explain", "explain_at", "explanations_at"]

_TITLES = {
    "disjoint": "Explain why these types are not disjoint",
    "subtype": "Explain why this is not a subtype",
    "type": "Explain the type of this expression",
}


def explain(judgement: str, module: Module, format: str = "text") -> Listing:
    """Derive `A <: B`, `A * B` or an expression's type, with the names of `module` in scope."""
    relation, definition, checked, errors = read_judgement(judgement, module)
    fact = checked.facts[definition.body]
    context = _context_of(fact.scope)
    if relation:
        a, b = (
            checked.types[p.type].type
            for p in definition.params[-2:]
            if isinstance(p, tree.TermParam) and p.type
        )
        return _explanation(_derive(Related(TypingContext(context.delta), relation, a, b)), format)
    derivation: Derivation | None = _derive(_typed(fact, checked))
    if errors and derivation and derivation.holds:  # The elaborated term goes round the mistake.
        failures = checked.problems_of(FailedJudgement)
        derivation = _derive(_related(failures[0])) if failures else None
    return _explanation(derivation, format, [error.message for error in errors[:1]])


def explanations_at(module: Module, offset: int) -> list[tuple[str, str]]:
    """List the kind and title of each explanation on offer at `offset`, without deriving any."""
    return [(kind, _TITLES[kind]) for kind in _subjects(module, offset)]


def explain_at(module: Module, offset: int, kind: str) -> Listing:
    """Derive the judgement of this kind at `offset`."""
    subject, item = _subjects(module, offset).get(kind), module.item_at(offset)
    if subject is None or item is None:
        raise BadJudgement("there is nothing of that kind to explain here any more")
    goal = _typed(subject, module.checked(item)) if isinstance(subject, Fact) else _related(subject)
    return _explanation(_derive(goal), "text")


def _subjects(module: Module, offset: int) -> dict[str, Fact | FailedJudgement]:
    """Find the judgements at `offset` that can be explained, by kind."""
    cursor = cursor_at(module, offset)
    if cursor is None:
        return {}
    failures = [
        each for each in cursor.checked.problems_of(FailedJudgement) if each.span.touches(cursor.offset)
    ]
    failures.sort(key=lambda failure: failure.span.start - failure.span.end)
    subjects: dict[str, Fact | FailedJudgement] = {failure.relation: failure for failure in failures}
    # A cursor just after an expression is on it too.
    fact = _fact_at(cursor) or (offset > 0 and (before := cursor_at(module, offset - 1)) and _fact_at(before))
    if fact and not fact.type.unknowns and not _has_error_term(fact, cursor.checked):
        subjects["type"] = fact
    return subjects


def _has_error_term(fact: Fact, checked: Checked) -> bool:
    """Whether the core term stands in for an error. Its derivation would not be of what was written."""
    return bool(checked.problems) and any(e is ERROR for e in subterms(fact.core))


def _fact_at(cursor: Cursor) -> Fact | None:
    """Find the fact of the innermost expression, or of the whole definition if the cursor is in its head."""
    checked = cursor.checked
    for depth in reversed(range(len(cursor.path))):
        if cursor.path[depth] in checked.facts:
            return checked.facts[cursor.judged(depth)]
    return Fact(Scope(), "", checked.core, checked.type) if cursor.path and checked.core else None


def _typed(fact: Fact, checked: Checked) -> Typed:
    """State a fact as a typing judgement of the calculus."""
    context = _context_of(fact.scope)
    # Elaboration binds variables of its own, such as the record that holds a function's named parameters.
    inside = list(subterms(fact.core))
    hidden = {e.name for e in inside if type(e) is Variable}.difference(context.gamma)
    hidden -= {e.name for e in inside if isinstance(e, Lam | Fix | Let | Switch)}
    for e in subterms(checked.core) if hidden and checked.core else ():
        if isinstance(e, Lam | Fix | Let) and e.name in hidden:
            context = context.bind(e.name, e.type)
    return Typed(context, fact.core, "⇐" if fact.expected else "⇒", fact.expected)


def _related(failure: FailedJudgement) -> Related:
    """State a failure as a judgement of the calculus, under the constraints of its free variables."""
    relation = subtyping if failure.relation == "subtype" else disjointness
    a, b = failure.left, failure.right
    if relation is disjointness and is_disjoint(a, b) and (found := folded_overlap(a, b)):
        a, b = found.left, found.right  # The calculus doesn't look inside a fold for a field.
    delta = sorted(dict.fromkeys(free_variables(a) + free_variables(b)), key=lambda x: x.level)
    return Related(TypingContext(tuple(delta)), relation, a, b)


def _context_of(scope: Scope) -> TypingContext:
    delta: list[Var] = []
    gamma: dict[str, Type] = {}
    for entry in reversed(list(scope.entries())):
        if isinstance(entry, TypeBinding):
            delta.append(entry.variable)
        elif type(entry.term) is Variable:
            gamma[entry.term.name] = entry.type
    return TypingContext(tuple(delta), gamma, {x.level: x for x in delta})


def _derive(goal: Related | Typed) -> Derivation:
    try:
        return derive(goal)
    except LimitExceeded as error:
        raise BadJudgement(word_limit(error.limit)) from error


def _explanation(derivation: Derivation | None, format: str, errors: Sequence[str] = ()) -> Listing:
    holds = not errors and derivation is not None and derivation.holds
    notes = [f"error: {message}" for message in errors]
    if format == "latex":
        trees = latex.derivation_blocks(derivation) if derivation else []
        return Listing(latex.document([*trees, *[latex.prose([note]) for note in notes]]), holds)
    return Listing("\n\n".join([show_derivation(derivation), *notes] if derivation else notes), holds)
