"""The Python engine's entry point."""

from fip_lsp.calculus.types import Type
from fip_lsp.compiler.definitions import Definition
from fip_lsp.compiler.descriptors import descriptor
from fip_lsp.runtime.code import loaded
from fip_lsp.runtime.printing import Shown, show
from fip_lsp.runtime.thunks import force
from fip_lsp.text.limits import Limit, LimitExceeded

MAX_FRAMES = 2_000_000
"""The `frames` to give `on_deep_stack` around `show_value`. A level of recursion takes from 1 to about 8."""


def show_value(definition: Definition, type: Type, length: int, opens_folds: bool = True) -> Shown:
    """Evaluate `definition` fully, and write its value, which has `type`, in about `length` characters.

    Raises RunError or LimitExceeded. After those, or an interruption, all definitions can still be used.
    """
    try:
        return show(force(loaded(definition.thunk(type.bare))), descriptor(type), length, opens_folds, loaded)
    except RecursionError:
        limit = Limit("recursion depth")
    except MemoryError:
        limit = Limit("memory")
    raise LimitExceeded(*limit)  # Out here, it doesn't keep the frames of the first exception alive.
