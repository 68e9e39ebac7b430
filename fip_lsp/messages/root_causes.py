"""Finds the one mistake behind several problems of an item, to be shown in their place."""

from collections.abc import Iterator
from itertools import pairwise, permutations, takewhile

from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.checking import problems
from fip_lsp.messages.foreign_names import DEFINITION_KEYWORDS
from fip_lsp.messages.phrases import CheckedItem
from fip_lsp.parsing import tree
from fip_lsp.parsing.problems import ForeignDeclaration, WrongToken
from fip_lsp.parsing.walk import path_to
from fip_lsp.text.diagnostics import Problem, problem_class
from fip_lsp.text.english import nearest
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Edit, Span

_ITEM_KEYWORDS = ("type", "interface", "open")
_OTHER_WORDS = {"typedef": "type", "alias": "type", "typealias": "type"}
_MAX_PERMUTED = 3  # Arguments. Of more, only pairs are swapped.
_MAX_ARGUMENTS = 6
_MAX_HEADING_TOKENS = 40  # That are read to recognise a heading such as `module M where`.


@problem_class
class RootCause(Problem):
    """A mistake that is found behind some problems, and shown in their place.

    It takes the code of the `symptom`, which is the first of them.
    """

    symptom: Problem

    def __post_init__(self) -> None:
        vars(self)["code"] = self.symptom.code


@problem_class
class SwallowedCases(RootCause):
    """The cases of `inner` from `index` on are meant for a `switch` around it.

    `outermost` is the first `switch` inside that one's last case: `inner`, or one that ends with it.
    """

    symptom: problems.MissingCases
    outermost: tree.Switch
    inner: tree.Switch
    index: int


@problem_class
class MisplacedArguments(RootCause):
    """The arguments of a call fit in another order, which the `edits` give them."""

    call: tree.Apply
    edits: list[Edit]
    is_alone: bool  # Whether the symptom is the only problem that this accounts for.


class MisspeltKeyword(WrongToken):
    """An item starts with a name where `type`, `interface` or `open` is meant."""


def misread_item(item: CheckedItem) -> ForeignDeclaration | MisspeltKeyword | None:
    """Recognise a faulty item that was read as a definition or an expression, and is meant as neither."""
    code = [token for token in item.parsed.tokens[:_MAX_HEADING_TOKENS] if token.kind != "SKIPPED"]
    if len(code) < 2 or code[0].kind not in ("NAME", "UPPER_NAME"):
        return None
    word, second = code[:2]
    is_unknown = any(each.span == word.span for each in item.checked.problems_of(problems.UnknownName))
    line = [token.text for token in code if not LINE_END.search(item.parsed.text, word.start, token.start)]
    if word.text in ("module", "import") and second.kind != "=":
        is_heading = ("where" in line or second.kind == "UPPER_NAME") and not {"=", ":"} & set(
            takewhile("where".__ne__, line)
        )
        if is_unknown or is_heading or (word.text == "import" and item.parsed.problems):
            return ForeignDeclaration(word.span, word.text)
    if word.text in DEFINITION_KEYWORDS and _is_untyped(item, second):
        outcome = item.trials.outcome([Edit(Span(word.start, second.start), "")])
        if outcome and outcome.is_clean and outcome.problems is not None:
            return ForeignDeclaration(word.span, word.text)
    meant = [_OTHER_WORDS[word.text]] if word.text in _OTHER_WORDS else nearest(word.text, _ITEM_KEYWORDS)
    for keyword in meant:
        outcome = item.trials.outcome([Edit(word.span, keyword)])
        if not outcome or outcome.syntax_errors or (keyword == "open" and not is_unknown):
            continue
        if item.parsed.problems or (outcome.is_clean and outcome.problems is not None):
            return MisspeltKeyword(word.span, word, (keyword,))
    return None


def _is_untyped(item: CheckedItem, name: tree.Token) -> bool:
    return any(each.span == name.span for each in item.checked.problems_of(problems.UntypedParameter))


