"""The two ways in which running a well-typed program can fail."""

from fip_lsp.text.spans import Span


class RunError(Exception):
    """An operation had no result. `span` is relative to item number `item`."""

    def __init__(self, message: str, item: int, span: Span) -> None:
        super().__init__(message, item, span)
        self.message, self.item, self.span = message, item, span

    def __str__(self) -> str:
        return self.message


class LimitError(Exception):
    """The program recursed too deeply, ran out of memory, or built something too large."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message
