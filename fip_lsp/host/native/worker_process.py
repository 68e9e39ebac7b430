"""A worker in a child process, as its parent sees it. Pickled messages go over the child's pipes."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable

from fip_lsp.host.interface import Died, Worker
from fip_lsp.host.native import worker_main

_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from {module} import main; main({service!r}, {max_memory})"


def _import_path() -> list[str]:
    """Return `sys.path` without the current folder, which is the user's, unless this package is in it."""
    root = os.path.abspath(os.path.join(__file__, *[os.pardir] * len(__name__.split("."))))
    try:
        here = os.getcwd()
    except OSError:
        here = ""
    path = [entry for entry in sys.path if os.path.isabs(entry) and entry != here]
    return path if root in path else [root, *path]


class WorkerProcess(Worker):
    """A child process, with a thread for each pipe so that the owner never blocks on one."""

    def __init__(self, service: str, max_memory: int, on_message: Callable[[], object]) -> None:
        boot = _BOOT.format(module=worker_main.__name__, service=service, max_memory=max_memory)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-S", "-c", boot, *_import_path()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._on_message = on_message
        self._requests: queue.SimpleQueue[object] = queue.SimpleQueue()  # None is the last.
        self._messages: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._last_error_line = ""
        self._error_reader = threading.Thread(target=self._read_errors, daemon=True)
        self._error_reader.start()
        for work in (self._write_requests, self._read_messages):
            threading.Thread(target=work, daemon=True).start()

    def send(self, request: object) -> None:
        self._requests.put(request)

    def interrupt(self) -> None:
        self._requests.put(worker_main.INTERRUPT)

    def receive(self, wait: float) -> object | None:
        try:
            return self._messages.get(timeout=wait)
        except queue.Empty:
            return None

    def kill(self) -> None:
        self._requests.put(None)
        self.process.kill()
        self.process.wait()

    def _write_requests(self) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError), self.process.stdin as pipe:  # A death shows in the messages.
            for request in iter(self._requests.get, None):
                pickle.dump(request, pipe)
                pipe.flush()

    def _read_messages(self) -> None:
        assert self.process.stdout
        try:
            with self.process.stdout as pipe:
                while True:
                    self._deliver(pickle.load(pipe))
        except (EOFError, pickle.UnpicklingError):
            self._deliver(self._death())
        except Exception as error:  # The owner must not wait for ever.
            self._deliver(Died("crashed", f"sent a message that could not be read: {error!r:.300}"))

    def _read_errors(self) -> None:
        assert self.process.stderr
        with self.process.stderr as lines:
            for line in lines:
                self._last_error_line = line[:300].decode(errors="replace").strip() or self._last_error_line

    def _deliver(self, message: object) -> None:
        self._messages.put(message)
        self._on_message()

    def _death(self) -> Died:
        code = self.process.wait()
        if code == worker_main.OUT_OF_MEMORY:
            return Died("out of memory")
        if code == worker_main.FULL_FROM_EARLIER_JOBS:
            return Died("full from earlier jobs")
        self._error_reader.join()
        how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        return Died("crashed", how + (f": {self._last_error_line}" if self._last_error_line else ""))
