"""Suggests the traits and interfaces of the file that a trait or a `new` has left out."""

from collections.abc import Iterable, Iterator
from itertools import islice

from fip_lsp.calculus.failure_paths import mismatches
from fip_lsp.calculus.types import Alias, Type, intersect
from fip_lsp.checking.blame import absent_field
from fip_lsp.checking.conflicts import conflict
from fip_lsp.checking.facts import TypeExport
from fip_lsp.checking.problems import IncompleteTrait, TypeMismatch, UnknownLabel, UnknownName, UnresolvedName
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.messages.dependencies import adding_clause, asking_for_text, depending_on
from fip_lsp.messages.edits import insert
from fip_lsp.messages.expression_edits import enclose
from fip_lsp.messages.names import is_pattern_param
from fip_lsp.messages.phrases import Advice, CheckedItem, advice
from fip_lsp.messages.top_level import TopLevel, term_types
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.text.diagnostics import Message
from fip_lsp.text.english import abbreviated, listing

MAX_TRIED = 4  # Of the definitions that may have a missing label.
_MAX_LABELS = 30  # For which an interface is sought.
_MAX_PROVIDERS = 50  # Of the definitions that are compared with what a `new` lacks.


def for_missing_fields(
    item: CheckedItem, worded: Message, problem: UnknownLabel | TypeMismatch, top_level: TopLevel
) -> Iterator[Advice]:
    """Yield the `new` that a variable's definition lacks, or the dependency that a pattern's trait does."""
    if isinstance(problem, UnknownLabel):
        e, a = problem.record, problem.type
    elif found := item.expression_at(problem.span):
        e, a = found, problem.left
    else:
        return
    if not isinstance(e, tree.Variable):
        return
    name, would_new_mend = e.name.text, as_trait(a) and worded.fixes
    if would_new_mend and not item.scope_at(e.start).term(name) and (start := top_level.misused_merge(name)):
        cure = advice(
            f"`{name}` is only used as an object: write `{name} = new …` where it is defined",
            f"Add `new` to the definition of `{name}`",
            [insert(start, "new ")],
            "sure",
        )
        yield cure._replace(fixes=[*cure.fixes, *worded.fixes])
    if not worded.fixes and is_pattern_param(item, e):
        if isinstance(problem, UnknownLabel):
            yield from depending_on(item, e.start, _aliases_with(problem.label, top_level))
        elif absent := absent_field(mismatches(a, problem.right)[0]):
            yield from depending_on(item, e.start, [*_aliases_with(absent.label, top_level), absent])


def asking_for_constructors(
    item: CheckedItem, problem: UnresolvedName, top_level: TopLevel
) -> Iterator[Advice]:
    """Yield the self type that has the unknown constructors which a trait uses."""
    trait = item.innermost(tree.Trait, problem.span.start)
    if not (trait and is_capitalised(problem.name) and (own := _interfaces([problem.name], top_level))):
        return
    unknown = [
        each.name for each in item.checked.problems_of(UnknownName) if trait.span.touches(each.span.start)
    ]
    interfaces = _interfaces(unknown, top_level)
    why = "a trait takes the constructors that it uses from its self"
    for x in islice(problem.scope.type_variables(), MAX_TRIED):
        for each in asking_for_text(trait, _applied(interfaces or own, x), why + ": {}"):
            yield each._replace(confidence="guess")
    yield Advice(f"{why}: `trait [self : {own[0]}<…>] …`")


def implementing(item: CheckedItem, pattern: tree.MethodPattern, top_level: TopLevel) -> Iterator[Advice]:
    """Yield the `implements` that would give a trait's patterns the types of their parameters."""
    trait, record = item.innermost(tree.Trait, pattern.start), item.parent(pattern)
    if not trait or trait.implements or not isinstance(record, tree.Record):
        return
    patterns = [each for each in record.fields if isinstance(each, tree.MethodPattern)]
    interfaces = _interfaces([each.constructor.text for each in patterns if each.constructor], top_level)
    for operation in _type_exports(pattern.method.text, 0, top_level) if interfaces else ():
        written = _applied(interfaces, operation.name)
        shown = f"implements {abbreviated(written, 80)}"
        yield advice(
            f"a pattern takes its types from the trait's interface: `trait {shown} => …`",
            f"Add `{shown}`",
            [adding_clause(trait, f"implements {written}")],
            "guess",
        )


def _applied(interfaces: Iterable[str], sort: str) -> str:
    return " & ".join([f"{name}<{sort}>" for name in interfaces])


def _interfaces(constructors: Iterable[str], top_level: TopLevel) -> list[str]:
    """Name the aliases with one sort that declare these constructors."""
    labels = islice(dict.fromkeys(constructors), _MAX_LABELS)
    return list(
        dict.fromkeys(each.name for label in labels for each in _type_exports(label, 1, top_level)[:1])
    )


def _aliases_with(label: str, top_level: TopLevel) -> list[Type]:
    return [Alias(each.name, 0, (), each.body, each.site) for each in _type_exports(label, 0, top_level)]


def _type_exports(label: str, sorts: int, top_level: TopLevel) -> list[TypeExport]:
    """Find the aliases with so many sorts and no parameters that have a label, the smallest first."""
    exports = map(top_level.export, top_level.names_mentioning(label))
    fitting = [
        each
        for each in exports
        if isinstance(each, TypeExport)
        and len(each.sorts) == sorts
        and not each.params
        and label in labels_of(each.body)
    ]
    return sorted(fitting, key=lambda each: each.body.size)[:MAX_TRIED]


def merging_in(item: CheckedItem, problem: IncompleteTrait, top_level: TopLevel) -> Iterator[Advice]:
    """Yield the merge with those traits of the file that give a `new` what it lacks."""
    if not isinstance(e := problem.use, tree.New):
        return
    labels = list(dict.fromkeys(field.label for _, field in problem.missing))[:MAX_TRIED]
    names = dict.fromkeys(name for label in labels for name in top_level.names_mentioning(label))
    output, chosen, left = problem.left, list[str](), len(problem.failures)
    for name, a in islice(term_types(top_level, reversed(names)).items(), _MAX_PROVIDERS):
        if (trait := as_trait(a)) and not a.unknowns and not conflict(output, trait.result):
            more = intersect([output, trait.result])
            if len(still := mismatches(more, problem.right)) < left:
                output, chosen, left = more, [name, *chosen], len(still)
    if chosen:
        edits = enclose(
            item,
            e.trait,
            "",
            "".join([f" , {name}" for name in chosen]),
            takes=Level.OPERATION,
            gives=Level.ATOM,
        )
        yield advice(
            f"merge in what provides it: {listing(chosen)}",
            f"Merge in {listing(chosen)}",
            edits,
            "guess",
        )
