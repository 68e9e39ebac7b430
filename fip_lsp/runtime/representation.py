"""How values are represented in Python. They carry no tags: their closed, bare type says what they are.

A value has a *slot* for each conjunct of its type that is not top-like:

    Int, Bool, ...    the Python value; a long string may be a `Rope`
    A → B             a function from a lazy `A` to a `B`
    ∀X*A. B           a function from a closed type to a `B` at that type
    {l : A}           a lazy `A`
    fix X. A          a lazy unfolding
    [A]               a tuple or `Rope` of lazy elements
    A | B             a pair: the number of an arm, and a value of that arm

A *lazy* value is a value or a thunk, and only thunks are lists. So a value is *boxed*, as the tuple of its
slots, unless it has just one and that one can't be a thunk. A value with no slots may be anything at all:
nothing looks at it or forces it, which makes a cast to a top-like type free.
"""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from fip_lsp.calculus.memo import memoized
from fip_lsp.calculus.shapes import conjuncts, top_like
from fip_lsp.calculus.types import And, Mu, Record, Type

Value = Any
Thunk = list[Any]
"""`[function, argument]` until it is forced, and then `[None, value]`."""


def force(lazy: Value) -> Value:
    if type(lazy) is not list:
        return lazy
    function, value = lazy
    if function is not None:
        value = function(value)
        lazy[:] = None, value  # One step, so an interruption leaves the thunk either untouched or done.
    return value


@memoized
def slot_count(a: Type) -> int:
    """How many slots `a` has. Each link of a chain of merges takes constant time."""
    return slot_count(a.left) + slot_count(a.right) if type(a) is And else int(not top_like(a))


@memoized
def slots(a: Type) -> tuple[Type, ...]:
    """The conjuncts of `a` that have a slot, in order."""
    return tuple([part for part in conjuncts(a) if not top_like(part)])


@memoized
def slot_positions(a: Type) -> dict[Type, int]:
    """The index at which each slot of `a` first occurs."""
    return {part: index for index, part in reversed(list(enumerate(slots(a))))}


def boxed(a: Type) -> bool:
    """Whether a value of type `a` is the tuple of its slots."""
    count = slot_count(a)
    return count > 1 or (count == 1 and isinstance(slots(a)[0], Record | Mu))


def joiner(parts: Sequence[Type]) -> Callable[[Sequence[Value]], Value]:
    """The function that merges one value of each of the types `parts`."""
    kept = [(index, boxed(part)) for index, part in enumerate(parts) if slot_count(part)]
    if len(kept) <= 1:
        return itemgetter(kept[0][0]) if kept else tuple
    if len(kept) == len(parts) and not any(is_boxed for _, is_boxed in kept):
        return tuple

    def join(values: Sequence[Value]) -> Value:
        joined: list[Value] = []
        for index, is_boxed in kept:
            joined += values[index] if is_boxed else (values[index],)
        return tuple(joined)

    return join
