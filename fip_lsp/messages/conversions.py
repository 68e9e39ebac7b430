"""Advises how to turn a value of the type that was found into one of the type that is wanted."""

from collections.abc import Callable, Iterator
from functools import reduce

from fip_lsp.calculus.shapes import distribute, named_arms, unfold
from fip_lsp.calculus.substitution import fresh, instantiate
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import (
    BOOL,
    BOT,
    CHAR,
    DOUBLE,
    INT,
    STRING,
    TOP,
    Arrow,
    Forall,
    Mu,
    Or,
    Type,
    Var,
    unalias,
)
from fip_lsp.checking.projection import labels_of, recursive_part
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.checking.type_matching import Matcher
from fip_lsp.messages.call_advice import separating_arguments
from fip_lsp.messages.edits import insert, start_with_comments
from fip_lsp.messages.expression_edits import annotate, call, enclose, replace, source_at
from fip_lsp.messages.phrases import MAX_CODE_LENGTH, MISSING_ARGUMENT, Advice, CheckedItem, advice
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level
from fip_lsp.parsing.vocabulary import is_term_name
from fip_lsp.text.diagnostics import Problem
from fip_lsp.text.english import abbreviated
from fip_lsp.text.spans import Edit, Span

_MAX_ARMS = 12
PRINTABLE = (INT, DOUBLE, BOOL, CHAR)


def conversions(
    item: CheckedItem, problem: Problem, e: tree.Expr, found: Type, wanted: Type
) -> Iterator[Advice]:
    """Yield the ways to make `e`, of type `found`, a `wanted`. The likeliest come first."""
    a, b, trait = unalias(found), unalias(wanted), as_trait(found)
    if trait and is_subtype(trait.result, wanted):
        yield instantiating(item, e)
    if (needed := as_trait(wanted)) and is_subtype(found, needed.result):
        yield from making_a_trait(item, e)
    yield from folding(item, e, found, wanted)
    if (recursive := recursive_part(found)) and is_subtype(recursive[1], wanted):
        yield from unfolding(item, e, found)
    if isinstance(a, Forall) and not isinstance(b, Forall):
        yield from _type_applications(item, e, found, wanted)
    if lacks_argument(found, lambda result: is_subtype(result, wanted)):
        yield from separating_arguments(item, e)
        yield Advice(MISSING_ARGUMENT)
    if isinstance(a, Mu) and isinstance(b, Mu):
        yield Advice("a recursive type that takes itself as a parameter is below only those equivalent to it")
    yield from switching(item, e, found, lambda arm: is_subtype(arm, wanted))
    if a is INT and is_subtype(DOUBLE, wanted):
        yield from making_a_double(item, problem, e)
    if a in PRINTABLE and b is STRING:
        yield making_a_string(item, e)
    if not isinstance(e, tree.Record):
        yield from projecting(item, e, found, lambda field: is_subtype(field, wanted))


def lacks_argument(a: Type, fits: Callable[[Type], bool]) -> bool:
    """Whether `a` is a function whose result `fits` after some arguments, or may do so."""
    while True:
        match distribute(a):
            case Arrow(trait=False) as arrow:
                a = arrow.result
                if fits(a) or a.free:
                    return True
            case Forall() as generic:
                a = instantiate(generic, fresh(generic.constraint, generic))
            case _:
                return False


def instantiating(item: CheckedItem, e: tree.Expr) -> Advice:
    edits = enclose(item, e, "new ", takes=Level.OPEN_ENDED, gives=Level.OPEN_ENDED)
    return advice("this is a trait: `new` makes an object of it", "Add `new`", edits)


def making_a_trait(item: CheckedItem, e: tree.Expr) -> Iterator[Advice]:
    """Yield the ways to have a trait in the place of the object `e`."""
    while isinstance(e, tree.Paren) and isinstance(e.inner, tree.Apply | tree.Constructor | tree.New):
        e = e.inner
    head = e.function if isinstance(e, tree.Apply) else e
    if isinstance(head, tree.Constructor):
        name = head.name.text
        yield advice(
            f"`{name}` already implies `new`: its trait is `${name}`",
            f"Write `${name}`",
            [insert(head.start, "$")],
        )
    if isinstance(e, tree.New):
        edit = replace(item, e, item.text_of(e.trait), Level.PREFIX)
        if isinstance(item.parent(e), tree.Merge):
            yield advice("one `new` covers the whole merge, so remove this one", "Remove `new`", edit)
        yield advice("`new` makes an object: remove it to keep the trait", "Remove `new`", edit)
    if labels_of(item.checked.facts[e].type):
        edits = enclose(item, e, "trait => ", takes=Level.SWITCH, gives=Level.OPEN_ENDED)
        yield advice("make a trait of it with `trait => …`", "Add `trait =>`", edits)


