"""Advises what to write in a call that has too many arguments or too few, or one in the wrong place."""

from collections.abc import Iterator
from itertools import pairwise

from fip_lsp.calculus.shapes import distribute, of_form
from fip_lsp.calculus.types import STRING, Array, Arrow, Forall, Type, intersect
from fip_lsp.checking import problems
from fip_lsp.checking.projection import labels_of
from fip_lsp.messages.cascading_errors import looks_infix
from fip_lsp.messages.edits import insert, removal_with_space
from fip_lsp.messages.expression_edits import as_operand, replace, source_at
from fip_lsp.messages.phrases import Advice, CheckedItem, advice
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level, level_of
from fip_lsp.text.english import abbreviated
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Edit, Span

_INFIX_OPERATORS = {"div": "/", "quot": "/", "mod": "%", "rem": "%"}
_MAX_GROUPED = 8  # Arguments.
_INDEXING = "an element is written `xs !! 0`"
_NESTING = "a {} with arguments needs parentheses to be an argument itself"


def type_argument_advice(item: CheckedItem, problem: problems.NotPolymorphic) -> Iterator[Advice]:
    """Yield the other places for a type argument that is not taken where it stands, and then its removal."""
    call, index = problem.call, problem.index
    argument = call.arguments[index]
    removal, text = removal_with_space(item.parsed, argument.span), item.text_of(argument)
    before = [call.function, *call.arguments]
    for position, a in enumerate(problem.types[:index]):
        if isinstance(distribute(a), Forall) and isinstance(call.arguments[position], tree.Expr):
            help = "a type argument comes before the terms that it is for"
            yield advice(
                help,
                f"Move `{abbreviated(text, 40)}` forward",
                [insert(before[position].end, f" {text}"), removal],
            )
    for later in call.arguments[index + 1 : index + 4]:
        yield advice(
            "it wants a term first",
            f"Move `{abbreviated(text, 40)}` back",
            [removal, insert(later.end, f" {text}")],
            "guess",
        )
    yield advice("remove this argument", f"Remove `{abbreviated(text, 40)}`", [removal])


def surplus_argument_advice(item: CheckedItem, problem: problems.NotAFunction) -> Iterator[Advice]:
    """Yield what may be meant by a term argument that is given to what takes none."""
    call, index, a = problem.call, problem.index, problem.types[problem.index]
    argument, before = call.arguments[index], call.arguments[index - 1] if index else call.function
    so_far, is_last = item.text_of(Span(call.start, before.end)), argument is call.arguments[-1]
    if (arrows := of_form(a, Arrow)) and (written := source_at(item, intersect(arrows), call.start)):
        help = f"pick out the function first: `(… : {abbreviated(written, 50)})`"
        yield advice(
            help, "Pick out the function", [insert(call.start, "("), insert(before.end, f" : {written})")]
        )
    if isinstance(head := call.function, tree.Prefix | tree.Fold) and not index:
        help = "`toString`, `fold` and `unfold` take one operand, so a call after them needs parentheses"
        yield advice(
            help,
            "Put the call in parentheses",
            [insert(head.operand.start, "("), insert(call.end, ")")],
            "guess",
        )
    if LINE_END.search(item.parsed.text, before.end, argument.start):
        yield advice(
            "is a `;` missing at the end of the line before?", "Insert `;`", [insert(before.end, ";")]
        )
    if looks_infix(argument):
        help = "backticks make a document, not an operator: write `f a b`, or `/` and `%` to divide"
        name = item.text_of(argument)[1:-1]
        if name in _INFIX_OPERATORS:
            yield advice(
                help, f"Write `{_INFIX_OPERATORS[name]}`", [Edit(argument.span, _INFIX_OPERATORS[name])]
            )
        first = f"({so_far})" if index else so_far
        yield advice(help, f"Put `{name}` first", [Edit(Span(call.start, argument.end), f"{name} {first}")])
        yield Advice(help)
    is_indexable = a.bare is STRING or isinstance(a.bare, Array)
    if isinstance(argument, tree.Array) and len(argument.elements) == 1 and is_last and is_indexable:
        text = f"{so_far} !! {as_operand(item, argument.elements[0], Level.CALL)}"
        yield advice(
            _INDEXING,
            "Use `!!`",
            replace(item, call, text, Level.OPERATION),
            "sure",
        )
    if isinstance(argument, tree.Record) and argument.fields and labels_of(a):
        updated = f"{{ {so_far} with {item.text_of(argument)[1:].lstrip()}"
        yield advice(
            "an update is written `{ r with a = 1 }`",
            "Write an update",
            [Edit(Span(call.start, argument.end), updated)],
        )
        merged = replace(
            item, call, f"{so_far} , {item.text_of(Span(argument.start, call.end))}", Level.OPERATION
        )
        yield advice("a merge is written `r , { b = 2 }`", "Write a merge", merged)
    if isinstance(argument, tree.Literal) and argument.type == "()":
        yield advice(
            "only a function is called", "Remove `()`", [removal_with_space(item.parsed, argument.span)]
        )
    yield from _indexing(item, call)
    yield from _grouping(item, call)
    yield from _single_groupings(item, call)
    yield Advice("is an operator or a bracket missing?")


