"""Words the problems with values of the wrong form: not a function, not a trait, not a number."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice, takewhile

from fip_lsp.calculus.data import non_data
from fip_lsp.calculus.failure_paths import mismatches
from fip_lsp.calculus.shapes import conjuncts, distribute, meet, of_form, top_like
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import (
    DOUBLE,
    INT,
    STRING,
    And,
    Array,
    Arrow,
    Forall,
    Mu,
    Or,
    Record,
    Ref,
    Type,
    Var,
    intersect,
    unalias,
)
from fip_lsp.checking import problems
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import as_trait, signatures
from fip_lsp.messages import conversions
from fip_lsp.messages.call_advice import separating_arguments, surplus_argument_advice, type_argument_advice
from fip_lsp.messages.dependencies import implemented_sorts
from fip_lsp.messages.edits import insert, respellings
from fip_lsp.messages.expression_edits import enclose, source_at
from fip_lsp.messages.foreign_names import POWERS
from fip_lsp.messages.mismatches import describe_mismatch
from fip_lsp.messages.phrases import (
    MAX_CODE_LENGTH,
    MISSING_ARGUMENT,
    Advice,
    CheckedItem,
    Related,
    advice,
    message,
    name_of,
    prints_whole,
    quote_name,
    quote_type,
    whole_name,
)
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level
from fip_lsp.parsing.vocabulary import is_term_name
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import abbreviated, plural
from fip_lsp.text.spans import Edit, Site, Span

_MAX_VARIABLES = 3  # That are tried as a type argument.
_OPERAND_WANTED = {
    **dict.fromkeys(("#", "!!"), "an array or a string"),
    "!": "a `Bool` or a reference",
    ":=": "a reference",
}


def _not_applicable(
    item: CheckedItem, problem: problems.NotApplicable, text: str, candidates: Iterator[Advice]
) -> Message:
    function = item.first_line(problem.call.function), f"this is {quote_type(problem.types[0])}"
    return message(
        problem, text, "this argument", related=[function], advice=item.advise(problem, candidates)
    )


def not_polymorphic(item: CheckedItem, problem: problems.NotPolymorphic) -> Message:
    a = problem.types[problem.index]
    text = f"{quote_name(problem.call, 'this')} takes no type argument here: it is {quote_type(a)}"
    return _not_applicable(item, problem, text, type_argument_advice(item, problem))


def not_a_function(item: CheckedItem, problem: problems.NotAFunction) -> Message:
    call, index, a = problem.call, problem.index, problem.types[problem.index]
    who = quote_name(call, "this")
    is_term = [not isinstance(argument, tree.TypeArgument) for argument in call.arguments]
    text = f"{who} takes {plural(sum(is_term[:index]), 'argument')}, but is given {sum(is_term)}"
    if not isinstance(distribute(a), Arrow) and of_form(a, Arrow):
        other = next(part for part in conjuncts(a) if not isinstance(part, Arrow))
        text = f"{who} is a function merged with {quote_type(other)}, so it can't be applied"
    elif not index:
        who = who if whole_name(call.function) else "this"
        text = f"{who} is {quote_type(a)}, not a function, but is given an argument"
    narrowing = conversions.narrowing_the_case(item, call.function)
    return _not_applicable(item, problem, text, chain(narrowing, surplus_argument_advice(item, problem)))


def wrong_document_constructor(item: CheckedItem, problem: problems.WrongDocumentConstructor) -> Message:
    name, a, _, sites = problem.constructor
    text = f"a document gives `{name}` {plural(problem.arguments, 'argument')}, but it is {quote_type(a)}"
    return message(problem, text, related=[(site, f"`{name}` is declared here") for site in sites[:1]])


def not_a_trait(item: CheckedItem, problem: problems.NotATrait) -> Message:
    operand, a, needed_by = problem.operand, problem.type, problem.needed_by
    name, shown = name_of(operand), quote_type(a)
    head = operand.function if isinstance(operand, tree.Apply) else operand
    implied, is_command = needed_by in ("constructor", "document"), item.follows_backslash(head.start)
    others = [part for part in conjuncts(a) if not as_trait(part)]
    if 0 < len(others) < len(conjuncts(a)) or (len(others) > 1 and _is_merge(operand)):
        return _merged_with_non_trait(item, problem, others[0])
    add_dollar = advice(f"write `${name}` for the plain value", f"Write `${name}`", [insert(head.start, "$")])
    if missing := _missing_arguments(a):
        help, fixes = f"so far it is {quote_type(a, 200)}", []
        if implied and is_command:
            help += f"; arguments follow at once, as in `\\{name}(value)[text]`"
        elif implied and name and (fixes := item.working(problem, add_dollar.fixes)):
            help += f"; `${name}` is the plain function"
        elif not implied and "type" in missing:
            fixes = _adding_type_argument(item, problem, operand)
            help += "; give one with `@Type`"
        text = f"{quote_name(operand, 'this')} needs {missing} to be a trait"
        return message(problem, text, help=help, fixes=fixes)
    if implied and name:
        text = f"an upper-case name implies `new`, but `{name}` gives {shown}, not a trait"
        return message(problem, text, advice=item.advise(problem, [] if is_command else [add_dollar]))
    if implied:
        return message(problem, f"the constructors of a document must give traits, but one gives {shown}")
    text = f"`{needed_by}` needs a trait, but this is {shown}"
    return message(problem, text, advice=item.advise(problem, _trait_advice(item, problem)))


def _is_merge(e: tree.Node) -> bool:
    return isinstance(e, tree.Expr) and isinstance(tree.without_parentheses(e), tree.Merge)


def _missing_arguments(a: Type) -> str:
    """Say how many arguments `a` takes before it is a trait, if any do make it one."""
    params = min([signature.params for signature in signatures(a)], key=len, default=[])
    if terms := sum(isinstance(param, Arrow) for param in params):  # They would give the type arguments.
        return plural(terms, "more argument")
    return plural(len(params), "more type argument") if params else ""


def _merged_with_non_trait(item: CheckedItem, problem: problems.NotATrait, part: Type) -> Message:
    """Name the part of a merge that is no trait: by its operand, or by the definition of its first field."""
    e, related = problem.operand, Related()
    e = tree.without_parentheses(e) if isinstance(e, tree.Expr) else e
    operands = e.operands if isinstance(e, tree.Merge) else []
    culprit = next((each for each in operands if part in conjuncts(item.checked.facts[each].type)), None)
    outputs = [trait.result for _, trait in signatures(part)] or [part]
    site = next(
        (each.site for a in outputs for each in of_form(a, Record) if each.site and each.site.owner), None
    )
    who, fixes = "a part of it", []
    if culprit and len(conjuncts(item.checked.facts[culprit].type)) == 1:
        who, related = quote_name(culprit, "an operand"), [(item.first_line(culprit), "this is no trait")]
    elif site and is_term_name(site.owner) and site.owner != name_of(e):
        who = f"its part from `{site.owner}`"
        related = [(Site(site.item, site.owner, 0, site.owner), f"`{site.owner}` is defined here")]
    missing = _missing_arguments(part)
    fault = f"needs {missing} to be a trait" if missing else f"is {quote_type(part)}, which is no trait"
    help = "merge only traits here"
    if missing:
        where = "it is merged" if culprit else f"{quote_name(e, 'the merge')} is defined"
        help = f"give it {'one with `@Type`' if 'type' in missing else 'the rest'} where {where}"
        fixes = _adding_type_argument(item, problem, culprit) if culprit else []
    subject = quote_name(e, "this")
    notes = [f"that part is {quote_type(part, 200)}"] if missing else []
    text = f"{subject} is not a merge of traits alone: {who} {fault}"
    return message(problem, text, related=related, notes=notes, help=help, fixes=fixes)


def _adding_type_argument(item: CheckedItem, problem: problems.NotATrait, e: tree.Node) -> list[Fix]:
    """Offer the first that works: the sorts that the rest of the merge implements, a variable, or `Top`."""
    if not isinstance(e, tree.Expr):
        return []
    merge = item.parent(e)
    operands = merge.operands if isinstance(merge, tree.Merge) else []
    traits = [as_trait(item.checked.facts[each].type) for each in operands]
    sorts = [sort for trait in traits if trait for sort in implemented_sorts(trait.result)]
    types = [source_at(item, meet(sorts), e.start, atom=True)] if sorts else []
    types += islice(item.scope_at(e.start).type_variables(), _MAX_VARIABLES)
    generic = distribute(item.checked.facts[e].type)
    if isinstance(generic, Forall) and not top_like(generic.constraint):  # It stands for the rest, if any.
        types.append("Top")
    candidates = (
        advice(
            "",
            f"Write `@{abbreviated(written, MAX_CODE_LENGTH)}`",
            enclose(item, e, "", f" @{written}", takes=Level.CALL, gives=Level.CALL),
            "guess",
        )
        for written in filter(None, types)
    )
    return list(item.advise(problem, candidates).fixes)


def _trait_advice(item: CheckedItem, problem: problems.NotATrait) -> Iterator[Advice]:
    e, a = problem.operand, problem.type
    if problem.needed_by == "^" and a.bare in (INT, DOUBLE):
        yield Advice(f"`^` gives a trait its self, and there is no operator for powers: {POWERS}")
    if problem.needed_by == "inherits" and isinstance(e, tree.Variable) and labels_of(a):
        yield Advice(
            f"this is an object: its trait would have the type `Trait<{show_type(a, 40, brief=True)}>`"
        )
    if isinstance(e, tree.Expr):
        yield from conversions.making_a_trait(item, e)


def not_recursive(item: CheckedItem, problem: problems.NotRecursive) -> Message:
    text = f"`{problem.keyword}` needs a recursive type, but this is {quote_type(problem.type)}"
    return message(problem, text, help="declare one with `interface`, or with `fix X. …`")


def wrong_operand(item: CheckedItem, problem: problems.WrongOperand) -> Message:
    wanted = _OPERAND_WANTED[problem.operator]
    text = f"`{problem.operator}` needs {wanted}, but this is {quote_type(problem.type)}"
    operand = item.expression_at(problem.span)
    candidates = chain(conversions.narrowing_the_case(item, operand), _wider_operands(item, operand))
    return message(problem, text, advice=item.advise(problem, candidates))


def _wider_operands(item: CheckedItem, operand: tree.Expr | None) -> Iterator[Advice]:
    """Yield the parentheses that give `!` a projection or a call, of which it has taken only the start."""
    e = operand and item.parent(operand)
    if not (operand and isinstance(e, tree.Prefix)):
        return
    while isinstance(whole := item.parent(e), tree.Project | tree.Apply) and whole.start == e.start:
        e = whole
        shown = abbreviated(" ".join(item.text_of(Span(operand.start, e.end)).split()), MAX_CODE_LENGTH)
        help = f"`!` binds tighter than a projection or a call: write `!({shown})`"
        edits = [insert(operand.start, "("), insert(e.end, ")")]
        yield advice(help, "Put the operand in parentheses", edits, "guess")


def _operator(item: CheckedItem, at: tree.Node) -> str:
    return f"`{item.parsed.text[at.start : at.end]}`" if isinstance(at, tree.Token) else "`\\(…)`"


def not_data(item: CheckedItem, problem: problems.NotData) -> Message:
    who, is_whole = _operator(item, problem.at), problem.part is problem.type
    compares = who in ("`==`", "`!=`")
    help = "there is no telling whether two of them agree" if compares else "it has no text to show"
    e, candidates = item.expression_at(problem.span), []
    match part := unalias(problem.part):
        case Var():
            kind = "a value of an unknown type"
            help = f"`{part.name}` could be a function: take a parameter that does this, "
            help += f"or ask for `{part.name} & Int`, say"
            if e and is_whole:
                candidates = [conversions.asking_of_variable(item, e, part, INT)._replace(help=help)]
        case Ref():
            kind = "a reference"
            if e and is_whole:
                edits = enclose(item, e, "!", takes=Level.ATOM, gives=Level.ATOM)
                candidates = [advice("`!r` is what a reference holds", "Add `!`", edits)]
        case Arrow() if part.trait:
            kind, candidates = "a trait", [conversions.instantiating(item, e)] if e and is_whole else []
        case _:
            kind, help = "a function", MISSING_ARGUMENT if is_whole else help
    path = ".".join(_labels_down_to(problem.part, problem.type))
    where = f"the field `{path}` holds" if path else "this is" if is_whole else "this holds"
    text = f"{who} can't {'compare' if compares else 'write'} {kind}, and {where} {quote_type(problem.part)}"
    if e and path and (kept := [each for each in conjuncts(problem.type) if not non_data(each)]):
        candidates += conversions.annotating(
            item, e, intersect(kept), "an annotation can leave the field out: {}"
        )
    return message(problem, text, help=help, advice=item.advise(problem, candidates))


def _labels_down_to(part: Type, a: Type) -> list[str]:
    """List the labels that lead from `a` down to its first `part` that is no data."""
    labels = []
    while a is not part:
        match unalias(a):
            case And(left, right) | Or(left, right):
                a = left if non_data(left) else right
            case Record(label, inner):
                labels.append(label)
                a = inner
            case Array(inner) | Mu(inner):
                a = inner
            case _:
                break
    return labels


def incomparable(item: CheckedItem, problem: problems.Incomparable) -> Message:
    (a, b), dropped = problem.types, problem.dropped
    left, right = quote_type(a), quote_type(b)
    text = f"{_operator(item, problem.at)} needs one type on both sides, but they are {left} and {right}"
    notes = [f"only one side has {quote_type(dropped)}"] if dropped else []
    if not (prints_whole(a) and prints_whole(b)) and (failures := mismatches(b, a) or mismatches(a, b)):
        notes = [describe_mismatch(failures).text]
    related = [(item.first_line(problem.left), f"this is {left}")]
    return message(
        problem, text, related=related, notes=notes, advice=item.advise(problem, _comparable(item, problem))
    )


def _comparable(item: CheckedItem, problem: problems.Incomparable) -> Iterator[Advice]:
    whole, (a, b) = item.parent(problem.left), problem.types
    if not isinstance(whole, tree.Binary):
        return
    if problem.dropped:
        e, above = (whole.left, b) if is_subtype(a, b) else (whole.right, a)
        yield from conversions.annotating(item, e, above, "annotate that side with {} to leave it out")
    else:
        yield from conversions.annotating(
            item, whole.left, Or(a, b), "annotate one side with a type that both have, such as {}"
        )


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
    return message(
        problem, text, related=related, advice=item.advise(problem, _operand_advice(item, problem, possible))
    )


def _kind(base: Type) -> str:
    return "an array" if isinstance(base, Array) else quote_type(base)


def _pluses_around(item: CheckedItem, operand: tree.Node) -> list[Span]:
    """Find every `+` of the sum that has this operand."""
    path = item.nodes_at(operand.start)
    above = takewhile(_is_sum, reversed(path[: path.index(operand)]))
    e, found = [operand, *above][-1], []
    while isinstance(e, tree.Binary) and _is_sum(e):
        found.append(e.operator.span)
        e = e.left
    return found


def _is_sum(e: tree.Node) -> bool:
    return isinstance(e, tree.Binary) and e.operator.text == "+"


def _negative_argument(a: Type, minus: tree.Node, right: tree.Expr) -> Iterator[Advice]:
    """Yield `f (-1)` for `f -1`, if `f`, of type `a`, is a function."""
    if not conversions.lacks_argument(a, lambda _: True):
        return
    help = f"{MISSING_ARGUMENT} A negative one is written `f (-1)`"
    for e in [right.function, right] if isinstance(right, tree.Apply) else [right]:  # As in `f -1 2`.
        edits = [insert(minus.start, "("), insert(e.end, ")")]
        yield advice(help, "Put the negative argument in parentheses", edits)
    if minus.end == right.start:  # One edit is too few for `f -1 -2`.
        yield Advice(help)


def _operand_advice(
    item: CheckedItem, problem: problems.NoMatchingOverload, possible: Sequence[Type]
) -> Iterator[Advice]:
    """Yield the ways to make an operator's operands agree. `possible` are the types that the other allows."""
    operator, sides = problem.operator, list(zip(problem.operands, problem.types, strict=True))
    (e, a), bare = sides[problem.culprit], {b.bare for b in problem.types}
    joining = respellings(problem.at.span, ["++"])
    if operator == "+" and (bare == {STRING} or all(isinstance(b, Array) for b in bare)):
        if len(pluses := _pluses_around(item, e)) > 1:
            yield advice(
                "join them with `++`", "Change each to `++`", [Edit(at, "++") for at in pluses], "guess"
            )
        yield Advice("join them with `++`", joining, "sure")
    for operand, b in sides:
        if bare == {INT, DOUBLE} and b.bare is INT and DOUBLE in problem.bases:
            yield from conversions.making_a_double(item, problem, operand)
        if operator in ("+", "++") and STRING in bare and b.bare in conversions.PRINTABLE:
            fix = conversions.making_a_string(item, operand).fixes[0]
            edits = [*fix.edits, *(joining[0].edits if operator == "+" else ())]
            yield advice(
                "`toString` makes a `String` of it, and `++` joins strings", fix.title, edits, "sure"
            )

    def fits(b: Type) -> bool:
        return any(is_subtype(b, base) for base in possible or problem.bases)

    yield from conversions.switching(item, e, a, fits)
    if operator == "-" and len(sides) == 2 and not problem.culprit:
        yield from _negative_argument(a, problem.at, sides[1][0])
    if conversions.lacks_argument(a, fits):
        yield from separating_arguments(item, e)
        yield Advice(MISSING_ARGUMENT)
    if isinstance(inner := unalias(a), Var):
        yield conversions.asking_of_variable(item, e, inner, (possible or problem.bases)[0])
    yield from conversions.projecting(item, e, a, fits)
