"""A worker in a child process, as its parent sees it. Its messages are pickled."""

import os
import pickle
import sys
from collections.abc import Callable
from typing import IO

from fip_lsp.host.interface import Died
from fip_lsp.host.native import worker_main
from fip_lsp.host.native.child_process import ChildProcess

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


def _interpreter() -> str:
    """Return Python itself. On Windows, a virtual environment's is a launcher that starts it as a child."""
    return getattr(sys, "_base_executable", sys.executable) if sys.platform == "win32" else sys.executable


class WorkerProcess(ChildProcess):
    """A Python process that runs `worker_main`."""

    def __init__(self, service: str, max_memory: int, on_message: Callable[[], object]) -> None:
        boot = _BOOT.format(module=worker_main.__name__, service=service, max_memory=max_memory)
        super().__init__([_interpreter(), "-P", "-S", "-c", boot, *_import_path()], on_message)

    def interrupt(self) -> None:
        self.send(worker_main.INTERRUPT)

    def encode(self, request: object) -> bytes:
        return pickle.dumps(request)

    def read_message(self, pipe: IO[bytes]) -> object:
        try:
            return pickle.load(pipe)
        except pickle.UnpicklingError:
            raise EOFError from None

    def death(self, code: int) -> Died:
        if code == worker_main.OUT_OF_MEMORY:
            return Died("out of memory")
        if code == worker_main.FULL_FROM_EARLIER_JOBS:
            return Died("full from earlier jobs")
        return super().death(code)
