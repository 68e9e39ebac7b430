"""The limits on programs, which docs/limits.md lists, and the exception for passing one."""

from typing import Literal, NamedTuple

MAX_FILE_SIZE = 16 * 2**20
MAX_BRACKET_DEPTH = 5_000
MAX_TYPE_SIZE = 500_000
MAX_RELATION_STEPS = 300_000
MAX_CHECKING_STEPS = 100_000  # For an item, beside ten for each of its characters.
MAX_PROBLEMS_PER_ITEM = 100
MAX_ANALYSIS_FRAMES = 400_000
DEFAULT_TRACE_STEPS = 1_000

MAX_MEMORY = 2 * 2**30  # Of a worker.
MAX_ARRAY_LENGTH = 2**24
MAX_VALUE_LENGTH = 10_000_000  # For a value that is to be shown whole, in characters.
MAX_TRACES = 10_000  # For one item, so that a loop can't flood the log.
MAX_TRACE_LENGTH = 10_000  # Characters.

LimitKind = Literal[
    "checking steps",
    "item depth",
    "alias size",
    "type size",
    "relation steps",
    "derivation steps",
    "reduction work",
    "listing depth",
    "recursion depth",
    "browser stack",
    "memory",
    "worker memory",
    "integer size",
    "string length",
    "array length",
    "growing types",
    "compiled size",
]


class Limit(NamedTuple):
    """A limit that a program has passed. `messages/limits.py` words it."""

    kind: LimitKind
    maximum: int = 0  # If its message gives a number.


class LimitExceeded(Exception):
    """Work was given up because it passed a `limit`."""

    def __init__(self, kind: LimitKind, maximum: int = 0) -> None:
        super().__init__(kind, maximum)
        self.limit = Limit(kind, maximum)
