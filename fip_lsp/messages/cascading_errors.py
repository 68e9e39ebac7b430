"""Chooses which of an item's problems are shown, so that one mistake gives one diagnostic.

This is the only place that hides or caps errors, with the help of `root_causes`. It has no say in
whether an item is faulty.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from fip_lsp.checking import problems
from fip_lsp.checking.blame import labels_on
from fip_lsp.messages.phrases import CheckedItem
from fip_lsp.messages.root_causes import RootCause, blame_argument_order, blame_inner_switches, misread_item
from fip_lsp.messages.trials import Trials
from fip_lsp.parsing import tree
from fip_lsp.parsing.problems import ForeignSyntax, SyntaxProblem, UnexpectedToken
from fip_lsp.parsing.tree import ParsedItem
from fip_lsp.parsing.vocabulary import is_term_name
from fip_lsp.parsing.walk import path_to, walk
from fip_lsp.text.diagnostics import Message, Problem, problem_class
from fip_lsp.text.limits import MAX_PROBLEMS_PER_ITEM
from fip_lsp.text.spans import Edit, Site, Span

MAX_SYNTAX_ERRORS = 50  # In one item.

_UNKNOWN_TERMS = (problems.UnknownName, problems.NameInUnopenedSelf, problems.MissingDocumentConstructor)
_MISSING_MEMBER_PROBLEMS = (
    problems.MissingMembers,
    problems.IncompleteTrait,
    problems.NeedlessOverride,
    problems.SurplusMember,
)
_BRACKETS = (tree.Paren, tree.Record, tree.Array, tree.Document)


class Neighbours(NamedTuple):
    """What the other items of a file tell about the mistakes in one."""

    signature_of: str = ""  # It is the type of this definition, which stands below.
    text_below: str = ""  # That definition.
    semicolon_above: int = 0  # How far before it the `;` stands that cut it from its `switch`.
    continues_definition: bool = False  # Its signature, or its first clause, stands above.
    has_cases_below: bool = False  # A `;` cut its `switch` short.
    ends_let_above: bool = False  # A `;` cut the `let` above from its `in`, which is here.
    maybe_defined: frozenset[str] = frozenset()  # A broken item or a failed `open` may have defined these.


NO_NEIGHBOURS = Neighbours()


@problem_class
class CommasInArray(RootCause):
    """The elements of an array are separated by `,`, which merges them."""

    symptom: problems.MergeOverlap


@problem_class
class RunOnItem(RootCause):
    """No `;` stands at `end`, so the next item is read as arguments."""

    end: int


@problem_class
class SeparateSignature(RootCause):
    """An item gives only the type of `name`, whose definition follows."""

    name: str
    definition: str  # The text of that item.


@problem_class
class DetachedCases(RootCause):
    """An item starts with `case`, since a `;`, at the negative offset `semicolon`, has ended its `switch`."""

    symptom: ForeignSyntax
    semicolon: int


def visible_problems(item: CheckedItem, neighbours: Neighbours) -> list[Problem]:
    """Return the problems to show, syntax errors first.

    A faulty item is left with at least one error, unless its neighbours account for them all.
    """
    parsed, checked = item.parsed, item.checked
    if checked.faulty and (misread := misread_item(item)):
        return [misread]
    found = _blame_commas(parsed, checked.problems)
    found = _without_misread_arguments(_without_repeats(found))
    found = _blame_semicolon(parsed, _capped(found))
    if parsed.problems:
        found = [problem for problem in found if not _may_come_from_repair(parsed, problem)]
    found = blame_argument_order(item, blame_inner_switches(item, found))
    found = [*visible_syntax_errors(parsed.problems), *found]
    if checked.faulty and not any(map(_is_error, found)):
        found = [next(filter(_is_error, [*found, *parsed.problems, *checked.problems]))]
    return _without_explained_by_neighbours(parsed, found, neighbours)


def without_mended_by_others(shown: Sequence[tuple[Problem, Message]], trials: Trials) -> list[Message]:
    """Drop each message whose problem went away when the first fix of some error was tried.

    Of the errors that mend each other, the one that mends the most stays.
    """
    found = [problem for problem, _ in shown if not isinstance(problem, SyntaxProblem)]
    mends: dict[Problem, list[Problem]] = {}
    for problem, worded in shown if len(shown) > 1 else ():
        if worded.fixes and _is_error(problem):
            edits = worded.fixes[0].edits
            others = [
                each for each in found if each is not problem and not _is_overwritten(each, problem, edits)
            ]
            mends[problem] = trials.also_mended(edits, others)
    hidden: set[Problem] = set()
    for problem in sorted(mends, key=lambda problem: -len(mends[problem])):
        if problem not in hidden:
            hidden.update(mends[problem])
    return [worded for problem, worded in shown if problem not in hidden]


def _is_overwritten(other: Problem, problem: Problem, edits: Sequence[Edit]) -> bool:
    """Whether the fix of `problem` replaces the code of a different kind of problem, and so tells nothing."""
    return other.code != problem.code and any(start <= other.span.start < end for (start, end), _ in edits)


def visible_syntax_errors(errors: Sequence[SyntaxProblem]) -> list[SyntaxProblem]:
    """Return the first syntax errors that are not likely to result from the repair of another."""
    return [error for error in errors if not error.follows_repair][:MAX_SYNTAX_ERRORS]


def _is_error(problem: Problem) -> bool:
    return problem.severity == "error"


def _capped(found: list[Problem]) -> list[Problem]:
    """Keep as many problems as an item may show, in their order. Errors are the last to go."""
    kept = set(sorted(found, key=_is_error, reverse=True)[:MAX_PROBLEMS_PER_ITEM])
    return [problem for problem in found if problem in kept]


# Within an item


def _without_repeats(found: list[Problem]) -> list[Problem]:
    """Keep the first problem of each mistake."""
    first: dict[Hashable, Problem] = {}
    for problem in found:
        first.setdefault((problem.code, _shared_cause(problem) or problem.span), problem)
    return list(first.values())


def _shared_cause(problem: Problem) -> Hashable:
    """Identify a mistake that shows in several places. Any other is identified by its code and span."""
    match problem:
        case problems.MissingDocumentConstructor() | problems.NameInUnopenedSelf(use=None):
            return "document"
        case problems.WrongDocumentConstructor(constructor=constructor):
            return constructor.name, constructor.type
        case problems.NotATrait(needed_by="document"):
            return problem.type
        case problems.UnknownType(name=name) if len(name) == 1:  # One binder is missing.
            return name
        case problems.UntypedParameter():
            return problem.pattern
        case problems.WrongMember():
            return problem.arrow_sort
        case problems.InheritedOverlap() if problem.variable_part:  # One constraint is missing.
            return problem.parent, problem.variable_part
        case problems.IncompleteTrait() if not isinstance(problem.use, tree.New):
            # Each use of a constructor has a `new` of its own.
            owners = frozenset(each.owner for each in problem.needed_by if isinstance(each, Site))
            if problem.missing:
                failure, field = problem.missing[0]
                return owners, field.bare, *labels_on(failure.path)[:1]
            return owners, problem.left, problem.right
        case CommasInArray():
            return problem.symptom.merge
    return None


def _blame_commas(parsed: ParsedItem, found: list[Problem]) -> list[Problem]:
    """Take an overlap in a merge that is all of an array, such as `[1, 2]`, as a wrong separator."""
    if not parsed.node or not any(isinstance(problem, problems.MergeOverlap) for problem in found):
        return found
    arrays = [node for node in walk(parsed.node) if isinstance(node, tree.Array)]
    alone = {array.elements[0] for array in arrays if len(array.elements) == 1}
    return [
        CommasInArray(problem.span, problem)
        if isinstance(problem, problems.MergeOverlap)
        and problem.merge in alone
        and problem.merge.operators[problem.index].text == ","
        else problem
        for problem in found
    ]


def looks_infix(e: tree.Node) -> bool:
    """Whether `e` is a document that looks like Haskell's `` `div` ``."""
    pieces = e.pieces if isinstance(e, tree.Document) else []
    return len(pieces) == 1 and isinstance(pieces[0], tree.Text) and is_term_name(pieces[0].value)


