"""Classifies a syntax error, from the parser's state and the repair that worked."""

from typing import Literal, NamedTuple

from fip_lsp.parsing import problems
from fip_lsp.parsing.problems import Situation, SyntaxProblem
from fip_lsp.parsing.recovery.search import Repair, State, shortest_ending
from fip_lsp.parsing.tokens import END, Token
from fip_lsp.parsing.vocabulary import (
    CLOSER_OF,
    CLOSERS,
    KEYWORDS,
    NAMES,
    OPERAND_ENDS,
    PRECEDENCE,
    TYPE_KEYWORDS,
)
from fip_lsp.text.spans import Span

# For a token that is expected: the keywords that start a construct which needs it.
_NEEDED_BY = {
    "then": ("if",),
    "else": ("if",),
    "in": ("let", "letrec", "open"),
    "case": ("switch",),
    "=>": ("trait", "case"),
    "->": ("\\", "λ"),
    ":": ("letrec", "fix"),
    "@": ("fold", "unfold"),
    "INTERFACE_BRACE": ("interface",),
}


class ParseFailure(NamedTuple):
    """The parser, in `state` after the tokens `taken`, rejects `tokens[at]`."""

    text: str
    taken: list[Token]
    tokens: list[Token]
    at: int
    state: State
    repair: Repair

    @property
    def found(self) -> Token:
        return self.tokens[self.at]

    @property
    def previous(self) -> Token:
        return self.taken[-1] if self.taken else self.found


def diagnose(failure: ParseFailure) -> SyntaxProblem:
    """Classify a failure as the mistake that most likely caused it."""
    text, _, tokens, _, state, repair = failure
    found, previous, repaired = failure.found, failure.previous, tokens[repair.position]
    if previous.kind == "COMMAND":
        return problems.MissingCommand(previous.span)
    if found.kind == "." and text[found.end : found.end + 1].isdigit():
        return problems.MissingDigit(found.span, "before")
    if repair.kind == "label":
        return _missing_label(failure)
    if repair.kind == "let":
        return problems.TopLevelLet(repaired.span, tokens[1].start)
    if repair.kind == "comma":
        return problems.WrongToken(repaired.span, repaired, (";",))
    if text.startswith(("//", "/*"), found.start):
        return problems.ForeignSyntax(Span(found.start, found.start + 2), "comment")
    if found.text == ";" and previous.text in (";", "{", "["):
        return problems.ExtraSemicolon(found.span)
    if repair.kind == "replace" and (problem := _replaced(failure, repaired, repair.inserted[0])):
        return problem
    if repair.kind == "argument":
        return problems.MissingParentheses(repaired.span, repaired)
    if repair.kind == "separator" and repair.inserted == (";",):
        last = tokens[repair.position - 1] if repair.position else previous
        return problems.MissingSemicolon(last.tail, "element" if state.bracket == "[" else "field")
    if repair.inserted == ("{",):
        return problems.MissingBrace(repaired.span)
    if repair.inserted == ("@",) and previous.kind == "]":
        return problems.MissingAt(repaired.span)
    return _unfinished(failure)


def _missing_label(failure: ParseFailure) -> SyntaxProblem:
    dot, following = failure.found, failure.tokens[min(failure.at + 1, len(failure.tokens) - 1)]
    if failure.previous.kind == "INTEGER" and failure.previous.end == dot.start:
        return problems.MissingDigit(dot.span, "after")
    spaced = following.kind in NAMES and not failure.text[dot.end : following.start].strip(" \t")
    return problems.MissingLabel(dot.span, Span(dot.end, following.start) if spaced else None)


def _replaced(failure: ParseFailure, token: Token, kind: str) -> SyntaxProblem | None:
    """Classify a failure that is repaired by reading `token` as one of another `kind`."""
    state, previous, word = failure.state, failure.previous.kind, token.text
    if token.kind in CLOSERS and state.open:
        return problems.WrongCloser(token.span, token, (kind,), state.open[0])
    if kind not in NAMES:
        return problems.WrongToken(token.span, token, (kind,))
    as_value = token is failure.found and state.accepts("INTEGER")
    if word == "_":
        return problems.UnderscoreAsValue(token.span) if as_value else None
    if word in TYPE_KEYWORDS and as_value:
        return problems.TypeAsValue(token.span, word)
    if word in KEYWORDS:
        return None if as_value and previous in OPERAND_ENDS else problems.ReservedWord(token.span, word)
    role: Literal["term", "type", "constructor"] = "term"
    if kind == "UPPER_NAME":
        in_pattern = previous == "(" and (after := state.after(kind)) and after.accepts("NAME")
        role = "constructor" if previous == "$" or in_pattern else "type"
    return problems.WrongInitial(token.span, word, role)


