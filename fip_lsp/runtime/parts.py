"""Reads the parts of a value, as a `Descriptor` directs."""

from collections.abc import Callable

from fip_lsp.compiler.descriptors import WHOLE, Descriptor, Part
from fip_lsp.compiler.ir import Function
from fip_lsp.runtime.thunks import Value

Load = Callable[[Function], Value]
"""Gives the Python function for a `Function`. It is passed in, as `code.py` imports those that need it."""


def slot_of(value: Value, part: Part, load: Load) -> Value:
    access = part.access
    if isinstance(access, int):
        return value if access == WHOLE else value[access]
    return load(access)(value) if access else None


def arm_of(slot: Value, union: Part) -> tuple[Value, Descriptor]:
    """The value in a union, with its type. A top-like union has no slot, and all values fit its first arm."""
    number, value = (0, None) if union.access is None else slot
    return value, union.inner[number]
