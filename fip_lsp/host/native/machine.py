"""`NATIVE`, the host with this machine's disk, threads and processes."""

import contextlib
import os
from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, TypeVar

from fip_lsp.host.interface import FolderEntry, Host, Worker, absolute_path
from fip_lsp.host.native import disk, parent_watchdog, stacks
from fip_lsp.host.native.spelling import true_spelling
from fip_lsp.host.native.temporary_folder import TemporaryFolder
from fip_lsp.text.limits import MAX_ANALYSIS_FRAMES
from fip_lsp.text.tasks import never

if TYPE_CHECKING:
    from fip_lsp.host.native.worker_process import WorkerProcess

T = TypeVar("T")


class NativeHost(Host):
    """Implements `Host` on the operating system."""

    def __init__(self) -> None:
        self.temporary_folder = TemporaryFolder()
        self._hard_links = disk.HardLinks()
        self._spare_workers: dict[tuple[str, int], WorkerProcess] = {}

    def file_key(self, path: str) -> str:
        return absolute_path(true_spelling(self._hard_links.first_path(disk.real_path(path))))

    def spelling(self, path: str, unsaved: Iterable[str] = ()) -> str:
        return true_spelling(path, unsaved)

    def is_symbolic_link(self, path: str) -> bool:
        return os.path.islink(path)

    def stamp(self, file: str) -> Hashable | None:
        return disk.stamp(file)

    def read(self, file: str) -> str:
        return disk.read_source(file)

    def list_folder(self, folder: str) -> list[FolderEntry]:
        return disk.list_folder(folder)

    def save_temporary(self, name: str, text: str) -> str | None:
        return self.temporary_folder.save(name, text)

    def on_deep_stack(self, work: Callable[[], T], frames: int = MAX_ANALYSIS_FRAMES) -> T:
        return stacks.on_deep_stack(work, frames)

    def start_worker(self, service: str, max_memory: int, on_message: Callable[[], object]) -> Worker:
        from fip_lsp.host.native.worker_process import WorkerProcess  # `fip check` starts sooner without.

        worker = self._spare_workers.pop((service, max_memory), None)
        if worker is None:
            return WorkerProcess(service, max_memory, on_message)
        worker.on_message = on_message
        return worker

    def start_spare_worker(self, service: str, max_memory: int) -> None:
        """Start the worker that the next such call of `start_worker` returns, if that is possible."""
        from fip_lsp.host.native.worker_process import WorkerProcess

        with contextlib.suppress(OSError):
            self._spare_workers[service, max_memory] = WorkerProcess(service, max_memory, never)

    def find_node(self) -> str:
        from fip_lsp.host.native.node import find_node

        return find_node()

    def watch_parent(self, process: int, ask_to_exit: Callable[[], object]) -> None:
        parent_watchdog.watch(process, lambda: self.exit_soon(ask_to_exit))

    def exit_soon(self, ask_to_exit: Callable[[], object]) -> None:
        """From a spare thread, ask this process to exit, and end it if it is too busy to."""
        parent_watchdog.exit_soon(ask_to_exit, self.temporary_folder.remove)


NATIVE = NativeHost()
