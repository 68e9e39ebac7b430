"""Words the failures of subtyping. Each message names the part that is missing or differs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import NamedTuple

from fip_lsp.calculus.failure_paths import Mismatch, Path, mismatches
from fip_lsp.calculus.shapes import arms, by_head, conjuncts, distribute
from fip_lsp.calculus.substitution import map_children
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import (
    DOUBLE,
    INT,
    TOP,
    Alias,
    Array,
    Arrow,
    Base,
    Forall,
    Record,
    Ref,
    Type,
    Var,
    unalias,
    variable_name,
)
from fip_lsp.checking import problems
from fip_lsp.checking.blame import absent_field, flips_on
from fip_lsp.checking.contextual_types import element_type
from fip_lsp.checking.facts import TermExport
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.messages.conversions import annotating, conversions, instantiating, unfolding, union_of
from fip_lsp.messages.dependencies import depending_on, named_parts
from fip_lsp.messages.edits import insert
from fip_lsp.messages.expression_edits import as_operand
from fip_lsp.messages.expression_edits import replace as replace_expression
from fip_lsp.messages.phrases import (
    Advice,
    CheckedItem,
    Related,
    access_path,
    advice,
    container,
    declaration_site,
    declared_here,
    message,
    prints_whole,
    quote_name,
    quote_type,
    whole_name,
)
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.parsing.walk import children
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message, Problem
from fip_lsp.text.english import listing, nearest
from fip_lsp.text.spans import Edit

_MAX_ALTERNATIVES = 12  # Of different types, for a union to be advised.
_PART_NAMES = {tree.If: "branch", tree.Switch: "case", tree.Array: "element", tree.Binary: "side"}


class Description(NamedTuple):
    """A failure of subtyping in words, which several kinds of message build on."""

    text: str
    related: Related


def describe_mismatch(failures: Sequence[Mismatch]) -> Description:
    """Describe the first of the failures in a sentence, together with those like it."""
    failure = failures[0]
    path, found, wanted = failure
    if not (prints_whole(found) and prints_whole(wanted)) and (inner := _inside_references(found, wanted)):
        contents = describe_mismatch(inner)
        return contents._replace(text=f"the two references hold different types: {contents.text}")
    if flips := flips_on(path):
        return _contravariant(failure, flips[0])
    if absent := absent_field(failure):
        return _missing_fields(failures, absent)
    related = _type_declared_here(path) + _namesakes(found, wanted)
    where = f"`{access_path(path)}`" if access_path(path) else ""
    inside = container(path)
    other = f"another {quote_type(found)}" if _are_written_alike(found, wanted) else quote_type(found)
    if not where and not inside:
        return Description(f"expected {quote_type(wanted)}, found {other}", related)
    place = f"{where} in the {inside}" if where and inside else where or f"the {inside}"
    verb = "are" if inside == "elements" and not where else "is"
    return Description(f"{place} {verb} {other}, but {quote_type(wanted)} is expected", related)


def _type_declared_here(path: Path) -> Related:
    site = declaration_site(path, "right")
    return [(site, "its type is declared here")] if site else []


def mismatch_advice(
    item: CheckedItem, problem: Problem, failure: Mismatch, e: tree.Expr | None
) -> Iterator[Advice]:
    """Yield the ways to mend a failure. `e` is the expression that has the whole type, if one does."""
    path, found, wanted = failure
    absent, labels = absent_field(failure), labels_of(found)
    for field in [absent] if absent else _absent_from_arms(found, wanted):
        if similar := nearest(field.label, labels):
            yield _respelling(item, labels[similar[0]][0], field)
    if flips := flips_on(path):
        step = path[flips[0]]
        if absent and isinstance(step.left, Arrow) and step.left.trait and is_capitalised(access_path(path)):
            yield from depending_on(
                item, problem.span.start, [*named_parts(step.left.param, absent.label), absent]
            )
        return
    if culprit := _expression_of(item, failure) if path else e:
        if absent and absent.label in labels:
            yield from unfolding(item, culprit, found)
        if absent and (trait := as_trait(found)) and absent.label in labels_of(trait.result):
            yield instantiating(item, culprit)
        yield from _adding_parameters(item, culprit, found, wanted)
        whole = unalias(path[-1].right) if path else None
        yield from conversions(
            item, problem, culprit, found, whole.field if isinstance(whole, Record) else wanted
        )


def _absent_from_arms(found: Type, wanted: Type) -> list[Record]:
    """List the fields that keep `found` from being one of the arms of a union."""
    options = arms(wanted)
    failures = [mismatches(found, arm) for arm in options] if 1 < len(options) <= _MAX_ALTERNATIVES else []
    return [
        field for each in failures if len(each) == 1 and not each[0].path and (field := absent_field(each[0]))
    ]


def _adding_parameters(item: CheckedItem, body: tree.Expr, found: Type, wanted: Type) -> Iterator[Advice]:
    """Yield a `_` for each parameter that a member lacks, if its body is what the function should return."""
    member = item.parent(body)
    if not isinstance(member, tree.Field | tree.MethodPattern) or member.result:
        return
    head = (
        [member.label, *member.params]
        if isinstance(member, tree.Field)
        else [member.method, *member.method_params]
    )
    blanks = ""
    while isinstance(arrow := distribute(wanted), Arrow) and not arrow.trait:
        blanks, wanted = blanks + " _", arrow.result
        if is_subtype(found, wanted):
            help = "it must take more parameters: write `_` for one that is unused"
            yield advice(help, f"Add `{blanks.strip()}`", [insert(head[-1].end, blanks)])
            return


def _respelling(item: CheckedItem, given: Record, absent: Record) -> Advice:
    """Ask whether one of two labels is misspelt, and offer to change each that this item declares."""
    fixes = []
    for old, new in ((given, absent), (absent, given)):
        if old.site in item.checked.declarations:
            places = [name.span for name, sites in item.checked.references.items() if old.site in sites]
            fixes.append(Fix(f"Change to `{new.label}`", tuple([Edit(place, new.label) for place in places])))
    is_only_suspect = len(fixes) == 1 and given.site in item.checked.declarations
    return Advice(
        f"there is a field `{given.label}`: is {'it' if is_only_suspect else 'one of the two'} misspelt?",
        fixes,
        "sure",
    )


def _expression_of(item: CheckedItem, failure: Mismatch) -> tree.Expr | None:
    """Find the body of the innermost member on a failure's path, if it is in this item and has that type."""
    site = declaration_site(failure.path, "left")
    declaration = item.checked.declarations.get(site) if site else None
    if declaration and isinstance(member := declaration.node, tree.Field | tree.MethodPattern):
        fact = item.checked.facts.get(member.body)
        return member.body if fact and fact.type.bare is failure.left.bare else None
    return None


