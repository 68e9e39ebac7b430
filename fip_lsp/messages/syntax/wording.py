"""Words each kind of syntax error, with its help and its fix."""

import unicodedata
from typing import NamedTuple

from fip_lsp.messages.syntax.foreign_syntax import DECLARATION_HELP, FOREIGN_FORMS
from fip_lsp.parsing import problems
from fip_lsp.parsing.problems import Situation, SyntaxProblem
from fip_lsp.parsing.tokens import END, Token
from fip_lsp.parsing.vocabulary import CLOSER_OF, KEYWORDS, NAMES
from fip_lsp.text.diagnostics import Fix, Message, Report
from fip_lsp.text.limits import MAX_BRACKET_DEPTH
from fip_lsp.text.spans import Edit, Span

_KIND_NAMES = {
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
    "FIELD": "a field",
    "LABEL": "a label",
    "PARAMETER": "a parameter",
    "FILE_OR_RECORD": "a file's name or a record",
}
_PASSING_TO_STRING = "`toString` is an operator: to pass it as a function, write `(\\x -> toString x)`"
_FIELDS = "a record is written `{ a = 1; b = 2 }`, and its type `{ a : Int; b : Int }`"
_ARROWS = "`->` is for functions and their types, and `=>` for traits, sorts and cases"
_ORIGINS = {
    "\x1b": "it starts a terminal's colour code, which was probably pasted along with the text",
    "\ufffd": "an editor puts it for bytes that are not in its encoding: reopen the file in the right one",
}
_ESCAPES = 'escapes include `\\n`, `\\t`, `\\"`, `\\\\` for a backslash, and codes such as `\\x3bb`'
_LOCAL_DEFINITION = "a local definition is written `let x = 1 in x + 1`"
# By the token that was found and the one that was meant.
_CONFUSION_HELP = {
    ("=>", "->"): _ARROWS,
    ("->", "=>"): _ARROWS,
    (",", ";"): "`;` separates fields and elements, and `,` merges two values",
    (":", "="): _FIELDS,
    ("=", ":"): _FIELDS,
    ("=", "=="): "`=` defines, and `==` compares",
    ("==", "="): "`=` defines, and `==` compares",
    (":=", "="): "`=` defines, and `:=` assigns to a reference",
    (";", "in"): _LOCAL_DEFINITION,
}
# By the keyword that starts an unfinished construct.
_CONSTRUCT_HELP = {
    "if": "write `if condition then a else b`",
    "let": "each `let` defines one name: `let x = 1 in let y = 2 in x + y`",
    "letrec": "write `letrec f (n : Int) : Int = ... in f 1`",
    "open": "write `open record in expression`, or `open name;` to import a file",
    "switch": "write `switch e as x case Int => a case Bool => b`",
    "trait": "write `trait implements Sig => { ... }`",
    "case": "write `case Int => result`",
    "fix": "`fix` needs a type, as in `fix x : Int. ...`",
    "interface": "write `interface Name { ... }`, with no `=`",
    **dict.fromkeys(("\\", "λ"), "write `\\(x : Int) -> x + 1` or `\\x:Int. x + 1`"),
    **dict.fromkeys(("fold", "unfold"), "the recursive type comes first, as in `fold @T e`"),
}
# By that keyword and the token that the construct lacks.
_MISSING_PART_HELP = {
    ("if", "else"): "`if` gives a value, so it always needs an `else`",
    ("letrec", ":"): "`letrec` needs a result type, as in `letrec f (n : Int) : Int = ...`",
}
_SITUATION_HELP: dict[Situation | None, str] = {
    "definition-header": (
        "a definition has named parameters and its type in one piece: `f (n : Int) : Int = n + 1`"
    ),
    "top-level-let": "go on with `in` and an expression, or leave out `let` to define it for all below",
    "merge-of-types": "the type of a merge is written `A & B`",
    "intersection-of-values": "`&` is for types: `,` merges two values, and `&&` joins two conditions",
    "several-element-types": "an array type has one element type, as in `[Int]`",
    "operator-after-annotation": "an annotation ends its expression, so put it in parentheses: `(e : T)`",
}
# The keyword that starts the construct which another keyword continues.
BELONGS_TO = {"then": "if", "else": "if", "in": "let", "case": "switch"}


