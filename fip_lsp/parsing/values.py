"""Parses the printed values that `--> value` comments hold."""

from fip_lsp.parsing import driver, problems
from fip_lsp.parsing.lexer import Lexer
from fip_lsp.parsing.literals import quoted_value
from fip_lsp.parsing.tokens import Token
from fip_lsp.parsing.tree import Expr


def parse_value(text: str) -> Expr | None:
    """Parse `text` as an expression, with `<function>` and the like as variables, or return None."""
    lexer = Lexer(text, 0, len(text))
    lexer.run_to_end()
    found = lexer.problems
    node = driver.parse("statement", _with_placeholders(lexer.tokens), found)
    # A bad escape in a string stands for itself. The lexer reports only a literal's first error.
    tolerated = all(isinstance(each, problems.UnknownEscape | problems.EscapeOutOfRange) for each in found)
    well_formed = not (lexer.unclosed or any(map(_is_bad_character, lexer.tokens)))
    return node if tolerated and well_formed and isinstance(node, Expr) else None


def value_tokens(text: str) -> list[Token]:
    """The tokens of a value that may be cut short anywhere. A literal that is cut ends beyond `text`."""
    lexer = Lexer(text + ' "', 0, len(text) + 2)  # The quote closes a string that is cut.
    lexer.run_to_end()
    return [token for token in lexer.tokens if token.start < len(text)]


def _is_bad_character(token: Token) -> bool:
    return token.kind == "CHARACTER" and len(quoted_value(token.text)) != 1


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