def _without_misread_arguments(found: list[Problem]) -> list[Problem]:
    """Drop the mismatches of a call that can't take some argument: the others may be out of place too."""
    arguments: set[int] = set()  # Where they start.
    not_terms: set[int] = set()  # Where an operator or a type, by its looks, was read as a term.
    for problem in found:
        if isinstance(problem, problems.NotAFunction):
            arguments.update(
                each.start for each in problem.call.arguments if not isinstance(each, tree.Paren)
            )
            if isinstance(head := problem.call.function, tree.Prefix | tree.Fold):  # As in `toString f x`.
                arguments.add(head.operand.start)
            refused = problem.call.arguments[problem.index]
            if looks_infix(refused) or (isinstance(refused, tree.Constructor) and not problem.index):
                not_terms.update(node.start for node in walk(refused))

    def is_misread(problem: Problem) -> bool:
        if isinstance(problem, _UNKNOWN_TERMS):
            return problem.span.start in not_terms
        return problem.code in ("type-mismatch", "not-a-trait") and problem.span.start in arguments

    return [problem for problem in found if not is_misread(problem)]


def _blame_semicolon(parsed: ParsedItem, found: list[Problem]) -> list[Problem]:
    """Take a bad argument that starts a line, unindented, as the next item. All from there is one mistake."""
    for problem in found:
        start = problem.span.start
        suspect = (
            isinstance(problem, problems.NotAFunction)
            or problem.code == "type-mismatch"
            or _is_unknown(problem, parsed.name)
        )
        if parsed.node and suspect and parsed.text[start - 1 : start] in ("\r", "\n"):
            for end, argument in _unbracketed_arguments(parsed.node, start):
                if argument.start == start:
                    earlier = [other for other in found if other.span.end <= end]
                    return [*earlier, RunOnItem(problem.span, problem, end)]
    return found


