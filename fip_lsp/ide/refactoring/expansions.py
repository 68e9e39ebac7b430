"""Writes the code that may take the place of one use of a `let` or a definition.

The plainest text is often wrong: a parameter's or a result's type is a cast, and a name may be captured.
So there are several to try, with more and more of the definition left in.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from fip_lsp.calculus.types import Type
from fip_lsp.ide.refactoring.drafts import Draft
from fip_lsp.ide.refactoring.moved_code import Code, lifted, replacement, spliced
from fip_lsp.ide.refactoring.same_meaning import parse_one
from fip_lsp.messages.edits import source_of
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level, level_of
from fip_lsp.parsing.walk import walk
from fip_lsp.text.spans import Edit, Span

# Any other argument is computed once, by a `let`, if it has several uses.
_CHEAP = (tree.Variable, tree.Literal)
_TIGHT_IN_TYPES = (tree.BinaryType, tree.NamedType, tree.RefType, tree.TypeArgument, tree.Fold, tree.Exclude)


class Binder(NamedTuple):
    """A `let` or a definition, and the item that it is in."""

    draft: Draft
    node: tree.Let | tree.Definition

    @property
    def value(self) -> tree.Expr:
        return tree.value_of(self.node)

    @property
    def as_definition(self) -> Draft | None:
        """The item that a comparison must unfold. It unfolds any `let` by itself."""
        return self.draft if isinstance(self.node, tree.Definition) else None

    def uses_of(self, param: tree.TermParam | tree.TypeParam) -> list[tree.Token]:
        references = self.draft.checked.references
        inner = [*walk(self.value), *(walk(self.node.result) if self.node.result else ())]
        names = [node.name for node in inner if isinstance(node, tree.Variable | tree.NamedType)]
        return [name for name in names if references.get(name) == references.get(param.name, ())]


def expansions(draft: Draft, use: tree.Token, binder: Binder) -> Iterator[Edit]:
    """Yield each edit to try in place of the name `use`, the plainest first."""
    path, text = draft.path_to(use.span)[:-1], draft.parsed.text
    call = path[-2] if len(path) > 1 and binder.node.params else None
    if isinstance(call, tree.Apply) and call.function is path[-1]:
        for casts_arguments, casts_result, cautious in product((False, True), repeat=3):
            yield from _call_edits(draft, path[:-1], binder, casts_arguments, casts_result, cautious)
    for casts_result, cautious in product(
        (bool(binder.node.params and binder.node.result), True), (False, True)
    ):
        yield replacement(text, path, _as_function(binder, casts_result), cautious=cautious)
    if binder.node.params and (own := draft.checked.facts[path[-1]].synthesized):
        # Or else the lambda would be checked against whatever is expected here.
        yield replacement(text, path, _as_function(binder, False).annotated(source_of(own)))


def _body(binder: Binder, edits: Sequence[Edit], casts_result: bool) -> Code:
    """Return the binder's value after `edits`, perhaps cast to the type that the name gives it."""
    text, result = binder.draft.parsed.text, binder.node.result
    value = binder.draft.without_parentheses(binder.value)

    def edited(node: tree.Node) -> str:
        return lifted(text, node.span, [edit for edit in edits if node.start <= edit.span.start < node.end])

    is_replaced = isinstance(value, tree.Variable) and any(edit.span == value.span for edit in edits)
    code = Code(edited(value), level_of(value))
    code = code._replace(level=_level_of_text(code.text)) if is_replaced else code
    if not casts_result:
        return code
    return code.annotated(
        edited(result) if result else source_of(binder.draft.checked.facts[binder.value].type)
    )


def _level_of_text(text: str) -> int:
    parsed = parse_one(text, strict=False)
    return level_of(parsed.node) if parsed and parsed.node else Level.ANNOTATION


def _as_function(binder: Binder, casts_result: bool) -> Code:
    """Return the binder's value under a lambda for its parameters, if it has any."""
    code, params = _body(binder, (), casts_result), binder.node.params
    types = " ".join(binder.draft.text_of(each) for each in params if isinstance(each, tree.TypeParam))
    values = " ".join(binder.draft.text_of(each) for each in params if not isinstance(each, tree.TypeParam))
    head = f"/\\{types}. " * bool(types) + f"\\{values} -> " * bool(values)
    return Code(head + code.text, Level.OPEN_ENDED) if head else code


def _call_edits(
    draft: Draft,
    path: Sequence[tree.Node],
    binder: Binder,
    casts_arguments: bool,
    casts_result: bool,
    cautious: bool,
) -> Iterator[Edit]:
    """Yield the edit that replaces a call by the body, unless it lacks arguments or would lose a comment."""
    call, params = path[-1], binder.node.params
    assert isinstance(call, tree.Apply)
    given = list(_arguments(draft, call))[: len(params)]
    span = Span(call.start, given[-1][1])
    if len(given) < len(params):
        return
    edits, lets = [], ""
    for param, (argument, _) in zip(params, given, strict=True):
        if isinstance(param, tree.TypeParam) and isinstance(argument, Type):
            edits += [_type_edit(binder.draft, use, argument) for use in binder.uses_of(param)]
        elif isinstance(param, tree.TermParam) and isinstance(argument, tree.Expr):
            code, uses = _argument_code(draft, argument, casts_arguments), binder.uses_of(param)
            if len(uses) > 1 and not (isinstance(argument, _CHEAP) and code.level == Level.ATOM):
                lets += f"let {param.name.text} = {code.text} in "
            else:
                text = binder.draft.parsed.text
                paths = [binder.draft.path_to(use.span)[:-1] for use in uses]
                edits += [replacement(text, each[-2:], code, cautious=cautious) for each in paths]
        else:
            return
    body = _body(binder, edits, casts_result)
    code = Code(lets + body.text, Level.OPEN_ENDED) if lets else body
    if all(draft.text_of(comment).rstrip() in code.text for comment in draft.comments_in(span)):
        if span.end == call.end:
            yield replacement(draft.parsed.text, path, code, cautious=cautious)
        else:
            level = Level.ATOM if cautious else Level.CALL
            yield spliced(draft.parsed.text, span, code.at_level(level))


def _arguments(draft: Draft, call: tree.Apply) -> Iterator[tuple[tree.Expr | Type, int]]:
    """Yield a call's arguments, the inferred ones too, each with the offset at which it ends."""
    for argument in call.arguments:
        if isinstance(argument, tree.TypeArgument):
            yield draft.checked.types[argument.type].type, argument.end
        else:
            if inferred := draft.checked.inferred.get(argument):
                yield from ((a, inferred.offset) for a in inferred.types)
            yield argument, argument.end


def _argument_code(draft: Draft, argument: tree.Expr, casts: bool) -> Code:
    """Return an argument without its parentheses, and with `casts`, cast to its parameter's type."""
    fact, inner = draft.checked.facts[argument], draft.without_parentheses(argument)
    code = Code(lifted(draft.parsed.text, inner.span), level_of(inner))
    has_type = fact.synthesized and fact.expected and fact.synthesized.bare is fact.expected.bare
    return code.annotated(source_of(fact.expected)) if casts and fact.expected and not has_type else code


def _type_edit(draft: Draft, use: tree.Token, a: Type) -> Edit:
    *_, parent, named, _ = draft.path_to(use.span)
    return Edit(named.span, source_of(a, atom=isinstance(parent, _TIGHT_IN_TYPES)))
