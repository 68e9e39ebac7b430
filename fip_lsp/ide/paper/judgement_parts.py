"""Reads the pieces of a judgement's text: its types and terms, and what lies outside their brackets."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from fip_lsp.messages.cascading_errors import visible_syntax_errors
from fip_lsp.messages.syntax import word_syntax_problem
from fip_lsp.parsing import problems, tree
from fip_lsp.parsing.items import parse_items, parse_type
from fip_lsp.parsing.lexer import lex_item, tokenize
from fip_lsp.parsing.typeset_words import plain_letters
from fip_lsp.parsing.vocabulary import CLOSER_OF, CLOSERS, NAMES
from fip_lsp.text.spans import Edit, apply_edits


class BadJudgement(Exception):
    """The judgement does not parse, or names something unknown."""


class Part(NamedTuple):
    """The text of a type, a term or a label."""

    kind: Literal["type", "term", "label"]
    text: str


class Mistake(NamedTuple):
    """A syntax error, with its cure if one is known."""

    message: str
    help: str = ""


_NO_JUDGEMENT = Mistake("this is no judgement")


def plain_text(text: str, is_known: Callable[[str], bool]) -> str:
    """Undo what copying from a PDF or a trace does, but leave the symbols of judgements."""
    names = [token for token in tokenize(text) if token.kind in NAMES and not token.text.isascii()]
    written = [(token.span, text[token.start : token.end]) for token in names]
    text = apply_edits(
        text, [Edit(span, plain_letters(word)) for span, word in written if not is_known(word)]
    )
    lexer = lex_item(text, strict=True)
    edits = [Edit(mark.span, "") for mark in lexer.comments if mark.text in ("«", "»")]
    for problem in lexer.problems:
        if isinstance(problem, problems.CurlyQuotes):
            edits += [Edit(place, problem.meant) for place in problem.places]
        elif isinstance(problem, problems.Lookalike) and text[problem.span.start] not in "⇒≤":
            edits.append(Edit(problem.span, problem.meant))
    return apply_edits(text, edits)


def outermost(text: str) -> str:
    """Blank out the comments of `text`, and mask its literals and whatever is inside brackets."""
    kept, depth, end = list(text), 0, 0
    for token in tokenize(text):
        if depth:
            kept[end : token.end] = "0" * (token.end - end)
        elif token.kind in ("COMMENT", "STRING", "CHARACTER"):
            kept[token.start : token.end] = (" " if token.kind == "COMMENT" else "0") * (
                token.end - token.start
            )
        depth, end = max(0, depth + (token.kind in CLOSER_OF) - (token.kind in CLOSERS)), token.end
        if token.kind in CLOSERS and not depth:
            kept[end - 1] = text[end - 1]
    return "".join(kept)


def is_left_out(text: str) -> bool:
    return outermost(text).strip() in ("", "?", "_")


def type_error(text: str) -> str | None:
    """Say why `text` is no type, if it is none."""
    node, found = parse_type(text)
    if errors := visible_syntax_errors(found):
        return word_syntax_problem(errors[0], text).message
    return None if node else "expected a type"


def read_type(text: str, role: str) -> Part:
    """Take `text` as a type, or raise an error that calls it `role`."""
    if error := type_error(text):
        raise BadJudgement(f"{role} is no type: {error}")
    return Part("type", text)


def expression_error(text: str, *, strict: bool) -> Mistake | None:
    """Say why `text` is not one expression, if it is not."""
    items = [item for item in parse_items(text, strict=strict) if item.node or item.problems]
    for item in items:
        if errors := visible_syntax_errors(item.problems):
            worded = word_syntax_problem(errors[0], item.text)
            return Mistake(worded.message, worded.help)
    if len(items) == 1 and isinstance(items[0].node, tree.Expr):
        return None
    return _NO_JUDGEMENT


def read_term(text: str, role: str, *, strict: bool = True) -> Part:
    """Take `text` as a term, or raise an error that calls it `role`."""
    if error := expression_error(text, strict=strict):
        why = "expected an expression" if error == _NO_JUDGEMENT else ": ".join(filter(None, error))
        raise BadJudgement(f"{role} is no term: {why}")
    item = next(item for item in parse_items(text, strict=strict) if item.node)
    assert item.node
    return Part("term", item.text[item.node.start : item.node.end])
