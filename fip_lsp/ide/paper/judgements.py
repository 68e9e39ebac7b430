"""Reads a judgement that a user typed: `A <: B`, `A * B` or an expression, after an optional context.

The parts are put into a definition, `judgement (X * T) (_ : A) (_ : B) = …`, so that the checker of programs
gives them their meaning.
"""

import re
from itertools import pairwise
from typing import NamedTuple

from fip_lsp.analysis.module import Module
from fip_lsp.calculus.disjointness import disjointness
from fip_lsp.calculus.judge import Relation
from fip_lsp.calculus.subtyping import subtyping
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.items import check_item
from fip_lsp.messages.syntax import word_syntax
from fip_lsp.parsing import tree
from fip_lsp.parsing.items import parse_items, parse_type
from fip_lsp.parsing.lexer import is_term_name, is_type_name, tokenize
from fip_lsp.parsing.vocabulary import CLOSER_OF, CLOSERS
from fip_lsp.text.diagnostics import Message
from fip_lsp.text.english import nearest

_TURNSTILE = re.compile(r"(?<!\|)\|-|⊢")
_RELATION = re.compile(r"<:|≤|<=|[*∗]")
_ENTRY = re.compile(r"\s*([^\s*∗:]+)\s*(?:([*∗:])(.*))?", re.DOTALL)
_MOST_SPLITS = 100
_FORMS = "write `A <: B`, `A * B` or an expression, perhaps after a context such as `X * Int |-`"


class BadJudgement(Exception):
    """The judgement does not parse, or names something unknown."""


class Judgement(NamedTuple):
    """With a `relation`, it is about the last two parameters of `definition`. Otherwise, about its body."""

    relation: Relation | None
    definition: tree.Definition
    checked: Checked
    errors: list[Message]  # The type errors of an expression.


def read_judgement(text: str, module: Module | None) -> Judgement:
    turnstile = _TURNSTILE.search(_outermost(text))
    header = _context(text[: turnstile.start()]) if turnstile else ""
    claim = text[turnstile.end() :] if turnstile else text
    relation, rest = _relation(claim) or (None, f"= {_expression(claim)}")
    parsed = parse_items(f"judgement {header} {rest}")[0]
    if not isinstance(parsed.node, tree.Definition) or parsed.problems:
        raise BadJudgement(f"this is no judgement: {_FORMS}")
    checked = check_item(
        parsed,
        0,
        module.export if module else lambda _: None,
        open_self=module.opens_self if module else True,
    )
    errors = _errors(checked.problems)
    for error in errors:
        question = checked.unresolved.get(error.span)
        if question and question.kind != "hole":
            raise BadJudgement(f"{error.message}: {_advice(question.name, question.kind == 'type', module)}")
        if relation or error.span.end <= parsed.node.body.start or error.code == "too-complex":
            raise BadJudgement(error.message)
    return Judgement(relation, parsed.node, checked, errors)


def _errors(problems: tuple[Message, ...] | list[Message]) -> list[Message]:
    return [problem for problem in problems if problem.severity == "error"]


def _advice(name: str, is_type: bool, module: Module | None) -> str:
    if similar := nearest(name, module.definitions if module else ()):
        return f"did you mean `{similar[0]}`?"
    return f"declare it in a context, as in `{name} {'* Top' if is_type else ': Int'} |- …`"


def _outermost(text: str) -> str:
    """`text`, with blanks in place of comments, literals and whatever is inside brackets."""
    kept, depth = list(text), 0
    for token in tokenize(text):
        depth -= depth > 0 and token.kind in CLOSERS
        if depth or token.kind in ("COMMENT", "STRING", "CHARACTER"):
            kept[token.start : token.end] = " " * (token.end - token.start)
        depth += token.kind in CLOSER_OF
    return "".join(kept)


def _type_error(text: str) -> str | None:
    node, problems = parse_type(text)
    errors = word_syntax(problems, text)
    return errors[0].message if errors else None if node else "expected a type"


def _type(text: str, role: str) -> str:
    if error := _type_error(text):
        raise BadJudgement(f"{role} is no type: {error}")
    return text + "\n"  # It may end in a comment.


def _context(text: str) -> str:
    """`X * T, Y; x : A` as parameters, with those for types first."""
    cuts = [-1, *[cut.start() for cut in re.finditer("[,;]", _outermost(text))], len(text)]
    delta, gamma = [], []
    for start, end in pairwise(cuts):
        entry = text[start + 1 : end]
        if entry.strip() in ("", "·"):
            continue
        found = _ENTRY.fullmatch(entry)
        name, symbol, written = found.groups("") if found else ("", "", "")
        if is_type_name(name) and symbol != ":":
            delta.append(f"({name} * {_type(written if symbol else 'Top', f'the constraint of `{name}`')})")
        elif is_term_name(name) and symbol == ":":
            gamma.append(f"({name} : {_type(written, f'what follows `{name} :`')})")
        else:
            raise BadJudgement("a context is a list of `X * T` and `x : T`, with commas between them")
    return " ".join(delta + gamma)


def _relation(text: str) -> tuple[Relation, str] | None:
    """A `*` may also belong to a `∀` or a product, so the one that counts has a type on each side."""
    symbols = sorted(_RELATION.finditer(_outermost(text)), key=lambda symbol: symbol[0] in "*∗")
    for symbol in symbols[:_MOST_SPLITS]:
        left, right = text[: symbol.start()], text[symbol.end() :]
        if symbol[0] in ("<:", "≤") or not (_type_error(left) or _type_error(right)):
            a, b = _type(left, f"the left of `{symbol[0]}`"), _type(right, f"the right of `{symbol[0]}`")
            return disjointness if symbol[0] in "*∗" else subtyping, f"(_ : {a}) (_ : {b}) = ⊤"
    if symbols and not _type_error(text[: symbols[-1].start()]) and _expression_error(text):
        _type(text[symbols[-1].end() :], f"the right of `{symbols[-1][0]}`")
    return None


def _expression_error(text: str) -> str | None:
    items = [item for item in parse_items(text) if item.node or item.problems]
    for item in items:
        if errors := word_syntax(item.problems, item.text):
            return errors[0].message
    return None if len(items) == 1 and isinstance(items[0].node, tree.Expr) else "this is no judgement"


def _expression(text: str) -> str:
    if error := _expression_error(text):
        raise BadJudgement(f"{error}: {_FORMS}")
    item = next(item for item in parse_items(text) if item.node)
    assert item.node
    return item.text[item.node.start : item.node.end]
