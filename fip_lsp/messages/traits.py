"""Words the problems with traits: an incomplete self, inheritance, and interfaces that aren't implemented."""

from collections.abc import Sequence

from fip_lsp.calculus.failure_paths import Mismatch, mismatches
from fip_lsp.calculus.shapes import meet
from fip_lsp.calculus.types import Record, Type
from fip_lsp.checking import problems
from fip_lsp.checking.blame import absent_field, labels_on
from fip_lsp.checking.contextual_types import field_type
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import has_method, signatures
from fip_lsp.messages.edits import add_fields, insert, source_of
from fip_lsp.messages.mismatches import describe_mismatch
from fip_lsp.messages.phrases import (
    CheckedItem,
    Related,
    declaration_site,
    declared_here,
    message,
    name_of,
    prints_whole,
    quote_name,
    quote_type,
)
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing, nearest, plural
from fip_lsp.text.spans import Edit, Site, Span

_MOST_COMPARED = 200  # Fields, and missing members, in the search for a misspelling.
_UNUSED_PARAMETER = "write `_` for one that is unused"


def incomplete_trait(item: CheckedItem, problem: problems.IncompleteTrait) -> Message:
    needed_by = [_name_and_place(item, each) for each in problem.needed_by]
    names = list(dict.fromkeys(name for name, _ in needed_by if name))
    who = listing(names, 3) if names else "its own self type"
    related = [
        (place, f"`{name}` asks for it" if name else "this asks for it") for name, place in needed_by[:3]
    ]
    is_new = isinstance(problem.use, tree.New)
    built = quote_name(problem.use, "this trait" if is_new else "this document")
    label = "self must have all that it asks for"
    if not problem.missing:
        detail = describe_mismatch(item, problem.failures)
        text = f"{built} can't be the self that {who} asks for: {detail.text}"
        return message(problem, text, label, related=related + detail.related, help=detail.help)
    fields = {field.label: field for _, field in problem.missing}
    where = "" if is_new else ", where the constructors are put together"
    return message(
        problem,
        f"{built} is incomplete: it lacks {listing(list(fields))}, needed by {who}",
        label,
        related=related + declared_here(fields.values())[:3],
        notes=[_where_missing(field, problem.missing) for field in list(fields.values())[:5]],
        help=f"merge in a trait that provides {listing(list(fields), 3)}{where}",
    )


def _name_and_place(item: CheckedItem, trait: tree.Expr | Site) -> tuple[str, Span | Site]:
    if isinstance(trait, Site):
        return trait.owner, trait
    return name_of(trait), item.first_line(trait.self or trait if isinstance(trait, tree.Trait) else trait)


def _where_missing(field: Record, missing: Sequence[tuple[Mismatch, Record]]) -> str:
    paths = [labels_on(failure.path) for failure, other in missing if other.label == field.label]
    holders = list(dict.fromkeys(path[0] for path in paths if path))
    member = f"`{field.label} : {show_type(field.field, 50)}`"
    return f"{member} is missing from {listing(holders)}" if holders else f"self needs {member}"


def unmet_self_type(item: CheckedItem, problem: problems.UnmetSelfType) -> Message:
    trait, self = problem.trait, problem.trait.self
    failures = mismatches(problem.left, problem.right)
    absent = [field for failure in failures if not failure.path and (field := absent_field(failure))]
    what = listing([field.label for field in absent]) if absent else quote_type(failures[0].right)
    lack = "which this trait's self type doesn't promise" if self else "but this trait declares no self"
    enough = meet([problem.left, problem.right])
    fixes = []
    if (written := source_of(enough)) and (not self or self.type):
        edit = (
            Edit(self.type.span, written)
            if self and self.type
            else insert(trait.start + len("trait"), f" [self : {written}]")
        )
        fixes = [Fix("Ask for it in the self type", (edit,))]
    shown = show_type(enough) if prints_whole(enough, 59) else "…"
    return message(
        problem,
        f"{quote_name(problem.parent, 'the parent')} needs {what} from self, {lack}",
        "inherited here",
        related=declared_here(absent[:3]),
        help=f"declare it: `trait [{self.name.text if self else 'self'} : {shown}] …`",
        fixes=fixes,
    )


