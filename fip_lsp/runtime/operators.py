"""The functions that generated code calls by name."""

import math
from collections.abc import Callable
from types import MethodType

from fip_lsp.calculus.failures import Failure, OutOfBounds, UsesReferences
from fip_lsp.calculus.primitives import operation
from fip_lsp.calculus.signatures import LIBRARY_PRIMITIVES, signature
from fip_lsp.calculus.terms import Place
from fip_lsp.calculus.types import DOUBLE, INT, STRING, TOP
from fip_lsp.compiler.operators import TraceSink
from fip_lsp.runtime import adapters, array_primitives, ropes, speculation
from fip_lsp.runtime.equality import equal_data
from fip_lsp.runtime.errors import RunError
from fip_lsp.runtime.printing import show_data
from fip_lsp.runtime.ropes import Rope, flatten
from fip_lsp.runtime.thunks import Value, as_code, failing_thunk, force


def _located(function: Callable[..., Value]) -> Callable[..., Value]:
    """`function`, with one more operand: the place where it fails."""

    def run(*operands: Value) -> Value:
        try:
            return function(*operands[:-1])
        except Failure as failure:
            raise RunError(failure.cause, *operands[-1]) from None

    return run


def _on_plain_strings(name: str) -> Callable[..., Value]:
    """The function for a primitive of the library, which first joins any `Rope` among its operands."""
    function = operation(name, TOP)
    if STRING not in signature(name, TOP)[0]:
        return function
    return lambda *operands: function(*map(flatten, operands))


def _element(array: Value, index: int, place: Place) -> Value:
    """The lazy element at `index`. It is a new thunk if that is past the end, or a rope must be joined."""
    if not 0 <= index < len(array):
        return failing_thunk(RunError(OutOfBounds(index, len(array)), *place))
    if type(array) is Rope and not array.is_in_last_part(index):
        return [_joined_element, (array, index)]
    return array[index]


@as_code
def _joined_element(captured: tuple[Rope, int]) -> Value:
    array, index = captured
    return force(array[index])


def _check_index(array: Value, index: int, place: Place) -> None:
    if not 0 <= index < len(array):
        raise RunError(OutOfBounds(index, len(array)), *place)


def _compare_strings(left: Value, right: Value) -> int:
    a, b = flatten(left), flatten(right)
    return int(a > b) - int(a < b)


def _use_reference(operator: str, place: Place) -> None:
    raise RunError(UsesReferences(operator), *place)


def _trace(message: Value, sink: TraceSink) -> None:
    sink.write(flatten(message))


_ON_ARRAYS = {
    "primTabulate": array_primitives.tabulate,
    "primSlice": array_primitives.slice_of,
    "primMerge": array_primitives.merge,
    "primLoop": array_primitives.loop,
}
_ON_BASE_TYPES = LIBRARY_PRIMITIVES.keys() - _ON_ARRAYS.keys()
_UNDER_THEIR_OWN_NAMES = (
    *(type, list, tuple, abs, len, Exception, RunError, math.sqrt),
    *(force, failing_thunk, flatten, equal_data, show_data),
    *(ropes.append_strings, ropes.append_arrays, array_primitives.map_array),
    *(adapters.thunk_parts, adapters.call_once, speculation.give_up, speculation.peek_global),
)

OPERATORS: dict[str, object] = {
    **{each.__name__: each for each in _UNDER_THEIR_OWN_NAMES},
    **{name: _on_plain_strings(name) for name in _ON_BASE_TYPES},
    **_ON_ARRAYS,
    "MethodType": MethodType,
    "fuel": speculation.Fuel(),
    "nan": math.nan,
    "checked_product": operation("*", INT),
    "divide_ints": _located(operation("/", INT)),
    "modulo_ints": _located(operation("%", INT)),
    "divide_doubles": operation("/", DOUBLE),
    "modulo_doubles": operation("%", DOUBLE),
    "show_int": operation("toString", INT),
    "show_double": operation("toString", DOUBLE),
    "undefined": _located(operation("undefined", TOP)),
    "character": _located(operation("character", TOP)),
    "element": _element,
    "check_index": _check_index,
    "compare_strings": _compare_strings,
    "use_reference": _use_reference,
    "primError": _located(_on_plain_strings("primError")),
    "primTrace": _trace,
}
