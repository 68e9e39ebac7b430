"""The evaluator's entry point: compiles and runs each top-level definition once, when it is first needed."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import Type
from fip_lsp.runtime.compiler import compile_term
from fip_lsp.runtime.printing import Shown, show
from fip_lsp.runtime.representation import Thunk, Value, force
from fip_lsp.text.limits import Limit, LimitExceeded

MAX_FRAMES = 2_000_000
"""The `frames` to give `on_deep_stack` around `show_value`. A level of recursion takes from 1 to about 8."""


class Definition:
    """A top-level item. It is compiled and evaluated when first needed, and shared by all its users.

    `term` is closed, and each `Global(item=n)` in it stands for `uses[n]`.
    """

    def __init__(self, term: Term, uses: Mapping[int, "Definition"]) -> None:
        self.term, self.uses = term, uses
        self._thunks: dict[Type, Thunk] = {}
        self.compiled: list[tuple[float, float]] = []  # From when to when, by `time.monotonic`.

    def thunk(self, a: Type) -> Thunk:
        return self._thunks.setdefault(
            a, [_Evaluation.run, _Evaluation(self.term, a, self.uses, self.compiled)]
        )


@dataclass(slots=True)
class _Evaluation:
    """Compiles and runs a definition. A reference back to it would be a cycle that keeps values alive."""

    term: Term
    type: Type
    uses: Mapping[int, Definition]
    compiled: list[tuple[float, float]]
    code: Callable[[], Value] | None = None  # It outlives an interrupted evaluation.

    def run(self) -> Value:
        if self.code is None:
            began, uses = time.monotonic(), self.uses
            self.code = compile_term(self.term, self.type, lambda item, b: uses[item].thunk(b))
            self.compiled.append((began, time.monotonic()))
        return self.code()


def show_value(definition: Definition, type: Type, length: int) -> Shown:
    """Evaluate `definition` fully, and write its value, which has `type`, in about `length` characters.

    Raises RunError or LimitExceeded. After those, or an interruption, all definitions can still be used.
    """
    try:
        return show(force(definition.thunk(type.bare)), type, length)
    except RecursionError:
        limit = Limit("recursion depth")
    except MemoryError:
        limit = Limit("memory")
    raise LimitExceeded(*limit)  # Out here, it doesn't keep the frames of the first exception alive.
