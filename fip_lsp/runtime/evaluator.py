"""The fast evaluator: call by need, with the results of the paper's call by name."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from fip_lsp.calculus.primitives import TooLarge
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import Type
from fip_lsp.runtime.compiler import compile_term
from fip_lsp.runtime.errors import LimitError
from fip_lsp.runtime.layout import Thunk, Value, force
from fip_lsp.runtime.printing import Shown, show
from fip_lsp.text.limits import TooComplex

__all__ = ["MAX_FRAMES", "Definition", "Shown", "show_value"]

MAX_FRAMES = 2_000_000
"""The `frames` to give `on_deep_stack` around `show_value`. A level of recursion takes from 1 to about 8."""

_COLLECTION_THRESHOLDS = (100_000, 50)


class Definition:
    """A top-level item. It is compiled and evaluated when first needed, and shared by all its users.

    `term` is closed, and each `Global(item=n)` in it stands for `uses[n]`.
    """

    def __init__(self, term: Term, uses: Mapping[int, "Definition"]) -> None:
        self.term, self.uses = term, uses
        self._thunks: dict[Type, Thunk] = {}

    def thunk(self, a: Type) -> Thunk:
        return self._thunks.setdefault(a, [_evaluate, (self.term, a, self.uses)])


def show_value(definition: Definition, type: Type, limit: int) -> Shown:
    """Evaluate `definition` fully, and write its value, which has `type`, in about `limit` characters.

    Raises RunError or LimitError. After those, or an interruption, all definitions can still be used.
    """
    with _rare_collections():
        try:
            return show(force(definition.thunk(type.bare)), type, limit)
        except RecursionError:
            message = "the recursion is too deep, and may never end"
        except MemoryError:
            message = "the program ran out of memory"
        except (TooLarge, TooComplex) as error:
            message = str(error)
    raise LimitError(message)  # Out here, it doesn't keep the frames of the first exception alive.


def _evaluate(job: tuple[Term, Type, Mapping[int, Definition]]) -> Value:
    term, a, uses = job
    return compile_term(term, a, lambda item, b: uses[item].thunk(b), {}, {})()


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Programs make closures so fast that at its usual pace the cycle collector takes half the time."""
    usual = gc.get_threshold()
    try:
        gc.set_threshold(*_COLLECTION_THRESHOLDS)
        yield
    finally:
        gc.set_threshold(*usual)
