"""The worker process. One thread evaluates, one listens to the parent, and one watches time and memory."""

import gc
import json
import math
import os
import queue
import signal
import sys
import threading
import time
from typing import NamedTuple, NoReturn

from fip_lsp.analysis.definitions import Definitions
from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.worker import memory, protocol
from fip_lsp.analysis.worker.interruption import Interrupter, Stopped
from fip_lsp.analysis.worker.outcomes import (
    Cancelled,
    Crashed,
    Failed,
    Limit,
    Outcome,
    OutOfTime,
    Unsound,
    Value,
    encode,
)
from fip_lsp.analysis.worker.protocol import Request
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.runtime.errors import LimitError, RunError
from fip_lsp.runtime.evaluator import MAX_FRAMES, Definition, show_value
from fip_lsp.text.limits import STACK_BYTES, on_deep_stack
from fip_lsp.text.spans import Location, Span

_TICK = 0.01
_UNTOUCHED = STACK_BYTES + 2**30  # Address space that stacks and allocators reserve and hardly use.


class _Fault(NamedTuple):
    """A run-time error, in terms that stay true when its item moves."""

    message: str
    item: int
    span: Span


class _Memo(NamedTuple):
    definition: Definition
    limit: int
    result: Outcome | _Fault


class _Worker:
    def __init__(self, max_memory: int) -> None:
        self.workspace = Workspace(disk=False, facts=False)
        self.definitions = Definitions(self.workspace)
        self.memos: dict[Item, _Memo] = {}
        self.requests: queue.SimpleQueue[tuple[Request, threading.Event]] = queue.SimpleQueue()
        self.interrupter = Interrupter()
        self.busy = threading.Event()
        self.max_memory = max(max_memory, memory.peak())  # Linux starts a child with its parent's peak.
        self.crowded = False

    def listen(self) -> NoReturn:
        """The pipe closes when the parent ends, however it ends."""
        try:
            cancelled = threading.Event()
            for line in sys.stdin.buffer:
                message = json.loads(line)
                if message == protocol.INTERRUPT:
                    cancelled.set()
                else:
                    cancelled = threading.Event()
                    self.requests.put((Request(*message), cancelled))
        finally:
            os._exit(0)

    def watch(self) -> NoReturn:
        try:
            while memory.peak() <= self.max_memory:
                self.busy.wait()
                time.sleep(_TICK)
                self.interrupter.poll()
        finally:
            self.give_up()

    def give_up(self) -> NoReturn:
        os._exit(protocol.CROWDED if self.crowded else protocol.OUT_OF_MEMORY)

    def serve(self) -> NoReturn:
        while True:
            request, cancelled = self.requests.get()
            self.busy.set()
            try:
                self.answer(request, cancelled)
            except MemoryError:
                self.give_up()
            self.busy.clear()
            _send(protocol.DONE)

    def answer(self, request: Request, cancelled: threading.Event) -> None:
        module = self.update(request)
        left = math.inf if request.budget is None else request.budget
        for index in request.indices:
            if cancelled.is_set():
                return
            item = module.items[index] if 0 <= index < len(module.items) else None
            definition = self.definitions.of(item) if item else None
            if item is None or definition is None:
                _send(encode(Unsound()))
                continue
            began = time.monotonic()
            result = self.recall(item, definition, request.limit, left)
            while result is None:
                _send(protocol.STARTED)
                turn = time.monotonic()
                result = self.evaluate(item, definition, request.limit, left, cancelled)
                self.crowded = memory.peak() > self.max_memory / 2
                ran_out = isinstance(result, OutOfTime) and not request.shared
                if ran_out and self.definitions.compiling_since(turn) > left / 3:
                    result = None  # The program is large, which doesn't make the item slow.
                elif not isinstance(result, Cancelled | Crashed):
                    self.memos[item] = _Memo(definition, request.limit, result)
            if isinstance(result, OutOfTime):
                result = OutOfTime(request.budget or 0)
            _send(encode(self.locate(result) if isinstance(result, _Fault) else result))
            if request.shared:
                if isinstance(result, OutOfTime):
                    return
                left -= time.monotonic() - began

    def update(self, request: Request) -> Module:
        workspace = self.workspace
        workspace.set_open_self(request.open_self)
        for file in request.dropped:
            workspace.close(file)
        for file, text, folder in request.changed:
            workspace.set_text(file, text, folder)
        self.memos = {item: memo for item, memo in self.memos.items() if item.id in workspace.items}
        return workspace.modules[request.file]

    def recall(
        self, item: Item, definition: Definition, limit: int, budget: float
    ) -> Outcome | _Fault | None:
        memo = self.memos.get(item)
        if memo is None or memo.definition is not definition or memo.limit != limit:
            return None
        return None if isinstance(memo.result, OutOfTime) and memo.result.seconds < budget else memo.result

    def evaluate(
        self, item: Item, definition: Definition, limit: int, budget: float, cancelled: threading.Event
    ) -> Outcome | _Fault:
        type = item.module.checked(item).type
        deadline = time.monotonic() + budget
        try:
            shown = self.interrupter.run(
                lambda: show_value(definition, type, limit),
                lambda: cancelled.is_set() or time.monotonic() > deadline,
            )
        except Stopped:
            return Cancelled() if cancelled.is_set() else OutOfTime(budget)
        except RunError as error:
            return _Fault(error.message, error.item, error.span)
        except LimitError as error:
            return Limit(str(error))
        except (MemoryError, SystemError):  # Python 3.11 raises the second when a frame finds no room.
            self.give_up()
        except Exception as error:
            return Crashed(f"the evaluator failed with {error!r:.300}")
        whole = limit >= protocol.WHOLE
        return Value(shown.text, shown.string and shown.string[: None if whole else limit], shown.cut)

    def locate(self, fault: _Fault) -> Failed:
        source = self.workspace.items.get(fault.item)
        if source is None:
            return Failed(fault.message, None)
        return Failed(fault.message, Location(source.module.file, fault.span.shift(source.start)))


def _send(message: list[object] | list[str]) -> None:
    sys.stdout.buffer.write(protocol.line(message))
    sys.stdout.buffer.flush()


def main(max_memory: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # What Ctrl-C means is for the parent to say.
    gc.freeze()
    gc.set_threshold(100_000, 20, 20)  # Programs allocate fast, and make few cycles.
    worker = _Worker(max_memory)
    for task in (worker.listen, worker.watch):
        threading.Thread(target=task, daemon=True).start()
    memory.set_ceiling(max_memory + _UNTOUCHED)
    try:
        on_deep_stack(worker.serve, MAX_FRAMES)
    except BaseException as error:
        print(repr(error), file=sys.stderr, flush=True)
    finally:
        os._exit(1)  # An orderly exit would wait for the listener's lock on stdin.
