"""Failures of subtyping. Each names the part that is missing or differs."""

from collections.abc import Sequence
from typing import NamedTuple

from fip_lsp.calculus.reasons import Mismatch, mismatches
from fip_lsp.calculus.shapes import by_head, conjuncts, unfold
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import (
    DOUBLE,
    INT,
    STRING,
    UNKNOWN,
    Arrow,
    Base,
    Forall,
    Mu,
    Or,
    Record,
    Type,
    Var,
    unalias,
)
from fip_lsp.checking.context import Context, Demand
from fip_lsp.checking.errors.paths import access, holder, name_of, origin, short
from fip_lsp.checking.facts import Failure
from fip_lsp.checking.hints import as_trait
from fip_lsp.checking.projection import labels_of
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing, nearest
from fip_lsp.text.spans import Edit, Site, Span

Related = list[tuple[Span | Site, str]]


class Account(NamedTuple):
    message: str
    related: Related
    help: str = ""
    fixes: tuple[Fix, ...] = ()


def absent_field(failure: Mismatch) -> Record | None:
    wanted = unalias(failure.right)
    return wanted if isinstance(wanted, Record) and wanted.label not in by_head(failure.left) else None


def account(cx: Context, failures: Sequence[Mismatch]) -> Account:
    """The first failure in a sentence, with those like it."""
    failure = failures[0]
    path, found, wanted = failure
    turn = next((index for index, step in enumerate(path) if step.into in ("parameter", "constraint")), None)
    if turn is not None:
        return _contravariant(failure, turn)
    if absent := absent_field(failure):
        return _missing(cx, failures, absent)
    related: Related = [(site, "its type is declared here") for site in [origin(path, "right")] if site]
    related += _namesakes(found, wanted)
    where = f"`{access(path)}`" if access(path) else ""
    inside = holder(path)
    other = f"another {short(found)}" if short(found) == short(wanted) else short(found)
    if not where and not inside:
        return Account(f"expected {short(wanted)}, found {other}", related, _cure(found, wanted))
    place = f"{where} in the {inside}" if where and inside else where or f"the {inside}"
    verb = "are" if place == "the elements" else "is"
    return Account(f"{place} {verb} {other}, but {short(wanted)} is expected", related, _cure(found, wanted))


def _namesakes(found: Type, wanted: Type) -> Related:
    """Two types that print alike must be told apart."""
    found, wanted = unalias(found), unalias(wanted)
    if isinstance(found, Var) and isinstance(wanted, Var) and found.name == wanted.name:
        sides = ((found.site, "found"), (wanted.site, "expected"))
        return [(site, f"the `{found.name}` that is {role} is this one") for site, role in sides if site]
    return []


def _missing(cx: Context, failures: Sequence[Mismatch], first: Record) -> Account:
    absent = [(failure, field) for failure in failures if (field := absent_field(failure))]
    path, found, _ = failures[0]
    names = list(dict.fromkeys(access(failure.path, field.label) for failure, field in absent))
    inside = f" from the {holder(path)}" if holder(path) else ""
    related: Related = [
        (field.site, f"`{field.label}` is declared here") for _, field in absent[:3] if field.site
    ]
    if len(names) == 1:
        message = f"the field `{names[0]} : {show_type(first.field, 50)}` is missing{inside}"
    else:
        message = f"the fields {listing(names)} are missing{inside}"
    labels = labels_of(found)
    if (not labels and not path and found.bare.size > 1) or isinstance(found.bare, Base | Var):
        message += f": this is {short(found)}"
    if first.label in labels:
        return Account(message, related, "it is inside a recursive type: `unfold` this value first")
    if (trait := as_trait(found)) and first.label in labels_of(trait.result):
        return Account(message, related, "this is a trait: `new` makes an object of it")
    for similar in nearest(first.label, labels):
        written = cx.out.declarations.get(site) if (site := labels[similar][0].site) else None
        fixes = (
            (Fix(f"Change to `{first.label}`", (Edit(written.name.span, first.label),)),) if written else ()
        )
        return Account(message, related, f"there is a field `{similar}`: is it misspelt?", fixes)
    return Account(message, related)