def _unfinished(failure: ParseFailure) -> SyntaxProblem:
    """Classify a failure by the token that the code before it needs next."""
    _, taken, tokens, at, state, repair = failure
    found, previous, wanted = failure.found, failure.previous, next(shortest_ending(state))[0]
    if repair.position < at:  # The line before is unfinished, and swallowed the start of this one.
        previous = tokens[repair.position - 1]
        found, wanted = Token(previous.end, previous.end, END, ""), repair.inserted[0]
    ended, removable, closing = found.kind == END, repair.kind == "remove", found.kind in CLOSERS | {";"}
    inserted = repair.inserted == (wanted,) and not _brackets_balance(state, tokens[at:])
    if wanted in CLOSERS and state.open and not removable and (ended or closing or inserted):
        insertion = wanted if inserted and not repair.removed else ""
        return problems.UnclosedBracket(state.open[0].span, state.open[0], previous, insertion)
    if wanted == END or wanted in CLOSERS or (removable and closing):
        return _extra_token(failure.found, state, removable)
    keyword = _unfinished_keyword(wanted, taken)
    situation: Situation | None = None
    if found.kind in (",", ",,") and state.accepts("&"):
        situation = "merge-of-types"
    elif wanted == "in" and ended and keyword and keyword is taken[0] and keyword.kind == "let":
        situation = "top-level-let"
    elif wanted == "=" and not state.open and not state.in_field and taken[0].kind == "NAME":
        situation = "definition-header"
    return problems.UnfinishedConstruct(
        previous.tail if ended and taken else found.span,
        found,
        (_expected_role(wanted, state, previous),),
        previous if taken else None,
        keyword,
        removable and wanted == "INTERFACE_BRACE",
        situation=situation,
    )


def _brackets_balance(state: State, rest: list[Token]) -> bool:
    """Whether the `rest` of the tokens close every bracket that is open."""
    depth, brackets = 0, state.open
    while brackets:
        depth, brackets = depth + 1, brackets[1]
    return sum((token.kind in CLOSERS) - (token.kind in CLOSER_OF) for token in rest) >= depth


def _expected_role(wanted: str, state: State, previous: Token) -> str:
    """What the `wanted` kind of token stands for here, if the kind alone would mislead."""
    if wanted == "MISSING" and previous.kind == "open":
        return "FILE_OR_RECORD"
    if wanted == "NAME" and previous.kind in ("\\", "λ") and state.accepts("_"):
        return "PARAMETER"
    return "LABEL" if wanted == "NAME" and state.accepts("UPPER_NAME") else wanted


def _unfinished_keyword(wanted: str, taken: list[Token]) -> Token | None:
    """The keyword that starts the construct which lacks the `wanted` token."""
    keywords, finished, depth = _NEEDED_BY.get(wanted, ()), 0, 0
    for token in reversed(taken) if keywords else ():
        depth += (token.kind in CLOSERS) - (token.kind in CLOSER_OF)
        if depth < 0:
            break
        if depth == 0 and token.kind == wanted and wanted != "->":
            finished += 1
        elif depth == 0 and token.kind in keywords:
            if finished == 0:
                return token
            finished -= 1
    return None


def _extra_token(found: Token, state: State, removable: bool) -> SyntaxProblem:
    """Classify a token that neither continues nor ends the complete code before it."""
    if found.kind in CLOSERS:
        return problems.UnmatchedCloser(found.span, found, removable)
    if found.text == ";":
        return problems.ExtraSemicolon(found.span)
    closer = (CLOSER_OF[state.bracket],) if state.open else ()
    expected = (";", *closer) if not state.open or state.accepts(";") else closer
    if state.accepts("NAME") and not state.accepts("+"):
        expected = ("FIELD", *closer)
    elif state.accepts("if"):
        expected = ("MISSING", *expected)
    situation: Situation | None = None
    if found.kind == "&" and state.accepts(",,"):
        situation = "intersection-of-values"
    elif state.accepts("&") and state.accepts(":"):
        situation = "operator-after-annotation" if found.kind in PRECEDENCE else None
    elif state.accepts("&") and found.kind in (",", ",,"):
        situation = "several-element-types" if (found.kind, state.bracket) == (",", "[") else "merge-of-types"
    return problems.UnexpectedToken(found.span, found, expected, situation=situation)
