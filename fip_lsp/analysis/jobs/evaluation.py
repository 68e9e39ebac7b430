"""Evaluates items in the worker, and remembers their outcomes until they or what they use change."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from fip_lsp.analysis.jobs.definitions import Definitions
from fip_lsp.analysis.jobs.job import MAX_VALUE_LENGTH, Evaluate
from fip_lsp.analysis.jobs.outcomes import (
    Cancelled,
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
from fip_lsp.calculus.types import Type
from fip_lsp.compiler.definitions import Definition
from fip_lsp.compiler.scopes import Trace
from fip_lsp.host.recursion import recursion_limit
from fip_lsp.runtime.code import CompileTime
from fip_lsp.runtime.errors import RunError
from fip_lsp.runtime.top_level import MAX_FRAMES, show_value
from fip_lsp.text.limits import LimitExceeded
from fip_lsp.text.spans import Location, Span


class _Fault(NamedTuple):
    """A run-time error, in terms that stay true when its item moves."""

    cause: Cause
    item: int
    span: Span


_Result = Outcome | _Fault


class _Memo(NamedTuple):
    definition: Definition
    form: tuple[int, bool]  # How the value was printed.
    result: _Result


class Evaluator:
    def __init__(
        self,
        workspace: Workspace,
        supervised: Callable[[Callable[[], _Result], float], _Result],
        trace: Trace,
    ):
        """`supervised` runs work for at most some seconds."""
        self._workspace, self._supervised = workspace, supervised
        self._definitions = Definitions(workspace, trace)
        self._memos: WeakKeyDictionary[Item, _Memo] = WeakKeyDictionary()

    def evaluate(self, item: Item, job: Evaluate, seconds: float, shared: bool) -> Outcome:
        """Return the item's outcome. Unless the `seconds` are `shared`, compiling doesn't use them up."""
        definition = self._definitions.of(item)
        if definition is None:
            return NotRunnable()
        form = job.limit, job.opens_folds
        result = self._recall(item, definition, form, seconds)
        work = partial(_show, definition, item.module.checked(item).type, *form)
        while result is None:
            compiling_before = CompileTime.seconds
            with recursion_limit(MAX_FRAMES):
                result = self._supervised(work, seconds)
            ran_out = isinstance(result, OutOfTime) and not shared
            if ran_out and CompileTime.seconds - compiling_before > seconds / 3:
                result = None  # The program is large, which doesn't make the item slow.
            elif not isinstance(result, Cancelled):
                self._memos[item] = _Memo(definition, form, result)
        return self._located(result) if isinstance(result, _Fault) else result

    def _recall(
        self, item: Item, definition: Definition, form: tuple[int, bool], seconds: float
    ) -> _Result | None:
        memo = self._memos.get(item)
        if memo is None or memo.definition is not definition or memo.form != form:
            return None
        return None if isinstance(memo.result, OutOfTime) and memo.result.seconds < seconds else memo.result

    def _located(self, fault: _Fault) -> Failed:
        source = self._workspace.items.get(fault.item)
        at = Location(source.module.file, fault.span.shift(source.start)) if source else None
        return Failed(fault.cause, at)


def _show(definition: Definition, a: Type, limit: int, opens_folds: bool) -> _Result:
    try:
        shown = show_value(definition, a, limit, opens_folds)
    except RunError as error:
        return _Fault(error.cause, error.item, error.span)
    except LimitExceeded as error:
        return OverLimit(error.limit)
    return Value(
        shown.text, shown.string and shown.string[: None if limit >= MAX_VALUE_LENGTH else limit], shown.cut
    )
