"""Recognises syntax errors that are constructs of other languages, mostly Haskell."""

from collections.abc import Sequence
from itertools import dropwhile, pairwise, takewhile

from fip_lsp.parsing.problems import ForeignDeclaration, ForeignSyntax
from fip_lsp.parsing.recovery.diagnosis import ParseFailure
from fip_lsp.parsing.recovery.search import State
from fip_lsp.parsing.tokens import END, Token
from fip_lsp.parsing.vocabulary import CLOSER_OF, CLOSERS, TYPE_KEYWORDS
from fip_lsp.text.spans import Span

_WINDOW = 30  # Tokens on each side of the error.
_DECLARATIONS = {"data", "enum", "newtype", "class", "instance", "module", "import"}
_REPLACEMENTS = {
    "double-colon": ":",
    "slash-equals": "!=",
    "triple-equals": "==",
    "strictly-unequal": "!=",
    "result-arrow": ":",
    "trait-extends": "inherits",
}
_OPERATORS = {"+", "++", "*", "/", "%", "==", "!=", "<", "<=", ">", "&&", "||", "!!"}
_BINDERS = {"NAME", "_"}

# The tables match on coarser kinds of token than the lexer's. `…` stands for the tokens beyond the window.
_COARSE_KINDS = {
    **dict.fromkeys(("UPPER_NAME", *TYPE_KEYWORDS), "UPPER"),
    **dict.fromkeys(("INTEGER", "FLOAT", "STRING", "CHARACTER", "true", "false"), "LITERAL"),
    "TIGHT_DOT": ".",
    "TIGHT_GREATER": ">",
    "RENAME_BRACKET": "[",
    "λ": "\\",
    "/\\": "\\",
}
# Each of these names is a kind of its own there.
_FOREIGN_WORDS = {"where", "of", *(word.lower() for word in TYPE_KEYWORDS)}

_Match = tuple[str, int] | tuple[str, int, int]
"""A form's name, and the token or two to underline, counted from the one that does not fit."""


def foreign_declaration(tokens: Sequence[Token]) -> ForeignDeclaration | None:
    """Recognise a broken item that starts as `data T` or `class C` does."""
    match tokens:
        case [Token(kind="NAME") as word, Token(kind="UPPER_NAME"), *_] if word.text in _DECLARATIONS:
            return ForeignDeclaration(word.span, word.text)
    return None


def foreign_syntax(failure: ParseFailure) -> ForeignSyntax | None:
    """Recognise a foreign construct around the token that does not fit."""
    _, taken, tokens, at, state, _ = failure
    left, right = taken[-_WINDOW:], tokens[at : at + _WINDOW]
    before, after = ["…"] * (len(left) < len(taken)) + _kinds(left), _kinds(right)
    found = _in_item(before, after) or _in_field(before, after) or _after_operand(state, after)
    if found is None:
        return None
    first, last = ([*left, *right][len(left) + place] for place in (found[1], found[-1]))
    if first.start == first.end or (first is not last and first.end != last.start):
        return None  # A repair supplied the token, or the two stand apart.
    return ForeignSyntax(Span(first.start, last.end), found[0], _REPLACEMENTS.get(found[0], ""))


