"""Words syntax errors, and offers their fixes."""

from collections.abc import Sequence

from fip_lsp.messages.syntax.wording import word_syntax_problem
from fip_lsp.parsing.problems import SyntaxProblem
from fip_lsp.text.diagnostics import Message

__all__ = ["MAX_SYNTAX_ERRORS", "word_syntax", "word_syntax_problem"]

MAX_SYNTAX_ERRORS = 50  # In one item. TRANSITIONAL: it belongs to the pass that hides follow-on errors.


def word_syntax(problems: Sequence[SyntaxProblem], text: str) -> list[Message]:
    """The messages for the syntax errors that were found in `text`."""
    # TRANSITIONAL: the pass that hides follow-on errors will choose what is shown.
    shown = [problem for problem in problems if not problem.follows_repair][:MAX_SYNTAX_ERRORS]
    return [word_syntax_problem(problem, text) for problem in shown]
