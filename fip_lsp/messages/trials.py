"""Tries a fix on a copy of its item, so that a message advises only what works."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from fip_lsp.checking.facts import Checked, Export
from fip_lsp.checking.problems import Hole
from fip_lsp.messages.excerpts import Excerpt, excerpt
from fip_lsp.parsing.items import parse_items
from fip_lsp.parsing.problems import SyntaxProblem
from fip_lsp.parsing.tree import ParsedItem
from fip_lsp.text.diagnostics import Problem
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Edit, Span, apply_edits

_BUDGET = 30_000  # For all the trials of one item: each costs its characters and the steps of its check.


class Surroundings(NamedTuple):
    """The place of an item in its file."""

    lookup: Callable[[str], Export | None]
    check: Callable[[ParsedItem], Checked]  # Checks another text in that place.


class Outcome(NamedTuple):
    """What is wrong with an item after some edits."""

    text: str
    syntax_errors: list[Span]  # Those that would be shown.
    problems: list[Problem] | None  # The checker's. None if it wasn't asked.

    @property
    def is_clean(self) -> bool:
        return not self.syntax_errors and not _count(self.problems or (), "error")


class Trials:
    """The trials of one item. Without its `surroundings`, they can only parse."""

    def __init__(self, parsed: ParsedItem, checked: Checked, surroundings: Surroundings | None) -> None:
        self._parsed, self._checked, self._surroundings = parsed, checked, surroundings
        self._budget: float = _BUDGET
        self._outcomes: dict[tuple[Edit, ...], Outcome] = {}
        self._uses: dict[str, Export | None] = {}

    @property
    def is_current(self) -> bool:
        """Whether every name that a trial has used still means what it did."""
        around = self._surroundings
        return not around or all(around.lookup(name) == seen for name, seen in self._uses.items())

    def export(self, name: str) -> Export | None:
        """Return what a top-level name means in the item, as far as that is known."""
        if not self._surroundings:
            return self._checked.uses.get(name)
        found = self._uses[name] = self._surroundings.lookup(name)
        return found

    @property
    def sees_file(self) -> bool:
        return self._surroundings is not None

    def works(self, problem: Problem, edits: Sequence[Edit]) -> bool | None:
        """Whether the edits remove `problem` and bring no other in its place. None if that can't be tried."""
        outcome = self.outcome(edits)
        if outcome is None:
            return None
        before = sum(not each.follows_repair for each in self._parsed.problems)
        if isinstance(problem, SyntaxProblem):
            return len(outcome.syntax_errors) < max(before, 1) or _only_uncovers(outcome, edits)
        if len(outcome.syntax_errors) > before:
            return False
        if outcome.problems is None:
            return None
        old, new = self._checked.problems, outcome.problems
        span = Span(*[_moved(offset, edits) for offset in problem.span])
        return (
            _count(new, problem.severity) < _count(old, problem.severity)
            and _count(new, "error") <= _count(old, "error")
            and not any(type(each) is type(problem) and each.span == span for each in new)
        )

    def outcome(self, edits: Sequence[Edit]) -> Outcome | None:
        """Parse and check the item with the edits made, unless that would cost too much."""
        key = tuple(edits)
        if key not in self._outcomes:
            part = self._excerpt
            is_inside = part and all(
                any(each.start <= a <= b < each.end for each in part.kept) for (a, b), _ in key
            )
            if outcome := self._try(key, part if is_inside else None):
                self._outcomes[key] = outcome
        return self._outcomes.get(key)

    def also_mended(self, edits: Sequence[Edit], found: Iterable[Problem]) -> list[Problem]:
        """List those of the checker's problems that the edits removed, if they have been tried."""
        outcome = self._outcomes.get(tuple(edits))
        if outcome is None or outcome.problems is None:
            return []
        left = {each.span.start for each in outcome.problems}
        return [each for each in found if not any(_place(each.span.start, edits).touches(at) for at in left)]

    def errors_after(self, edits: Sequence[Edit]) -> int:
        """Count the errors that the edits leave. If they can't be tried, that is all of them."""
        outcome = self.outcome(edits)
        found = outcome.problems if outcome and not outcome.syntax_errors else None
        return _count(self._checked.problems if found is None else found, "error")

    @cached_property
    def _excerpt(self) -> Excerpt | None:
        """The part of the item that has its problems, if it has just the same ones by itself."""
        syntax_errors = [each.span for each in self._parsed.problems if not each.follows_repair]
        spans = [*syntax_errors, *[each.span for each in self._checked.problems]]
        part = excerpt(self._parsed, [span.start for span in spans])
        alone = self._try((), part) if part else None
        if alone is None or alone.syntax_errors != syntax_errors:
            return None
        is_same = alone.problems is None or _places(alone.problems) == _places(self._checked.problems)
        return part if is_same else None

    def _try(self, edits: Sequence[Edit], part: Excerpt | None) -> Outcome | None:
        share = part.share if part else 1
        cost = share * (len(self._parsed.text) + self._checked.steps)
        if cost > self._budget:
            return None
        self._budget -= cost
        outcome = self._check(apply_edits(part.text if part else self._parsed.text, list(edits)))
        if part is None or outcome.problems is None:
            return outcome
        # Any problem elsewhere is about the members that were left out.
        kept = [Span(_place(start, edits).start, _moved(end, edits)) for start, end in part.kept]
        inside = [each for each in outcome.problems if any(span.touches(each.span.start) for span in kept)]
        return outcome._replace(problems=inside)

    def _check(self, text: str) -> Outcome:
        items, errors, start = parse_items(text, strict=self._parsed.strict), [], 0
        for item in items:
            errors += [each.span.shift(start) for each in item.problems if not each.follows_repair]
            start += len(item.text)
        written = [item for item in items if item.tokens]
        if not self._surroundings or written != items[:1] or not written:
            return Outcome(text, errors, None)
        checked = self._surroundings.check(written[0])
        self._budget -= max(0, checked.steps - self._checked.steps)
        self._uses.update(checked.uses)
        return Outcome(text, errors, checked.problems)


def _count(found: Sequence[Problem], severity: str) -> int:
    """Count the places that have a problem. A hole is none, since a fix may leave one to be filled."""
    return len(_places([each for each in found if each.severity == severity and type(each) is not Hole]))


def _places(found: Sequence[Problem]) -> set[tuple[str, Span]]:
    return {(each.code, each.span) for each in found}


def _place(offset: int, edits: Sequence[Edit]) -> Span:
    """Return where the code at `offset` may start after the edits: anywhere in what they write there."""
    here = [edit for edit in edits if edit.span.touches(offset)]
    first = min([offset, *[span.start for span, _ in here]])
    start = _moved(first, [edit for edit in edits if edit not in here])
    return Span(start, start + sum(len(text) for _, text in here))


def _moved(offset: int, edits: Sequence[Edit]) -> int:
    return offset + sum(len(text) - (span.end - span.start) for span, text in edits if span.end <= offset)


def _only_uncovers(outcome: Outcome, edits: Sequence[Edit]) -> bool:
    """Whether the syntax errors that are left stand on later lines, where the first may have hidden them."""
    end = _moved(max(span.end for span, _ in edits), edits)
    return all(
        LINE_END.search(outcome.text, end, span.start) and outcome.text[span.start] not in ")]}"
        for span in outcome.syntax_errors
        if span.start < len(outcome.text)
    ) and outcome.syntax_errors[-1].start < len(outcome.text)
