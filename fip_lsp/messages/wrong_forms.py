"""Words the problems with values of the wrong form: not a function, not a trait, not a number."""

from collections.abc import Sequence

from fip_lsp.calculus.shapes import arms, conjuncts, distribute, of_form
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import DOUBLE, INT, STRING, Array, Arrow, Forall, Or, Ref, Type, Var, unalias
from fip_lsp.checking import problems
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import signatures
from fip_lsp.messages.cascading_errors import looks_infix
from fip_lsp.messages.edits import add_cases, insert, respellings, source_of
from fip_lsp.messages.phrases import (
    MISSING_ARGUMENT,
    CheckedItem,
    Related,
    message,
    name_of,
    quote_name,
    quote_type,
    whole_name,
)
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing, plural

_OPERAND_WANTED = {
    **dict.fromkeys(("#", "!!"), "an array or a string"),
    "!": "a `Bool` or a reference",
    ":=": "a reference",
}


def _not_applicable(item: CheckedItem, problem: problems.NotApplicable, text: str, help: str) -> Message:
    function = item.first_line(problem.call.function), f"this is {quote_type(problem.types[0])}"
    return message(problem, text, "this argument", related=[function], help=help)


def not_polymorphic(item: CheckedItem, problem: problems.NotPolymorphic) -> Message:
    a = problem.types[problem.index]
    text = f"{quote_name(problem.call, 'this')} takes no type argument here: it is {quote_type(a)}"
    help = "it wants a term first" if isinstance(distribute(a), Arrow) else "remove this argument"
    return _not_applicable(item, problem, text, help)


def not_a_function(item: CheckedItem, problem: problems.NotAFunction) -> Message:
    call, index, a = problem.call, problem.index, problem.types[problem.index]
    who = quote_name(call, "this")
    if not isinstance(distribute(a), Arrow) and (arrows := of_form(a, Arrow)):
        other = next(part for part in conjuncts(a) if not isinstance(part, Arrow))
        text = f"{who} is a function merged with {quote_type(other)}, so it can't be applied"
        help = f"pick out the function first: `(… : {show_type(arrows[0], 50)})`"
        return _not_applicable(item, problem, text, help)
    is_term = [not isinstance(argument, tree.TypeArgument) for argument in call.arguments]
    text = f"{who} takes {plural(sum(is_term[:index]), 'argument')}, but is given {sum(is_term)}"
    if not index:
        who = who if whole_name(call.function) else "this"
        text = f"{who} is {quote_type(a)}, not a function, but is given an argument"
    return _not_applicable(item, problem, text, _surplus_argument_help(item, call, index, a))


def _surplus_argument_help(item: CheckedItem, call: tree.Apply, index: int, a: Type) -> str:
    argument, before = call.arguments[index], call.arguments[index - 1] if index else call.function
    if any(end in item.parsed.text[before.end : argument.start] for end in "\r\n"):
        return "is a `;` missing at the end of the line before?"
    if looks_infix(argument):
        return "backticks make a document, not an operator: write `f a b`, or `/` and `%` to divide"
    if isinstance(argument, tree.Array) and isinstance(unalias(a), Array):
        return "an element is written `xs !! 0`"
    if isinstance(argument, tree.Record) and labels_of(a):
        return "an update is written `{ r with a = 1 }`, and a merge `r , { b = 2 }`"
    if any(isinstance(other, tree.Constructor) for other in call.arguments[:index]):
        return "a constructor with arguments needs parentheses to be an argument itself"
    return "is an operator or a bracket missing?"


def wrong_document_constructor(item: CheckedItem, problem: problems.WrongDocumentConstructor) -> Message:
    name, a, _, sites = problem.constructor
    text = f"a document gives `{name}` {plural(problem.arguments, 'argument')}, but it is {quote_type(a)}"
    return message(problem, text, related=[(site, f"`{name}` is declared here") for site in sites[:1]])


def not_a_trait(item: CheckedItem, problem: problems.NotATrait) -> Message:
    operand, a, needed_by = problem.operand, problem.type, problem.needed_by
    name, shown = name_of(operand), quote_type(a)
    head = operand.function if isinstance(operand, tree.Apply) else operand
    implied, is_command = needed_by in ("constructor", "document"), item.follows_backslash(head.start)
    if missing := min([len(signature.params) for signature in signatures(a)], default=0):
        kind = "type argument" if isinstance(distribute(a), Forall) and missing == 1 else "argument"
        text = f"{quote_name(operand, 'this')} needs {plural(missing, f'more {kind}')} to be a trait"
        help = f"so far it is {shown}"
        if implied and is_command:
            help += f"; arguments follow at once, as in `\\{name}(value)[text]`"
        elif implied and name:
            help += f"; `${name}` is the plain function"
        elif not implied and kind == "type argument":
            help += "; give one with `@Type`"
        return message(problem, text, help=help)
    add_dollar = [Fix(f"Write `${name}`", (insert(head.start, "$"),))]
    if implied and name:
        text = f"an upper-case name implies `new`, but `{name}` gives {shown}, not a trait"
        help = f"write `${name}` for the plain value"
        return message(problem, text, help=help, fixes=[] if is_command else add_dollar)
    if implied:
        return message(problem, f"the constructors of a document must give traits, but one gives {shown}")
    text, help = f"`{needed_by}` needs a trait, but this is {shown}", "make one with `trait => …`"
    if isinstance(head, tree.Constructor):
        help = f"`{name}` already implies `new`: its trait is `${name}`"
        return message(problem, text, help=help, fixes=add_dollar)
    if isinstance(head, tree.New):
        help = "one `new` covers the whole merge, so remove this one"
    elif needed_by == "^" and a.bare in (INT, DOUBLE):
        help = "`^` gives a trait its self, and there is no operator for powers"
    elif needed_by == "inherits" and isinstance(head, tree.Variable) and labels_of(a):
        help = f"this is an object: its trait would have the type `Trait<{show_type(a, 40)}>`"
    elif signatures(a):
        help = "merge only traits here, or pick them out with an annotation"
    return message(problem, text, help=help)