def blame_inner_switches(item: CheckedItem, found: list[Problem]) -> list[Problem]:
    """Take missing cases as swallowed, if a `switch` at the end of the last case has them to spare."""
    kept: dict[tree.Switch, int] = {}  # How many of its cases no `switch` further out has claimed.
    for missing in sorted(
        [each for each in found if isinstance(each, problems.MissingCases)], key=lambda each: each.span
    ):
        if cause := _swallowed_cases(item, missing, kept):
            kept[cause.inner] = cause.index
            misread = Span(cause.inner.cases[cause.index].start, cause.inner.end)
            found = [
                cause if problem is missing else problem
                for problem in found
                if not misread.touches(problem.span.start)
            ]
    return found


def _swallowed_cases(
    item: CheckedItem, missing: problems.MissingCases, kept: dict[tree.Switch, int]
) -> SwallowedCases | None:
    e = missing.switch
    inside = [node for node in path_to(e, e.end)[1:] if isinstance(node, tree.Switch) and node.end == e.end]
    if not inside:
        return None
    inner, text = inside[-1], item.parsed.text
    spare = {problem.case for problem in item.checked.problems_of(problems.UnreachableCase)}
    columns = {_column(text, case.start) for case in e.cases} - {_column(text, inner.cases[0].start), None}
    uncovered, first = list(missing.uncovered), None
    for index in range(kept.get(inner, len(inner.cases)) - 1, 0, -1):
        case = inner.cases[index]
        if not uncovered or not (case in spare or _column(text, case.start) in columns):
            break
        rest = [arm for arm in uncovered if not is_subtype(arm, item.checked.types[case.type].type)]
        if len(rest) < len(uncovered):
            uncovered, first = rest, index
    return SwallowedCases(missing.span, missing, inside[0], inner, first) if first else None


def _column(text: str, offset: int) -> int | None:
    """Return the indentation of the code at `offset`, if it starts a line."""
    before = text[:offset].rstrip(" \t")
    return offset - len(before) if before.endswith(("\r", "\n")) else None


def blame_argument_order(item: CheckedItem, found: list[Problem]) -> list[Problem]:
    """Take the mismatches in a call's arguments as one mistake, if there is none in some other order."""
    tried: set[tree.Apply] = set()
    for problem in list(found):
        call = _call_of(item, problem)
        if call and call not in tried and problem in found:
            tried.add(call)
            inside = [
                each for each in found if call.span.touches(each.span.start) and each.severity == "error"
            ]
            for edits in _reorderings(item, call, problem.span.start):
                outcome = item.trials.outcome(edits)
                if (
                    outcome
                    and item.trials.works(problem, edits)
                    and not any(
                        call.span.touches(each.span.start) and each.severity == "error"
                        for each in outcome.problems or ()
                    )
                ):
                    cause = MisplacedArguments(problem.span, problem, call, edits, len(inside) == 1)
                    found = [
                        cause if each is problem else each
                        for each in found
                        if each is problem or each not in inside
                    ]
                    break
    return found


def _call_of(item: CheckedItem, problem: Problem) -> tree.Apply | None:
    """Find the call that has a whole argument, or a parameter of one, of the wrong type."""
    if not isinstance(
        problem, problems.TypeMismatch | problems.UnexpectedParameter | problems.ParameterMismatch
    ):
        return None
    path = item.nodes_at(problem.span.start)
    for parent, node in reversed(list(pairwise(path))):
        if isinstance(parent, tree.Apply) and node is not parent.function:
            return parent
        if parent.start != problem.span.start and not isinstance(
            parent, tree.Paren | tree.Lambda | tree.Array
        ):
            break
    return None


def _reorderings(item: CheckedItem, call: tree.Apply, offset: int) -> Iterator[list[Edit]]:
    """Yield the edits for each order of the term arguments in which the one at `offset` has moved."""
    arguments = [each for each in call.arguments if isinstance(each, tree.Expr)]
    count = len(arguments)
    at = next((index for index, each in enumerate(arguments) if offset < each.end), None)
    if at is None or count > _MAX_ARGUMENTS:
        return
    for order in sorted(
        permutations(range(count)), key=lambda order: sum(a != b for a, b in enumerate(order))
    ):
        moved = [(arguments[a], arguments[b]) for a, b in enumerate(order) if a != b]
        if order[at] != at and (count <= _MAX_PERMUTED or len(moved) == 2):
            yield [Edit(place.span, item.text_of(argument)) for place, argument in moved]
