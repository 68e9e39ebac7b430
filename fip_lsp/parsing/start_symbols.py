"""Chooses the grammar's start symbol for an item, by telling a definition from the other kinds."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from fip_lsp.parsing import driver
from fip_lsp.parsing.tokens import Token
from fip_lsp.parsing.vocabulary import CLOSER_OF, CLOSERS, KEYWORDS, NAMES, TYPE_KEYWORDS

# What may stand between a definition's name and its `:` or `=`, outside brackets, even by mistake.
_HEADER = NAMES | KEYWORDS | {"_", "INTEGER", "STRING", "CHARACTER", "(", ")", "{", "}", "[", "]"}


def start_symbol(tokens: Sequence[Token]) -> str:
    """The grammar's start symbol for an item. A definition has an `=` that belongs to no `let`."""
    return (
        "definition" if tokens and tokens[0].kind == "NAME" and has_defining_equals(tokens) else "statement"
    )


def likely_start_symbol(tokens: Sequence[Token]) -> str:
    """The start symbol for a broken item, going by what it was most likely meant to be."""
    first, *rest = list(_outermost(tokens)) or [""]
    if first in ("let", "letrec") and rest[:1] == ["NAME"] and rest[-1] == ";" and "in" not in rest:
        return "definition"
    if first == "type" and set(rest[1:2]) & {"UPPER_NAME", *TYPE_KEYWORDS}:  # An alias with no name yet.
        return "statement"
    if first in KEYWORDS:
        return "definition" if rest[:1] in (["="], [":"]) else "statement"
    if first not in NAMES:
        return "statement"
    if has_defining_equals(tokens) and set(takewhile(lambda kind: kind not in (":", "="), rest)) <= _HEADER:
        return "definition"
    # The header may be all there is so far, or have an unclosed bracket: `f A (x : Int`.
    kinds = [token.kind for token in tokens]
    taken = driver.feed(driver.begin("definition"), kinds)[1]
    annotated = ":" in kinds[:taken] or "*" in kinds[:taken]
    return "definition" if annotated and kinds[taken : taken + 1] in ([], [";"], ["="]) else "statement"


def has_defining_equals(tokens: Sequence[Token]) -> bool:
    """Whether an `=` outside brackets comes before any `let`, as in a definition or a field."""
    for kind in _outermost(tokens):
        if kind in ("=", "let", "letrec"):
            return kind == "="
    return False


def _outermost(tokens: Sequence[Token]) -> Iterator[str]:
    """The kinds of the tokens outside brackets. The `=` of `>=` is left out, except after a type."""
    depth, in_type, previous = 0, False, ""
    for token in tokens:
        kind = token.kind
        depth -= depth > 0 and kind in CLOSERS
        if depth == 0 and (kind != "=" or in_type or previous != "TIGHT_GREATER"):
            in_type |= kind == ":"
            yield kind
        depth += kind in CLOSER_OF
        previous = kind
