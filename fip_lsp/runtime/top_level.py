"""The evaluator's entry point: compiles and runs each top-level definition once, when it is first needed."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from fip_lsp.calculus.subterms import subterms
from fip_lsp.calculus.terms import Global, Place, Prim, Term
from fip_lsp.calculus.types import Type
from fip_lsp.runtime.compiler import compile_term
from fip_lsp.runtime.environment import Environment, Trace
from fip_lsp.runtime.printing import Shown, show
from fip_lsp.runtime.representation import Thunk, Value, force
from fip_lsp.text.limits import Limit, LimitExceeded

MAX_FRAMES = 2_000_000
"""The `frames` to give `on_deep_stack` around `show_value`. A level of recursion takes from 1 to about 8."""


def discard(message: str) -> None:
    """A `Trace` that writes nothing."""


class Definition:
    """A top-level item. It is compiled and evaluated when first needed, and shared by all its users.

    `term` is closed, and each `Global(item=n)` in it stands for `uses[n]`. A definition of the library that
    can fail is compiled once for each use of it by the user, so that it fails there.
    """

    def __init__(
        self, term: Term, uses: Mapping[int, "Definition"], trace: Trace = discard, in_library: bool = False
    ) -> None:
        self.term, self.uses, self.trace = term, uses, trace
        self.blames_caller: bool = in_library and (
            any(used.blames_caller for used in uses.values())
            or any(type(e) is Prim and e.operator == "primError" for e in subterms(term))
        )
        self._thunks: dict[Type, Thunk] = {}
        self.compiled: list[tuple[float, float]] = []  # From when to when, by `time.monotonic`.

    def thunk(self, a: Type) -> Thunk:
        if a not in self._thunks:
            self._thunks[a] = self._new_thunk(a, None, self.compiled)
        return self._thunks[a]

    def _new_thunk(self, a: Type, caller: Place | None, compiled: list[tuple[float, float]]) -> Thunk:
        uses = self.uses

        def value_of(name: Global) -> Thunk:
            used, b = uses[name.item], name.type.bare
            # Only the caller keeps its copy, since the library outlives every edit.
            return used._new_thunk(b, caller or name.use, compiled) if used.blames_caller else used.thunk(b)

        environment = Environment(value_of, self.trace, caller)
        return [_Evaluation.run, _Evaluation(self.term, a, environment, compiled)]


@dataclass(slots=True)
class _Evaluation:
    """Compiles and runs a definition. A reference back to it would be a cycle that keeps values alive."""

    term: Term
    type: Type
    environment: Environment
    compiled: list[tuple[float, float]]
    code: Callable[[], Value] | None = None  # It outlives an interrupted evaluation.

    def run(self) -> Value:
        if self.code is None:
            began = time.monotonic()
            self.code = compile_term(self.term, self.type, self.environment)
            self.compiled.append((began, time.monotonic()))
        return self.code()


def show_value(definition: Definition, type: Type, length: int, opens_folds: bool = True) -> Shown:
    """Evaluate `definition` fully, and write its value, which has `type`, in about `length` characters.

    Raises RunError or LimitExceeded. After those, or an interruption, all definitions can still be used.
    """
    try:
        return show(force(definition.thunk(type.bare)), type, length, opens_folds)
    except RecursionError:
        limit = Limit("recursion depth")
    except MemoryError:
        limit = Limit("memory")
    raise LimitExceeded(*limit)  # Out here, it doesn't keep the frames of the first exception alive.
