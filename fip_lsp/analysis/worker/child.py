"""A worker process as its parent sees it: two pipes, and an exit code."""

import contextlib
import json
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Sequence
from typing import Any

from fip_lsp.analysis.worker import protocol

_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from {entry} import main; main({max_memory})"


def _import_path() -> list[str]:
    """Ours, less the current folder, whose files are the user's. It stays if this package is in it."""
    root = os.path.abspath(os.path.join(__file__, *[os.pardir] * len(__name__.split("."))))
    try:
        here = os.getcwd()
    except OSError:
        here = ""
    path = [entry for entry in sys.path if os.path.isabs(entry) and entry != here]
    return path if root in path else [root, *path]


class Child:
    def __init__(self, max_memory: int, entry: str = "fip_lsp.analysis.worker.process") -> None:
        """Run `main(max_memory)` of the module `entry`."""
        boot = _BOOT.format(entry=entry, max_memory=max_memory)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-S", "-c", boot, *_import_path()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.messages: queue.SimpleQueue[list[Any] | None] = queue.SimpleQueue()  # None is the last.
        self.last_words = ""
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        assert self.process.stdout
        with self.process.stdout as lines:
            for line in lines:
                try:
                    message = json.loads(line)
                except ValueError:
                    message = None
                if isinstance(message, list):
                    self.messages.put(message)
                elif line.strip():
                    self.last_words = line[:300].decode(errors="replace").strip()
        self.messages.put(None)

    def send(self, message: Sequence[Any]) -> None:
        """If the process has died, `messages` will say so."""
        assert self.process.stdin
        with contextlib.suppress(OSError, ValueError):
            self.process.stdin.write(protocol.line(message))
            self.process.stdin.flush()

    def end(self) -> int:
        """Kill it if it lives, and give its exit code."""
        assert self.process.stdin
        self.process.kill()
        with contextlib.suppress(OSError):
            self.process.stdin.close()
        return self.process.wait()
