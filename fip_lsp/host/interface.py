"""The interface to the machine. `native` implements it on an operating system, and `bare` anywhere."""

import os
import unicodedata
from collections.abc import Callable, Hashable, Iterable
from typing import Any, Literal, NamedTuple, Protocol, TypeVar

from fip_lsp.text.limits import MAX_ANALYSIS_FRAMES
from fip_lsp.text.tasks import Task

T = TypeVar("T")

OLDEST_NODE = 20


def absolute_path(path: str) -> str:
    """Spell a path in one way, without asking the disk."""
    drive, rest = os.path.splitdrive(os.path.abspath(path))
    return drive.lower() + rest  # Editors differ on the case of a drive's letter, and of a server's name.


def caseless(path: str) -> str:
    """Return what all the spellings of a path share, on a disk that ignores case and normalises accents."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", path).casefold())


class FolderEntry(NamedTuple):
    """A regular file, with its size in bytes, or a folder that is not a link."""

    name: str
    is_folder: bool
    size: int = 0


class NoNode(Exception):
    """There is no Node.js that is new enough. The message says how to get it."""

    def __init__(self, chosen: str | None, too_old: int | None) -> None:
        """`chosen` is the program that the user named, and `too_old` the version that was found."""
        if chosen:
            found = (
                f"`{chosen}`, which FIP_NODE names, is {f'version {too_old}' if too_old else 'not Node.js'}"
            )
        else:
            found = f"the one on the PATH is version {too_old}" if too_old else "there is none on the PATH"
        super().__init__(
            f"the node engine needs Node.js {OLDEST_NODE} or later, and {found}. "
            "Install it from https://nodejs.org, or use the Python engine, which needs nothing"
        )


class Stopped(BaseException):
    """Ends a supervised computation. Like KeyboardInterrupt, it may be raised anywhere in it.

    Python ignores one that is raised in a finalizer, so an owner must kill a worker that doesn't stop.
    """


class Supervisor(Protocol):
    """The host, as a service sees it from inside a worker."""

    @property
    def interrupted(self) -> bool:
        """Whether the current request has been interrupted."""

    def send(self, message: object) -> None:
        """Send a message to whoever started the worker."""

    def run(self, work: Callable[[], T], seconds: float) -> T:
        """Return the result of `work`, or raise `Stopped` once it is interrupted or has had `seconds`."""

    def start_node(self, node: str) -> "Worker":
        """Start the Node.js engine in the program `node`, under this memory cap, or raise OSError."""


Service = Callable[[Any], Task[None]]
"""What runs in a worker. It answers one request at a time, through its `Supervisor`."""


class Died(NamedTuple):
    """The last message from a worker. If earlier jobs held most of its memory, a new worker may succeed."""

    cause: Literal["out of memory", "out of stack", "full from earlier jobs", "crashed"]
    description: str = ""
    max_memory: int | None = None  # The host's own cap, if it is lower than the one that was asked for.


class Worker(Protocol):
    """A running service, as its owner sees it. Requests and messages must survive pickling."""

    def send(self, request: object) -> None:
        """Queue a request, without waiting."""

    def interrupt(self) -> None:
        """Ask the service to stop work on the latest request."""

    def receive(self, wait: float) -> object | None:
        """Return the next message, or None if there is none within `wait` seconds."""

    def kill(self) -> None:
        """End the worker, whatever it is doing."""


class Host(Protocol):
    """All that the analysis and the server need from the operating system."""

    def file_key(self, path: str) -> str:
        """Return the one name of a file, whatever links, `..` and spelling its path has. It is absolute."""

    def spelling(self, path: str, unsaved: Iterable[str] = ()) -> str:
        """Return a path with the case and the accents that its parts have on the disk. No link is followed.

        If there is no such file, but saving one of the `unsaved` paths would make it, return that one.
        """

    def is_symbolic_link(self, path: str) -> bool:
        """Whether the last part of a path is a symbolic link."""

    def stamp(self, file: str) -> Hashable | None:
        """Return a value that changes whenever the file does, or None if there is no such file."""

    def read(self, file: str) -> str:
        """Return the text of a regular file, or raise `Unreadable`."""

    def list_folder(self, folder: str) -> list[FolderEntry]:
        """Return a folder's entries in the order of their names, or none if it can't be read."""

    def save_temporary(self, name: str, text: str) -> str | None:
        """Write a private file that lasts as long as this process. Return its path, or None on failure."""

    def on_deep_stack(self, work: Callable[[], T], frames: int = MAX_ANALYSIS_FRAMES) -> T:
        """Run `work` where it may recurse `frames` deep, and return its result."""

    def start_worker(self, service: str, max_memory: int, on_message: Callable[[], object]) -> Worker:
        """Start a service, or raise OSError.

        `service` names a function from a `Supervisor` to a `Service`, as `module:function`. The worker may
        use `max_memory` bytes. Any thread may call `on_message`, whenever there is something to receive.
        """

    def find_node(self) -> str:
        """Return the path of Node.js, or raise `NoNode`."""

    def watch_parent(self, process: int, ask_to_exit: Callable[[], object]) -> None:
        """Have this process exit when another one does. Any thread may call `ask_to_exit`."""