class _Words(NamedTuple):
    """The parts of a message that don't come straight from its problem."""

    message: str
    label: str = ""
    help: str = ""
    fix: Fix | None = None
    related: tuple[Span, str] | None = None


def word_syntax_problem(problem: SyntaxProblem, text: str) -> Message:
    """The message for one syntax error that was found in `text`."""
    written = text[problem.span.start : problem.span.end]
    words = _lexical(problem, written) or _misused_name(problem) or _grammatical(problem, written)
    related, fixes = (words.related,) if words.related else (), (words.fix,) if words.fix else ()
    return Report(
        problem.code, words.message, problem.span, words.label, related, help=words.help, fixes=fixes
    )


def _lexical(problem: SyntaxProblem, written: str) -> _Words | None:
    """Word an error in a character, a comment or a literal."""
    span = problem.span
    match problem:
        case problems.Lookalike(meant=meant):
            is_word = len(written) > 1 and (meant.isalpha() or meant == ",,")
            what = f"`{written}`" if is_word else _character_name(written[0])
            message = f"found {what} where the language has `{meant}`"
            help = "text copied from a PDF or a word processor often has such characters"
            return _Words(message, f"write `{meant}`", help, _replace(span, meant))
        case problems.CurlyQuotes(places=places, meant=meant):
            message = (
                f"found {_character_name(written[0])} where the language has the straight quote `{meant}`"
            )
            help = "text copied from a PDF or a word processor often has curly quotes"
            fix = Fix("Use straight quotes", tuple(Edit(place, meant) for place in places))
            return _Words(message, f"write `{meant}`", help, fix)
        case problems.StrayCharacter():
            message = f"{_character_name(written[0])} has no meaning outside a string, document or comment"
            help = _ORIGINS.get(written[0], "")
            return _Words(message, "unexpected character", help, fix=_remove(span, "what has no meaning"))
        case problems.UnclosedComment():
            help = "comments nest: each `{-` needs its own `-}`"
            return _Words("this comment is never closed", "no `-}` matches it", help)
        case problems.UnclosedString():
            help = "a string stays on one line: write `\\n` for a line break"
            return _Words("this string is never closed", 'no closing `"` on this line', help)
        case problems.BadCharacterLiteral(closed=closed):
            return _Words(
                "single quotes must hold exactly one character" if closed else "this `'` is never closed",
                help="a character is written `'a'`, and a string `\"abc\"`",
                fix=_replace(span, f'"{written[1:-1]}"')
                if closed and not {'"', "`"} & set(written)
                else None,
            )
        case problems.UnknownEscape():
            quotable = written.isprintable() and "`" not in written
            return _Words(
                f"`{written}` is not an escape" if quotable else "unknown escape",
                help=_ESCAPES,
                fix=Fix("Escape the backslash", (Edit(Span(span.start, span.start), "\\"),)),
            )
        case problems.EscapeOutOfRange():
            return _Words("this escape is past the last Unicode character, `\\x10FFFF`")
        case problems.LoneSurrogate(code_point=code_point):
            return _Words(f"`\\{code_point}` is no character, only one half of a UTF-16 pair")
        case problems.MissingDigit(side=side):
            fix = _replace(span, "0.") if side == "before" else _insert(span.end, "0")
            return _Words(f"expected a digit {side} the decimal point", fix=fix)
    return None