def _contravariant(failure: Mismatch, turn: int) -> Account:
    path, given, needed = failure
    step, where = path[turn], access(path[:turn])
    related: Related = [
        (site, "its type is declared here") for site in [origin(path[:turn], "right")] if site
    ]
    if isinstance(step.left, Forall) and isinstance(step.right, Forall):
        who = f"`{where}`" if where else "this"
        return Account(
            f"{who} needs its type argument to be disjoint from {short(step.left.constraint)}, "
            f"but is only promised {short(step.right.constraint)}",
            related,
        )
    assert isinstance(step.left, Arrow)
    assert isinstance(step.right, Arrow)
    who = f"`{where}`" if where else "this trait" if step.left.trait else "this function"
    party = "self" if step.left.trait else "its argument"
    if absent := absent_field(failure):
        name = access(path[turn + 1 :], absent.label)
        message = f"{who} needs `{name}` from {party}, but is only given {short(step.right.param)}"
        dependency = f"if it is a dependency, name it in the sort: `Sig<{{ {absent.label} : … }} => …>`"
        return Account(message, related, dependency if step.left.trait and where[:1].isupper() else "")
    if inner := access(path[turn + 1 :]):
        return Account(f"{who} needs `{inner}` of {party} to be {short(needed)}, not {short(given)}", related)
    return Account(
        f"{who} needs {party} to be {short(step.left.param)}, but is given {short(step.right.param)}", related
    )


def _cure(found: Type, wanted: Type) -> str:
    a, b = unalias(found), unalias(wanted)
    trait = as_trait(found)
    if trait and is_subtype(trait.result, wanted):
        return "this is a trait: `new` makes an object of it"
    if isinstance(b, Arrow) and b.trait and is_subtype(found, b.result):
        return "a trait is needed here: write `trait => …`, or `$Name` for a constructor's trait"
    if (unfolded := unfold(wanted)) and is_subtype(found, unfolded):
        return f"a recursive type needs a fold: `fold @{show_type(wanted, 40, atom=True)} (…)`"
    if (unfolded := unfold(found)) and is_subtype(unfolded, wanted):
        return f"unfold it first: `unfold @{show_type(found, 40, atom=True)} (…)`"
    if isinstance(a, Arrow) and not a.trait and not isinstance(b, Arrow):
        return "this is a function: is an argument missing?"
    if isinstance(a, Forall) and not isinstance(b, Forall):
        return "type arguments are never inferred: give one with `@Type`"
    if isinstance(a, Mu) and isinstance(b, Mu):
        return "a recursive type that takes itself as a parameter is below only those equivalent to it"
    if isinstance(a, Or):
        return "tell the cases apart with `switch`"
    if (a, b) == (INT, DOUBLE):
        return "an `Int` is never a `Double`: write `1.0` for `1`"
    return "`toString` makes a `String` of it" if b is STRING and a in (INT, DOUBLE) else ""


def _asker(cx: Context, why: Demand) -> Related:
    if why.origin is None:
        return []
    name = f"`{name_of(why.origin)}`" if name_of(why.origin) else ""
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


def narrow(cx: Context, span: Span) -> Span:
    """Underline little: of code over several lines, the first."""
    text = cx.parsed.text[span.start : min(span.end, span.start + 200)]
    first = text.split("\n")[0].split("\r")[0].rstrip()
    return Span(span.start, span.start + len(first)) if first else span