def not_recursive(item: CheckedItem, problem: problems.NotRecursive) -> Message:
    text = f"`{problem.keyword}` needs a recursive type, but this is {quote_type(problem.type)}"
    return message(problem, text, help="declare one with `interface`, or with `fix X. …`")


def missing_cases(item: CheckedItem, problem: problems.MissingCases) -> Message:
    e = problem.switch
    uncovered = _as_written(problem.subject, problem.uncovered)
    names = [show_type(arm, 200) for arm in uncovered]
    fixes = []
    if e.cases and all(map(source_of, uncovered)):
        cases = [f"case {source_of(arm)} => ?rest" for arm in uncovered]
        fixes = [Fix("Add the missing cases", add_cases(item.parsed, e, cases))]
    return message(
        problem,
        f"this `switch` has no case for {listing(names, conjunction='or')}",
        related=[(item.first_line(e.subject), f"this is {quote_type(problem.subject)}")],
        help=f"add `case {names[0]} => …`",
        fixes=fixes,
    )


def _as_written(subject: Type, uncovered: Sequence[Type]) -> list[Type]:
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


def wrong_operand(item: CheckedItem, problem: problems.WrongOperand) -> Message:
    wanted = _OPERAND_WANTED[problem.operator]
    return message(problem, f"`{problem.operator}` needs {wanted}, but this is {quote_type(problem.type)}")


def _operator(item: CheckedItem, at: tree.Node) -> str:
    return f"`{item.parsed.text[at.start : at.end]}`" if isinstance(at, tree.Token) else "`\\(…)`"


def not_data(item: CheckedItem, problem: problems.NotData) -> Message:
    who, is_whole = _operator(item, problem.at), problem.part is problem.type
    compares = who in ("`==`", "`!=`")
    help = "there is no telling whether two of them agree" if compares else "it has no text to show"
    match part := unalias(problem.part):
        case Var():
            kind = "a value of an unknown type"
            help = f"`{part.name}` could be a function: take a parameter that does this, "
            help += f"or ask for `{part.name} & Int`, say"
        case Ref():
            kind, help = "a reference", "`!r` is what a reference holds"
        case Arrow() if part.trait:
            kind, help = "a trait", "`new` makes a record of a trait"
        case _:
            kind, help = "a function", MISSING_ARGUMENT if is_whole else help
    where = f"the field `{problem.label}` holds" if problem.label else "this is" if is_whole else "this holds"
    text = f"{who} can't {'compare' if compares else 'write'} {kind}, and {where} {quote_type(problem.part)}"
    if problem.label:
        help += "; an annotation can leave the field out"
    return message(problem, text, help=help)


def incomparable(item: CheckedItem, problem: problems.Incomparable) -> Message:
    left, right = map(quote_type, problem.types)
    text = f"{_operator(item, problem.at)} needs one type on both sides, but they are {left} and {right}"
    help = "annotate one side with a type that both have, such as a union"
    if problem.dropped:
        help = f"only one side has {quote_type(problem.dropped)}: annotate that side to leave it out"
    return message(problem, text, related=[(item.first_line(problem.left), f"this is {left}")], help=help)


def no_matching_overload(item: CheckedItem, problem: problems.NoMatchingOverload) -> Message:
    at, types, bases = problem.at, problem.types, problem.bases
    a, other = types[problem.culprit], 1 - problem.culprit
    who = _operator(item, at)
    possible = [base for base in bases if len(types) == 2 and is_subtype(types[other], base)]
    related: Related = []
    if 0 < len(possible) < len(bases):
        related = [(item.first_line(problem.operands[other]), f"this is {quote_type(types[other])}")]
        text = f"{who} needs {_kind(possible[0])} on both sides, but this is {quote_type(a)}"
    else:
        kinds = [_kind(base) for base in bases]
        text = f"{who} works on {', '.join(kinds[:-1])} or {kinds[-1]}, but this is {quote_type(a)}"
    bare = {b.bare for b in types}
    if problem.operator == "+" and (bare == {STRING} or all(isinstance(b, Array) for b in bare)):
        fixes = respellings(at.span, ["++"])
        return message(problem, text, related=related, help="join them with `++`", fixes=fixes)
    return message(problem, text, related=related, help=_operand_help(problem.operator, types, a))


def _kind(base: Type) -> str:
    return "an array" if isinstance(base, Array) else quote_type(base)


def _operand_help(operator: str, types: Sequence[Type], culprit: Type) -> str:
    bare = {a.bare for a in types}
    if bare == {INT, DOUBLE}:
        return "`Int` and `Double` don't mix: write `1.0` for `1`"
    if operator in ("+", "++") and STRING in bare and bare & {INT, DOUBLE}:
        return "`toString` makes a `String` of a number, and `++` joins strings"
    match inner := unalias(culprit):
        case Or():
            return "tell the cases apart with `switch e as x`, and use `x` in each"
        case Arrow() if operator == "-" and culprit is types[0] and len(types) == 2:
            return f"{MISSING_ARGUMENT} A negative one is written `f (-1)`"
        case Arrow() if not inner.trait:
            return MISSING_ARGUMENT
        case Var():
            return f"`{inner.name}` could be any type: ask for `{inner.name} & Int`, say"
    labels = list(labels_of(culprit))
    return f"did you mean its field, `.{labels[0]}`?" if len(labels) == 1 else ""
