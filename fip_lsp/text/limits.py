"""The limits on programs, which docs/limits.md lists."""

MAX_FILE_SIZE = 16 * 2**20
MAX_BRACKET_DEPTH = 5_000
MAX_TYPE_SIZE = 500_000
MAX_RELATION_STEPS = 300_000
MAX_CHECKING_STEPS = 100_000  # For an item, beside ten for each of its characters.
MAX_PROBLEMS_PER_ITEM = 100
MAX_ANALYSIS_FRAMES = 400_000
DEFAULT_TRACE_STEPS = 1_000


class TooComplex(Exception):
    """A limit was passed. The message says which, in the user's terms."""
