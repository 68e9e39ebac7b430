"""Words the problems with traits: an incomplete self, inheritance, and interfaces that aren't implemented."""

from collections.abc import Iterator, Sequence
from itertools import chain

from fip_lsp.calculus.failure_paths import Mismatch, mismatches
from fip_lsp.calculus.shapes import meet
from fip_lsp.calculus.types import Record, unalias
from fip_lsp.checking import problems
from fip_lsp.checking.blame import absent_field, labels_on
from fip_lsp.checking.contextual_types import field_type, function_types
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import as_trait, has_method, signatures
from fip_lsp.messages.dependencies import adding_clause
from fip_lsp.messages.edits import add_fields, insert, respellings
from fip_lsp.messages.expression_edits import source_at
from fip_lsp.messages.mismatches import describe_mismatch, mismatch_advice
from fip_lsp.messages.phrases import (
    MAX_CODE_LENGTH,
    Advice,
    CheckedItem,
    Related,
    access_path,
    advice,
    declaration_site,
    declared_here,
    message,
    name_of,
    quote_name,
    quote_type,
)
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import is_capitalised, is_term_name
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import abbreviated, listing, nearest, plural
from fip_lsp.text.spans import Edit, Site, Span

_MAX_COMPARED = 200  # Fields, and missing members, in the search for a misspelling.
_MAX_PLACES = 5  # In a pattern, that are tried for its missing parameters.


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
    first = problem.missing[0][0] if problem.missing else problem.failures[0]
    # A constructor may get each of its methods from another trait, so none is at fault if one is missing.
    is_inside_member = len(labels_on(first.path)) > _starts_at_constructor(first) or not problem.missing
    culprit = _provider(item, problem.use, first) if is_inside_member else None
    notes, candidates = [], []
    if culprit and first.path:
        giver, place = _name_and_place(item, culprit)
        where = access_path(first.path)
        related.insert(0, (place, f"this gives `{where}` the type {quote_type(first.left)}"))
        shown = (
            abbreviated(item.text_of(item.first_line(culprit)), 40)
            if isinstance(culprit, tree.Apply)
            else giver
        )
        notes = (
            [f"`{where}` comes from `{shown}`, where it is {quote_type(first.left)}"]
            if shown and "`" not in shown
            else []
        )
        sites = [step.left.site for step in first.path if isinstance(step.left, Record) and step.left.site]
        origin = next((site for site in reversed(sites) if is_term_name(site.owner)), None)
        if origin and notes and origin.owner not in (giver, item.parsed.name):  # The operand names a merge.
            notes = [
                f"`{where}` comes from `{origin.owner}` in `{giver}`, where it is {quote_type(first.left)}"
            ]
            related.insert(1, (origin, f"`{origin.owner}` defines it here"))
        candidates = list(_other_type_arguments(item, culprit, first))
    if not problem.missing:
        detail = describe_mismatch(problem.failures)
        text = f"{built} can't be the self that {who} asks for: {detail.text}"
        cure = item.advise(problem, chain(candidates, mismatch_advice(item, problem, first, None)))
        return message(problem, text, label, related=related + detail.related, notes=notes, advice=cure)
    fields: dict[str, list[tuple[str, Record]]] = {}
    for failure, field in problem.missing:
        path = access_path(failure.path, field.label)
        is_plain = len(labels_on(failure.path)) <= _starts_at_constructor(failure)
        fields.setdefault(field.label if is_plain else path, []).append((path, field))
    where = "" if is_new else ", where the constructors are put together"
    return message(
        problem,
        f"{built} is incomplete: it lacks {listing(list(fields))}, needed by {who}",
        label,
        related=related + declared_here(each[0][1] for each in fields.values())[:3],
        notes=[*[_where_missing(each) for each in list(fields.values())[:5]], *notes],
        help=f"merge in a trait that provides {listing(list(fields), 3)}{where}",
        advice=item.advise(problem, candidates),
    )


def _starts_at_constructor(failure: Mismatch) -> bool:
    return any(is_capitalised(label) for label in labels_on(failure.path)[:1])


def _provider(item: CheckedItem, use: tree.Node, failure: Mismatch) -> tree.Expr | Site | None:
    """Find the operand of a `new` that has the member at the end of a failure's path, or else that member."""
    e = tree.without_parentheses(use.trait) if isinstance(use, tree.New) else None
    for operand in e.operands if isinstance(e, tree.Merge) else ():
        trait = as_trait(item.checked.facts[operand].type)
        a = trait.result if trait else None
        for step in failure.path:
            if step.into == "field":
                a = field_type(a, step.right.head)
            elif step.into == "result":
                a = function_types(a)[1]
            elif step.into != "body":
                break
        if a:
            return operand
    return declaration_site(failure.path, "left")


def _other_type_arguments(item: CheckedItem, e: tree.Expr | Site, failure: Mismatch) -> Iterator[Advice]:
    """Yield the type that is needed at the end of a path, in place of a type argument that stands there."""
    needed = unalias(failure.path[-1].right)
    for argument in e.arguments if isinstance(e, tree.Apply) and isinstance(needed, Record) else ():
        if isinstance(argument, tree.TypeArgument) and item.checked.types[argument.type].type is failure.left:
            assert isinstance(e, tree.Apply)
            assert isinstance(needed, Record)
            if written := source_at(item, needed.field, argument.start, atom=True):
                shown = f"@{abbreviated(written, MAX_CODE_LENGTH)}"
                yield advice(
                    f"give {quote_name(e, 'it')} the type argument `{shown}`",
                    f"Write `{shown}`",
                    [Edit(argument.type.span, written)],
                )


