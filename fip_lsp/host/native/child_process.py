"""A child process that is sent requests, and answers with messages, over its pipes."""

import contextlib
import queue
import subprocess
import threading
from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import IO

from fip_lsp.host.interface import Died, Worker

NO_WINDOW: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)


class ChildProcess(Worker):
    """A worker in a child process, with a thread for each pipe so that the owner never blocks on one."""

    def __init__(
        self,
        command: list[str],
        on_message: Callable[[], object],
        environment: Mapping[str, str] | None = None,
    ) -> None:
        self.process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=environment,
            creationflags=NO_WINDOW,
        )
        self.on_message = on_message
        self._requests: queue.SimpleQueue[object] = queue.SimpleQueue()  # None is the last.
        self._messages: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._last_error_line = ""
        self._error_reader = threading.Thread(target=self._read_errors, daemon=True)
        self._error_reader.start()
        for work in (self._write_requests, self._read_messages):
            threading.Thread(target=work, daemon=True).start()

    def send(self, request: object) -> None:
        self._requests.put(request)

    def receive(self, wait: float) -> object | None:
        try:
            return self._messages.get(timeout=wait)
        except queue.Empty:
            return None

    def kill(self) -> None:
        self._requests.put(None)
        self.process.kill()
        self.process.wait()

    @abstractmethod
    def encode(self, request: object) -> bytes: ...

    @abstractmethod
    def read_message(self, pipe: IO[bytes]) -> object:
        """Return the next message, or raise EOFError if there is no whole one."""

    def death(self, code: int) -> Died:
        """Say what the process's exit code means."""
        self._error_reader.join()
        how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        return Died("crashed", how + (f": {self._last_error_line}" if self._last_error_line else ""))

    def note_error(self, line: str) -> None:
        self._last_error_line = line or self._last_error_line

    def _write_requests(self) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError), self.process.stdin as pipe:  # A death shows in the messages.
            for request in iter(self._requests.get, None):
                pipe.write(self.encode(request))
                pipe.flush()

    def _read_messages(self) -> None:
        assert self.process.stdout
        try:
            with self.process.stdout as pipe:
                while True:
                    self._deliver(self.read_message(pipe))
        except EOFError:
            self._deliver(self.death(self.process.wait()))
        except Exception as error:  # The owner must not wait for ever.
            self._deliver(Died("crashed", f"sent a message that could not be read: {error!r:.300}"))

    def _read_errors(self) -> None:
        assert self.process.stderr
        with self.process.stderr as lines:
            for line in lines:
                self.note_error(line[:300].decode(errors="replace").strip())

    def _deliver(self, message: object) -> None:
        self._messages.put(message)
        self.on_message()
