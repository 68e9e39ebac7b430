"""Words the failures of subtyping. Each message names the part that is missing or differs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from fip_lsp.calculus.failure_paths import Mismatch, mismatches
from fip_lsp.calculus.shapes import by_head, conjuncts, unfold
from fip_lsp.calculus.substitution import map_children
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import (
    DOUBLE,
    INT,
    STRING,
    TOP,
    Alias,
    Arrow,
    Base,
    Forall,
    Mu,
    Or,
    Record,
    Ref,
    Type,
    Var,
    unalias,
    variable_name,
)
from fip_lsp.checking import problems
from fip_lsp.checking.blame import absent_field
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.messages.phrases import (
    MISSING_ARGUMENT,
    MISSING_NEW,
    MISSING_TYPE_ARGUMENT,
    CheckedItem,
    Related,
    access_path,
    container,
    declaration_site,
    declared_here,
    message,
    prints_whole,
    quote_name,
    quote_type,
)
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing, nearest
from fip_lsp.text.spans import Edit

_PART_NAMES = {tree.If: "branch", tree.Switch: "case", tree.Array: "element", tree.Binary: "side"}


class Description(NamedTuple):
    """A failure of subtyping in words, which several kinds of message build on."""

    text: str
    related: Related
    help: str = ""
    fixes: tuple[Fix, ...] = ()


def describe_mismatch(item: CheckedItem, failures: Sequence[Mismatch]) -> Description:
    """Describe the first of the failures in a sentence, together with those like it."""
    failure = failures[0]
    path, found, wanted = failure
    if not (prints_whole(found) and prints_whole(wanted)) and (inner := _inside_references(found, wanted)):
        contents = describe_mismatch(item, inner)
        return contents._replace(text=f"the two references hold different types: {contents.text}")
    flip = next((index for index, step in enumerate(path) if step.into in ("parameter", "constraint")), None)
    if flip is not None:
        return _contravariant(failure, flip)
    if absent := absent_field(failure):
        return _missing_fields(item, failures, absent)
    related: Related = [
        (site, "its type is declared here") for site in [declaration_site(path, "right")] if site
    ]
    related += _namesakes(found, wanted)
    where = f"`{access_path(path)}`" if access_path(path) else ""
    inside = container(path)
    other = f"another {quote_type(found)}" if _are_written_alike(found, wanted) else quote_type(found)
    if not where and not inside:
        return Description(
            f"expected {quote_type(wanted)}, found {other}", related, _conversion_help(found, wanted)
        )
    place = f"{where} in the {inside}" if where and inside else where or f"the {inside}"
    verb = "are" if inside == "elements" and not where else "is"
    return Description(
        f"{place} {verb} {other}, but {quote_type(wanted)} is expected",
        related,
        _conversion_help(found, wanted),
    )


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


def _missing_fields(item: CheckedItem, failures: Sequence[Mismatch], first: Record) -> Description:
    absent = [(failure, field) for failure in failures if (field := absent_field(failure))]
    path, found, _ = failures[0]
    names = list(dict.fromkeys(access_path(failure.path, field.label) for failure, field in absent))
    inside = f" from the {container(path)}" if container(path) else ""
    related = declared_here(field for _, field in absent[:3])
    if len(names) == 1:
        text = f"the field `{names[0]} : {show_type(first.field, 50)}` is missing{inside}"
    else:
        text = f"the fields {listing(names)} are missing{inside}"
    labels = labels_of(found)
    if (not labels and not path and found.bare.size > 1) or isinstance(found.bare, Base | Var):
        text += f": this is {quote_type(found)}"
    if first.label in labels:
        return Description(text, related, "it is inside a recursive type: `unfold` this value first")
    if (trait := as_trait(found)) and first.label in labels_of(trait.result):
        return Description(text, related, MISSING_NEW)
    for similar in nearest(first.label, labels):
        written = item.checked.declarations.get(site) if (site := labels[similar][0].site) else None
        fixes = (
            (Fix(f"Change to `{first.label}`", (Edit(written.name.span, first.label),)),) if written else ()
        )
        return Description(text, related, f"there is a field `{similar}`: is it misspelt?", fixes)
    return Description(text, related)


def _contravariant(failure: Mismatch, flip: int) -> Description:
    """Describe a failure whose path goes into a parameter or a constraint at step `flip`."""
    path, given, needed = failure
    step, where = path[flip], access_path(path[:flip])
    related: Related = [
        (site, "its type is declared here") for site in [declaration_site(path[:flip], "right")] if site
    ]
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
        dependency = f"if it is a dependency, name it in the sort: `Sig<{{ {absent.label} : … }} => …>`"
        return Description(text, related, dependency if step.left.trait and where[:1].isupper() else "")
    if inner := access_path(path[flip + 1 :]):
        return Description(
            f"{who} needs `{inner}` of {party} to be {quote_type(needed)}, not {quote_type(given)}", related
        )
    return Description(
        f"{who} needs {party} to be {quote_type(step.left.param)}, "
        f"but is given {quote_type(step.right.param)}",
        related,
    )


def _conversion_help(found: Type, wanted: Type) -> str:
    """Say how to get from the type that was found to the one that is wanted, if a way is known."""
    a, b = unalias(found), unalias(wanted)
    trait = as_trait(found)
    if trait and is_subtype(trait.result, wanted):
        return MISSING_NEW
    if isinstance(b, Arrow) and b.trait and is_subtype(found, b.result):
        return "a trait is needed here: write `trait => …`, or `$Name` for a constructor's trait"
    if (unfolded := unfold(wanted)) and is_subtype(found, unfolded):
        return f"a recursive type needs a fold: `fold @{show_type(wanted, 40, atom=True)} (…)`"
    if (unfolded := unfold(found)) and is_subtype(unfolded, wanted):
        return f"unfold it first: `unfold @{show_type(found, 40, atom=True)} (…)`"
    if isinstance(a, Arrow) and not a.trait and not isinstance(b, Arrow):
        return MISSING_ARGUMENT
    if isinstance(a, Forall) and not isinstance(b, Forall):
        return MISSING_TYPE_ARGUMENT
    if isinstance(a, Mu) and isinstance(b, Mu):
        return "a recursive type that takes itself as a parameter is below only those equivalent to it"
    if isinstance(a, Or):
        return "tell the cases apart with `switch`"
    if (a, b) == (INT, DOUBLE):
        return "an `Int` is never a `Double`: write `1.0` for `1`"
    return "`toString` makes a `String` of it" if b is STRING and a in (INT, DOUBLE) else ""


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


def type_mismatch(item: CheckedItem, problem: problems.TypeMismatch) -> Message:
    a, b, why = problem.left, problem.right, problem.why
    failures = mismatches(a, b)
    text, related, help, fixes = describe_mismatch(item, failures)
    first = failures[0]
    if not first.path and not absent_field(first) and (first.left is not a or first.right is not b):
        text, help = f"expected {quote_type(b)}, found {quote_type(a)}", help or _conversion_help(a, b)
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
    related += demanded_by(why)
    return message(problem, text, label, related=related, notes=notes, help=help, fixes=fixes)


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
    is_plain = isinstance(problem.param, tree.TermParam)
    return message(
        problem,
        f"this parameter {wants}, but will be given {quote_type(given)}",
        related=demanded_by(problem.why),
        help="leave its type out, and it takes the expected one" if is_plain else "",
    )


def update_mismatch(item: CheckedItem, problem: problems.UpdateMismatch) -> Message:
    label = problem.label
    new, old = [by_head(side).get(label, [side])[0] for side in (problem.left, problem.right)]
    now, was = [quote_type(part.field if isinstance(part, Record) else part) for part in (new, old)]
    return message(
        problem,
        f"`with` keeps the type of a field, but `{label}` is {was} and its new value is {now}",
        related=[(old.site, "declared here")] if isinstance(old, Record) and old.site else [],
        help=f"to change the type, remove the field and merge: `r \\ {label} , {{ {label} = … }}`",
    )


def no_common_type(item: CheckedItem, problem: problems.NoCommonType) -> Message:
    a, b, what = problem.left, problem.right, _PART_NAMES[type(problem.whole)]
    which, other = (
        ("the first", "the first") if problem.earlier_is_first else ("an earlier", "an earlier one")
    )
    return message(
        problem,
        f"this {what} is {quote_type(a)}, but {other} is {quote_type(b)}",
        related=[(item.first_line(problem.earlier), f"{which} {what}")],
        notes=[] if prints_whole(a) and prints_whole(b) else [describe_mismatch(item, mismatches(a, b)).text],
        help="annotate the whole with a type above them all, such as a union",
    )
