"""Wording a syntax error, from the parser's state and the repair that worked."""

from typing import NamedTuple

from fip_lsp.parsing.builders.operators import PRECEDENCE
from fip_lsp.parsing.problems import empty_item, remove, replace, syntax_error
from fip_lsp.parsing.repair import Repair, State, closing
from fip_lsp.parsing.tables import END
from fip_lsp.parsing.tree import Token
from fip_lsp.parsing.vocabulary import CLOSER_OF, CLOSERS, KEYWORDS, NAMES, OPERAND_ENDS, TYPE_KEYWORDS
from fip_lsp.text.diagnostics import Message
from fip_lsp.text.spans import Site, Span

_WORDS = {
    "MISSING": "an expression",
    "MISSING_TYPE": "a type",
    "NAME": "a name",
    "UPPER_NAME": "an upper-case name",
    "STRING": "a string",
    "CHARACTER": "a character",
    "TEXT": "text",
    "DOCUMENT_START": "a document",
    "DOCUMENT_END": "a backtick",
    "INTERFACE_BRACE": "`{`",
}
_FIELDS = "a record is written `{ a = 1; b = 2 }`, and its type `{ a : Int; b : Int }`"
_ARROWS = "`->` is for functions and their types, and `=>` for traits, sorts and cases"
_SWAP_HELP = {
    ("=>", "->"): _ARROWS,
    ("->", "=>"): _ARROWS,
    (",", ";"): "`;` separates fields and elements, and `,` merges two values",
    (":", "="): _FIELDS,
    ("=", ":"): _FIELDS,
    ("=", "=="): "`=` defines, and `==` compares",
    ("==", "="): "`=` defines, and `==` compares",
    (":=", "="): "`=` defines, and `:=` assigns to a reference",
    (";", "in"): "a local definition is written `let x = 1 in x + 1`",
}
# For what is expected: the keywords whose form may lack it, and how that form is written.
_FORMS = {
    "then": {"if": "write `if condition then a else b`"},
    "else": {"if": "`if` gives a value, so it always needs an `else`"},
    "in": {
        "let": "each `let` defines one name: `let x = 1 in let y = 2 in x + y`",
        "letrec": "write `letrec f (n : Int) : Int = ... in f 1`",
        "open": "write `open record in expression`, or `open name;` to import a file",
    },
    "case": {"switch": "write `switch e as x case Int => a case Bool => b`"},
    "=>": {"trait": "write `trait implements Sig => { ... }`", "case": "write `case Int => result`"},
    "->": dict.fromkeys(("\\", "λ"), "write `\\(x : Int) -> x + 1` or `\\x:Int. x + 1`"),
    ":": {
        "letrec": "`letrec` needs a result type, as in `letrec f (n : Int) : Int = ...`",
        "fix": "`fix` needs a type, as in `fix x : Int. ...`",
    },
    "@": dict.fromkeys(("fold", "unfold"), "the recursive type comes first, as in `fold @T e`"),
    "INTERFACE_BRACE": {"interface": "write `interface Name { ... }`, with no `=`"},
}
_INTERSECTION = "the type of a merge is written `A & B`"
_PARENTHESES = "put it in parentheses"


class Mistake(NamedTuple):
    text: str
    before: list[Token]  # The tokens taken so far.
    tokens: list[Token]
    at: int  # The index in `tokens` of the one that does not fit.
    state: State
    repair: Repair

    @property
    def found(self) -> Token:
        return self.tokens[self.at]

    @property
    def previous(self) -> Token:
        return self.before[-1] if self.before else self.found


def explain(mistake: Mistake) -> Message:
    repair = mistake.repair
    subject = mistake.tokens[repair.position]
    if mistake.previous.kind == "COMMAND":
        return syntax_error(
            "expected a command after this backslash",
            mistake.previous.span,
            help='write `\\Name`, `\\(expression)`, `\\\\` for a line break, or `\\("]")` for a bracket',
        )
    if mistake.found.kind == "." and mistake.text[mistake.found.end :][:1].isdigit():
        span = mistake.found.span
        return syntax_error("expected a digit before the decimal point", span, fix=replace(span, "0."))
    if repair.slip == "label":
        return _missing_label(mistake)
    if repair.slip == "let":
        fix = remove(Span(subject.start, mistake.tokens[1].start), f"`{subject.text}`")
        help = "a local definition is written `let x = 1 in x + 1`"
        return syntax_error(f"a top-level definition has no `{subject.text}`", subject.span, "", help, fix)
    if repair.slip == "comma":
        return _swapped(subject, ";")
    if mistake.text.startswith(("//", "/*"), mistake.found.start):
        span = Span(mistake.found.start, mistake.found.start + 2)
        return syntax_error("a comment is written `-- text` or `{- text -}`", span)
    if mistake.found.text == ";" and mistake.previous.text in (";", "{", "["):
        return empty_item(mistake.found.span)
    if repair.slip == "replace" and (problem := _replaced(mistake, subject, repair.inserted[0])):
        return problem
    if repair.slip == "argument":
        what = "a function" if subject.kind in ("\\", "λ", "/\\") else f"an expression with `{subject.text}`"
        return syntax_error(f"{what} needs parentheses to be an argument", subject.span, _PARENTHESES)
    if repair.slip == "separator" and repair.inserted == (";",):
        in_array = mistake.state.open and mistake.state.open[0].kind == "["
        last = mistake.tokens[repair.position - 1] if repair.position else mistake.previous
        return missing_semicolon(last, "element" if in_array else "field")
    if repair.inserted == ("{",):
        return syntax_error("expected `{` before these fields", subject.span, help=_FIELDS)
    if repair.inserted == ("@",) and mistake.previous.kind == "]":
        place = Span(subject.start, subject.start)
        help = "a pattern with a self is written `[self]@(Lit n).eval = ...`"
        return syntax_error("expected `@` after the self", subject.span, help=help, fix=replace(place, "@"))
    return _expected(mistake)


