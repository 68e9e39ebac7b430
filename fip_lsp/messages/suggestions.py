"""Suggests what may be meant or what is missing, from every name in the file."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, Protocol

from fip_lsp.calculus.failure_paths import mismatches
from fip_lsp.calculus.types import Alias, Type, intersect
from fip_lsp.checking.conflicts import conflict
from fip_lsp.checking.facts import Export, TermExport, TypeExport
from fip_lsp.checking.problems import Hole, IncompleteTrait, UnknownLabel, UnknownType, UnresolvedName
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.messages import expression_edits
from fip_lsp.messages.definition_order import Needed, order_advice, recursion_advice
from fip_lsp.messages.dependencies import depending_on
from fip_lsp.messages.edits import insert, respellings
from fip_lsp.messages.expression_edits import as_operand, enclose
from fip_lsp.messages.foreign_names import ADVICE, RENAMED, REWRITES
from fip_lsp.messages.holes import fill_hole
from fip_lsp.messages.names import is_pattern_param
from fip_lsp.messages.phrases import Advice, CheckedItem, advice
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level
from fip_lsp.parsing.vocabulary import is_term_name, is_type_name
from fip_lsp.text.diagnostics import Fix, Message, Problem
from fip_lsp.text.english import listing, nearest
from fip_lsp.text.spans import Edit, Span

_BUILT_IN_TYPES = ("Int", "Double", "String", "Bool", "Char", "Top", "Bot")
_BUILT_IN_TERMS = ("true", "false", "undefined", "toString")
_MOST_TRIED = 4  # Of the definitions that may have a missing label.


class LastDefinition(NamedTuple):
    """What a name means at the end of the file."""

    export: Export
    is_this_item: bool


class TopLevel(Protocol):
    """The top-level names of a file, as the item with the problem sees them."""

    def names(self) -> Iterable[str]:
        """List every name that the file defines or imports, in order, also those after the item."""

    def names_mentioning(self, word: str) -> Iterable[str]:
        """List those of the names whose definitions have `word` in them."""

    def export(self, name: str) -> Export | None:
        """Return what `name` means in the item."""

    def last_definition(self, name: str) -> LastDefinition | None:
        """Return what `name` means at the end of the file."""

    def needed_by(self, name: str) -> Sequence[Needed]:
        """List the items from this one on that the later definition of `name` needs, unless they are many."""

    def library_module(self, name: str) -> str | None:
        """Return the module of the library that defines `name`, if one does."""


def depends_on_file(problem: Problem) -> bool:
    """Whether `suggest` may have something to add for this problem."""
    return isinstance(problem, UnresolvedName | UnknownLabel | IncompleteTrait)


def suggest(item: CheckedItem, worded: Message, problem: Problem, top_level: TopLevel) -> Message:
    """Add help and fixes to the message of `problem`, unless what it has is as good."""
    candidates: Iterable[Advice] = ()
    if isinstance(problem, Hole):
        return fill_hole(
            item, worded, problem, _top_level_types(top_level, reversed(list(top_level.names())))
        )
    if isinstance(problem, UnknownLabel) and not worded.fixes and is_pattern_param(item, problem.record):
        candidates = depending_on(item, problem.span.start, _aliases_with(problem.label, top_level))
    elif isinstance(problem, IncompleteTrait) and not worded.fixes:
        candidates = _merging_in(item, problem, top_level)
    elif isinstance(problem, UnresolvedName) and not worded.help:
        later = top_level.last_definition(problem.name)
        if later and isinstance(later.export, TypeExport) == isinstance(problem, UnknownType):
            candidates = recursion_advice(item)
            if not later.is_this_item:
                worded = replace(
                    worded, related=((later.export.site, f"`{problem.name}` is defined here, further down"),)
                )
                candidates = [order_advice(item, problem.name, top_level.needed_by(problem.name))]
        elif later and not isinstance(problem, UnknownType):
            candidates = [Advice(f"`{problem.name}` is a type, and a term is needed here")]
        else:
            candidates = _name_advice(item, problem, top_level)
    found = item.advise(problem, candidates)
    return replace(worded, help=found.help, fixes=tuple(found.fixes)) if found.help else worded


def _name_advice(item: CheckedItem, problem: UnresolvedName, top_level: TopLevel) -> Iterator[Advice]:
    name, is_type = problem.name, isinstance(problem, UnknownType)
    if not is_type:
        yield from _as_label(item, problem, top_level)
    similar = [RENAMED[name]] if name in RENAMED else _similar_names(problem, top_level)
    fixes = respellings(problem.span, [word for word in similar if _parses_with(item, problem.span, word)])
    rewrites = item.working(problem, _rewrites(item, problem))
    if is_type == is_type_name(name) and (module := top_level.library_module(name)):
        help = f"it is in the library: add `open {module};` above"
        yield Advice(f"{help}; {ADVICE[name]}" if name in ADVICE else help, [*rewrites, *fixes], "sure")
    if rewrites:
        yield Advice(ADVICE[name], rewrites, "sure")
    if similar:
        yield Advice(f"did you mean `{similar[0]}`?", fixes, "sure")
    if is_type and len(name) == 1:
        help = f"a type variable is declared before it is used: `f {name} (x : {name}) = …`"
        node = item.parsed.node
        if isinstance(node, tree.Definition | tree.TypeDefinition):
            own = [each for each in node.params if isinstance(each, tree.TypeParam | tree.Token)]
            end = own[-1].end if own else node.name.end
            yield advice(help, f"Declare `{name}`", [insert(end, f" {name}")])
        yield Advice(help)
    yield Advice(ADVICE.get(name, ""))


def _rewrites(item: CheckedItem, problem: UnresolvedName) -> list[Fix]:
    """Offer to write another language's name, with its arguments, as this one does."""
    form, start = REWRITES.get(problem.name, ""), problem.span.start
    title = f"Write `{form.format('…', '…')}`" if form != "{}" else f"Remove `{problem.name}`"
    if form and isinstance(problem, UnknownType) and (use := item.innermost(tree.NamedType, start)):
        types = [item.text_of(each) for each in [*[sort.output for sort in use.sorts], *use.arguments]]
        is_operand = "|" in form and isinstance(item.parent(use), tree.BinaryType)
        if len(types) == form.count("{}"):
            return [
                Fix(
                    title,
                    (Edit(use.span, f"({form})".format(*types) if is_operand else form.format(*types)),),
                )
            ]
    elif form and (e := item.innermost(tree.Expr, start)):
        parent = item.parent(e)
        call = parent if isinstance(parent, tree.Apply) and parent.function is e else None
        terms = (
            [
                as_operand(item, each, Level.PROJECTION)
                for each in call.arguments
                if isinstance(each, tree.Expr)
            ]
            if call
            else []
        )
        gives = Level.OPERATION if " " in form else Level.PREFIX if len(form) == 3 else Level.ATOM
        if len(terms) == form.count("{}"):
            return [Fix(title, tuple(expression_edits.replace(item, call or e, form.format(*terms), gives)))]
    return []


