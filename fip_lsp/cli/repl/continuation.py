"""Decides whether an entry at the prompt goes on in the next line, by asking the parser."""

from fip_lsp.parsing import driver
from fip_lsp.parsing.lexer import Lexer
from fip_lsp.parsing.start_symbols import start_symbol
from fip_lsp.parsing.strict import with_implied_ats
from fip_lsp.parsing.tokens import END
from fip_lsp.parsing.vocabulary import comment_end


def is_unfinished(code: str) -> bool:
    """Whether the last item of `code` has no error so far, but needs more."""
    lexer, first = Lexer(code, 0, len(code)), 0
    while (stop := lexer.run()) != "end":
        if stop == "semicolon":
            first = len(lexer.tokens)
    last = lexer.comments[-1] if lexer.comments else None
    if last and last.text.startswith("{-") and comment_end(code, last.start, len(code)) is None:
        return True
    tokens = lexer.tokens[first:]
    if not tokens or lexer.unclosed or lexer.mismatched:
        return False
    if lexer.open:  # A mistake inside is best reported once, for the whole.
        return True
    start = driver.begin(start_symbol(tokens))
    tokens = with_implied_ats(tokens, start)  # Outside strict mode, that mistake waits for the entry's end.
    stack, fitting = driver.feed(start, [token.kind for token in tokens])
    return fitting == len(tokens) and driver.advance(stack, END) is None
