"""Finishes the messages about unknown names and holes, from every name in scope."""

from dataclasses import replace

from fip_lsp.analysis.foreign_names import ADVICE, RENAMED
from fip_lsp.analysis.module import Item
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import Type
from fip_lsp.checking.facts import TermExport, UnresolvedName
from fip_lsp.checking.hints import as_trait
from fip_lsp.checking.projection import labels_of
from fip_lsp.parsing import tree
from fip_lsp.parsing.items import parse_items
from fip_lsp.parsing.vocabulary import is_term_name, is_type_name
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing, nearest
from fip_lsp.text.limits import TooComplex
from fip_lsp.text.spans import Edit, Span, apply_edits

_BUILT_IN_TYPES = ("Int", "Double", "String", "Bool", "Char", "Top", "Bot")
_BUILT_IN_TERMS = ("true", "false", "undefined", "toString")
_MOST_FITS = 8
_LONGEST_REPARSED = 5_000  # Characters of an item, to try a keyword in it.
_MOST_ANSWERED = 50  # In a file. Each costs a search of every name.


def answer(item: Item, problem: Message, question: UnresolvedName, earlier: int) -> Message:
    if problem.help or earlier > _MOST_ANSWERED:
        return problem
    if question.kind == "hole":
        return _hole(item, problem, question)
    module, name = item.module, question.name
    is_type = question.kind == "type"
    later = module.resolve(name)
    if later and isinstance(later.parsed.node, tree.TypeDefinition) == is_type:
        return _defined_later(item, later, problem)
    if later and not is_type:
        return replace(problem, help=f"`{name}` is a type, and a term is needed here")
    local = question.scope.type_variables() if is_type else question.scope.terms()
    names = [*local, *(_BUILT_IN_TYPES if is_type else _BUILT_IN_TERMS)]
    for other in nearest(name, module.definitions, most=20):
        found = module.resolve(other, item)
        if found and isinstance(found.parsed.node, tree.TypeDefinition) == is_type:
            names.append(other)
    similar = nearest(name, names)
    if not is_type and (holder := _holder(item, question)):
        return replace(problem, help=holder)
    if name in RENAMED:
        similar = [RENAMED[name]]
    elif not similar:
        declare = f"a type variable is declared before it is used: `f {name} (x : {name}) = …`"
        return replace(problem, help=declare if is_type and len(name) == 1 else ADVICE.get(name, ""))
    fitting = [other for other in similar if _may_stand(item, problem.span, other)]
    fixes = tuple(Fix(f"Change to `{other}`", (Edit(problem.span, other),)) for other in fitting)
    return replace(problem, help=f"did you mean `{similar[0]}`?", fixes=fixes)


def _may_stand(item: Item, span: Span, word: str) -> bool:
    """A keyword can't stand everywhere that a name can: `toString` needs an operand, and `Int` takes none."""
    if is_term_name(word) or is_type_name(word):
        return True
    if item.parsed.problems or len(item.parsed.text) > _LONGEST_REPARSED:
        return False
    changed = apply_edits(item.parsed.text, [Edit(span, word)])
    return not any(parsed.problems for parsed in parse_items(changed))


def _holder(item: Item, question: UnresolvedName) -> str:
    """What to write, if something in scope has the unknown name as a label."""
    name = question.name
    types = {other: binding.type for other, binding in question.scope.terms().items()}
    for other, entries in item.module.definitions.items():
        export = item.module.export(other, item) if name in entries[-1].item.parsed.mentions else None
        if isinstance(export, TermExport):
            types.setdefault(other, export.type)
    if records := sorted(other for other, a in types.items() if name in labels_of(a)):
        use = f"open {records[0]} in …" if name[0].isupper() else f"{records[0]}.{name}"
        return f"it is a field of {listing(records, 3)}: reach it as in `{use}`"
    traits = sorted(other for other, a in types.items() if (t := as_trait(a)) and name in labels_of(t.result))
    if traits:
        return f"it is provided by {listing(traits, 3)}: open an object, as in `open new {traits[0]} in …`"
    return ""


def _defined_later(item: Item, later: Item, problem: Message) -> Message:
    name, node = later.name, later.parsed.node
    if later is not item:
        export = later.module.checked(later).export
        related = ((export.site, f"`{name}` is defined here, further down"),) if export else ()
        where = "its definition" if later.module is item.module else "the `open` that brings it"
        help = f"an item sees only what comes before it: move {where} up"
        return replace(problem, related=related, help=help)
    if isinstance(node, tree.TypeDefinition):
        return replace(
            problem, help=f"an alias can't mention itself: use `interface {name}` or `fix {name}. …`"
        )
    return replace(
        problem, help=f"a definition can use itself only if it has a result type: `{name} … : T = …`"
    )


def _hole(item: Item, problem: Message, question: UnresolvedName) -> Message:
    if question.wanted is None or question.wanted.unknowns:
        return problem
    candidates = {name: binding.type for name, binding in question.scope.terms().items()}
    for name, other in reversed(item.module.visible(item).items()):
        export = other.module.checked(other).export
        if isinstance(export, TermExport):
            candidates.setdefault(name, export.type)
    fits = [(name, a) for name, a in candidates.items() if _fits(a, question.wanted)]
    if not fits:
        return replace(problem, notes=("nothing in scope has this type",))
    written = [("$" + name if name[0].isupper() else name, a) for name, a in fits[:_MOST_FITS]]
    listed = ", ".join(f"`{name} : {show_type(a, 60)}`" for name, a in written)
    more = f", and {len(fits) - _MOST_FITS} more" if len(fits) > _MOST_FITS else ""
    fixes = tuple(Fix(f"Fill the hole with `{name}`", (Edit(problem.span, name),)) for name, _ in written)
    return replace(problem, notes=(f"in scope and fitting: {listed}{more}",), fixes=fixes)


def _fits(a: Type, wanted: Type) -> bool:
    try:
        return not a.unknowns and is_subtype(a, wanted)
    except TooComplex:
        return False