def _unbracketed_arguments(node: tree.Node, offset: int) -> Iterator[tuple[int, tree.Node]]:
    """Yield each argument of the calls at `offset` outside all brackets, with where the code before ends."""
    for around in path_to(node, offset):
        if isinstance(around, _BRACKETS):
            return
        if isinstance(around, tree.Apply):
            ends = [before.end for before in (around.function, *around.arguments)]
            yield from zip(ends, around.arguments, strict=False)


def _is_unknown(problem: Problem, name: str) -> bool:
    return isinstance(problem, problems.UnknownName) and problem.name == name


def _may_come_from_repair(parsed: ParsedItem, problem: Problem) -> bool:
    """Whether a problem is in code that the parser guessed, or misses something that it may have dropped."""
    start, end = problem.span
    return not isinstance(problem, problems.Unchecked) and (
        isinstance(problem, _MISSING_MEMBER_PROBLEMS)
        or any(start <= damage.end and damage.start <= end for damage in parsed.damaged)
    )


def _readable_tokens(parsed: ParsedItem) -> list[tree.Token]:
    return [token for token in parsed.tokens if token.kind != "SKIPPED"]


# Across items


def neighbours_of(
    parsed: ParsedItem,
    above: ParsedItem | None,
    below: ParsedItem | None,
    maybe_defined: frozenset[str],
    is_defined: Callable[[str], bool],
) -> Neighbours:
    """Find the mistakes that an item shares with the items next to it, each of which would report a half.

    `is_defined` says whether a name has a definition before this item.
    """
    if below and _is_signature(parsed, below.name, is_defined):
        return Neighbours(signature_of=below.name, text_below=below.text, maybe_defined=maybe_defined)
    if above and (_is_signature(above, parsed.name, is_defined) or _is_clause(above, parsed.name)):
        return Neighbours(continues_definition=True, maybe_defined=maybe_defined)
    match _first_error(above), _first_error(parsed), _first_error(below):
        case _, ForeignSyntax(form="case-without-switch"), _ if (
            above and above.tokens and above.tokens[-1].kind == ";"
        ):
            distance = len(above.text) - above.tokens[-1].start
            return Neighbours(semicolon_above=distance, maybe_defined=maybe_defined)
        case _, _, ForeignSyntax(form="case-without-switch"):
            return Neighbours(has_cases_below=True, maybe_defined=maybe_defined)
        case UnexpectedToken(expected=["in", *_]), UnexpectedToken(found=tree.Token(kind="in")), _:
            return Neighbours(ends_let_above=True)
    return Neighbours(maybe_defined=maybe_defined)


def _first_error(parsed: ParsedItem | None) -> SyntaxProblem | None:
    return next(iter(visible_syntax_errors(parsed.problems)), None) if parsed and parsed.problems else None


def _is_signature(parsed: ParsedItem, name: str, is_defined: Callable[[str], bool]) -> bool:
    """Whether an item is `name : T` or `name :: T`. Once the name is defined, that is an expression."""
    node = parsed.node
    if not (node and name and parsed.text.startswith(name, node.start)):
        return False
    if not parsed.problems and is_defined(name):
        return False
    code = [token for token in _readable_tokens(parsed) if node.start <= token.start < node.end]
    return [token.text for token in code[:2]] == [name, ":"] and all(token.kind != "=" for token in code)


def _is_clause(parsed: ParsedItem, name: str) -> bool:
    """Whether an item is a broken definition of `name`, such as `f 0 = 1`."""
    return bool(name and parsed.name == name and parsed.problems)


def _without_explained_by_neighbours(
    parsed: ParsedItem, found: list[Problem], neighbours: Neighbours
) -> list[Problem]:
    """Drop the problems that another item accounts for."""

    def is_explained(problem: Problem) -> bool:
        match problem.symptom if isinstance(problem, RootCause) else problem:
            case problems.UnknownName(name=name) | problems.UnknownType(name=name) if (
                name in neighbours.maybe_defined
            ):
                return True
            case problems.UntypedParameter() | problems.AmbiguousParameter():
                return neighbours.continues_definition
            case problems.MissingCases():
                return neighbours.has_cases_below
        return neighbours.continues_definition and _is_unknown(problem, parsed.name)

    found = [] if neighbours.ends_let_above else [problem for problem in found if not is_explained(problem)]
    if found and parsed.node and (name := neighbours.signature_of):
        span = Span(parsed.node.start, parsed.node.start + len(name))
        return [SeparateSignature(span, found[0], name, neighbours.text_below)]
    if neighbours.semicolon_above and isinstance(found[0], ForeignSyntax):
        return [DetachedCases(found[0].span, found[0], -neighbours.semicolon_above), *found[1:]]
    return found
