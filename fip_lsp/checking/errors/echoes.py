"""Slips that the grammar lets through, and that the checker would report as several mistakes."""

from dataclasses import replace

from fip_lsp.checking.context import Context
from fip_lsp.checking.errors.edits import insert
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import is_term_name
from fip_lsp.parsing.walk import path_to
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.spans import Span

_OF_AN_ARGUMENT = ("not-a-function", "missing-type-argument", "type-mismatch")
_BRACKETS = (tree.Paren, tree.Record, tree.Array, tree.Document)


def is_infix(e: tree.Node) -> bool:
    """Whether `e` is a document that looks like Haskell's `` `div` ``."""
    pieces = e.pieces if isinstance(e, tree.Document) else []
    return len(pieces) == 1 and isinstance(pieces[0], tree.Text) and is_term_name(pieces[0].value)


def drop_echoes(cx: Context, e: tree.Apply, index: int, since: int) -> None:
    """`e` can't take the argument at `index`, so its others may not be where they were meant either."""
    odd = e.arguments[index]
    starts = {argument.start for argument in e.arguments if not isinstance(argument, tree.Paren)}
    misread = is_infix(odd) or (isinstance(odd, tree.Constructor) and not index)

    def is_echo(problem: Message) -> bool:
        if problem.code == "unknown-name":
            return misread and odd.start <= problem.span.start < odd.end
        return problem.code in ("type-mismatch", "not-a-trait") and problem.span.start in starts

    cx.out.problems[since:] = [problem for problem in cx.out.problems[since:] if not is_echo(problem)]


def blame_semicolon(cx: Context, node: tree.Node) -> None:
    """If a bad argument starts a line, unindented, it is the next item. All from there on is one mistake."""
    text = cx.parsed.text
    for problem in cx.out.problems:
        start = problem.span.start
        is_own_name = problem.code == "unknown-name" and text[start : problem.span.end] == cx.owner
        if text[start - 1 : start] not in ("\r", "\n") or not (
            is_own_name or problem.code in _OF_AN_ARGUMENT
        ):
            continue
        if (end := _end_before_argument(node, start)) is not None:
            blamed = replace(
                problem,
                message="a `;` seems to be missing, so this line is read as an argument of the one before",
                label="this continues the item above",
                related=((Span(end - 1, end), "add `;` after this"),),
                notes=(),
                help="items are separated by `;`, not by line ends",
                fixes=(Fix("Insert `;`", (insert(end, ";"),)),),
            )
            cx.out.problems = [*(other for other in cx.out.problems if other.span.end <= end), blamed]
            return


def _end_before_argument(node: tree.Node, start: int) -> int | None:
    """Where the code ends before the argument at `start`, if there is one outside all brackets."""
    for around in path_to(node, start):
        if isinstance(around, _BRACKETS):
            break
        if isinstance(around, tree.Apply):
            for before, argument in zip([around.function, *around.arguments], around.arguments, strict=False):
                if argument.start == start:
                    return before.end
    return None