def separating_arguments(item: CheckedItem, call: tree.Expr) -> Iterator[Advice]:
    """Yield the edit that writes `f(a, b)` as `f a b`."""
    for paren in call.arguments if isinstance(call, tree.Apply) else ():
        e = paren.inner if isinstance(paren, tree.Paren) else None
        if isinstance(e, tree.Merge) and all(each.text == "," for each in e.operators):
            gap = "" if item.parsed.text[paren.start - 1].isspace() else " "
            text = gap + " ".join([as_operand(item, operand, Level.PROJECTION) for operand in e.operands])
            help = "`,` merges: a call's arguments are separated by spaces, as in `f a b`"
            yield advice(help, "Pass them as separate arguments", [Edit(paren.span, text)], "guess")


def _indexing(item: CheckedItem, call: tree.Apply) -> Iterator[Advice]:
    """Yield `(xs !! i)` in the place of the two arguments `xs[i]`."""
    for before, index in pairwise(call.arguments):
        if isinstance(index, tree.Array) and len(index.elements) == 1 and before.end == index.start:
            e = index.elements[0]
            opening, closing = (" !! (", "))") if level_of(e) < Level.CALL else (" !! ", ")")
            edits = [
                insert(before.start, "("),
                Edit(Span(index.start, index.start + 1), opening),
                Edit(Span(index.end - 1, index.end), closing),
            ]
            yield advice(_INDEXING, "Use `!!`", edits, "guess")


def _single_groupings(item: CheckedItem, call: tree.Apply) -> Iterator[Advice]:
    """Yield the parentheses around one inner call, whose own arguments may be functions."""
    arguments = [each for each in call.arguments if isinstance(each, tree.Expr)][:_MAX_GROUPED]
    for index, argument in enumerate(arguments):
        if index < (last := index + _arity(item, argument)) < len(arguments):
            edits = [insert(argument.start, "("), insert(arguments[last].end, ")")]
            yield advice(_NESTING.format("function"), "Put the inner call in parentheses", edits, "guess")


def _grouping(item: CheckedItem, call: tree.Apply) -> Iterator[Advice]:
    """Yield the parentheses that give each function among the arguments as many as it takes."""
    edits: list[Edit] = []
    waiting: list[int] = []  # How many arguments each open call has yet to get.
    is_constructor = False
    for argument in call.arguments:
        if isinstance(argument, tree.TypeArgument):
            continue
        if count := _arity(item, argument):
            edits.append(insert(argument.start, "("))
            waiting.append(count)
            is_constructor |= isinstance(argument, tree.Constructor)
            continue
        closed = 0
        while waiting and waiting[-1] == 1:
            closed, waiting = closed + 1, waiting[:-1]
        waiting[-1:] = [count - 1 for count in waiting[-1:]]
        edits += [insert(argument.end, ")" * closed)] * bool(closed)
    if edits and not waiting:
        what = "constructor" if is_constructor else "function"
        yield advice(_NESTING.format(what), "Put the inner calls in parentheses", edits, "guess")


def _arity(item: CheckedItem, e: tree.Expr) -> int:
    """Count the term arguments that a name takes."""
    a: Type | None = None
    if isinstance(e, tree.Constructor):
        binding = item.scope_at(e.start).term(e.name.text)
        a = binding and binding.type
    elif isinstance(e, tree.Variable | tree.Project) and e in item.checked.facts:
        a = item.checked.facts[e].type
    count = 0
    while a and isinstance(form := distribute(a), Arrow | Forall) and not getattr(form, "trait", False):
        a, count = (form.result, count + 1) if isinstance(form, Arrow) else (form.body, count)
    return count