def _in_item(before: list[str], after: list[str]) -> _Match | None:
    """Match the foreign forms against the kinds of the tokens before the error, and of those from it on."""
    in_header = before[:1] == ["NAME"] and "=" not in before and "=" in _until(after, ";")
    match before, after:
        case ["NAME", ":"], [":", *rest] if END in rest and "=" not in rest:
            return "signature", -1, 0
        case [*_, ":"], [":", *_]:
            return "double-colon", -1, 0
        case [*_, "/"], ["=", *_]:
            return "slash-equals", -1, 0
        case [*_, "/"], ["/", *_]:
            return "double-slash", -1, 0
        case [*_, "/"], ["*", *_]:
            return "comment", -1, 0
        case [*_, "NAME" | "LITERAL" | ")" | "]", "<"], [">", "NAME" | "LITERAL" | "(" | "[", *_]:
            return "diamond", -1, 0
        case [*_, "=="], ["=", *_]:
            return "triple-equals", -1, 0
        case [*_, "!="], ["=", *_]:
            return "strictly-unequal", -1, 0
        case [*_, "NAME" | "LITERAL" | ")"], ["?", *rest] if ":" in _until(rest, ";"):
            return "ternary", 0
        case [*_, "*"], ["*", *_]:
            return "power", -1, 0
        case [*_, "NAME" | ")", "$"], _:
            return "dollar", -1
        case [*_, "("], [first, ")", *_] | [first, "NAME" | "LITERAL", ")", *_] if first in _OPERATORS:
            return "section", 0
        case _, ["=", *_] if (clause := _since(before, "where", ";", "="))[:2] == ["where", "NAME"]:
            return "where", -len(clause)
        case _, ["case", *rest] if "of" in _until(rest, ";"):
            return "case-of", 0
        case [], ["case", *_]:
            return "case-without-switch", 0
        case [*_, "case"], ["_" | "LITERAL", "=>" | "->", *_]:
            return "case-pattern", 0
        case _, ["|", first, *_] if in_header and first != "=":
            return "guard", 0
        case _, ["LITERAL", *_] if in_header and {*before, *_until(after, "=")} <= {*_BINDERS, "LITERAL"}:
            return "parameter-pattern", 0
        case _, ["|", "NAME", "<-", *_] | ["|", "NAME", "<", "-", *_] if "[" in _since(before, "]"):
            return "comprehension", 0
        case [*_, "[", "NAME" | "LITERAL"], ["..", *_]:
            return "range", 0
        case [*_, "=" | "==", "NAME" | "LITERAL", ":"], ["NAME", *_]:
            return "cons", -1
        case [*_, "=" | "==", "NAME" | "LITERAL", ":", "["], ["LITERAL", *_]:
            return "cons", -2
        case [*_, ":" | "=" | "->" | "=>" | ">", "(", "UPPER"], [",", "UPPER", *_]:
            return "tuple-type", 0
        case _, [",", "NAME", ":", *_] if _in_brackets(before)[:3] == ["(", "NAME", ":"]:
            return "parameter-list", 0
        case [*_, "(", "NAME"], ["NAME", *_] if ":" in after and set(_until(after, ":")) == {"NAME"}:
            return "shared-parameter-type", 0
        case [*_, ")"], ["->", *_] if in_header:
            return "result-arrow", 0
        case ["NAME", *params], ["[", "UPPER", "*", *_] if set(params) <= {"UPPER"}:
            return "bracketed-constraint", 0
        case [*_, ")"], ["UPPER", *_] if in_header and ":" in before:
            return "late-type-parameter", 0
        case [*_, "toString" | "ref"], ["#" | "-" | "√", *_]:
            return "prefixed-operand", 0
        case [*_, "forall"], ["NAME", *_]:
            return "lower-case-type-variable", 0
        case [*_, "->"], _ if "case" in _since(before, "=>", ";"):
            return "case-arrow", -1
        case [*_, "->"], [first, *_] if first != END and after[:2] != ["NAME", "."] and _in_binder(before):
            return "lambda-arrow", -1
        case _, ["=>" | "->", *_] if after[1:2] != ["{"] and _ends_in_parameters(before):
            return "arrow-function", 0
        case [*_, "NAME", "(", "UPPER"], ["&" | "|" | "->", "UPPER" | "{", *_] if not in_header:
            return "type-without-at", -2
        case ["open", *path], _ if END in after and _is_file_path(whole := [*path, *_until(after, END)]):
            first_wrong, last_wrong = _wrong_in_path(whole)
            return "file-path", first_wrong - len(path), last_wrong - len(path)
        case _, [first, *_] if first not in (":", "=") and _in_command_braces(before):
            return "command-braces", -len(_since(before, "{"))
        case [*_, "@", "UPPER"], ["&" | "|" | "->", *_]:
            return "compound-type-argument", 0
        case [*_, "NAME", "<", "UPPER", ">"], _:
            return "angle-type-argument", -3
        case [*_, "UPPER", "<", "UPPER"], [",", "UPPER", *_]:
            return "sort-list", 0
        case ["type", "UPPER", *_], ["extends", *_] if "=" not in before:
            return "alias-extends", 0
        case ["trait"], ["NAME" | "UPPER", "implements" | "inherits" | "=>" | "[" | "{", *_]:
            return "named-trait", 0
        case [*_, "trait" | "]"], ["extends", *_] if _since(before, "trait")[:2] in (
            ["trait"],
            ["trait", "["],
        ):
            return "trait-extends", 0
        case [*_, "trait"], ["(", "NAME", ":", *_]:
            return "parenthesized-self", 0
        case [*head, "{"], ["(", "UPPER", *_] | ["override" | "_" | "[", *_] if _ends_in_interface(head):
            return "trait-without-arrow", -1
        case [*head, "{", "NAME"], ["=" | "NAME" | "_" | "(", *_] if _ends_in_interface(head):
            return "trait-without-arrow", -2
    return None