def folding(item: CheckedItem, e: tree.Expr, found: Type, wanted: Type) -> Iterator[Advice]:
    for a in named_arms(wanted)[:_MAX_ARMS]:
        unfolded = unfold(a)
        has_fields = unfolded and labels_of(unfolded).keys() <= labels_of(found).keys()
        if unfolded and has_fields and (written := source_at(item, a, e.start, atom=True)):
            shown = f"fold @{abbreviated(written, MAX_CODE_LENGTH)}"
            help = f"a recursive type needs a fold: `{shown} (…)`"
            edits = call(item, f"fold @{written}", e)
            yield advice(help, f"Add `{shown}`", edits, "likely" if is_subtype(found, unfolded) else "guess")


def unfolding(item: CheckedItem, e: tree.Expr, found: Type) -> Iterator[Advice]:
    recursive = recursive_part(found)
    if recursive and (written := source_at(item, recursive[0], e.start, atom=True)):
        shown = f"unfold @{abbreviated(written, MAX_CODE_LENGTH)}"
        help = f"its fields are inside a recursive type, so unfold it first: `{shown} (…)`"
        yield advice(help, f"Add `{shown}`", call(item, f"unfold @{written}", e))


def _type_applications(item: CheckedItem, e: tree.Expr, found: Type, wanted: Type) -> Iterator[Advice]:
    """Yield the type arguments that make the polymorphic `e` a `wanted`, if matching finds them."""
    help = "a type argument is inferred only where a term argument follows"
    variables: list[Var] = []
    while isinstance(generic := distribute(found), Forall):
        variables.append(fresh(generic.constraint, generic, wanted, *variables, name=generic.name))
        found = instantiate(generic, variables[-1])
    matcher = Matcher(variables)
    matcher.add_expected(found, wanted)
    written = [source_at(item, matcher.best(x.level) or TOP, e.start, atom=True) for x in variables]
    if all(written):
        arguments = " ".join([f"@{each}" for each in written])
        shown = abbreviated(arguments, MAX_CODE_LENGTH)
        edits = enclose(item, e, "", f" {arguments}", takes=Level.CALL, gives=Level.CALL)
        yield advice(f"{help}: write `{shown}`", f"Write `{shown}`", edits)
    if isinstance(wanted.bare, Arrow):
        yield Advice(help)


def naming_the_subject(item: CheckedItem, name: str, span: Span) -> Iterator[Advice]:
    """Yield the `as` that gives this name to the subject of a `switch` around `span`."""
    for e in reversed(item.nodes_at(span.start)):
        if not isinstance(e, tree.Switch) or e.name or span.start < e.subject.end:
            continue
        if not item.scope_at(span.start).term(name) or item.text_of(e.subject) == name:  # It hides no other.
            help = f"a case sees the subject under the name after `as`: `switch … as {name}`"
            yield advice(help, f"Add `as {name}`", [insert(e.subject.end, f" as {name}")], "guess")


def narrowing_the_case(item: CheckedItem, e: tree.Node | None) -> Iterator[Advice]:
    """Yield the type that is left for the case around `e`, if `e` is the name after its `switch`'s `as`."""
    if not isinstance(e, tree.Variable):
        return
    checked = item.checked
    declared = [checked.declarations.get(site) for site in checked.references.get(e.name, ())]
    match [each.node for each in declared if each]:
        case [tree.Switch(subject=subject, cases=cases)]:
            *earlier, case = [each for each in cases if each.start <= e.start]
            taken = reduce(Or, [checked.types[each.type].type for each in earlier] or [BOT])
            named, parts = checked.types[case.type].type, named_arms(checked.facts[subject].type)
            left = [part for part in parts if is_subtype(part, named) and not is_subtype(part, taken)]
            if 0 < len(left) <= _MAX_ARMS and (written := source_at(item, union_of(left), case.start)):
                shown = f"case {abbreviated(written, MAX_CODE_LENGTH)}"
                help = f"`{e.name.text}` has the type that its case names: write `{shown}`"
                yield advice(help, f"Write `{shown}`", [Edit(case.type.span, written)], "guess")


