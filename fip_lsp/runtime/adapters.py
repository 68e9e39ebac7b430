"""The operators on adapters that `compiler/casts.py` describes, where they take more than an expression."""

from collections.abc import Iterable
from itertools import groupby
from types import MethodType
from typing import Any

from fip_lsp.compiler.cast_analysis import argument_route
from fip_lsp.runtime.thunks import Thunk, Value, as_code


def thunk_parts(thunk: Thunk) -> Value:
    code, captured = thunk
    return captured if len(code.origin.parts) > 1 else (captured,)


def call_once(*functions: Value) -> Value:
    shared: list[Value] = []
    for _, neighbours in groupby(functions, _route):
        shared += _sharing_calls(neighbours)
    return tuple(shared)


def _sharing_calls(functions: Iterable[Value]) -> list[Value]:
    """Copy `functions`, which pass on the same argument, so that each function under them is called once."""
    wrappers: dict[int, Value] = {}

    def wrap(function: Value) -> Value:
        return wrappers.setdefault(id(function), MethodType(_first_result, [function]))

    return [
        MethodType(each.__func__, tuple(map(wrap, each.__self__))) if each.origin else wrap(each)
        for each in functions
    ]


def _route(function: Value) -> object:
    return function.origin and argument_route(function.origin)


@as_code
def _first_result(state: list[Any], argument: Value) -> Value:
    """Call the function that `state` starts with, unless its result is there already."""
    if len(state) == 1:
        state.append(state[0](argument))
    return state[1]