def missing_semicolon(last: Token, what: str) -> Message:
    return syntax_error(
        f"expected `;` before the next {what}",
        _tail(last),
        "add `;` after this",
        f"{what}s are separated by `;`, not by spaces or line ends",
        replace(Span(last.end, last.end), ";"),
    )


def unclosed(opener: Token, last: Token, cure: str) -> Message:
    """The closing bracket is due after `last`. `cure` is the text to insert there, if that is sure."""
    document = opener.kind == "DOCUMENT_START"
    closer = CLOSER_OF[opener.kind]
    due = (_tail(last), f"expected `{closer}` after this")
    return syntax_error(
        "this document is never closed" if document else f"this `{opener.text}` is never closed",
        opener.span,
        "no backtick ends it" if document else f"no `{closer}` matches it",
        fix=replace(Span(last.end, last.end), cure) if cure and not document else None,
        related=() if document or last is opener else (due,),
    )


def _tail(token: Token) -> Span:
    """The token, or the end of one that may span lines."""
    return Span(token.end - 1, token.end) if token.kind == "TEXT" else token.span


def _describe(token: Token) -> str:
    if token.kind in _WORDS and token.kind not in NAMES | {"INTERFACE_BRACE"}:
        return _WORDS[token.kind]
    return f"`{token.text if len(token.text) <= 40 else token.text[:40] + '…'}`"


def _missing_label(mistake: Mistake) -> Message:
    dot, following = mistake.found, mistake.tokens[min(mistake.at + 1, len(mistake.tokens) - 1)]
    gap = Span(dot.end, following.start)
    if mistake.previous.kind == "INTEGER" and mistake.previous.end == dot.start:
        fix = replace(Span(dot.end, dot.end), "0")
        return syntax_error("expected a digit after the decimal point", dot.span, fix=fix)
    if following.kind in NAMES and not mistake.text[gap.start : gap.end].strip(" \t"):
        fix = remove(gap, "the space")
        return syntax_error("a label must follow its `.` with no space between", dot.span, fix=fix)
    return syntax_error("expected a label after `.`", dot.span)


def _swapped(token: Token, kind: str) -> Message:
    help = _SWAP_HELP.get((token.kind, kind), "")
    fix = replace(token.span, kind)
    return syntax_error(f"expected `{kind}`, found `{token.text}`", token.span, help=help, fix=fix)


def _replaced(mistake: Mistake, token: Token, kind: str) -> Message | None:
    state, word = mistake.state, token.text
    if token.kind in CLOSERS and state.open:
        opener = state.open[0]
        message = f"expected {_WORDS.get(kind, f'`{kind}`')} to close {_describe(opener)}, found `{word}`"
        fix = None if kind in _WORDS else replace(token.span, kind)
        return syntax_error(message, token.span, fix=fix, related=((opener.span, "opened here"),))
    if kind not in NAMES:
        return _swapped(token, kind)
    as_value = token is mistake.found and state.accepts("INTEGER")
    if word == "_":
        help = "give the parameter a name to use it"
        return syntax_error("`_` is not a value", token.span, help=help) if as_value else None
    if word in TYPE_KEYWORDS and as_value:
        help = f"a type argument is written `@{word}`, and an annotation `e : {word}`"
        return syntax_error(f"`{word}` is a type, but an expression is expected here", token.span, help=help)
    if word in KEYWORDS:
        if as_value and mistake.previous.kind in OPERAND_ENDS:
            return None
        help = f"choose another name, such as `{word}'`"
        return syntax_error(f"`{word}` is a reserved word, so it cannot be a name", token.span, help=help)
    upper = kind == "UPPER_NAME"
    other = (word[0].upper() if upper else word[0].lower()) + word[1:]
    subject = "a constructor" if mistake.previous.kind == "$" or _in_pattern(mistake) else "a type"
    help = "" if upper else "upper-case names are for types and constructors; an alias starts with `type`"
    if subject == "a type" and upper and len(word) == 1:
        help = "a type variable is upper-case too, and is declared first: `id A (x : A) = x`"
    return syntax_error(
        f"the name of {subject} starts with an upper-case letter, unlike `{word}`"
        if upper
        else f"the name of a definition or variable starts with a lower-case letter, unlike `{word}`",
        token.span,
        help=help,
        fix=replace(token.span, other) if other != word and (upper or other not in KEYWORDS) else None,
    )