def _misused_name(problem: SyntaxProblem) -> _Words | None:
    """Word an error in a name, or a word that is used as one."""
    match problem:
        case problems.UnderscoreName():
            help = "a parameter that is not used is written `_` alone"
            return _Words("a name must start with a letter", help=help)
        case problems.UnderscoreAsValue():
            return _Words("`_` is not a value", help="give the parameter a name to use it")
        case problems.TypeAsValue(word=word):
            help = f"a type argument is written `@{word}`, and an annotation `e : {word}`"
            return _Words(f"`{word}` is a type, but an expression is expected here", help=help)
        case problems.ReservedWord(word=word):
            help = f"choose another name, such as `{word}'`"
            return _Words(f"`{word}` is a reserved word, so it cannot be a name", help=help)
        case problems.WrongInitial(word=word, role="term"):
            lower = word[0].lower() + word[1:]
            return _Words(
                f"the name of a definition or variable starts with a lower-case letter, unlike `{word}`",
                help="upper-case names are for types and constructors; an alias starts with `type`",
                fix=_replace(problem.span, lower) if lower != word and lower not in KEYWORDS else None,
            )
        case problems.WrongInitial(word=word, role=role):
            upper = word[0].upper() + word[1:]
            help = "a type variable is upper-case too, and is declared first: `id A (x : A) = x`"
            return _Words(
                f"the name of a {role} starts with an upper-case letter, unlike `{word}`",
                help=help if role == "type" and len(word) == 1 else "",
                fix=_replace(problem.span, upper) if upper != word else None,
            )
    return None


def _grammatical(problem: SyntaxProblem, written: str) -> _Words:
    """Word an error in the order of the tokens."""
    span = problem.span
    match problem:
        case problems.TooDeep():
            help = "move some of the inner parts to definitions of their own"
            return _Words(f"brackets are nested more than {MAX_BRACKET_DEPTH:,} deep", help=help)
        case problems.TooManyBrokenItems(count=count):
            help = "mend those above, if this is a Fi+ or CP program at all"
            return _Words(
                f"{count} items have syntax errors, so the rest of the file was not read", help=help
            )
        case problems.MissingCommand():
            help = 'write `\\Name`, `\\(expression)`, `\\\\` for a line break, or `\\("]")` for a bracket'
            return _Words("expected a command after this backslash", help=help)
        case problems.MissingLabel(gap=Span() as gap):
            return _Words("a label must follow its `.` with no space between", fix=_remove(gap, "the space"))
        case problems.MissingLabel():
            return _Words("expected a label after `.`")
        case problems.MissingSemicolon(before=part):
            message = f"expected `;` before the next {part}"
            help = f"{part}s are separated by `;`, not by spaces or line ends"
            return _Words(message, "add `;` after this", help, _insert(span.end, ";"))
        case problems.MissingBrace():
            return _Words("expected `{` before these fields", help=_FIELDS)
        case problems.MissingAt():
            help = "a pattern with a self is written `[self]@(Lit n).eval = ...`"
            return _Words("expected `@` after the self", help=help, fix=_insert(span.start, "@"))
        case problems.MissingParentheses(first=first):
            what = "a function" if first.kind in ("\\", "λ", "/\\") else f"an expression with `{first.text}`"
            help = _PASSING_TO_STRING if first.kind == "toString" else ""
            return _Words(f"{what} needs parentheses to be an argument", "put it in parentheses", help)
        case problems.UnclosedBracket(opener=Token(kind="DOCUMENT_START")):
            return _Words("this document is never closed", "no backtick ends it")
        case problems.UnclosedBracket(opener=opener, last=last, insertion=insertion):
            closer = CLOSER_OF[opener.kind]
            return _Words(
                f"this `{opener.text}` is never closed",
                f"no `{closer}` matches it",
                fix=_insert(last.end, insertion) if insertion else None,
                related=None if last is opener else (last.tail, f"expected `{closer}` after this"),
            )
        case problems.ExtraSemicolon():
            return _Words("unexpected `;`", "nothing ends here", fix=_remove(span, "`;`"))
        case problems.UnmatchedCloser(found=found, removable=removable):
            fix = _remove(span, _describe(found)) if removable else None
            return _Words(f"{_describe(found)} closes nothing", "no bracket matches it", fix=fix)
        case problems.TopLevelLet(name_start=name_start):
            fix = _remove(Span(span.start, name_start), f"`{written}`")
            return _Words(f"a top-level definition has no `{written}`", help=_LOCAL_DEFINITION, fix=fix)
        case problems.ChainedOperator(first=first):
            if first.kind == ":=":
                what, help = "assignments", "do one after the other: `a := x >> b := x`"
            else:
                what, help = "comparisons", "join two with `&&`, as in `a < b && b < c`"
            return _Words(
                f"{what} cannot be chained", help=help, related=(first.span, "the first one is here")
            )
        case problems.ForeignSyntax(form=form, replacement=replacement):
            message, help = FOREIGN_FORMS[form]
            return _Words(message, help=help, fix=_replace(span, replacement) if replacement else None)
        case problems.ForeignDeclaration(word=word):
            return _Words(f"there are no `{word}` declarations", help=DECLARATION_HELP[word])
    assert isinstance(problem, problems.UnexpectedToken), problem
    return _unexpected_token(problem)


