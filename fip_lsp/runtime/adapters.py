"""The operators on adapters that `compiler/casts.py` describes, where they take more than an expression."""

from itertools import groupby
from types import MethodType
from typing import Any

from fip_lsp.compiler.cast_analysis import argument_route
from fip_lsp.runtime.thunks import Thunk, Value, as_code


def thunk_parts(thunk: Thunk) -> Value:
    code, captured = thunk
    return captured if len(code.origin.parts) > 1 else (captured,)


def call_once(*functions: Value) -> Value:
    shared = []
    for _, neighbours in groupby(functions, _call_key):
        wrappers: dict[int, Value] = {}

        def wrap(function: Value, wrappers: dict[int, Value] = wrappers) -> Value:
            return wrappers.setdefault(id(function), MethodType(_first_result, [function]))

        for function in neighbours:
            adapts = function.origin is not None
            shared.append(
                MethodType(function.__func__, tuple(map(wrap, function.__self__)))
                if adapts
                else wrap(function)
            )
    return tuple(shared)


def _call_key(function: Value) -> object:
    return function.origin and argument_route(function.origin)


@as_code
def _first_result(state: list[Any], argument: Value) -> Value:
    """Call the function that `state` starts with, unless its result is there already."""
    if len(state) == 1:
        state.append(state[0](argument))
    return state[1]