def _are_written_alike(a: Type, b: Type) -> bool:
    """Whether two types differ only in what their names refer to, as when an alias is defined twice."""

    @cache
    def erase(part: Type) -> Type:
        match part:
            case Alias():
                return Alias(part.name, part.sorts, tuple(map(erase, part.arguments)), TOP)
            case Var():
                return Var(0, name=variable_name(part))
            case Record():
                return Record(part.label, erase(part.field))
        return map_children(part, lambda child, _: erase(child))

    return erase(a) is erase(b)


def _namesakes(found: Type, wanted: Type) -> Related:
    """Point to the declarations of two type variables that have one name."""
    found, wanted = unalias(found), unalias(wanted)
    if isinstance(found, Var) and isinstance(wanted, Var) and found.name == wanted.name:
        sides = ((found.site, "found"), (wanted.site, "expected"))
        return [(site, f"the `{found.name}` that is {role} is this one") for site, role in sides if site]
    return []


def _inside_references(found: Type, wanted: Type) -> list[Mismatch]:
    """List how the contents of two reference types differ. Each must be below the other."""
    match unalias(found), unalias(wanted):
        case Ref(a), Ref(b):
            return mismatches(a, b) or mismatches(b, a)
    return []


def _missing_fields(failures: Sequence[Mismatch], first: Record) -> Description:
    absent = [(failure, field) for failure in failures if (field := absent_field(failure))]
    path, found, _ = failures[0]
    names = list(dict.fromkeys(access_path(failure.path, field.label) for failure, field in absent))
    inside = f" from the {container(path)}" if container(path) else ""
    related = declared_here(field for _, field in absent[:3])
    if len(names) == 1:
        text = f"the field `{names[0]} : {show_type(first.field, 50, brief=True)}` is missing{inside}"
    else:
        text = f"the fields {listing(names)} are missing{inside}"
    labels = labels_of(found)
    if (not labels and not path and found.bare.size > 1) or isinstance(found.bare, Base | Var):
        text += f": this is {quote_type(found)}"
    return Description(text, related)