def _unexpected_token(problem: problems.UnexpectedToken) -> _Words:
    span, found = problem.span, problem.found
    if not problem.expected:
        return _Words("the code stops too soon" if found.kind == END else f"unexpected {_describe(found)}")
    wanted = problem.expected[0]
    expected = "expected " + " or ".join(_KIND_NAMES.get(kind, f"`{kind}`") for kind in problem.expected)
    message, help = f"{expected}, found {_describe(found)}", _SITUATION_HELP.get(problem.situation, "")
    match problem:
        case problems.WrongToken():
            return _Words(
                message, help=_CONFUSION_HELP.get((found.kind, wanted), ""), fix=_replace(span, wanted)
            )
        case problems.WrongCloser(opener=opener):
            return _Words(
                f"{expected} to close {_describe(opener)}, found `{found.text}`",
                fix=None if wanted in _KIND_NAMES else _replace(span, wanted),
                related=(opener.span, "opened here"),
            )
        case problems.UnfinishedConstruct(previous=previous, keyword=keyword, removable=removable):
            if found.kind == END:
                message = f"{expected} after {_describe(previous)}" if previous else expected
            if keyword and not help:
                help = _MISSING_PART_HELP.get((keyword.kind, wanted), _CONSTRUCT_HELP[keyword.kind])
            fix = _remove(span, _describe(found)) if removable else None
            related = (keyword.span, f"for this `{keyword.text}`") if keyword else None
            return _Words(message, "", help, fix, None if keyword is previous else related)
    if not help and found.kind in BELONGS_TO:
        help = f"this `{found.text}` belongs to no `{BELONGS_TO[found.kind]}`"
    return _Words(message, help=help)


def _describe(token: Token) -> str:
    if token.kind in _KIND_NAMES and token.kind not in NAMES:
        return _KIND_NAMES[token.kind]
    return f"`{token.text if len(token.text) <= 40 else token.text[:40] + '…'}`"


def _character_name(character: str) -> str:
    """Name a character as in "`−` (U+2212 MINUS SIGN)". One that would not print alone has only its code."""
    code = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    return code if unicodedata.category(character)[0] in "CMZ" else f"`{character}` ({code})"


def _insert(offset: int, text: str) -> Fix:
    return Fix(f"Insert `{text.strip()}`", (Edit(Span(offset, offset), text),))


def _replace(span: Span, text: str) -> Fix:
    return Fix(f"Replace with `{text}`", (Edit(span, text),))


def _remove(span: Span, what: str) -> Fix:
    return Fix(f"Remove {what}", (Edit(span, ""),))
