"""A trait that doesn't implement its interface: what is missing, and each member of the wrong type."""

from collections.abc import Sequence

from fip_lsp.calculus.reasons import Mismatch, mismatches
from fip_lsp.calculus.types import Arrow, Record, Type
from fip_lsp.checking import hints
from fip_lsp.checking.context import Context
from fip_lsp.checking.errors import edits
from fip_lsp.checking.errors.mismatch import Related, absent_field, account, narrow
from fip_lsp.checking.errors.paths import labels, origin, short
from fip_lsp.checking.facts import Failure
from fip_lsp.checking.members import Member, missing_members
from fip_lsp.checking.projection import labels_of
from fip_lsp.parsing import tree
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing, nearest, plural
from fip_lsp.text.spans import Edit, Span


def report_unimplemented(
    cx: Context, e: tree.Trait, records: Sequence[tree.Record], output: Type, interface: Type
) -> None:
    assert e.implements
    at = narrow(cx, e.implements.span)
    missing = missing_members(interface, output)
    if missing:
        _report_missing(cx, at, records, missing, output, interface)
    absent = {member.path for member in missing} | {member.constructor for member in missing}
    places: dict[Span, list[Mismatch]] = {}
    for failure in mismatches(output, interface, folding=True):
        field = absent_field(failure)
        if not field or ".".join([*labels(failure.path), field.label]) not in absent:
            places.setdefault(_place(cx, failure) or at, []).append(failure)
    if not missing and not places:  # Each part could be folded, but not all of them together.
        places[at] = mismatches(output, interface)
    for span, failures in places.items():
        cx.out.failures.append(Failure(span, "subtype", output, interface))
        message, related, help, fixes = account(cx, failures)
        if span == at and (site := origin(failures[0].path, "left")):
            related.append((site, "it is inherited from here"))
        message, help = _arity(cx, failures[0], interface) or (message, help)
        label = f"{short(interface, 50)} asks for something else"
        if slip := _arrow_in_sort(e.implements, failures[0]):
            help = "a dependency is written with `=>`, as in `Sig<Needed => Provided>`"
        cx.report(Message("wrong-member", message, span, label, tuple(related), (), help, fixes), once=slip)


def _arrow_in_sort(written: tree.TypeNode, failure: Mismatch) -> tree.Sort | None:
    """`Sig<A -> B>`, where the members give records and no function."""
    if (
        isinstance(written, tree.NamedType)
        and labels_of(failure.left)
        and isinstance(failure.right.bare, Arrow)
    ):
        for sort in written.sorts:
            if not sort.input and isinstance(sort.output, tree.BinaryType) and sort.output.operator == "->":
                return sort
    return None


def _place(cx: Context, failure: Mismatch) -> Span | None:
    """The innermost member on the path that is written in this item."""
    for step in reversed(failure.path):
        site = step.left.site if isinstance(step.left, Record) else None
        declaration = cx.out.declarations.get(site) if site else None
        if declaration and isinstance(declaration.node, tree.Field | tree.MethodPattern):
            return declaration.name.span
    return None


def _arity(cx: Context, failure: Mismatch, interface: Type) -> tuple[str, str] | None:
    """The message and help for a pattern with too few parameters."""
    first = failure.path[0].left if failure.path else None
    declaration = cx.out.declarations.get(first.site) if isinstance(first, Record) and first.site else None
    if declaration and isinstance(declaration.node, tree.MethodPattern):
        name, given = declaration.name.text, len(declaration.node.params)
        for signature in hints.signatures(hints.field(interface, name) or interface)[:1]:
            if len(signature.params) != given:
                wanted = plural(len(signature.params), "parameter")
                return (
                    f"`{name}` takes {wanted}, but this pattern has {given}",
                    "write `_` for one that is unused",
                )
    return None


def _report_missing(
    cx: Context,
    at: Span,
    records: Sequence[tree.Record],
    missing: list[Member],
    output: Type,
    interface: Type,
) -> None:
    cx.out.failures.append(Failure(at, "subtype", output, interface))
    names = [
        member.head.split(").")[0] + ")." + member.label if member.constructor else member.label
        for member in missing
    ]
    related: Related = [
        (member.site, f"`{member.constructor or member.label}` is declared here")
        for member in missing[:8]
        if member.site
    ]
    message = f"this trait doesn't implement {short(interface, 50)}: it lacks {listing(names)}"
    help, fixes = "add what is missing, or inherit a trait that has it", []
    if slip := _misspelt(records, missing, interface):
        token, meant = slip
        help = f"the interface has no `{token.text}`: did you mean `{meant}`?"
        related.insert(0, (token.span, "this is not in the interface"))
        fixes.append(Fix(f"Change `{token.text}` to `{meant}`", (Edit(token.span, meant),)))
    if records:
        fields = [f"{member.head} = ?{member.label[0].lower()}{member.label[1:]}" for member in missing]
        title = "Add the missing member" if len(missing) == 1 else f"Add the {len(missing)} missing members"
        fixes.append(Fix(title, edits.add_fields(cx, records[-1], fields)))
    label = f"{plural(len(missing), 'member')} missing"
    cx.report(Message("missing-member", message, at, label, tuple(related), (), help, tuple(fixes)))


def _misspelt(
    records: Sequence[tree.Record], missing: list[Member], interface: Type
) -> tuple[tree.Token, str] | None:
    """A member that the interface doesn't know, and the missing one that it looks like."""
    known = labels_of(interface)
    for field in [field for record in records for field in record.fields][:200]:
        token = field.label if isinstance(field, tree.Field) else field.constructor
        wanted = [member.constructor or member.label for member in missing[:200]]
        if token and token.text in known and isinstance(field, tree.MethodPattern):
            wanted = [member.label for member in missing if member.constructor == token.text]
            token = None if hints.has_method(known[token.text][0].field, field.method.text) else field.method
        elif token and token.text in known:
            token = None
        if token and (similar := nearest(token.text, wanted)):
            return token, similar[0]
    return None
