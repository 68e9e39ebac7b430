"""Evaluates items in the worker, and remembers their outcomes until they or what they use change."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

from fip_lsp.analysis.jobs.definitions import Definitions
from fip_lsp.analysis.jobs.job import Evaluate
from fip_lsp.analysis.jobs.outcomes import (
    Cancelled,
    Crashed,
    Failed,
    NotRunnable,
    Outcome,
    OutOfTime,
    OverLimit,
    Value,
)
from fip_lsp.analysis.module import Item
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.calculus.failures import Cause
from fip_lsp.compiler.definitions import Definition
from fip_lsp.compiler.scopes import Trace
from fip_lsp.host.interface import Supervisor
from fip_lsp.host.recursion import recursion_limit
from fip_lsp.runtime.code import CompileTime
from fip_lsp.runtime.errors import EngineFailed, RunError
from fip_lsp.runtime.printing import Shown
from fip_lsp.runtime.top_level import MAX_FRAMES, show_value
from fip_lsp.text.limits import MAX_VALUE_LENGTH, LimitExceeded
from fip_lsp.text.spans import Location, Span

if TYPE_CHECKING:
    from fip_lsp.javascript.engine import NodeEngine


class _Fault(NamedTuple):
    """A run-time error, in terms that stay true when its item moves."""

    cause: Cause
    item: int
    span: Span


_Result = Outcome | _Fault


class _Memo(NamedTuple):
    definition: Definition
    job: Evaluate  # Less its index, which changes as items move.
    result: _Result


class Evaluator:
    """Runs `Evaluate` jobs, in the Python engine or in Node.js."""

    def __init__(
        self,
        workspace: Workspace,
        supervisor: Supervisor,
        supervised: Callable[[Callable[[], _Result], float], _Result],
        trace: Trace,
    ) -> None:
        """`supervised` runs work for at most some seconds."""
        self._workspace, self._supervised = workspace, supervised
        self._definitions = Definitions(workspace, trace)
        self._memos: WeakKeyDictionary[Item, _Memo] = WeakKeyDictionary()
        self._supervisor, self._trace = supervisor, trace
        self._expected: Sequence[Item] = ()
        self._node: NodeEngine | None = None

    def expect(self, items: Sequence[Item]) -> None:
        """Note the items of the next jobs, which Node.js gets in one module. Its earlier process ends."""
        if self._node:
            self._node.close()
        self._expected, self._node = items, None

    def evaluate(self, item: Item, job: Evaluate, seconds: float, shared: bool) -> Outcome:
        """Return the item's outcome. Unless the `seconds` are `shared`, compiling doesn't use them up."""
        definition = self._definitions.of(item)
        if definition is None:
            return NotRunnable()
        job = replace(job, index=0)
        result = self._recall(item, definition, job, seconds)
        if job.node:
            show = partial(self._node_engine(job.node).show_value, definition)
        else:
            show = partial(show_value, definition, item.module.checked(item).type)
        work = partial(_show, show, job.limit, job.opens_folds)
        while result is None:
            compiling_before = CompileTime.seconds
            with recursion_limit(MAX_FRAMES):
                result = self._supervised(work, seconds)
            ran_out = isinstance(result, OutOfTime) and not shared
            if ran_out and CompileTime.seconds - compiling_before > seconds / 3:
                result = None  # The program is large, which doesn't make the item slow.
            elif not isinstance(result, Cancelled | Crashed):
                self._memos[item] = _Memo(definition, job, result)
        return self._located(result) if isinstance(result, _Fault) else result

    def _node_engine(self, node: str) -> "NodeEngine":
        from fip_lsp.javascript.engine import NodeEngine  # Few workers need it.

        if self._node is None:
            items = [root for item in self._expected if (root := self._definitions.root(item))]
            self._node = NodeEngine(self._supervisor, node, items, self._trace)
        return self._node

    def _recall(self, item: Item, definition: Definition, job: Evaluate, seconds: float) -> _Result | None:
        memo = self._memos.get(item)
        if memo is None or memo.definition is not definition or memo.job != job:
            return None
        return None if isinstance(memo.result, OutOfTime) and memo.result.seconds < seconds else memo.result

    def _located(self, fault: _Fault) -> Failed:
        source = self._workspace.items.get(fault.item)
        at = Location(source.module.file, fault.span.shift(source.start)) if source else None
        return Failed(fault.cause, at)


def _show(show: Callable[[int, bool], Shown], limit: int, opens_folds: bool) -> _Result:
    try:
        shown = show(limit, opens_folds)
    except RunError as error:
        return _Fault(error.cause, error.item, error.span)
    except LimitExceeded as error:
        return OverLimit(error.limit)
    except EngineFailed as error:
        return Crashed(str(error))
    return Value(
        shown.text, shown.string and shown.string[: None if limit >= MAX_VALUE_LENGTH else limit], shown.cut
    )