def _similar_names(problem: UnresolvedName, top_level: TopLevel) -> list[str]:
    is_type, scope = isinstance(problem, UnknownType), problem.scope
    names = [*scope.type_variables(), *_BUILT_IN_TYPES] if is_type else [*scope.terms(), *_BUILT_IN_TERMS]
    for other in nearest(problem.name, top_level.names(), most=20):
        if isinstance(top_level.export(other), TypeExport if is_type else TermExport):
            names.append(other)
    return nearest(problem.name, names)


def _parses_with(item: CheckedItem, span: Span, word: str) -> bool:
    """Whether `word` can stand at `span`. Not every keyword can: `toString` needs an operand."""
    if is_term_name(word) or is_type_name(word):
        return True
    outcome = item.trials.outcome([Edit(span, word)])
    return bool(outcome and not outcome.syntax_errors)


def _top_level_types(top_level: TopLevel, names: Iterable[str]) -> dict[str, Type]:
    """Return the types of those of the `names` that the item sees as terms."""
    return {name: export.type for name in names if isinstance(export := top_level.export(name), TermExport)}


def _as_label(item: CheckedItem, problem: UnresolvedName, top_level: TopLevel) -> Iterator[Advice]:
    """Yield what to write, if something in scope has the unknown name as a label."""
    name, e = problem.name, item.innermost(tree.Expr, problem.span.start)
    types = _top_level_types(top_level, top_level.names_mentioning(name))
    types.update({other: binding.type for other, binding in problem.scope.terms().items()})
    records = sorted(other for other, a in types.items() if name in labels_of(a))
    traits = sorted(other for other, a in types.items() if (t := as_trait(a)) and name in labels_of(t.result))
    if e is None:
        return
    parent = item.parent(e)
    if (
        isinstance(parent, tree.Apply)
        and parent.function is e
        and item.text_of(parent.arguments[0]) in records
    ):
        path = f"{item.text_of(parent.arguments[0])}.{name}"
        edit = Edit(Span(e.start, parent.arguments[0].end), path)
        yield advice(f"it is a field: reach it as in `{path}`", f"Write `{path}`", [edit])
    # An `open` goes around all of the body that has the name, as that may use other fields too.
    owners = [
        each
        for each in item.nodes_at(e.start)
        if isinstance(each, tree.Definition | tree.Field | tree.MethodPattern)
    ]
    body = owners[-1].body if owners else item.parsed.node
    openings = [*records[:_MOST_TRIED], *[f"new {trait}" for trait in traits[:_MOST_TRIED]]]
    for opened in openings:
        whence = (
            f"it is a field of {listing(records, 3)}"
            if opened in records
            else f"it is provided by {listing(traits, 3)}"
        )
        if opened in records and name[0].islower():
            yield advice(
                f"{whence}: reach it as in `{opened}.{name}`",
                f"Write `{opened}.{name}`",
                [insert(e.start, f"{opened}.")],
            )
        elif isinstance(body, tree.Expr):
            help = f"{whence}: open {'it' if opened in records else 'an object'}, as in `open {opened} in …`"
            yield advice(help, f"Add `open {opened} in`", [insert(body.start, f"open {opened} in ")])
    if openings:
        yield Advice(
            f"it is a field of {listing(records, 3)}"
            if records
            else f"it is provided by {listing(traits, 3)}"
        )


def _aliases_with(label: str, top_level: TopLevel) -> list[Type]:
    """Find the aliases without parameters that have a label, the smallest first."""
    exports = map(top_level.export, top_level.names_mentioning(label))
    plain = [each for each in exports if isinstance(each, TypeExport) and not each.sorts and not each.params]
    found = sorted([each for each in plain if label in labels_of(each.body)], key=lambda each: each.body.size)
    return [Alias(each.name, 0, (), each.body, each.site) for each in found[:_MOST_TRIED]]


def _merging_in(item: CheckedItem, problem: IncompleteTrait, top_level: TopLevel) -> Iterator[Advice]:
    """Yield the merge with those traits of the file that give a `new` what it lacks."""
    if not isinstance(e := problem.use, tree.New):
        return
    labels = list(dict.fromkeys(field.label for _, field in problem.missing))[:_MOST_TRIED]
    names = dict.fromkeys(name for label in labels for name in top_level.names_mentioning(label))
    output, chosen, left = problem.left, list[str](), len(problem.failures)
    for name, a in islice(_top_level_types(top_level, reversed(names)).items(), 50):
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
