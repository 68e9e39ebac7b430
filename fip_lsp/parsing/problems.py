"""The kinds of syntax error, as data. `messages.syntax` words them."""

from dataclasses import dataclass, field
from typing import Literal

from fip_lsp.parsing.tokens import Token
from fip_lsp.text.diagnostics import Problem
from fip_lsp.text.spans import Span


@dataclass(eq=False)
class SyntaxProblem(Problem):
    """A syntax error. If it `follows_repair`, it is likely to be a result of an earlier one."""

    code = "syntax-error"

    follows_repair: bool = field(default=False, kw_only=True)


# Limits


class TooDeep(SyntaxProblem):
    """Brackets are nested deeper than the limit."""

    code = "too-complex"


@dataclass(eq=False)
class TooManyBrokenItems(SyntaxProblem):
    """The rest of the file was not read, as `count` items above have syntax errors."""

    code = "too-complex"

    count: int


# Characters and literals


@dataclass(eq=False)
class Lookalike(SyntaxProblem):
    """A typographic character, such as `−`, stands for the language's `meant`."""

    meant: str


@dataclass(eq=False)
class CurlyQuotes(SyntaxProblem):
    """A literal has curly quotes, at `places`, for the straight quote `meant`."""

    places: list[Span]
    meant: str


class StrayCharacter(SyntaxProblem):
    """Characters that are no part of the language."""


class UnderscoreName(SyntaxProblem):
    """A name starts with `_`."""


class UnclosedComment(SyntaxProblem):
    """A `{-` has no `-}`."""


class UnclosedString(SyntaxProblem):
    """A string has no closing quote on its line."""


@dataclass(eq=False)
class BadCharacterLiteral(SyntaxProblem):
    """Single quotes are not closed, or don't hold exactly one character."""

    closed: bool


class UnknownEscape(SyntaxProblem):
    """A backslash in a literal starts no escape."""


class EscapeOutOfRange(SyntaxProblem):
    """A numeric escape is past the last Unicode character."""


@dataclass(eq=False)
class LoneSurrogate(SyntaxProblem):
    """A numeric escape in a literal is one half of a UTF-16 pair, without the other."""

    code_point: int


@dataclass(eq=False)
class MissingDigit(SyntaxProblem):
    """A decimal point has no digit on one side."""

    side: Literal["before", "after"]


# Names


class UnderscoreAsValue(SyntaxProblem):
    """`_` is used as an expression."""


@dataclass(eq=False)
class TypeAsValue(SyntaxProblem):
    """A built-in type is used as an expression."""

    word: str


@dataclass(eq=False)
class ReservedWord(SyntaxProblem):
    """A keyword is used as a name."""

    word: str


@dataclass(eq=False)
class WrongInitial(SyntaxProblem):
    """The first letter of a name has the wrong case for its `role`."""

    word: str
    role: Literal["term", "type", "constructor"]


# Something is missing


class MissingCommand(SyntaxProblem):
    """A backslash in a document has no command after it."""


@dataclass(eq=False)
class MissingLabel(SyntaxProblem):
    """No label touches a `.`. `gap` is the space before one that follows on the same line."""

    gap: Span | None = None


@dataclass(eq=False)
class MissingSemicolon(SyntaxProblem):
    """No `;` follows the span, though another item, field or element does."""

    before: Literal["item", "field", "element"]


class MissingBrace(SyntaxProblem):
    """Fields have no `{` before them."""


class MissingAt(SyntaxProblem):
    """No `@` stands between the self and the constructor of a method pattern."""


@dataclass(eq=False)
class MissingParentheses(SyntaxProblem):
    """An argument that starts with the token `first`, such as `if`, is not in parentheses."""

    first: Token


@dataclass(eq=False)
class UnclosedBracket(SyntaxProblem):
    """`opener` should be closed after `last`. `insertion` is the text to put there, if that is certain."""

    opener: Token
    last: Token
    insertion: str


# Something is in the wrong place


class ExtraSemicolon(SyntaxProblem):
    """A `;` ends nothing."""


@dataclass(eq=False)
class UnmatchedCloser(SyntaxProblem):
    """A closing bracket closes nothing. It is `removable` if the code parses without it."""

    found: Token
    removable: bool


@dataclass(eq=False)
class TopLevelLet(SyntaxProblem):
    """A top-level definition starts with `let` or `letrec`, and has its name at `name_start`."""

    name_start: int


@dataclass(eq=False)
class ChainedOperator(SyntaxProblem):
    """A second comparison or assignment follows the operator `first`, as in `a < b < c`."""

    first: Token


@dataclass(eq=False)
class ForeignSyntax(SyntaxProblem):
    """A construct of another language. `form` names a row of `recovery.foreign_syntax`.

    If only its spelling is foreign, `replacement` is ours.
    """

    form: str
    replacement: str = ""


@dataclass(eq=False)
class ForeignDeclaration(SyntaxProblem):
    """An item starts with a word such as `data` or `class`."""

    word: str


Situation = Literal[
    "definition-header",  # A definition's parameters and type don't lead up to its `=`.
    "top-level-let",  # The item is a `let` with no `in`.
    "merge-of-types",  # `,` stands between types.
    "intersection-of-values",  # `&` stands between values.
    "several-element-types",  # `,` stands in an array type.
    "operator-after-annotation",  # As in `1 : Int + 2`.
]
"""What the parser's state tells about why a token does not fit."""


@dataclass(eq=False)
class UnexpectedToken(SyntaxProblem):
    """`found` does not fit. Its kind is `END` if the item or field stops too soon.

    `expected` holds kinds of token, or `FIELD`, `LABEL`, `PARAMETER` or `FILE_OR_RECORD`. It is empty for
    an error that follows a repair.
    """

    found: Token
    expected: tuple[str, ...]
    situation: Situation | None = field(default=None, kw_only=True)


class WrongToken(UnexpectedToken):
    """The code parses with the one expected token in place of `found`."""


@dataclass(eq=False)
class WrongCloser(UnexpectedToken):
    """`found` is a closing bracket, but not that of `opener`."""

    opener: Token


@dataclass(eq=False)
class UnfinishedConstruct(UnexpectedToken):
    """The code up to `previous` needs the one expected token to go on.

    `keyword` starts the construct that lacks it, such as the `if` of a missing `else`.
    """

    previous: Token | None
    keyword: Token | None
    removable: bool  # Whether `found` is simply one token too many.
