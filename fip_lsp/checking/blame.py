"""Finds what to blame when a rule about traits fails, and reports it.

One failed premise may be several mistakes, each in its own place. The rules stay short by leaving that here.
"""

from collections.abc import Sequence
from typing import Literal

from fip_lsp.calculus.failure_paths import Mismatch, Overlap, PathStep, mismatches
from fip_lsp.calculus.shapes import by_head, fields, of_form
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import Arrow, Record, Type, Var, unalias
from fip_lsp.checking import problems
from fip_lsp.checking.conflicts import conflict, first_overlap
from fip_lsp.checking.context import Context, ElaboratedField
from fip_lsp.checking.contextual_types import has_unknown_part
from fip_lsp.checking.members import missing_members
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import as_trait, signatures
from fip_lsp.parsing import tree
from fip_lsp.text.spans import Site, Span


def labels_on(path: Sequence[PathStep]) -> list[str]:
    """Return the labels of the fields that a path goes into."""
    return [step.right.head for step in path if step.into == "field"]


def flips_on(path: Sequence[PathStep]) -> list[int]:
    """Return the positions at which a path goes into a parameter or a constraint, and the sides swap."""
    return [index for index, step in enumerate(path) if step.into in ("parameter", "constraint")]


def absent_field(failure: Mismatch) -> Record | None:
    """Return the field that is wanted, if the failure is that there is none with its label."""
    wanted = unalias(failure.right)
    return wanted if isinstance(wanted, Record) and wanted.label not in by_head(failure.left) else None


def unconstrained_variable(found: Overlap) -> tuple[Var, Type] | None:
    """Return the type variable that lacks a constraint, and the other side, if that is why they overlap."""
    pairs = ((found.left, found.right), (found.right, found.left))
    sides = [(x, other) for x, other in pairs if isinstance(x, Var)]
    distinct = found.left.bare is not found.right.bare
    return max(sides, key=lambda side: side[0].level) if sides and distinct else None


def report_not_trait(
    cx: Context,
    needed_by: Literal["new", "inherits", "^", "constructor", "document"],
    operand: tree.Node,
    a: Type,
) -> None:
    """Report that `operand` is no trait. If it is a merge with just one such side, blame that side."""
    if has_unknown_part(a):
        return
    if isinstance(operand, tree.Merge):
        others = [side for side in operand.operands if not as_trait(cx.out.facts[side].type)]
        if len(others) == 1:
            operand, a = others[0], cx.out.facts[others[0]].type
    cx.report(problems.NotATrait(cx.first_line(operand), needed_by, operand, a))


def report_incomplete(cx: Context, span: Span, e: tree.Node, whole: Type, trait: Arrow) -> None:
    """Report a `new` whose trait lacks what its self needs, with those who need it."""
    output, needs = trait.result, trait.param
    failures = mismatches(output, needs)
    missing = [(failure, field) for failure in failures if (field := _missing_from_self(failure))]
    needed_by = _dependents(output, missing) or _with_unmet_self(cx, e, whole, output)
    cx.report(problems.IncompleteTrait(span, output, needs, e, failures, missing, needed_by))


def _missing_from_self(failure: Mismatch) -> Record | None:
    """Return the field that the output lacks, or that the self of one of its constructors lacks."""
    return absent_field(failure) if len(flips_on(failure.path)) <= 1 else None


def _dependents(output: Type, missing: list[tuple[Mismatch, Record]]) -> list[Site]:
    """Find a constructor of each trait that depends, by `=>`, on a method that is missing."""
    found: dict[str, Site] = {}
    for failure, field in missing:
        for constructor in labels_on(failure.path)[:1]:
            for record in fields(output, constructor):
                if record.site and any(
                    fields(trait.param, field.label) and not fields(trait.result, field.label)
                    for _, trait in signatures(record.field)
                ):
                    found.setdefault(record.site.owner, record.site)
    return list(found.values())


def _with_unmet_self(cx: Context, e: tree.Node, whole: Type, output: Type) -> Sequence[tree.Expr | Site]:
    """Find the operands of a written `new`, or else the conjuncts, whose self type isn't met."""
    if isinstance(e, tree.New):
        inner = tree.without_parentheses(e.trait)
        return [
            operand
            for operand in (inner.operands if isinstance(inner, tree.Merge) else [inner])
            if (trait := as_trait(cx.out.facts[operand].type)) and not is_subtype(output, trait.param)
        ]
    unmet = [trait for trait in of_form(whole, Arrow) if not is_subtype(output, trait.param)]
    sites = [record.site for trait in unmet for record in of_form(trait.result, Record)[:1]]
    return [site for site in sites if site and site.owner]


def report_inherited_overlaps(
    cx: Context, e: tree.Trait, members: Sequence[ElaboratedField], inherited: Type, body: Type
) -> None:
    """Report each member that overlaps what is inherited, or the whole body if no one member does."""
    assert e.inherits
    culprits: list[tuple[Span, Type, tree.Field | tree.MethodPattern | None, str]] = [
        (member.span, member.type, member.node, member.label)
        for member in members
        if conflict(inherited, member.type)
    ]
    for span, own, node, label in culprits or [(cx.first_line(e.body), body, None, "")]:
        found = first_overlap(inherited, own)
        part = found.left if found and unconstrained_variable(found) else None
        cx.report(problems.InheritedOverlap(span, inherited, own, e.inherits, node, label, body, part))


def report_unimplemented(
    cx: Context, written: tree.TypeNode, records: Sequence[tree.Record], output: Type, interface: Type
) -> None:
    """Report the members of an interface that a trait lacks, and each that it has with the wrong type."""
    at = cx.first_line(written)
    missing = missing_members(interface, output)
    if missing:
        cx.report(problems.MissingMembers(at, output, interface, missing, records))
    absent = {member.path for member in missing} | {member.constructor for member in missing}
    places: dict[Span, list[Mismatch]] = {}
    for failure in mismatches(output, interface, folding=True):
        field = absent_field(failure)
        if not field or ".".join([*labels_on(failure.path), field.label]) not in absent:
            places.setdefault(_written_member(cx, failure) or at, []).append(failure)
    if not missing and not places:  # Each part could be folded, but not all of them together.
        places[at] = mismatches(output, interface)
    for span, failures in places.items():
        sort = _arrow_sort(written, failures[0])
        cx.report(problems.WrongMember(span, output, interface, failures, span == at, sort))


def _written_member(cx: Context, failure: Mismatch) -> Span | None:
    """Find the name of the innermost member on the failure's path that is written in this item."""
    for step in reversed(failure.path):
        site = step.left.site if isinstance(step.left, Record) else None
        declaration = cx.out.declarations.get(site) if site else None
        if declaration and isinstance(declaration.node, tree.Field | tree.MethodPattern):
            return declaration.name.span
    return None


def _arrow_sort(written: tree.TypeNode, failure: Mismatch) -> tree.Sort | None:
    """Find the sort of `Sig<A -> B>`, if the member gives a record where that asks for a function."""
    if (
        isinstance(written, tree.NamedType)
        and labels_of(failure.left)
        and isinstance(failure.right.bare, Arrow)
    ):
        for sort in written.sorts:
            if not sort.input and isinstance(sort.output, tree.BinaryType) and sort.output.operator == "->":
                return sort
    return None