def report_mismatch(cx: Context, span: Span, a: Type, b: Type, why: Demand, prefix: str = "") -> None:
    span = narrow(cx, span)
    cx.out.failures.append(Failure(span, "subtype", a, b))
    failures = mismatches(a, b)
    message, related, help, fixes = account(cx, failures)
    first = failures[0]
    if not first.path and not absent_field(first) and (first.left is not a or first.right is not b):
        whole = f"expected {short(b)}, found {short(a)}"
        several = len(conjuncts(b)) > 1 and first.left is a
        message = (
            f"{whole}, which is not {short(first.right)}"
            if several
            else f"{whole}, which may be {short(first.left)}"
        )
        message = whole if first.left is a and not several else message
        help = help or _cure(a, b)
    if why.kind == "condition":
        message = f"a condition must be a `Bool`, but this is {short(a)}"
    elif why.kind == "operand" and why.origin:
        message = f"`{cx.text(why.origin)}` needs {short(b)} here, but this is {short(a)}"
    both = [f"{role} {short(side, 90)}" for role, side in (("expected", b), ("found", a))]
    notes = (", ".join(both),) if first.path and not any("…" in text for text in both) else ()
    label = f"this is {short(a, 50)}" if "…" not in short(a, 50) else "here"
    cx.report(
        Message(
            "type-mismatch", prefix + message, span, label, (*related, *_asker(cx, why)), notes, help, fixes
        )
    )


def report_parameter(cx: Context, param: tree.Param, given: Type, declared: Type, why: Demand) -> None:
    cx.out.failures.append(Failure(param.span, "subtype", given, declared))
    failure = mismatches(given, declared)[0]
    message = f"this parameter is declared as {short(declared)}, but will be given {short(given)}"
    if absent := absent_field(failure):
        message = (
            f"this parameter needs `{access(failure.path, absent.label)}`, but will be given {short(given)}"
        )
    help = "leave its type out, and it takes the expected one" if isinstance(param, tree.TermParam) else ""
    cx.report(Message("type-mismatch", message, param.span, "", tuple(_asker(cx, why)), help=help))


def report_piece(cx: Context, piece: tree.Node, name: str, a: Type, b: Type) -> None:
    report_mismatch(cx, piece.span, a, b, Demand("part"), f"`{name}` can't take this piece of the document: ")


def report_update(cx: Context, field: tree.Field, new: Type, old: Type) -> None:
    span, label = field.label.span, field.label.text
    cx.out.failures.append(Failure(span, "subtype", new, old))
    types = [by_head(side).get(label, [side])[0] for side in (old, new)]
    was, now = [short(part.field if isinstance(part, Record) else part) for part in types]
    related = tuple(
        (part.site, "declared here") for part in types[:1] if isinstance(part, Record) and part.site
    )
    message = f"`with` keeps the type of a field, but `{label}` is {was} and its new value is {now}"
    help = f"to change the type, remove the field and merge: `r \\ {label} , {{ {label} = … }}`"
    cx.report(Message("type-mismatch", message, span, related=related, help=help))


def report_no_join(cx: Context, what: str, nodes: Sequence[tree.Expr], types: Sequence[Type]) -> None:
    """`what` is the word for one of the alternatives."""
    skipped = next(index for index, a in enumerate(types) if a is not UNKNOWN)  # Those fit every type.
    nodes, types, first = nodes[skipped:], types[skipped:], "an earlier" if skipped else "the first"
    odd = next(
        (
            index
            for index, a in enumerate(types)
            if not is_subtype(a, types[0]) and not is_subtype(types[0], a)
        ),
        next(index for index, a in enumerate(types) if not is_subtype(a, types[0])),
    )
    span = narrow(cx, nodes[odd].span)
    cx.out.failures.append(Failure(span, "subtype", types[odd], types[0]))
    detail = account(cx, mismatches(types[odd], types[0]))
    message = f"this {what} is {short(types[odd])}, but {first}{' one' * bool(skipped)} is {short(types[0])}"
    notes = (detail.message,) if "…" in message else ()
    related = ((narrow(cx, nodes[0].span), f"{first} {what}"),)
    help = "annotate the whole with a type above them all, such as a union"
    cx.report(Message("type-mismatch", message, span, "", related, notes, help))
