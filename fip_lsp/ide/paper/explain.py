"""Shows the derivation of a judgement that the user typed, or of the one under the cursor."""

from dataclasses import replace
from typing import NamedTuple

from fip_lsp.analysis.jobs.outcomes import Folding, Listing
from fip_lsp.analysis.module import Item, Module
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
from fip_lsp.text.spans import Span

_MAX_TYPED_PART = 4_000  # Characters, however long the judgement that was typed.
_MAX_UNFOLDED_LINES = 30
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


def explanation_of(judgement: str, module: Module, depth: int | None = None) -> Explanation:
    """Derive a judgement with the names of `module` in scope, to `depth` levels of premises."""
    derivation, error = _answer(judgement, module, depth)
    # There is room for what the user wrote, so that the lines about its parts can be read back.
    limit = min(MAX_PART + 4 * len(judgement), _MAX_TYPED_PART)
    return Explanation(derivation_tree(derivation, limit) if derivation else None, error)


def explain(judgement: str, module: Module, format: str = "text", depth: int | None = None) -> Listing:
    """List the `explanation_of` a judgement, as text or LaTeX."""
    if format == "latex":
        derivation, error = _answer(judgement, module, depth)
        blocks = latex.derivation_blocks(derivation) if derivation else []
        blocks += [latex.prose([f"error: {error}"])] if error else []
        return Listing(latex.document(blocks), bool(derivation and derivation.holds and not error))
    tree, error = explanation_of(judgement, module, depth)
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


class Offer(NamedTuple):
    """A derivation that `tree_at` can make, and the code that it is about."""

    kind: str
    offset: int
    span: Span


class _Subject(NamedTuple):
    judged: Fact | FailedJudgement
    span: Span  # In the file.


def offers_at(module: Module, offset: int) -> list[Offer]:
    """List what can be derived at `offset`: the failures, the expression's type and the whole item's."""
    return [Offer(kind, offset, subject.span) for kind, subject in _subjects(module, offset).items()]


def offers_in(item: Item, offset: int) -> list[Offer]:
    """List the offer of each kind in `item` that is nearest to `offset`, which may be outside it."""
    module, node = item.module, item.parsed.node
    assert node
    code = node.span.shift(item.start)
    here = offers_at(module, offset) if code.touches(offset) else []
    starts = [item.start + each.span.start for each in module.checked(item).problems_of(FailedJudgement)]
    probes = [*sorted(starts, key=lambda start: abs(start - offset)), code.start]
    elsewhere = [each for probe in probes for each in offers_at(module, probe) if each.kind != "type"]
    nearest: dict[str, Offer] = {}
    for offer in sorted(here + elsewhere, key=lambda offer: (offer.kind == "item", offer.kind == "type")):
        nearest.setdefault(offer.kind, offer)
    return list(nearest.values())


def titles_at(module: Module, offset: int) -> list[tuple[str, str]]:
    """List the kind and title of each explanation on offer at `offset`, without deriving any."""
    return [(kind, _TITLES[kind]) for kind in _subjects(module, offset) if kind in _TITLES]


def tree_at(module: Module, offset: int, kind: str) -> DerivationTree:
    """Derive the judgement of this kind at `offset`."""
    subject, item = _subjects(module, offset).get(kind), module.item_at(offset)
    if subject is None or item is None:
        raise BadJudgement("there is nothing of that kind to explain here any more")
    checked, judged = module.checked(item), subject.judged
    goal = typed_goal(judged, checked, module) if isinstance(judged, Fact) else related_goal(judged)
    return derivation_tree(_derive(goal, module, None))


def explain_at(module: Module, offset: int, kind: str) -> Listing:
    """List the `tree_at` an offset in full, and say how an editor folds it."""
    tree = tree_at(module, offset, kind)
    folding = Folding(show_tree(tree, repeats=False))
    if folding.text.count("\n") >= _MAX_UNFOLDED_LINES and tree.height > _OPEN_LEVELS:
        folding = Folding(folding.text, _OPEN_LEVELS, show_tree(tree, depth=_OPEN_LEVELS, repeats=False))
    return Listing(show_tree(tree), tree.holds, folding)


def _subjects(module: Module, offset: int) -> dict[str, _Subject]:
    """Find the judgements at `offset` that can be explained, by kind."""
    cursor = cursor_at(module, offset)
    if cursor is None:
        return {}
    failures = [
        each for each in cursor.checked.problems_of(FailedJudgement) if each.span.touches(cursor.offset)
    ]
    failures.sort(key=lambda failure: failure.span.start - failure.span.end)
    subjects: dict[str, _Subject] = {
        each.relation: _Subject(each, each.span.shift(cursor.item.start)) for each in failures
    }
    on = cursor.or_previous()
    for kind, path in ("type", on.path), ("item", on.path[:1]):
        if found := _typed_subject(replace(on, path=path)):
            subjects[kind] = found
    return subjects


def _has_error_term(fact: Fact, checked: Checked) -> bool:
    """Whether the core term stands in for an error. Its derivation would not be of what was written."""
    return bool(checked.problems) and any(e is ERROR for e in subterms(fact.core))


def _typed_subject(cursor: Cursor) -> _Subject | None:
    """Find the fact of the innermost expression, or of the whole definition if the cursor is in its head."""
    checked, path = cursor.checked, cursor.path
    depth = next((depth for depth in reversed(range(len(path))) if path[depth] in checked.facts), None)
    if depth is not None:
        node = cursor.judged(depth)
        fact = checked.facts[node]
    elif path and checked.core:
        node, fact = path[0], Fact(Scope(), "", checked.core, checked.type)
    else:
        return None
    is_derivable = not fact.type.unknowns and not _has_error_term(fact, checked)
    return _Subject(fact, cursor.place(node)) if is_derivable else None
