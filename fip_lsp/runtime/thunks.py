"""Lazy values in the Python engine. Only thunks are lists.

Tuples, arrays and the values of unions are tuples, and a long string or array may be a `Rope`. A closure is
a bound method of the tuple of what it captures, or a plain function if that is nothing. All their code has
the attribute `origin`.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from fip_lsp.runtime.errors import RunError

Value = Any
Thunk = list[Any]
"""`[code, captured]` until it is forced, and then `[None, value]`. One captured value needs no tuple."""

Code = TypeVar("Code", bound=Callable[..., Value])


def force(lazy: Value) -> Value:
    if type(lazy) is not list:
        return lazy
    code, value = lazy
    if code is not None:
        value = code(value)
        lazy[:] = None, value  # One step, so an interruption leaves the thunk either untouched or done.
    return value


def as_code(function: Code) -> Code:
    """Let a hand-written function be the code of a thunk or a closure."""
    vars(function)["origin"] = None
    return function


@as_code
def _fail(error: RunError) -> Value:
    raise RunError(error.cause, error.item, error.span)


def failing_thunk(error: RunError) -> Thunk:
    return [_fail, error.with_traceback(None)]
