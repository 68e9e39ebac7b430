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
from fip_lsp.checking.problems import Unchecked, UnknownName, UnknownType
from fip_lsp.messages.cascading_errors import visible_syntax_errors
from fip_lsp.messages.syntax import word_syntax_problem
from fip_lsp.messages.wording import item_messages
from fip_lsp.parsing import tree
from fip_lsp.parsing.items import parse_items, parse_type
from fip_lsp.parsing.lexer import tokenize
from fip_lsp.parsing.vocabulary import CLOSER_OF, CLOSERS, is_term_name, is_type_name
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
    """A judgement as a checked definition.

    With a `relation`, it is about the last two parameters of `definition`. Otherwise it is about its body.
    """

    relation: Relation | None
    definition: tree.Definition
    checked: Checked
    errors: list[Message]  # The type errors of an expression.


def read_judgement(text: str, module: Module) -> Judgement:
    """Parse and check a judgement, with the names of `module` in scope, or raise `BadJudgement`."""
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
        module.export,
        open_self=module.opens_self,
    )
    errors = [found for found in item_messages(parsed, checked) if found[1].severity == "error"]
    for problem, worded in errors:
        if isinstance(problem, UnknownName | UnknownType):
            advice = _advice(problem.name, isinstance(problem, UnknownType), module)
            raise BadJudgement(f"{worded.message}: {advice}")
        if relation or problem.span.end <= parsed.node.body.start or isinstance(problem, Unchecked):
            raise BadJudgement(worded.message)
    return Judgement(relation, parsed.node, checked, [worded for _, worded in errors])


def _advice(name: str, is_type: bool, module: Module) -> str:
    if similar := nearest(name, module.definitions):
        return f"did you mean `{similar[0]}`?"
    return f"declare it in a context, as in `{name} {'* Top' if is_type else ': Int'} |- …`"


def _outermost(text: str) -> str:
    """Blank out the comments and literals of `text`, and whatever is inside brackets."""
    kept, depth = list(text), 0
    for token in tokenize(text):
        depth -= depth > 0 and token.kind in CLOSERS
        if depth or token.kind in ("COMMENT", "STRING", "CHARACTER"):
            kept[token.start : token.end] = " " * (token.end - token.start)
        depth += token.kind in CLOSER_OF
    return "".join(kept)


def _type_error(text: str) -> str | None:
    """Say why `text` is no type, if it is none."""
    node, problems = parse_type(text)
    if errors := visible_syntax_errors(problems):
        return word_syntax_problem(errors[0], text).message
    return None if node else "expected a type"


def _type(text: str, role: str) -> str:
    """Return `text` for use as a type, or raise an error that calls it `role`."""
    if error := _type_error(text):
        raise BadJudgement(f"{role} is no type: {error}")
    return text + "\n"  # It may end in a comment.


def _context(text: str) -> str:
    """Rewrite the context `X * T, Y; x : A` as parameters, with those for types first."""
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
    """Read `A <: B` or `A * B` as a relation and the rest of a definition, if `text` has that form.

    A `*` may also belong to a `∀` or a product, so the one that counts has a type on each side.
    """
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
    """Say why `text` is not one expression, if it is not."""
    items = [item for item in parse_items(text) if item.node or item.problems]
    for item in items:
        if errors := visible_syntax_errors(item.problems):
            return word_syntax_problem(errors[0], item.text).message
    return None if len(items) == 1 and isinstance(items[0].node, tree.Expr) else "this is no judgement"


def _expression(text: str) -> str:
    if error := _expression_error(text):
        raise BadJudgement(f"{error}: {_FORMS}")
    item = next(item for item in parse_items(text) if item.node)
    assert item.node
    return item.text[item.node.start : item.node.end]
