"""Words syntax errors."""

from collections.abc import Sequence

from fip_lsp.text.diagnostics import Message


def word_syntax(problems: Sequence[Message], text: str) -> list[Message]:
    """The messages for the syntax errors that were found in `text`."""
    return list(problems)
