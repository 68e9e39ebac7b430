"""Splits text into tokens. The innermost open bracket says whether code or a document is being read."""

import re
import unicodedata
from sys import intern
from typing import Literal

from fip_lsp.parsing import literals, lookalikes, problems
from fip_lsp.parsing.tokens import Token
from fip_lsp.parsing.vocabulary import (
    BLANK,
    CLOSER_OF,
    INLINE_BLANK,
    KEYWORDS,
    NAMES,
    OPERAND_ENDS,
    PAPER_SYMBOLS,
    blanks_end,
    comment_end,
    is_capitalised,
    is_import_path,
    name_end,
    skip,
    sorts_end,
    starts_name,
    word_kind,
)
from fip_lsp.text.limits import MAX_BRACKET_DEPTH
from fip_lsp.text.spans import Span

Stop = Literal["end", "pause", "semicolon", "closer", "block", "too-deep"]
"""Why `Lexer.run` returned.

"semicolon" and "closer" come after a `;` or a closing bracket outside all brackets, and "block" after a `{`
that ends its line.
"""

# Where an argument of a document's command may follow: after blanks, or only at once.
_ArgumentSpacing = Literal["spaced", "tight"]

# The numbered groups of `_CODE`. Each named group but `other` is a kind of token.
_WORD, _SYMBOL, _OPENER, _CLOSER, _SEMICOLON = range(1, 6)
_CODE = re.compile(
    rf"""{BLANK}*+(?:
      ([A-Za-z][A-Za-z0-9_']*+(?![^\x00-\x7f]))
    | (=[=>]?|:=?|->|-(?!-)|\+[+,]?|&&?|\|\|?|![!=]?|<=|<(?!-)|>(?![>=])|/\\?|\\\\|\\-(?!-)|\\
        |,(?:[,+]|(?!{INLINE_BLANK},(?![,+])))|\.\.|\.(?![^\W\d_])|_(?![^\W_])|[*%^@\#$])
    | ([(\[]|\{{(?!-))
    | ([)\]}}])
    | (;)
    | (?P<TIGHT_DOT>\.)
    | (?P<FLOAT>[0-9]++(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+))
    | (?P<INTEGER>0[xX][0-9a-fA-F]+|0[oO][0-7]+|[0-9]+)
    | (?P<STRING>"[^"\\\r\n]*+")
    | (?P<TIGHT_GREATER>>)
    | (?P<COMMENT>--[^\r\n]*)
    | (?P<other>.|\Z))""",
    re.VERBOSE | re.DOTALL,
)
_PATH = re.compile(r"[^\s;{-]*")
_LINE = re.compile(r"[^\r\n]*")
_ENDS_LINE = re.compile(rf"{INLINE_BLANK}*+(?:--|[\r\n])")
_DOCUMENT_TEXT = {"DOCUMENT_START": re.compile(r"[^\\`]+"), "DOCUMENT_BRACKET": re.compile(r"[^\\`\]]+")}
_RENAME_ARROW = re.compile(r"<-(?![-0-9(])")

_MAX_CLOSED_AT_ONCE = 4  # The open brackets among which a closing one may find its match.

_DOUBLE_QUOTES, _SINGLE_QUOTES = '"“”„‟', "'‘’‚‛"
STRING_BODY = re.compile(r'(?:[^"\\\r\n]++|\\\s+\\|\\\^\\|\\[^\r\n]?)*+')
_CURLY_STRING_BODY = re.compile(rf"(?:[^{_DOUBLE_QUOTES}\\\r\n]++|\\[^\r\n]?)*+")
_CHARACTER_BODY = re.compile(rf"(?:[‘’‚‛](?=(?:\\&)*')|[^{_SINGLE_QUOTES}\\\r\n]++|\\\^\\|\\[^\r\n]?)*+")


