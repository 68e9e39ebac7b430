"""Gives a judgement that a user typed its meaning, with the names of a file in scope.

Its parts are put into a definition, `judgement (X * T) (x : A) = { … }`, so that the checker of programs
resolves their names.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from fip_lsp.analysis.module import Module
from fip_lsp.calculus import judgements, terms
from fip_lsp.calculus.disjointness import disjointness
from fip_lsp.calculus.judgements import Judgement, Related, Typed
from fip_lsp.calculus.subterms import annotations, subterms
from fip_lsp.calculus.subtyping import subtyping
from fip_lsp.calculus.term_typing import TypingContext
from fip_lsp.calculus.types import Type
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.items import check_item
from fip_lsp.checking.problems import FailedJudgement, Hole, Unchecked, UnknownName, UnknownType
from fip_lsp.checking.strict.constructs import foreign_constructs
from fip_lsp.checking.strict.written_terms import as_written
from fip_lsp.ide.paper.goals import context_of, related_goal, typed_goal
from fip_lsp.ide.paper.judgement_parts import BadJudgement, Part
from fip_lsp.ide.paper.judgement_syntax import (
    Claim,
    Entry,
    Form,
    is_untyped,
    split_judgement,
)
from fip_lsp.ide.paper.written_terms import without_definitions
from fip_lsp.messages.foreign_constructs import why_not_fi_plus
from fip_lsp.messages.wording import item_messages
from fip_lsp.parsing import tree
from fip_lsp.parsing.items import parse_items
from fip_lsp.parsing.vocabulary import is_type_name
from fip_lsp.text.english import nearest

_CONSTRUCTORS: dict[Form, type[Judgement]] = {
    "⊢": judgements.WellFormed,
    "∼": judgements.Equivalent,
    "≲": judgements.Isomorphic,
    "⌉⌈": judgements.TopLike,
    "⌋⌊": judgements.BottomLike,
    "°": judgements.Ordinary,
    "◁▷": judgements.Splits,
    "▷": judgements.Distributes,
    "::": judgements.Principal,
    "≈": judgements.Consistent,
    "↪A": judgements.Casts,
    "⇝A": judgements.Wraps,
    "•": judgements.Applies,
    "↪": judgements.Reduces,
}


class Question(NamedTuple):
    """A judgement to derive. Outside strict files, that of an expression is about its elaboration."""

    goal: Judgement
    error: str = ""  # The first that elaboration reported.
    failure: Related | None = None  # The first relation that failed then.


def read_judgement(text: str, module: Module) -> Question:
    """Parse a judgement and resolve its names in `module`, or raise `BadJudgement`."""

    def is_known(word: str) -> bool:
        return any(word in each.text for each in (module, *module.imported))

    entries, claim = split_judgement(text, strict=module.is_strict, is_known=is_known)
    if entries and claim.form in ("•", "↪"):
        raise BadJudgement(f"`{claim.form}` is about closed terms, so it takes no context")
    is_pure = module.is_strict or is_untyped(claim.form)
    parsed = parse_items(_definition(entries, claim, is_pure), strict=is_pure)[0]
    if not isinstance(definition := parsed.node, tree.Definition) or parsed.problems:
        raise BadJudgement("this is no judgement")
    record = definition.body
    while isinstance(record, tree.Let):
        record = record.body
    assert isinstance(record, tree.Record)
    nodes = {
        int(field.label.text[1:]): field.body for field in record.fields if isinstance(field, tree.Field)
    }
    written = {index: _unwrapped(node) for index, node in nodes.items()}
    if is_pure:
        _reject_foreign([*definition.params, *written.values()])
    # The usual rules visit every part of any term, and the verdict on a pure one is left to the calculus.
    parsed = replace(parsed, strict=False)
    checked = check_item(parsed, 0, module.export, open_self=module.opens_self)
    terms_at = [node for node in written.values() if isinstance(node, tree.Expr)]
    errors = _errors_inside(terms_at, parsed, checked, module, is_pure)
    parts = [
        _meaning(part, written.get(index), checked, module, is_pure) for index, part in enumerate(claim.parts)
    ]
    context = context_of(checked.facts[record].scope)
    if claim.form not in ("⇒", "⇐") or is_pure:
        return Question(_judgement(claim.form, context, parts))
    goal = typed_goal(checked.facts[written[0]], checked, module)._replace(type=parts[1])
    failures = checked.problems_of(FailedJudgement)
    return Question(goal, errors[0] if errors else "", related_goal(failures[0]) if failures else None)


def _definition(entries: Sequence[Entry], claim: Claim, is_pure: bool) -> str:
    """Write a definition with a field `p0`, `p1`, … for each type and term. Any text may end in a comment."""
    delta = [f"({name} * {a}\n)" for name, a in entries if is_type_name(name)]
    gamma = [f"({name} : {a}\n)" for name, a in entries if not is_type_name(name) and name[0] != "$"]
    lets = [f"let {name} : {a}\n = undefined in" for name, a in entries if name[0] == "$"]
    bodies = {
        index: f"({part.text}\n)" if part.kind == "term" else f"undefined : {part.text}\n"
        for index, part in enumerate(claim.parts)
        if part and part.kind != "label"
    }
    if claim.form == "⇐" and not is_pure and claim.parts[1]:  # The type guides the elaboration.
        bodies[0] += f" : {claim.parts[1].text}\n"
    fields = "; ".join([f"p{index} = {body}" for index, body in bodies.items()])
    return " ".join(["judgement", *delta, *gamma, "=", *lets, f"{{ {fields} }}"])


def _unwrapped(body: tree.Expr) -> tree.Node:
    """The type or the term in a field of `_definition`."""
    if isinstance(body, tree.Annotation):
        return body.type if isinstance(body.inner, tree.Undefined) else _unwrapped(body.inner)
    assert isinstance(body, tree.Paren)
    return body.inner


def _reject_foreign(nodes: Sequence[tree.Node]) -> None:
    for node in nodes:
        for construct in foreign_constructs(node):
            raise BadJudgement(why_not_fi_plus(construct))


def _errors_inside(
    expressions: Sequence[tree.Expr], parsed: tree.ParsedItem, checked: Checked, module: Module, is_pure: bool
) -> list[str]:
    """Word the type errors inside `expressions`, and raise `BadJudgement` for any other error."""
    errors = []
    for problem, worded in item_messages(parsed, checked):
        if isinstance(problem, UnknownName | UnknownType):
            raise BadJudgement(f"{worded.message}: {_advice(problem, module)}")
        is_inside = any(e.span.touches(problem.span.start) for e in expressions)
        is_fatal = isinstance(problem, Unchecked) or (
            is_pure and (isinstance(problem, Hole) or problem.code == "wrong-type-arguments")
        )
        if worded.severity == "error" and (is_fatal or not is_inside):
            raise BadJudgement(worded.message)
        errors += [worded.message] * (worded.severity == "error")
    return errors


def _advice(problem: UnknownName | UnknownType, module: Module) -> str:
    if similar := nearest(problem.name, module.definitions):
        return f"did you mean `{similar[0]}`?"
    entry = "* Top" if isinstance(problem, UnknownType) else ": Int"
    return f"declare it in a context, as in `{problem.name} {entry} |- …`"


def _meaning(
    part: Part | None, node: tree.Node | None, checked: Checked, module: Module, is_pure: bool
) -> Any:
    """The label, type or term that a part stands for."""
    if part is None or node is None:
        return part and part.text
    if not isinstance(node, tree.Expr):
        return _within_the_calculus(checked.types[node].type) if is_pure else checked.types[node].type
    if not is_pure:
        return checked.facts[node].core
    e = without_definitions(as_written(node, checked), module)
    for inner in subterms(e):
        if not isinstance(inner, terms.FORMS_OF_THE_PAPER):
            raise BadJudgement("a definition that this judgement uses has an error, or isn't Fi+")
        for a in annotations(inner):
            _within_the_calculus(a)
    return e


def _within_the_calculus(a: Type) -> Type:
    if a.unions or a.recursive or a.unknowns:
        raise BadJudgement("an alias that this judgement uses has an error, or isn't Fi+")
    return a


def _judgement(form: Form, context: TypingContext, parts: Sequence[Any]) -> Judgement:
    if form in ("⇒", "⇐"):
        return Typed(context, parts[0], "⇒" if form == "⇒" else "⇐", parts[1])
    if not is_untyped(form):
        context = replace(context, gamma={})
    if form in ("≤", "*"):
        return Related(context, subtyping if form == "≤" else disjointness, *parts)
    return _CONSTRUCTORS[form](context, *parts)