def _in_field(before: list[str], after: list[str]) -> _Match | None:
    """Match the foreign forms that stand before the `=` of a field."""
    if "{" not in before and ";" not in before:
        return None
    field = [kind for kind in _since(before, "{", ";")[1:] if kind != "override"]
    match field, after:
        case ["NAME", "(", "UPPER"], ["NAME" | "_", *_]:
            return "method-before-constructor", -1
        case ["UPPER", *params], [".", "NAME", *_] if params and set(params) <= _BINDERS:
            return "bare-constructor", -len(field)
        case ["(", "UPPER", *params], ["LITERAL", *_] if set(params) <= _BINDERS:
            return "constructor-pattern", 0
        case ["(", "UPPER", *params, "(", "UPPER"], ["NAME", *_] if set(params) <= _BINDERS:
            return "constructor-pattern", -1
        case ["NAME"], [":", *_] if "=" in _until(after, ";", "}"):
            return "field-type", 0
        case ["NAME", ":", *rest], ["=", *_] if not {"=", "}"} & set(rest) and "{" in _since(before, "}"):
            return "field-type-and-value", 0
    return None


def _after_operand(state: State, after: list[str]) -> _Match | None:
    """Match a removal or a renaming after the operand of `fold @T`, `unfold @T`, `toString` or `ref`.

    That is the one expression which `.l` and `+` can follow, but `\\\\` can't.
    """
    ends_in_operand = state.accepts("TIGHT_DOT") and state.accepts("+") and not state.accepts("\\\\")
    return ("restricted-operand", 0) if ends_in_operand and _starts_removal(after) else None


def _in_brackets(before: list[str]) -> list[str]:
    """The kinds from the innermost unclosed bracket on. Each closed pair stands as its closing bracket."""
    levels: list[list[str]] = [[]]
    for kind in before:
        if kind in CLOSER_OF:
            levels.append([])
        elif kind in CLOSERS and len(levels) > 1:
            levels.pop()
        levels[-1].append(kind)
    return levels[-1]


def _starts_removal(after: list[str]) -> bool:
    """Whether the tokens start with `\\\\`, `\\ label` or a renaming, and not with a lambda."""
    match after:
        case ["\\\\", *_] | ["\\", "NAME" | "UPPER", *_] | ["[", _, "<-", *_]:
            return not {"->", "."} & set(after[2:4])
    return False


def _ends_in_parameters(before: list[str]) -> bool:
    """Whether all that follows the last `(` or `=` is some names, or one pair of parentheses."""
    start, *rest = _since(_in_brackets(before), "(", "=") or [""]
    return start in ("(", "=") and (rest == [")"] or set(rest) == {"NAME"})


def _in_binder(before: list[str]) -> bool:
    """Whether the tokens end in the type of `\\x:T`."""
    return "." not in (binder := _since(before, "\\", ";")) and binder[:3] == ["\\", "NAME", ":"]


def _is_file_path(kinds: list[str]) -> bool:
    """Whether the tokens are a string, or names joined as in `../lib/shapes.fip`."""
    words = list(dropwhile({".", "..", "/"}.__contains__, kinds))
    joined = set(words[::2]) <= {"NAME", "UPPER"} and set(words[1::2]) <= {"-", "/", "."}
    return kinds[:1] == ["LITERAL"] or (joined and len(words) > 2 and len(words) % 2 == 1)


def _wrong_in_path(kinds: list[str]) -> tuple[int, int]:
    """The first and last index of a path's first `-` or suffix. Without either, its start is blamed."""
    for index, (word, joint) in enumerate(pairwise(kinds), 1):
        if word in ("NAME", "UPPER") and joint in ("-", "."):
            return index, index + (joint == ".")
    return 0, 0


def _in_command_braces(before: list[str]) -> bool:
    """Whether the tokens end as `\\Bold{some words` does."""
    command = _since(before, "COMMAND")
    return command[:3:2] == ["COMMAND", "{"] and set(command[3:]) <= {"NAME", "UPPER", "LITERAL"}


def _ends_in_interface(before: list[str]) -> bool:
    """Whether the tokens end in the type after `implements`, with any `=>` inside its sorts."""
    clause = _since(before, "implements", ";", "=", "{")
    return clause[:2] == ["implements", "UPPER"] and ("=>" not in clause or clause[-1] == ">")


def _kinds(tokens: Sequence[Token]) -> list[str]:
    return [
        token.text
        if token.kind == "NAME" and token.text in _FOREIGN_WORDS
        else _COARSE_KINDS.get(token.kind, token.kind)
        for token in tokens
    ]


def _until(kinds: list[str], *stops: str) -> list[str]:
    """The kinds before the first of `stops`."""
    return list(takewhile(lambda kind: kind not in stops, kinds))


def _since(kinds: list[str], *stops: str) -> list[str]:
    """The kinds from the last of `stops` on, or all if there is none."""
    return kinds[-len(_until(kinds[::-1], *stops)) - 1 :]
