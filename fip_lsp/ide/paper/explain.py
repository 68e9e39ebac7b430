"""Shows the derivation of a judgement that the user typed, or of the one under the cursor."""

from typing import NamedTuple

from fip_lsp.analysis.jobs.outcomes import Folding, Listing
from fip_lsp.analysis.module import Module
from fip_lsp.calculus.derivations import Derivation, derive
from fip_lsp.calculus.judgements import Judgement
from fip_lsp.calculus.subterms import subterms
from fip_lsp.checking.context import ERROR
from fip_lsp.checking.facts import Checked, Fact
from fip_lsp.checking.problems import FailedJudgement
from fip_lsp.checking.scope import Scope
from fip_lsp.ide.cursor import Cursor, cursor_at
from fip_lsp.ide.paper.derivation_tree import DerivationTree, derivation_tree, show_tree
from fip_lsp.ide.paper.goals import related_goal, typed_goal
from fip_lsp.ide.paper.judgement_parts import BadJudgement
from fip_lsp.ide.paper.judgements import read_judgement
from fip_lsp.messages.limits import word_limit
from fip_lsp.printing import latex
from fip_lsp.printing.derivations import MAX_PART
from fip_lsp.text.limits import LimitExceeded

__all__ = [
    "BadJudgement",
    "Explanation",
    "explain",
    "explain_at",
    "explanation",
    "explanations_at",
    "tree_at",
]

_LONGEST_PART = 4_000  # Characters, however long the judgement that was typed.
_MOST_UNFOLDED_LINES = 30
_OPEN_LEVELS = 3  # Of the premises in a longer derivation.
_TITLES = {
    "disjoint": "Explain why these types are not disjoint",
    "subtype": "Explain why this is not a subtype",
    "type": "Explain the type of this expression",
}


class Explanation(NamedTuple):
    """The answer to a judgement that was typed, as plain data."""

    tree: DerivationTree | None  # None if a mistake leaves nothing to derive.
    error: str  # What the checker says of an expression, if it is ill typed.


def explanation(judgement: str, module: Module, depth: int | None = None) -> Explanation:
    """Derive a judgement with the names of `module` in scope, to `depth` levels of premises."""
    derivation, error = _answer(judgement, module, depth)
    # There is room for what the user wrote, so that the lines about its parts can be read back.
    limit = min(MAX_PART + 4 * len(judgement), _LONGEST_PART)
    return Explanation(derivation_tree(derivation, limit) if derivation else None, error)


def explain(judgement: str, module: Module, format: str = "text", depth: int | None = None) -> Listing:
    """List the `explanation` of a judgement, as text or LaTeX."""
    if format == "latex":
        derivation, error = _answer(judgement, module, depth)
        blocks = latex.derivation_blocks(derivation) if derivation else []
        blocks += [latex.prose([f"error: {error}"])] if error else []
        return Listing(latex.document(blocks), bool(derivation and derivation.holds and not error))
    tree, error = explanation(judgement, module, depth)
    blocks = [show_tree(tree)] if tree else []
    blocks += [f"error: {error}"] if error else []
    return Listing("\n\n".join(blocks), bool(tree and tree.holds and not error))


def _answer(judgement: str, module: Module, depth: int | None) -> tuple[Derivation | None, str]:
    goal, error, failure = read_judgement(judgement, module)
    derivation = _derive(goal, module, depth)
    if error and derivation.holds:  # The elaborated term goes round the mistake.
        return _derive(failure, module, depth) if failure else None, error
    return derivation, error


def _derive(goal: Judgement, module: Module, depth: int | None) -> Derivation:
    try:
        return derive(goal, depth=depth, mergev=module.is_strict)
    except LimitExceeded as error:
        raise BadJudgement(word_limit(error.limit)) from error


# At the cursor


def explanations_at(module: Module, offset: int) -> list[tuple[str, str]]:
    """List the kind and title of each explanation on offer at `offset`, without deriving any."""
    return [(kind, _TITLES[kind]) for kind in _subjects(module, offset)]


def tree_at(module: Module, offset: int, kind: str) -> DerivationTree:
    """Derive the judgement of this kind at `offset`."""
    subject, item = _subjects(module, offset).get(kind), module.item_at(offset)
    if subject is None or item is None:
        raise BadJudgement("there is nothing of that kind to explain here any more")
    checked = module.checked(item)
    goal = typed_goal(subject, checked, module) if isinstance(subject, Fact) else related_goal(subject)
    return derivation_tree(_derive(goal, module, None))


def explain_at(module: Module, offset: int, kind: str) -> Listing:
    """List the `tree_at` an offset in full, and say how an editor folds it."""
    tree = tree_at(module, offset, kind)
    folding = Folding(show_tree(tree, repeats=False))
    if folding.text.count("\n") >= _MOST_UNFOLDED_LINES and tree.height > _OPEN_LEVELS:
        folding = Folding(folding.text, _OPEN_LEVELS, show_tree(tree, depth=_OPEN_LEVELS, repeats=False))
    return Listing(show_tree(tree), tree.holds, folding)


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
