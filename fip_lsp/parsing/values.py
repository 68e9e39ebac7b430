"""Reads printed values, as `--> value` comments hold them."""

from fip_lsp.parsing import driver, problems
from fip_lsp.parsing.lexer import Lexer
from fip_lsp.parsing.tokens import Token
from fip_lsp.parsing.tree import Expr


def parse_value(text: str) -> Expr | None:
    """Parse `text` as an expression in which `<function>` and the like are variables. None if it is none."""
    lexer = Lexer(text, 0, len(text))
    lexer.run_to_end()
    found = lexer.problems
    node = driver.parse("statement", _with_placeholders(lexer.tokens), found)
    readable = all(isinstance(each, problems.UnknownEscape | problems.EscapeOutOfRange) for each in found)
    return node if readable and isinstance(node, Expr) else None


def value_tokens(text: str) -> list[Token]:
    """The tokens of a value that may be cut short anywhere. A literal that is cut ends beyond `text`."""
    lexer = Lexer(text + ' "', 0, len(text) + 2)  # The quote closes a string that is cut.
    lexer.run_to_end()
    return [token for token in lexer.tokens if token.start < len(text)]


def _with_placeholders(tokens: list[Token]) -> list[Token]:
    """Join each `<`, word and `>` that touch into one name."""
    joined: list[Token] = []
    for token in tokens:
        if token.kind == ">" and len(joined) > 1 and joined[-2].kind == "<":
            start, name = joined[-2].start, f"<{joined[-1].text}>"
            if token.end - start == len(name):
                joined[-2:] = [Token(start, token.end, "NAME", name)]
                continue
        joined.append(token)
    return joined