def _in_pattern(mistake: Mistake) -> bool:
    after = mistake.state.after("UPPER_NAME")
    return mistake.previous.kind == "(" and after is not None and after.accepts("NAME")


def _expected(mistake: Mistake) -> Message:
    found, previous, state, repair = mistake.found, mistake.previous, mistake.state, mistake.repair
    if repair.position < mistake.at:  # The line before is unfinished, and swallowed the start of this one.
        previous = mistake.tokens[repair.position - 1]
        found, wanted = Token(previous.end, previous.end, END, ""), repair.inserted[0]
    else:
        wanted = next(closing(state))[0]
    ended = found.kind == END
    closes = wanted in CLOSERS and (ended or found.kind in CLOSERS | {";"} or repair.inserted == (wanted,))
    if closes and state.open and repair.slip != "remove":
        sure = repair.inserted == (wanted,) and not repair.removed
        return unclosed(state.open[0], previous, wanted if sure else "")
    if wanted == END or (repair.slip == "remove" and found.kind in CLOSERS | {";"}) or wanted in CLOSERS:
        return _unexpected(mistake)
    what = _wanted_words(wanted, state, previous)
    help, related = _form(wanted, mistake.before)
    if wanted == "=" and not state.open and not state.in_field and mistake.before[0].kind == "NAME":
        help = "a definition has named parameters and its type in one piece: `f (n : Int) : Int = n + 1`"
    if wanted == "in" and ended and related == ((mistake.before[0].span, "for this `let`"),):
        help = "go on with `in` and an expression, or leave out `let` to define it for all below"
    if found.kind in (",", ",,") and state.accepts("&"):
        help = _INTERSECTION
    if not ended:
        fix = (
            remove(found.span, _describe(found))
            if repair.slip == "remove" and wanted == "INTERFACE_BRACE"
            else None
        )
        return syntax_error(f"expected {what}, found {_describe(found)}", found.span, "", help, fix, related)
    if not mistake.before:
        return syntax_error(f"expected {what}", found.span)
    return syntax_error(
        f"expected {what} after {_describe(previous)}", _tail(previous), "", help, None, related
    )


def _wanted_words(wanted: str, state: State, previous: Token) -> str:
    if wanted == "MISSING" and previous.kind == "open":
        return "a file's name or a record"
    if wanted == "NAME" and previous.kind in ("\\", "λ") and state.accepts("_"):
        return "a parameter"
    if wanted == "NAME" and state.accepts("UPPER_NAME"):
        return "a label"
    return _WORDS.get(wanted, f"`{wanted}`")


def _form(wanted: str, before: list[Token]) -> tuple[str, tuple[tuple[Span | Site, str], ...]]:
    """How the unfinished form is written, and where it starts."""
    forms, finished, depth = _FORMS.get(wanted, {}), 0, 0
    for token in reversed(before) if forms else ():
        depth += (token.kind in CLOSERS) - (token.kind in CLOSER_OF)
        if depth < 0:
            break
        if depth == 0 and token.kind == wanted and wanted != "->":
            finished += 1
        elif depth == 0 and token.kind in forms:
            if finished == 0:
                place = () if token is before[-1] else ((token.span, f"for this `{token.text}`"),)
                return forms[token.kind], place
            finished -= 1
    return "", ()


def _unexpected(mistake: Mistake) -> Message:
    """What came before is complete, and the token neither continues it nor ends it."""
    found, state = mistake.found, mistake.state
    removal = remove(found.span, _describe(found)) if mistake.repair.slip == "remove" else None
    if found.kind in CLOSERS:
        return syntax_error(
            f"{_describe(found)} closes nothing", found.span, "no bracket matches it", fix=removal
        )
    if found.text == ";":
        return empty_item(found.span)
    opener = state.open[0] if state.open else None
    endings = ["`;`"] if not opener or state.accepts(";") else []
    if opener:
        endings.append(_WORDS.get(CLOSER_OF[opener.kind], f"`{CLOSER_OF[opener.kind]}`"))
    if state.accepts("NAME") and not state.accepts("+"):
        endings = ["a field", *endings[-1:]] if opener else ["a field"]
    elif state.accepts("if"):
        endings.insert(0, "an expression")
    help = ""
    if found.kind == "&" and state.accepts(",,"):
        help = "`&` is for types: `,` merges two values, and `&&` joins two conditions"
    elif (
        found.kind == "," and opener and opener.kind == "[" and state.accepts("&") and not state.accepts(":")
    ):
        help = "an array type has one element type, as in `[Int]`"
    elif found.kind in (",", ",,") and state.accepts("&") and not state.accepts(":"):
        help = _INTERSECTION
    elif found.kind in PRECEDENCE and state.accepts("&") and state.accepts(":"):
        help = "an annotation ends its expression, so put it in parentheses: `(e : T)`"
    elif found.kind in ("then", "else", "in", "case"):
        help = f"this `{found.text}` belongs to no `{next(iter(_FORMS[found.kind]))}`"
    return syntax_error(f"expected {' or '.join(endings)}, found {_describe(found)}", found.span, help=help)