def _name_and_place(item: CheckedItem, trait: tree.Expr | Site) -> tuple[str, Span | Site]:
    if isinstance(trait, Site):
        return trait.owner, trait
    return name_of(trait), item.first_line(trait.self or trait if isinstance(trait, tree.Trait) else trait)


def _where_missing(places: Sequence[tuple[str, Record]]) -> str:
    """Say which field is missing at these paths."""
    paths, field = list(dict.fromkeys(path for path, _ in places)), places[0][1]
    a = show_type(field.field, 50, brief=True)
    if len(paths) == 1:
        return f"self needs `{paths[0]} : {a}`"
    return f"self needs `{field.label} : {a}` at {listing(paths)}"


def unmet_self_type(item: CheckedItem, problem: problems.UnmetSelfType) -> Message:
    trait, self = problem.trait, problem.trait.self
    failures = mismatches(problem.left, problem.right)
    absent = [field for failure in failures if (field := absent_field(failure))]
    paths = [access_path(each.path, field.label) for each in failures if (field := absent_field(each))]
    first = failures[0]
    what = (
        f"`{access_path(first.path)} : {show_type(first.right, 50)}`"
        if access_path(first.path)
        else quote_type(first.right)
    )
    what = listing(list(dict.fromkeys(paths))) if absent else what
    lack = "which this trait's self type doesn't promise" if self else "but this trait declares no self"
    enough = meet([problem.left, problem.right])
    fixes = []
    if (written := source_at(item, enough, trait.start)) and (not self or self.type):
        edit = (
            Edit(self.type.span, written)
            if self and self.type
            else adding_clause(trait, f"[self : {written}]")
        )
        fixes = [Fix("Ask for it in the self type", (edit,))]
    elif written and self:
        fixes = [Fix("Ask for it in the self type", (insert(self.name.end, f" : {written}"),))]
    shown = written if 0 < len(written) < 60 else "…"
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
    members = [
        each
        for each in item.nodes_at(problem.span.start)
        if isinstance(each, tree.Field | tree.MethodPattern)
    ]
    name = tree.outer_label(members[-1])
    respelt = item.working(problem, respellings(name.span, similar, changes="values")) if name else []
    return message(
        problem,
        f"`{problem.label}` overrides nothing",
        "the parent has no such field" if problem.inherited else "this trait inherits nothing",
        help=f"did you mean `{similar[0]}`?" if respelt else "remove `override`",
        fixes=[*respelt, Fix("Remove `override`", (Edit(with_space, ""),))],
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
    for field in [field for record in problem.records for field in record.fields][:_MAX_COMPARED]:
        token = tree.outer_label(field)
        wanted = [member.constructor or member.label for member in missing[:_MAX_COMPARED]]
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
    text, related = describe_mismatch(problem.failures)
    candidates = mismatch_advice(item, problem, first, None)
    if problem.inherited and (site := declaration_site(first.path, "left")):
        related.append((site, "it is inherited from here"))
    site = first.path[0].left.site if first.path and isinstance(first.path[0].left, Record) else None
    pattern = item.checked.declarations[site].node if site and site in item.checked.declarations else None
    if isinstance(pattern, tree.MethodPattern) and pattern.constructor:
        name, given = pattern.constructor.text, len(pattern.params)
        for signature in signatures(field_type(interface, name) or interface)[:1]:
            if len(signature.params) != given:
                takes = plural(len(signature.params), "parameter")
                text = f"`{name}` takes {takes}, but this pattern has {given}"
                candidates = _with_parameters(item, pattern, len(signature.params))
    if (sort := problem.arrow_sort) and isinstance(sort.output, tree.BinaryType):
        arrow = next(token for token in item.parsed.tokens if token.start >= sort.output.left.end)
        help = "a dependency is written with `=>`, as in `Sig<Needed => Provided>`"
        candidates = iter([advice(help, "Change to `=>`", [Edit(arrow.span, "=>")], "sure")])
    label = f"{quote_type(interface, 50)} asks for something else"
    return message(problem, text, label, related=related, advice=item.advise(problem, candidates))


def _with_parameters(item: CheckedItem, pattern: tree.MethodPattern, count: int) -> Iterator[Advice]:
    """Yield the edit that leaves a pattern's constructor with `count` parameters."""
    assert pattern.constructor
    written: list[tree.Node] = [pattern.constructor, *pattern.params]
    if count > len(pattern.params):
        blanks = " _" * (count - len(pattern.params))
        yield from item.most_helpful_first(
            advice(
                "write `_` for one that is unused",
                "Add `_` for each that is missing",
                [insert(each.end, blanks)],
            )
            for each in written[::-1][:_MAX_PLACES]
        )
    else:
        edit = Edit(Span(written[count].end, written[-1].end), "")
        yield advice("remove those that it doesn't take", "Remove the surplus parameters", [edit])


def missing_pattern_parameters(item: CheckedItem, problem: problems.MissingPatternParameters) -> Message:
    text = f"`{problem.constructor}` takes more parameters than this pattern has"
    pattern = item.innermost(tree.MethodPattern, problem.span.start)
    fact = item.checked.facts.get(pattern) if pattern and pattern.constructor else None
    found = signatures(field_type(fact.contextual, problem.constructor) or fact.type) if fact else []
    candidates = _with_parameters(item, pattern, len(found[0].params)) if pattern and found else ()
    return message(problem, text, advice=item.advise(problem, candidates))


def default_without_constructors(item: CheckedItem, problem: problems.DefaultWithoutConstructors) -> Message:
    return message(
        problem,
        "a default pattern needs an interface with constructors",
        "there is no constructor to give this method to",
        help="put it in the body of a `trait implements Sig<…>`",
    )
