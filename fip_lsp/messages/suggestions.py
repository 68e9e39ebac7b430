"""Suggests what may be meant or what is missing, from every name in the file."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from fip_lsp.checking.facts import TermExport, TypeExport
from fip_lsp.checking.problems import (
    Hole,
    IncompleteTrait,
    TypeMismatch,
    UnknownLabel,
    UnknownName,
    UnknownType,
    UnresolvedName,
    UntypedParameter,
)
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.messages import expression_edits
from fip_lsp.messages.conversions import naming_the_subject
from fip_lsp.messages.definition_order import order_advice, recursion_advice
from fip_lsp.messages.edits import insert, respellings
from fip_lsp.messages.expression_edits import as_operand
from fip_lsp.messages.foreign_names import ADVICE, RENAMED, REWRITES
from fip_lsp.messages.holes import fill_hole
from fip_lsp.messages.phrases import MAX_CODE_LENGTH, Advice, CheckedItem, advice
from fip_lsp.messages.top_level import TopLevel, term_types
from fip_lsp.messages.trait_suggestions import (
    MAX_TRIED,
    asking_for_constructors,
    for_missing_fields,
    implementing,
    merging_in,
)
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level
from fip_lsp.parsing.vocabulary import is_term_name, is_type_name
from fip_lsp.text.diagnostics import Fix, Message, Problem
from fip_lsp.text.english import abbreviated, listing, nearest
from fip_lsp.text.spans import Edit, Span

_BUILT_IN_TYPES = ("Int", "Double", "String", "Bool", "Char", "Top", "Bot")
_BUILT_IN_TERMS = ("true", "false", "undefined", "toString")


def depends_on_file(problem: Problem) -> bool:
    """Whether `suggest` may have something to add for this problem."""
    if isinstance(problem, TypeMismatch):
        return bool(labels_of(problem.right))
    return isinstance(problem, UnresolvedName | UnknownLabel | IncompleteTrait | UntypedParameter)


def suggest(item: CheckedItem, worded: Message, problem: Problem, top_level: TopLevel) -> Message:
    """Add help and fixes to the message of `problem`, unless what it has is as good."""
    candidates: Iterable[Advice] = ()
    if isinstance(problem, Hole):
        return fill_hole(item, worded, problem, term_types(top_level, reversed(list(top_level.names()))))
    if isinstance(problem, UnknownLabel | TypeMismatch):
        candidates = for_missing_fields(item, worded, problem, top_level)
    elif isinstance(problem, UntypedParameter) and problem.pattern:
        candidates = implementing(item, problem.pattern, top_level)
    elif isinstance(problem, IncompleteTrait) and not worded.fixes:
        candidates = merging_in(item, problem, top_level)
    elif isinstance(problem, UnknownName) and worded.help and not worded.fixes:
        candidates = (each for each in _as_label(item, problem, top_level) if each.fixes)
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
            candidates = _as_type_argument(item, problem)
        else:
            candidates = _name_advice(item, problem, top_level)
    found = item.advise(problem, candidates)
    return replace(worded, help=found.help, fixes=tuple(found.fixes)) if found.help else worded


def _as_type_argument(item: CheckedItem, problem: UnresolvedName) -> Iterator[Advice]:
    """Yield what to do about a type that stands for a term. It may start a type argument in parentheses."""
    e = item.innermost(tree.Paren, problem.span.start)
    if e and e.inner.start == problem.span.start and isinstance(item.parent(e), tree.Apply):
        shown = f"@{abbreviated(item.text_of(e), MAX_CODE_LENGTH)}"
        help = f"`{problem.name}` is a type, and a type argument follows an `@`: `{shown}`"
        yield advice(help, f"Write `{shown}`", [insert(e.start, "@")], "guess")
    yield Advice(f"`{problem.name}` is a type, and a term is needed here")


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
            if isinstance(node, tree.TypeDefinition) and node.sorts and not own:
                end = item.parsed.text.index(">", node.sorts[-1].end) + 1
            yield advice(help, f"Declare `{name}`", [insert(end, f" {name}")])
        yield Advice(help)
    if not is_type and is_term_name(name):
        yield from naming_the_subject(item, name, problem.span)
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
        gives = Level.OPERATION if " " in form else Level.PREFIX if form[0] in "!#√" else Level.ATOM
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


def _as_label(item: CheckedItem, problem: UnresolvedName, top_level: TopLevel) -> Iterator[Advice]:
    """Yield what to write, if something in scope has the unknown name as a label."""
    name, e = problem.name, item.innermost(tree.Expr, problem.span.start)
    types = term_types(top_level, top_level.names_mentioning(name))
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
    # An `open` goes around all of a body that has the name, as that may use other fields too.
    owners = tree.Definition | tree.Field | tree.MethodPattern
    around = item.nodes_at(e.start)
    bodies: list[tree.Node] = [each.body for each in around if isinstance(each, owners)]
    whence = f"it is a field of {listing(records, 3)}"
    for record in records[:MAX_TRIED]:
        if is_term_name(name):
            path = f"{record}.{name}"
            yield advice(
                f"{whence}: reach it as in `{path}`", f"Write `{path}`", [insert(e.start, f"{record}.")]
            )
        else:
            yield from _opening(item, record, bodies or around[:1], f"{whence}: open it")
    asking = list(asking_for_constructors(item, problem, top_level))
    yield from (each for each in asking if each.fixes)
    provider = f"it is provided by {listing(traits, 3)}"
    for trait in traits[:MAX_TRIED]:
        yield from _opening(item, f"new {trait}", bodies or around[:1], f"{provider}: open an object")
    yield from (each for each in asking if not each.fixes)
    if records or traits:
        yield Advice(whence if records else provider)


def _opening(item: CheckedItem, opened: str, bodies: Sequence[tree.Node], help: str) -> list[Advice]:
    """List the `open`s around the innermost and the outermost of the bodies."""
    return item.most_helpful_first(
        advice(
            f"{help}, as in `open {opened} in …`",
            f"Add `open {opened} in`",
            [insert(body.start, f"open {opened} in ")],
        )
        for body in dict.fromkeys([bodies[-1], bodies[0]])
        if isinstance(body, tree.Expr)
    )