def _contravariant(failure: Mismatch, flip: int) -> Description:
    """Describe a failure whose path goes into a parameter or a constraint at step `flip`."""
    path, given, needed = failure
    step, where = path[flip], access_path(path[:flip])
    related = _type_declared_here(path[:flip])
    if isinstance(step.left, Forall) and isinstance(step.right, Forall):
        who = f"`{where}`" if where else "this"
        return Description(
            f"{who} needs its type argument to be disjoint from {quote_type(step.left.constraint)}, "
            f"but is only promised {quote_type(step.right.constraint)}",
            related,
        )
    assert isinstance(step.left, Arrow)
    assert isinstance(step.right, Arrow)
    who = f"`{where}`" if where else "this trait" if step.left.trait else "this function"
    party = "self" if step.left.trait else "its argument"
    if absent := absent_field(failure):
        name = access_path(path[flip + 1 :], absent.label)
        text = f"{who} needs `{name}` from {party}, but is only given {quote_type(step.right.param)}"
        return Description(text, related)
    if inner := access_path(path[flip + 1 :]):
        return Description(
            f"{who} needs `{inner}` of {party} to be {quote_type(needed)}, not {quote_type(given)}", related
        )
    text = f"{who} needs {party} to be {quote_type(step.left.param)}, "
    text += f"but is given {quote_type(step.right.param)}"
    if not (prints_whole(step.left.param) and prints_whole(step.right.param)) and len(path) > flip + 1:
        text += f", which has {quote_type(given)} in the place of {quote_type(needed)}"
    return Description(text, related)


def demanded_by(why: problems.Demand) -> Related:
    """Point to the code that asks for the expected type."""
    if why.origin is None:
        return []
    name = quote_name(why.origin, "")
    reason = {
        "annotation": "expected because of this annotation",
        "result": "expected because of this result type",
        "argument": f"{name or 'this function'} asks for it",
        "self": f"{name or 'this trait'} asks for it, as its self",
        "fold": "expected because of this type",
        "default": "the default must have this parameter's type",
        "part": f"{name} asks for it" if name else "expected because of this",
    }.get(why.kind)
    return [(why.origin.span, reason)] if reason else []


def _declared_in_interface(item: CheckedItem, offset: int) -> Related:
    """Point to where an interface declares the innermost member at `offset`."""
    for node in reversed(item.nodes_at(offset)):
        if isinstance(node, tree.Field | tree.MethodPattern):
            label = tree.inner_label(node)
            sites = item.checked.implements.get(label, ())
            return [(site, f"the type of `{label.text}` is declared here") for site in sites[:1]]
    return []


def type_mismatch(item: CheckedItem, problem: problems.TypeMismatch) -> Message:
    a, b, why = problem.left, problem.right, problem.why
    failures = mismatches(a, b)
    text, related = describe_mismatch(failures)
    first, e = failures[0], item.expression_at(problem.span)
    candidates = chain(
        conversions(item, problem, e, a, b) if e else (),
        mismatch_advice(item, problem, first, e),
        _calling_for_doubles(item, problem),
    )
    if not first.path and not absent_field(first) and (first.left is not a or first.right is not b):
        text = f"expected {quote_type(b)}, found {quote_type(a)}"
        if first.left is not a:
            text += f", which may be {quote_type(first.left)}"
        elif len(conjuncts(b)) > 1:
            text += f", which is not {quote_type(first.right)}"
    if why.kind == "condition":
        text = f"a condition must be a `Bool`, but this is {quote_type(a)}"
    elif why.kind == "operand" and why.origin:
        operator = item.parsed.text[why.origin.start : why.origin.end]
        text = f"`{operator}` needs {quote_type(b)} here, but this is {quote_type(a)}"
    notes = []
    if first.path and prints_whole(a, 90) and prints_whole(b, 90):
        notes = [f"expected {quote_type(b, 90)}, found {quote_type(a, 90)}"]
    label = f"this is {quote_type(a, 50)}" if prints_whole(a, 50) else "here"
    related += (
        demanded_by(why)
        if why.origin or why.kind != "part"
        else _declared_in_interface(item, problem.span.start)
    )
    return message(
        problem, text, label, related=related, notes=notes, advice=item.advise(problem, candidates)
    )


def _calling_for_doubles(item: CheckedItem, problem: problems.TypeMismatch) -> Iterator[Advice]:
    """Yield `maxDouble` for a `max` that is given a `Double`. The library names all such pairs so."""
    function = problem.why.origin
    if isinstance(function, tree.Variable) and (problem.left.bare, problem.right.bare) == (DOUBLE, INT):
        name = f"{function.name.text}Double"
        other = item.trials.export(name)
        arrow = distribute(other.type) if isinstance(other, TermExport) else None
        if isinstance(arrow, Arrow) and arrow.param.bare is DOUBLE:
            help = f"for a `Double`, use `{name}`"
            yield advice(help, f"Change to `{name}`", [Edit(function.span, name)])
            yield Advice(help)  # Another argument may be an `Int`.


def document_piece_mismatch(item: CheckedItem, problem: problems.DocumentPieceMismatch) -> Message:
    plain = type_mismatch(item, problem)
    text = f"`{problem.constructor}` can't take this piece of the document: {plain.message}"
    return replace(plain, message=text)


