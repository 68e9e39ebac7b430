"""Ranks names by how near they come to the expected type."""

from fip_lsp.calculus.shapes import by_head, conjuncts, distribute, top_like
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import ANY_HEAD, BOT, TOP, Arrow, Type
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.text.limits import LimitExceeded

FITS, YIELDS, OTHER = range(3)
ANY_TRAIT = Arrow(BOT, TOP, trait=True)  # What `new` and `inherits` take.
_MAX_COMPARISONS = 150  # Thousands of names may be in scope, and the answer is due within a frame.


def stages(a: Type, *, constructs: bool) -> list[Type]:
    """The type before each argument, and after the last. Calling a constructor implies `new`."""
    found = [a]
    while isinstance(arrow := distribute(found[-1]), Arrow) and not arrow.trait:
        found.append(arrow.result)
    if constructs and (trait := as_trait(found[-1])):
        found[-1] = trait.result
    return found


class Relevance:
    """Ranks types against the one that is expected, within a budget of subtyping tests."""

    def __init__(self, expected: Type | None) -> None:
        informative = expected is ANY_TRAIT or (expected and not top_like(expected))
        self.expected = expected if informative else None
        self._head = conjuncts(expected)[0].head if expected else ANY_HEAD
        self._ranks: dict[tuple[Type, bool], int] = {}
        self._comparisons = 0

    def rank(self, a: Type, *, constructs: bool = False) -> int:
        """Whether `a` `FITS` as it stands, `YIELDS` a fit once it has arguments, or is some `OTHER` type."""
        if self.expected is None or a.unknowns:
            return OTHER
        rank = self._ranks.get((a, constructs))
        if rank is None:
            steps = stages(a, constructs=constructs)
            # A constructor can't be applied in part.
            counts = [len(steps) - 1] if constructs else range(len(steps))
            needed = next((count for count in counts if self._fits(steps[count])), None)
            rank = OTHER if needed is None else YIELDS if needed else FITS
            self._ranks[a, constructs] = rank
        return rank

    def _fits(self, a: Type) -> bool:
        assert self.expected
        if self.expected is ANY_TRAIT:
            return as_trait(a) is not None
        if a.bare is self.expected.bare:
            return True
        heads = by_head(a)
        if self._head != ANY_HEAD and self._head not in heads and ANY_HEAD not in heads:
            return False
        self._comparisons += 1
        try:
            return self._comparisons <= _MAX_COMPARISONS and is_subtype(a, self.expected)
        except LimitExceeded:
            return False
