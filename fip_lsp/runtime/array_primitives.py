"""The library's primitives on arrays, and its loop. `calculus/primitive_reduction.py` specifies them."""

from fip_lsp.runtime.ropes import flatten
from fip_lsp.runtime.thunks import Value, as_code
from fip_lsp.text.limits import MAX_ARRAY_LENGTH, LimitExceeded


def tabulate(count: int, function: Value) -> Value:
    _check_length(count)

    @as_code
    def element(index: int) -> Value:  # `function` may be an adapter, which a cast would misread in a thunk.
        return function(index)

    return tuple([[element, index] for index in range(max(count, 0))])


def slice_of(first: int, end: int, array: Value) -> Value:
    return flatten(array)[max(first, 0) : max(end, 0)]


def merge(less: Value, left: Value, right: Value) -> Value:
    xs, ys = flatten(left), flatten(right)
    _check_length(len(xs) + len(ys))
    merged, i, j, x_count, y_count = [], 0, 0, len(xs), len(ys)
    while i < x_count and j < y_count:
        if less(ys[j])(xs[i]):
            merged.append(ys[j])
            j += 1
        else:
            merged.append(xs[i])
            i += 1
    return (*merged, *xs[i:], *ys[j:])


def loop(first: int, end: int, step: Value, state: Value) -> Value:
    for index in range(first, end):
        state = step(index)(state)
    return state


def map_array(cast_element: Value, array: Value) -> Value:
    return tuple([cast_element(lazy) for lazy in flatten(array)])


def _check_length(length: int) -> None:
    if length > MAX_ARRAY_LENGTH:
        raise LimitExceeded("array length", MAX_ARRAY_LENGTH)
