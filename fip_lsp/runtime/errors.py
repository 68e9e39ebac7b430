"""The exceptions that end an evaluation, beside those for limits."""

from fip_lsp.calculus.failures import Cause
from fip_lsp.text.spans import Span


class RunError(Exception):
    """A built-in operation has no result. `span` is relative to item number `item`."""

    def __init__(self, cause: Cause, item: int, span: Span) -> None:
        super().__init__(cause, item, span)
        self.cause, self.item, self.span = cause, item, span


class EngineFailed(Exception):
    """The process of an engine could not be started, was killed, or has a bug."""
