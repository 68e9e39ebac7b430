"""Words syntax errors, and offers their fixes."""

from fip_lsp.messages.syntax.wording import word_syntax_problem

__all__ = ["word_syntax_problem"]