def switching(item: CheckedItem, e: tree.Expr, a: Type, fits: Callable[[Type], bool]) -> Iterator[Advice]:
    """Yield a `switch` on the union `e` that passes on each arm that `fits`, with holes for the others.

    If a `switch` has bound `e` already, a narrower case comes first.
    """
    yield from narrowing_the_case(item, e)
    parts = named_arms(a)
    if len(parts) > 1 and isinstance(e, tree.Variable):
        yield from naming_the_subject(item, e.name.text, e.span)
    written = [source_at(item, part, e.start) for part in parts[:_MAX_ARMS]]
    if 1 < len(parts) <= _MAX_ARMS and all(written) and any(map(fits, parts)):
        name = e.name.text if isinstance(e, tree.Variable) and is_term_name(e.name.text) else "x"
        cases = [
            f" case {text} => {name if fits(part) else '?rest'}"
            for part, text in zip(parts, written, strict=True)
        ]
        edits = enclose(
            item, e, "switch ", f" as {name}{''.join(cases)}", takes=Level.OPERATION, gives=Level.SWITCH
        )
        yield advice("tell the cases of the union apart with `switch`", "Add a `switch`", edits)


def making_a_double(item: CheckedItem, problem: Problem, e: tree.Expr) -> Iterator[Advice]:
    help = "an `Int` is never a `Double`"
    number = e.operand if isinstance(e, tree.Prefix) and e.operator.text == "-" else e
    if isinstance(number, tree.Literal) and (digits := item.text_of(number)).isdigit():
        written = f"{item.text_of(e)}.0"
        yield advice(
            f"{help}: write `{digits}.0` for `{digits}`", f"Write `{written}`", [insert(e.end, ".0")], "sure"
        )
    if item.trials.export("toDouble") or item.scope_at(e.start).term("toDouble"):
        yield advice(f"{help}: `toDouble` converts one", "Add `toDouble`", call(item, "toDouble", e))
    elif item.trials.works(problem, call(item, "(\\(_ : Int) -> 0.0)", e)):
        edits = [insert(start_with_comments(item.parsed), "open std/math;\n"), *call(item, "toDouble", e)]
        yield advice(
            f"{help}: `toDouble` converts one, after `open std/math;`", "Add `toDouble`", edits, "sure"
        )


def making_a_string(item: CheckedItem, e: tree.Expr) -> Advice:
    return advice("`toString` makes a `String` of it", "Add `toString`", call(item, "toString", e))


def projecting(item: CheckedItem, e: tree.Expr, a: Type, fits: Callable[[Type], bool]) -> Iterator[Advice]:
    """Yield the projection from `e`, of type `a`, if it has just one field that `fits`."""
    match [label for label, records in labels_of(a).items() if fits(records[0].field)]:
        case [label]:
            edits = enclose(item, e, "", f".{label}", takes=Level.PROJECTION, gives=Level.PROJECTION)
            yield advice(f"did you mean its field, `.{label}`?", f"Add `.{label}`", edits, "guess")


def asking_of_variable(item: CheckedItem, e: tree.Expr, x: Var, base: Type) -> Advice:
    """Advise to ask for a `base` beside `x`, the type of `e`. If that is a parameter, the fix does so."""
    written = f"{x.name} & {source_at(item, base, e.start)}"
    sites = item.checked.references.get(e.name, ()) if isinstance(e, tree.Variable) else ()
    params = [found.node for site in sites if (found := item.checked.declarations.get(site))]
    edits = [
        Edit(param.type.span, written) for param in params if isinstance(param, tree.TermParam) and param.type
    ]
    help = f"`{x.name}` could be any type: ask for `{written}`, say"
    return advice(help, f"Ask for `{written}`", edits) if edits else Advice(help)


def annotating(item: CheckedItem, e: tree.Expr, a: Type, help: str) -> Iterator[Advice]:
    """Yield the annotation of `e` with `a`. In `help`, `{}` stands for the type."""
    if written := source_at(item, a, e.start, brief=True):
        shown = abbreviated(written, MAX_CODE_LENGTH)
        yield advice(help.format(f"`{shown}`"), f"Annotate it with `{shown}`", annotate(item, e, written))


def union_of(types: list[Type]) -> Type:
    """Return the union of `types`, without those that are below an earlier one."""
    kept: list[Type] = []
    for a in types:
        if not any(is_subtype(a, b) for b in kept):
            kept = [*[b for b in kept if not is_subtype(b, a)], a]
    return reduce(Or, kept)