def tokenize(text: str) -> list[Token]:
    """All the tokens of any text, comments included. A `ParsedItem` has its own already."""
    lexer = Lexer(text, 0, len(text))
    lexer.run_to_end()
    return sorted(lexer.tokens + lexer.comments, key=lambda token: token.start)


def lex_item(text: str, *, strict: bool = False) -> "Lexer":
    """Lex all the text of one item, and return the lexer. All after a bracket nested too deep is skipped."""
    lexer = Lexer(text, 0, len(text), strict=strict)
    while (stop := lexer.run()) not in ("end", "too-deep"):
        lexer.mismatched |= stop == "closer"
    if stop == "too-deep":
        lexer.skip_rest()
    return lexer


def _trivia_end(text: str, position: int, end: int) -> int:
    """Return where the blanks and comments that start at `position` end."""
    while True:
        position = blanks_end(text, position, end)
        if text.startswith("--", position, end):
            position = skip(_LINE, text, position, end)
        elif text.startswith("{-", position, end):
            position = comment_end(text, position, end) or end
        else:
            return position


class Lexer:
    """Reads `text[position:end]`, in as many runs as it takes. Spans count from `origin`."""

    def __init__(
        self, text: str, position: int, end: int, origin: int = 0, blocks: bool = False, strict: bool = False
    ) -> None:
        self.text = text
        self.position = position
        self.end = end
        self.origin = origin
        self.blocks = blocks  # Whether to stop after a `{` that ends its line.
        self.strict = strict  # Whether the text is of a strict file.
        self.tokens: list[Token] = []
        self.comments: list[Token] = []
        self.skipped: list[Token] = []  # Text that is neither code nor a comment.
        self.problems: list[problems.SyntaxProblem] = []
        self.names: set[str] = set()
        self.open: list[Token] = []  # The unclosed brackets, innermost last.
        self.mismatched = False  # Whether a closing bracket was not the one due.
        self.unclosed = False  # Whether a string or comment ran on, over what was meant as code.
        self.lossy = False  # Whether the tokens may not be those that were meant.
        self._argument_spacing: _ArgumentSpacing | None = None  # None unless an argument may follow.
        self._spacing_after: dict[Token, _ArgumentSpacing] = {}  # For the bracket of each argument.

    @property
    def balanced(self) -> bool:
        """Whether every bracket, string and comment so far is properly closed."""
        return not (self.open or self.mismatched or self.unclosed)

    def run(self, pause: int | None = None) -> Stop:
        """Read on to the next stop, or until past the offset `pause`."""
        pause = self.end if pause is None else pause
        while self.position < self.end:
            if self.position > pause:
                return "pause"
            if not self.open or self.open[-1].kind not in _DOCUMENT_TEXT:
                stop = self._code(self.end, pause)
            else:
                stop = self._argument() if self._argument_spacing else self._document()
            if stop:
                return stop
        return "end"

    def run_to_end(self) -> None:
        """Read all that is left, past every stop."""
        while self.run() != "end":
            pass

    def skip_rest(self) -> None:
        """Pass over all that is left."""
        if self.position < self.end:
            self._take("SKIPPED", self.end)

    def _code(self, end: int, pause: int) -> Stop | None:
        """Read the common tokens of code quickly, and return to `run` whenever the mode may have changed."""
        origin, add, add_name, brackets = self.origin, self.tokens.append, self.names.add, self.open
        for found in _CODE.finditer(self.text, self.position, end):
            group: int = found.lastindex  # type: ignore[assignment]
            word = found[group]
            after = found.end() - origin
            start = after - len(word)
            if group == _WORD:
                word = intern(word)  # Items keep their tokens, and most words recur.
                if word in KEYWORDS:
                    add(Token(start, after, word, word))
                    if word == "with":
                        self._retag_update()
                    elif word == "open" and not brackets and self._import_path(after + origin):
                        return None
                else:
                    add(Token(start, after, "NAME" if word >= "a" else "UPPER_NAME", word))
                    add_name(word)
            elif group == _SYMBOL:
                add(Token(start, after, word, word))
            elif group <= _SEMICOLON:
                self.position = after + origin
                token = Token(start, after, word, word)
                add(token)
                if group == _SEMICOLON:
                    stop: Stop | None = None if brackets else "semicolon"
                else:
                    stop = self._push(token) if group == _OPENER else self._pop(token)
                if stop or (brackets and brackets[-1].kind in _DOCUMENT_TEXT):
                    return stop
            elif (kind := found.lastgroup or "") == "COMMENT":
                self.comments.append(Token(start, after, kind, word))
            elif kind != "other":
                add(Token(start, after, kind, word))
            else:
                self.position = start + origin
                return self._rare_token(word) if word else None
            if after + origin > pause:
                self.position = after + origin
                break
        return None

    def _take(self, kind: str, end: int, text: str | None = None) -> Token:
        """Make a token of all up to `end`, and move past it."""
        text = self.text[self.position : end] if text is None else text
        token = Token(self.position - self.origin, end - self.origin, kind, text)
        kept = self.comments if kind == "COMMENT" else self.skipped if kind == "SKIPPED" else self.tokens
        kept.append(token)
        self.position = end
        return token

    def _peek(self, offset: int) -> str:
        return self.text[offset] if offset < self.end else ""

    def _span(self, start: int, length: int = 1) -> Span:
        return Span(start - self.origin, start - self.origin + length)

    # Brackets

    def _push(self, token: Token) -> Stop | None:
        """Open the bracket `token`."""
        if token.kind == "{" and not self.open and self.tokens[0].kind == "interface":
            self._retag_interface_body(token)
        self.open.append(token)
        if len(self.open) > MAX_BRACKET_DEPTH:
            return "too-deep"
        if self.blocks and token.text == "{" and _ENDS_LINE.match(self.text, self.position, self.end):
            return "block"
        return None

    def _pop(self, token: Token) -> Stop | None:
        """Close the bracket that `token` matches, if it is one of the innermost few."""
        if not self.open:
            return "closer"
        for depth, opener in enumerate(reversed(self.open[-_MAX_CLOSED_AT_ONCE:]), 1):
            if CLOSER_OF[opener.kind] == token.kind:
                del self.open[-depth:]
                self._argument_spacing = self._spacing_after.pop(opener, None)
                break
            self.mismatched = True
        return None

    def abandon_bracket(self) -> Token:
        """Go on as if the innermost bracket had been closed."""
        self._argument_spacing = None
        return self.open.pop()

    def _retag_update(self) -> None:
        """After a `with`, take the innermost `{` for that of a record update."""
        if self.open and self.open[-1].kind == "{" and self.tokens[-2].kind not in ("{", ";"):
            self.open[-1].kind = "UPDATE_BRACE"

    def _import_path(self, position: int) -> bool:
        """After an `open` that starts an item, read a path that ends it. Say whether there was one."""
        if len(self.tokens) > 1 and self.tokens[-2].kind != ";":
            return False
        start = _trivia_end(self.text, position, self.end)
        end = skip(_PATH, self.text, start, self.end)
        path = unicodedata.normalize("NFC", self.text[start:end])
        is_no_name = path in KEYWORDS or "/" in path or path.startswith(".")
        if not (is_no_name and is_import_path(path, unfinished=True)):
            return False
        if self._peek(_trivia_end(self.text, end, self.end)) not in (";", ""):  # It is `open a/b in …`.
            return False
        self.position = position
        self.skip_blanks_and_comments()
        self._take("PATH", end, path)
        return True

    def _retag_interface_body(self, brace: Token) -> None:
        """Take `brace` for the body of the interface. Any earlier `{` was in the type after `extends`."""
        for token in reversed(self.tokens):
            if token.kind == "INTERFACE_BRACE":
                token.kind = "{"
                break
        brace.kind = "INTERFACE_BRACE"

    # The rarer tokens of code

    def _rare_token(self, character: str) -> Stop | None:
        """Read a token that `_CODE` has no pattern for. It starts with `character`."""
        start = self.position
        if character == "`":
            return self._push(self._take("DOCUMENT_START", start + 1))
        if character == "{":
            self._block_comment()
        elif character == "<":
            self._less_minus()
        elif character == ",":  # A PDF has a space in `,,`.
            self.problems.append(problems.Lookalike(self._take(",,", start + 3, ",,").span, ",,"))
        elif character in "«»" and self.strict:  # They mark the redex in a term that is pasted from a trace.
            self._take("COMMENT", start + 1)
        elif character in PAPER_SYMBOLS:
            self._take(PAPER_SYMBOLS[character], start + 1)
        elif character == "?" and not starts_name(self._peek(start + 1)):
            self._take("?", start + 1)
        elif character.isalpha() or character in "?_":
            self._word()
        elif character in _DOUBLE_QUOTES:
            self._quoted("STRING", _DOUBLE_QUOTES, STRING_BODY if character == '"' else _CURLY_STRING_BODY)
        elif character in _SINGLE_QUOTES:
            self._quoted("CHARACTER", _SINGLE_QUOTES, _CHARACTER_BODY)
        else:
            return self._lookalike_or_stray(character)
        return None

    def _word(self, primes: tuple[str, ...] = lookalikes.PRIMES) -> None:
        """Read a name, a keyword or a hole. Each of `primes` in it is reported, and read as `'`."""
        end = name_end(self.text, self.position + 1, self.end)
        word = self.text[self.position : end]
        while self._peek(end) in primes:
            self.problems.append(problems.Lookalike(self._span(end), "'"))
            start, end = end + 1, name_end(self.text, end + 1, self.end)
            word += "'" + self.text[start:end]
        word = unicodedata.normalize("NFC", word)
        token = self._take("HOLE" if word[0] == "?" else word_kind(word), end, word)
        if token.kind in NAMES:
            self.names.add(word)
        if token.kind == "with":
            self._retag_update()
        if word[0] == "_":
            self.problems.append(problems.UnderscoreName(token.span))

    def _block_comment(self) -> None:
        end = comment_end(self.text, self.position, self.end)
        if end is None:
            self.problems.append(problems.UnclosedComment(self._span(self.position, 2)))
            self.unclosed = True
        self._take("COMMENT", end or self.end)

    def _less_minus(self) -> None:
        """Read `<-`, which is a token only in `e [old <- new]`. Elsewhere, `a<-b` compares."""
        kinds = [token.kind for token in self.tokens[-3:]]
        after_label = len(kinds) == 3 and kinds[0] in OPERAND_ENDS and kinds[1] == "[" and kinds[2] in NAMES
        if after_label and _RENAME_ARROW.match(self.text, self.position, self.end):
            self.tokens[-2].kind = "RENAME_BRACKET"
            self._take("<-", self.position + 2)
        else:
            self._take("<", self.position + 1)

    def _quoted(self, kind: str, quotes: str, body: re.Pattern[str]) -> None:
        """Read a string or a character. The token has straight quotes, whichever of `quotes` were written."""
        start = self.position
        end = skip(body, self.text, start + 1, self.end)
        if self._peek(end) != '"' and kind == "STRING" and "”" in self.text[start + 1 : end]:
            end = self.text.index("”", start + 1)  # Only the closing quote is curly.
        closed = self._peek(end) not in ("", "\r", "\n")
        token = self._take(kind, end + closed, quotes[0] + self.text[start + 1 : end] + quotes[0])
        self.unclosed |= not closed
        if problem := literals.literal_problem(token, self.text[start : end + closed], closed):
            self.problems.append(problem)
            self.lossy |= kind == "CHARACTER" and len(token.text) != 3

    def _lookalike_or_stray(self, character: str) -> Stop | None:
        """Read a character from outside the language as what it looks like, or else pass over it."""
        start = self.position
        after_separator = not self.tokens or self.tokens[-1].kind == ";"
        meant, length = lookalikes.intended_symbol(
            self.text[start : min(start + 2, self.end)], after_separator
        )
        if not meant:
            code = lookalikes.TERMINAL_CODE.match(self.text, start, self.end)
            length = (
                code.end() if code else skip(lookalikes.STRAY_RUN, self.text, start + 1, self.end)
            ) - start
            self.problems.append(problems.StrayCharacter(self._span(start, length)))
            self._take("SKIPPED", start + length)
            self.lossy = True
            return None
        self.problems.append(problems.Lookalike(self._span(start, length), meant))
        if meant == "--":
            end = skip(_LINE, self.text, start, self.end)
            self._take("COMMENT", end, meant + self.text[start + length : end])
        elif meant == ">=":
            self._take("TIGHT_GREATER", start + 1, ">")
            self._take("=", start + 1, "=")
        else:
            self._take(meant, start + length, meant)
        return "semicolon" if meant == ";" and not self.open else None

    # Documents

    def _document(self) -> Stop | None:
        """Read the next token of a document."""
        start = self.position
        character, following = self.text[start], self._peek(start + 1)
        if (end := skip(_DOCUMENT_TEXT[self.open[-1].kind], self.text, start, self.end)) > start:
            self._take("TEXT", end)
        elif character != "\\":
            self._pop(self._take("]" if character == "]" else "DOCUMENT_END", start + 1))
        elif following == "\\":
            self._take("LINE_BREAK", start + 2)
        elif following == "(":
            return self._push(self._take("INTERPOLATION", start + 2))
        else:
            self._take("COMMAND", start + 1)
            if following.isalpha():
                self._word(primes=())  # After a command, a curly apostrophe is text.
                self._argument_spacing = "spaced"
        return None

    def _argument(self) -> Stop | None:
        """Read the start of a command's next argument, if it has one."""
        if self._argument_spacing == "spaced":
            self.skip_blanks_and_comments()
        self._argument_spacing = None
        character = self._peek(self.position)
        if character == "@":
            return self._type_argument()
        if character and character in "([{" and not self.text.startswith("{-", self.position, self.end):
            return self._open_argument("DOCUMENT_BRACKET" if character == "[" else character, "tight")
        return None

    def _open_argument(self, kind: str, then: _ArgumentSpacing) -> Stop | None:
        token = self._take(kind, self.position + 1)
        self._spacing_after[token] = then
        return self._push(token)

    def _type_argument(self) -> Stop | None:
        """Read `@` and a type that ends by itself: one in brackets, or a name with its sorts."""
        character = self._peek(self.position + 1)
        bracketed = character in ("(", "[", "{")
        if not (bracketed or is_capitalised(character) or character in ("⊤", "⊥")):
            return None  # It is text, as in an e-mail address.
        self._take("@", self.position + 1)
        if bracketed:
            return self._open_argument(character, "spaced")
        end = sorts_end(self.text, name_end(self.text, self.position + 1, self.end), self.end)
        inner = Lexer(self.text, self.position, end, self.origin)
        inner.run_to_end()
        self.tokens += inner.tokens
        self.comments += inner.comments
        self.skipped += inner.skipped
        self.problems += inner.problems
        self.names |= inner.names
        self.position, self._argument_spacing = end, "spaced"
        return None

    def skip_blanks_and_comments(self) -> None:
        """Read on to the next token of code."""
        while True:
            self.position = blanks_end(self.text, self.position, self.end)
            if self.text.startswith("--", self.position, self.end):
                self._take("COMMENT", skip(_LINE, self.text, self.position, self.end))
            elif self.text.startswith("{-", self.position, self.end):
                self._block_comment()
            else:
                return
