"""The program of a worker process. Its three threads run the service, listen, and enforce the caps."""

import os
import pickle
import pkgutil
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import NoReturn, TypeVar

from fip_lsp.host import gc_policy
from fip_lsp.host.interface import Service, Supervisor, Worker
from fip_lsp.host.native import memory
from fip_lsp.host.native.interruption import Interrupter
from fip_lsp.host.native.stacks import STACK_BYTES, on_deep_stack
from fip_lsp.host.native.stdio import claim_stdio
from fip_lsp.text.limits import MAX_ANALYSIS_FRAMES
from fip_lsp.text.tasks import finish

T = TypeVar("T")

INTERRUPT = "interrupt"  # Sent in place of a request.
# Exit codes. Ending the process is the one sure way to give memory back.
OUT_OF_MEMORY = 71
FULL_FROM_EARLIER_JOBS = 72

_TICK = 0.01  # Seconds between two looks at the time and the memory.
_RESERVED = STACK_BYTES + 2**30  # Address space that stacks and allocators reserve and hardly use.


def main(service: str, max_memory: int) -> NoReturn:
    """Answer requests until the parent ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # What Ctrl-C means is for the parent to say.
    try:
        supervisor = _ProcessSupervisor(max_memory)
        answer: Service = pkgutil.resolve_name(service)(supervisor)
        for work in (supervisor.listen, supervisor.watch):
            threading.Thread(target=work, daemon=True).start()
        memory.set_ceiling(max_memory + _RESERVED)
        with gc_policy.collecting(gc_policy.WORKER):
            on_deep_stack(lambda: supervisor.serve(answer), MAX_ANALYSIS_FRAMES)
    except BaseException as error:
        print(repr(error), file=sys.stderr, flush=True)
    finally:
        os._exit(1)  # An orderly exit would wait for the listener's lock on its pipe.


class _ProcessSupervisor(Supervisor):
    def __init__(self, max_memory: int) -> None:
        self._incoming, self._outgoing = claim_stdio()
        self._requests: queue.SimpleQueue[tuple[object, threading.Event]] = queue.SimpleQueue()
        self._interruption = threading.Event()  # That of the current request.
        self._interrupter = Interrupter()
        self._busy = threading.Event()
        self._max_memory = max(max_memory, memory.peak())  # Linux starts a child with its parent's peak.
        self._was_half_full = False  # When the last job ended.

    @property
    def interrupted(self) -> bool:
        return self._interruption.is_set()

    def send(self, message: object) -> None:
        self._outgoing.write(pickle.dumps(message))
        self._outgoing.flush()

    def run(self, work: Callable[[], T], seconds: float) -> T:
        deadline = time.monotonic() + seconds
        try:
            return self._interrupter.run(work, lambda: self.interrupted or time.monotonic() > deadline)
        except (MemoryError, SystemError):  # Python 3.11 raises the second when a frame finds no room.
            self._exit_out_of_memory()
        finally:
            self._was_half_full = memory.peak() > self._max_memory / 2

    def start_node(self, node: str) -> Worker:
        from fip_lsp.host.native.node import NodeProcess  # Few workers need it.

        return NodeProcess(node, self._max_memory)

    def serve(self, answer: Service) -> NoReturn:
        while True:
            request, self._interruption = self._requests.get()
            self._busy.set()
            try:
                finish(answer(request))
            except MemoryError:
                self._exit_out_of_memory()
            self._busy.clear()

    def listen(self) -> NoReturn:
        """Queue requests, and exit when the pipe closes, which it does however the parent ends."""
        try:
            interruption = threading.Event()
            while True:
                request = pickle.load(self._incoming)
                if request == INTERRUPT:
                    interruption.set()
                else:
                    interruption = threading.Event()
                    self._requests.put((request, interruption))
        finally:
            os._exit(0)

    def watch(self) -> NoReturn:
        """Stop a computation when it is due, and exit if the process passes its memory cap."""
        try:
            while memory.peak() <= self._max_memory:
                self._busy.wait()
                time.sleep(_TICK)
                self._interrupter.poll()
        finally:
            self._exit_out_of_memory()

    def _exit_out_of_memory(self) -> NoReturn:
        os._exit(FULL_FROM_EARLIER_JOBS if self._was_half_full else OUT_OF_MEMORY)