def parameter_mismatch(item: CheckedItem, problem: problems.ParameterMismatch) -> Message:
    given, declared = problem.left, problem.right
    failure = mismatches(given, declared)[0]
    wants = f"is declared as {quote_type(declared)}"
    if absent := absent_field(failure):
        wants = f"needs `{access_path(failure.path, absent.label)}`"
    notes = [describe_mismatch([failure]).text] if failure.path and not absent else []
    param, candidates = problem.param, []
    if isinstance(param, tree.TermParam) and param.type:
        help = "leave its type out, and it takes the expected one"
        candidates.append(advice(help, "Remove its type", [Edit(param.span, param.name.text)]))
    return message(
        problem,
        f"this parameter {wants}, but will be given {quote_type(given)}",
        related=demanded_by(problem.why),
        notes=notes,
        advice=item.advise(problem, chain(candidates, mismatch_advice(item, problem, failure, None))),
    )


def update_mismatch(item: CheckedItem, problem: problems.UpdateMismatch) -> Message:
    label = problem.label
    new, old = [by_head(side).get(label, [side])[0] for side in (problem.left, problem.right)]
    now, was = [quote_type(part.field if isinstance(part, Record) else part) for part in (new, old)]
    failures = mismatches(new, old)
    is_deep = failures and (len(failures[0].path) > 1 or absent_field(failures[0]))
    candidates = chain(
        *[mismatch_advice(item, problem, each, None) for each in failures[:1]], _replacing(item, problem)
    )
    return message(
        problem,
        f"`with` keeps the type of a field, but `{label}` is {was} and its new value is {now}",
        related=[(old.site, "declared here")] if isinstance(old, Record) and old.site else [],
        notes=[describe_mismatch(failures).text] if is_deep else [],
        advice=item.advise(problem, candidates),
    )


def _replacing(item: CheckedItem, problem: problems.UpdateMismatch) -> Iterator[Advice]:
    """Yield the merge that does what an update does, and may change the types of the fields."""
    if e := item.innermost(tree.Update, problem.span.start):
        record = as_operand(item, e.record, Level.ARGUMENT)
        kept = record + "".join([f" \\ {field.label.text}" for field in e.fields])
        text = f"{kept} , {{ {item.parsed.text[e.fields[0].start : e.end]}"
        shown = f"{whole_name(e.record) or 'r'} \\ {problem.label} , {{ {problem.label} = … }}"
        help = f"to change the type, remove the field and merge: `{shown}`"
        yield advice(help, "Remove the field and merge", replace_expression(item, e, text, Level.OPERATION))


def no_common_type(item: CheckedItem, problem: problems.NoCommonType) -> Message:
    a, b, what = problem.left, problem.right, _PART_NAMES[type(problem.whole)]
    which, other = (
        ("the first", "the first") if problem.earlier_is_first else ("an earlier", "an earlier one")
    )
    failures, fact = mismatches(a, b), item.checked.facts.get(problem.whole)
    is_plain = prints_whole(a) and prints_whole(b) and not (absent_field(failures[0]) and labels_of(a))
    notes = [] if is_plain else [describe_mismatch(failures).text]
    if fact and fact.contextual and not fact.contextual.unknowns:
        notes.append(f"the code around it suggests {quote_type(fact.contextual)}")
    return message(
        problem,
        f"this {what} is {quote_type(a)}, but {other} is {quote_type(b)}",
        related=[(item.first_line(problem.earlier), f"{which} {what}")],
        notes=notes,
        advice=item.advise(problem, _reconciling(item, problem, failures[0])),
    )


def _reconciling(item: CheckedItem, problem: problems.NoCommonType, failure: Mismatch) -> Iterator[Advice]:
    """Yield the ways to give the alternatives of an `if`, a `switch` or an array one type."""
    if (absent := absent_field(failure)) and nearest(absent.label, labels_of(failure.left)):
        yield from mismatch_advice(item, problem, failure, None)
    whole = problem.whole
    parts = [e for e in children(whole) if isinstance(e, tree.Expr | tree.Case)]
    parts = parts[1:] if isinstance(whole, tree.If | tree.Switch) else parts
    types = [item.checked.facts[e.body if isinstance(e, tree.Case) else e].type for e in parts]
    if isinstance(whole, tree.Binary):
        types = [element_type(a) or a for a in types]
    if len(distinct := list(dict.fromkeys(types))) <= _MAX_ALTERNATIVES:
        a = union_of(distinct)
        a = Array(a) if isinstance(whole, tree.Array | tree.Binary) else a
        yield from annotating(
            item, whole, a, "annotate the whole with a type above them all, such as the union {}"
        )