def needless_override(item: CheckedItem, problem: problems.NeedlessOverride) -> Message:
    similar = nearest(problem.label, labels_of(problem.inherited)) if problem.inherited else []
    text = item.parsed.text
    with_space = Span(problem.span.start, len(text) - len(text[problem.span.end :].lstrip()))
    return message(
        problem,
        f"`{problem.label}` overrides nothing",
        "the parent has no such field" if problem.inherited else "this trait inherits nothing",
        help=f"did you mean `{similar[0]}`?" if similar else "remove `override`",
        fixes=[Fix("Remove `override`", (Edit(with_space, ""),))],
    )


def missing_members(item: CheckedItem, problem: problems.MissingMembers) -> Message:
    missing = problem.missing
    related: Related = [
        (member.site, f"`{member.constructor or member.label}` is declared here")
        for member in missing[:8]
        if member.site
    ]
    help, fixes = "add what is missing, or inherit a trait that has it", []
    if misspelling := _misspelling(problem):
        token, meant = misspelling
        help = f"the interface has no `{token.text}`: did you mean `{meant}`?"
        related.insert(0, (token.span, "this is not in the interface"))
        fixes.append(Fix(f"Change `{token.text}` to `{meant}`", (Edit(token.span, meant),)))
    if problem.records:
        fields = [f"{member.left_side} = ?{member.label[0].lower()}{member.label[1:]}" for member in missing]
        title = "Add the missing member" if len(missing) == 1 else f"Add the {len(missing)} missing members"
        fixes.append(Fix(title, add_fields(item.parsed, problem.records[-1], fields)))
    names = listing([member.name for member in missing])
    text = f"this trait doesn't implement {quote_type(problem.right, 50)}: it lacks {names}"
    label = f"{plural(len(missing), 'member')} missing"
    return message(problem, text, label, related=related, help=help, fixes=fixes)


def _misspelling(problem: problems.MissingMembers) -> tuple[tree.Token, str] | None:
    """Find a member that the interface doesn't know, and the missing one that it looks like."""
    known, missing = labels_of(problem.right), problem.missing
    for field in [field for record in problem.records for field in record.fields][:_MOST_COMPARED]:
        token = field.label if isinstance(field, tree.Field) else field.constructor
        wanted = [member.constructor or member.label for member in missing[:_MOST_COMPARED]]
        if token and token.text in known and isinstance(field, tree.MethodPattern):
            wanted = [member.label for member in missing if member.constructor == token.text]
            token = None if has_method(known[token.text][0].field, field.method.text) else field.method
        elif token and token.text in known:
            token = None
        if token and (similar := nearest(token.text, wanted)):
            return token, similar[0]
    return None


def wrong_member(item: CheckedItem, problem: problems.WrongMember) -> Message:
    first, interface = problem.failures[0], problem.right
    text, related, help, fixes = describe_mismatch(item, problem.failures)
    if problem.inherited and (site := declaration_site(first.path, "left")):
        related.append((site, "it is inherited from here"))
    if arity := _wrong_arity(item, first, interface):
        text, help = arity, _UNUSED_PARAMETER
    if problem.arrow_sort:
        help = "a dependency is written with `=>`, as in `Sig<Needed => Provided>`"
    label = f"{quote_type(interface, 50)} asks for something else"
    return message(problem, text, label, related=related, help=help, fixes=fixes)


def _wrong_arity(item: CheckedItem, failure: Mismatch, interface: Type) -> str:
    """Say how many parameters a constructor takes, if the failure is in a pattern with another number."""
    first = failure.path[0].left if failure.path else None
    site = first.site if isinstance(first, Record) else None
    declaration = item.checked.declarations.get(site) if site else None
    if declaration and isinstance(declaration.node, tree.MethodPattern):
        name, given = declaration.name.text, len(declaration.node.params)
        for signature in signatures(field_type(interface, name) or interface)[:1]:
            if len(signature.params) != given:
                takes = plural(len(signature.params), "parameter")
                return f"`{name}` takes {takes}, but this pattern has {given}"
    return ""


def missing_pattern_parameters(item: CheckedItem, problem: problems.MissingPatternParameters) -> Message:
    text = f"`{problem.constructor}` takes more parameters than this pattern has"
    return message(problem, text, help=_UNUSED_PARAMETER)


def default_without_constructors(item: CheckedItem, problem: problems.DefaultWithoutConstructors) -> Message:
    return message(
        problem,
        "a default pattern needs an interface with constructors",
        "there is no constructor to give this method to",
        help="put it in the body of a `trait implements Sig<…>`",
    )
