"""Words the problems with the cases of a `switch`: missing ones, swallowed ones and unreachable ones."""

from collections.abc import Sequence

from fip_lsp.calculus.failure_paths import mismatches
from fip_lsp.calculus.shapes import arms
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import Or, Type, unalias
from fip_lsp.checking import problems
from fip_lsp.checking.projection import labels_of
from fip_lsp.messages.edits import add_cases, insert, removal_with_space
from fip_lsp.messages.expression_edits import source_at
from fip_lsp.messages.mismatches import describe_mismatch
from fip_lsp.messages.phrases import Advice, CheckedItem, Related, advice, message, quote_type
from fip_lsp.messages.root_causes import SwallowedCases
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing
from fip_lsp.text.spans import Span


def missing_cases(item: CheckedItem, problem: problems.MissingCases) -> Message:
    e = problem.switch
    uncovered = _with_aliases(problem.subject, problem.uncovered)
    written = [source_at(item, arm, e.start) for arm in uncovered]
    help = f"add `case {show_type(uncovered[0], 200)} => …`"
    if not all(written):  # A type variable is hidden, or the type is too long or has an error.
        written, help = ["Top"], "add `case Top => …`, which takes all that is left"
    cases = [f"case {each} => ?rest" for each in written]
    edits = add_cases(item.parsed, e, cases) if e.cases and not problem.subject.unknowns else ()
    related: Related = [(item.first_line(e.subject), f"this is {quote_type(problem.subject)}")]
    notes = []
    if near := _near_miss(item, problem, uncovered[0]):
        a = item.checked.types[near.type].type
        related.append((item.first_line(near.type), "this case asks for more"))
        notes.append(f"it doesn't fit {quote_type(a)}: {describe_mismatch(mismatches(uncovered[0], a)).text}")
    return message(
        problem,
        f"this `switch` has no case for {_listed(uncovered)}",
        related=related,
        notes=notes,
        advice=advice(help, "Add the missing cases", edits, "sure") if edits else Advice(help),
    )


def _near_miss(item: CheckedItem, problem: problems.MissingCases, arm: Type) -> tree.Case | None:
    """Find a case that shares a label with an uncovered arm, and takes no other arm."""
    for case in problem.switch.cases:
        a = item.checked.types[case.type].type
        is_alike = not labels_of(a).keys().isdisjoint(labels_of(arm))
        if is_alike and not any(is_subtype(each, a) for each in arms(problem.subject)):
            return case
    return None


def _listed(types: Sequence[Type]) -> str:
    return listing([show_type(arm, 200) for arm in types], conjunction="or")


def _with_aliases(subject: Type, uncovered: Sequence[Type]) -> list[Type]:
    """Return the `uncovered` arms of `subject` under the aliases that it has for them."""
    wanted, found, pending = {arm.bare for arm in uncovered}, [], [subject]
    while pending:
        a = pending.pop()
        union = unalias(a)
        if isinstance(union, Or) and (a is subject or a is union or not wanted.issuperset(arms(a.bare))):
            pending += union.right, union.left
        elif wanted.issuperset(arms(a.bare)):
            wanted.difference_update(arms(a.bare))
            found.append(a)
    return found + [arm for arm in uncovered if arm.bare in wanted]


def swallowed_cases(item: CheckedItem, problem: SwallowedCases) -> Message:
    missing, inner, index = problem.symptom, problem.inner, problem.index
    case = inner.cases[index]
    edits = insert(problem.outermost.start, "("), insert(inner.cases[index - 1].end, ")")
    return message(
        problem,
        f"this `switch` has no case for {_listed(_with_aliases(missing.subject, missing.uncovered))}, "
        "since the `switch` inside it takes the cases that follow",
        related=[
            (_keyword(inner), "this `switch` extends as far as it can"),
            (item.first_line(case.type), "so this case belongs to it"),
        ],
        advice=advice(
            "put the inner `switch` in parentheses", "Put the inner `switch` in parentheses", edits, "sure"
        ),
    )


def _keyword(e: tree.Switch) -> Span:
    return Span(e.start, e.start + len("switch"))


def unreachable_case(item: CheckedItem, problem: problems.UnreachableCase) -> Message:
    e, case, earlier = problem.switch, problem.case, problem.earlier
    related: Related = [(item.first_line(e.subject), f"this is {quote_type(problem.subject)}")]
    why = f"a value of {quote_type(problem.subject)} never fits {quote_type(problem.type)}"
    if earlier:
        related, why = (
            [(item.first_line(earlier.type), "this case comes first")],
            "cases are tried in order, and earlier ones take all that fits it",
        )
    removal = Fix("Remove this case", (removal_with_space(item.parsed, case.span),), changes="dead code")
    candidates = [Advice("remove it", [removal])] if _keeps_type_without(item, e, case) else []
    return message(
        problem,
        f"this case can't be reached: {why}",
        related=related,
        advice=item.advise(problem, candidates),
    )


def _keeps_type_without(item: CheckedItem, e: tree.Switch, case: tree.Case) -> bool:
    """Whether the `switch` would have the same type without a case, and so cast the others' values alike."""
    whole, facts = item.checked.facts[e], item.checked.facts
    others = [facts[other.body].type.bare for other in e.cases if other is not case]
    return bool(others) and (whole.synthesized is None or whole.type.bare in others)
