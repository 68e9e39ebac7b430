"""A host with no disk, threads or processes. It has only the library, and the texts that it is given."""

import contextlib
import errno
import pkgutil
import sys
import time
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, TypeVar

from fip_lsp.host.interface import (
    FolderEntry,
    Host,
    NoNode,
    Service,
    Stopped,
    Supervisor,
    Worker,
    absolute_path,
)
from fip_lsp.host.package_data import LIBRARY, is_library, library_files, read_library
from fip_lsp.host.recursion import recursion_limit
from fip_lsp.text.decoding import Unreadable
from fip_lsp.text.limits import MAX_ANALYSIS_FRAMES

T = TypeVar("T")


class BareHost(Host):
    """Implements `Host` with no files but the library's, and runs jobs on the caller's thread."""

    def file_key(self, path: str) -> str:
        return absolute_path(path)

    def spelling(self, path: str, unsaved: Iterable[str] = ()) -> str:
        return path

    def is_symbolic_link(self, path: str) -> bool:
        return False

    def stamp(self, file: str) -> Hashable | None:
        return library_files().get(file) if is_library(file) else None

    def read(self, file: str) -> str:
        if not self.stamp(file):
            raise Unreadable.missing()
        return read_library(file)

    def list_folder(self, folder: str) -> list[FolderEntry]:
        return [*library_files().values()] if folder == LIBRARY else []

    def save_temporary(self, name: str, text: str) -> str | None:
        return None

    def on_deep_stack(self, work: Callable[[], T], frames: int = MAX_ANALYSIS_FRAMES) -> T:
        with recursion_limit(frames):
            return work()

    def start_worker(self, service: str, max_memory: int, on_message: Callable[[], object]) -> Worker:
        return _InlineWorker(pkgutil.resolve_name(service))

    def find_node(self) -> str:
        raise NoNode(None, None)

    def watch_parent(self, process: int, ask_to_exit: Callable[[], object]) -> None:
        """Do nothing, as there is no other process."""


class _InlineSupervisor(Supervisor):
    """Keeps a computation to its time by looking at the clock on each line that it runs."""

    interrupted: bool = False

    def __init__(self) -> None:
        self.messages: deque[object] = deque()

    def send(self, message: object) -> None:
        self.messages.append(message)

    def run(self, work: Callable[[], T], seconds: float) -> T:
        deadline = time.monotonic() + seconds

        def stop_if_late(_frame: object, event: str, _argument: object) -> Any:
            if event in ("call", "line") and time.monotonic() > deadline:
                raise Stopped
            return stop_if_late

        def stop_again(ignored: "sys.UnraisableHookArgs") -> None:
            """Python ignores an exception in a finalizer, and yet ends the tracing that raised it."""
            if ignored.exc_type is Stopped:
                sys.settrace(stop_if_late)
            else:
                usual_hook(ignored)

        usual_trace, usual_hook = sys.gettrace(), sys.unraisablehook
        sys.unraisablehook = stop_again
        sys.settrace(stop_if_late)
        try:
            return work()
        finally:
            sys.settrace(usual_trace)
            sys.unraisablehook = usual_hook

    def start_node(self, node: str) -> Worker:
        raise OSError(errno.ENOSYS, "there are no processes here")


class _InlineWorker(Worker):
    """Runs a service inside `receive`. It has no memory cap, and is interrupted only between two jobs."""

    def __init__(self, make_service: Callable[[Supervisor], Service]) -> None:
        self._supervisor = _InlineSupervisor()
        self._service = make_service(self._supervisor)
        self._answering: Iterator[None] = iter(())

    def send(self, request: object) -> None:
        for _ in self._answering:  # What is left of the last request, such as taking in its files.
            pass
        self._supervisor.interrupted = False
        self._answering = self._service(request)

    def interrupt(self) -> None:
        self._supervisor.interrupted = True

    def receive(self, wait: float) -> object | None:
        messages = self._supervisor.messages
        with contextlib.suppress(StopIteration):
            while not messages:
                next(self._answering)
        return messages.popleft() if messages else None

    def kill(self) -> None:
        self._answering = iter(())
