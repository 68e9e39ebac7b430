"""From the paths on the command line to modules, and from their diagnostics to the terminal."""

import os
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple, TextIO

from fip_lsp.analysis.module import Module
from fip_lsp.analysis.running import has_errors, problems
from fip_lsp.analysis.workspace import SUFFIXES, Workspace, file_key
from fip_lsp.cli.console import Status, has_colour, say
from fip_lsp.text.decoding import Unreadable, decode, read_source
from fip_lsp.text.diagnostics import Diagnostic, Report
from fip_lsp.text.limits import MAX_FILE_SIZE, on_deep_stack
from fip_lsp.text.spans import Span
from fip_lsp.text.terminal import heading, render

STDIN = "<stdin>"
_SKIPPED_FOLDERS = ("node_modules", "__pycache__")


class File(NamedTuple):
    path: str  # As it was given.
    module: Module | None  # None if it could not be read.
    diagnostics: list[Diagnostic]

    @property
    def name(self) -> str:
        return STDIN if self.path == "-" else self.path

    @property
    def status(self) -> Status:
        if self.module is None and self.diagnostics[0].code == "unreadable-file":
            return Status.WRONG_CALL
        return Status.ERRORS if has_errors(self.diagnostics) else Status.OK

    def name_of(self, file: str) -> str:
        """Imports are in the same folder, so they are spelt as this file was."""
        assert self.module
        beside = os.path.join(os.path.dirname(self.path), os.path.basename(file))
        return self.name if file == self.module.file else beside

    def show(self, diagnostic: Diagnostic, stream: TextIO) -> None:
        if self.module is None:
            say(heading(diagnostic, has_colour(sys.stderr)), sys.stderr)
            return
        modules = self.module.workspace.modules
        colour = has_colour(stream)
        text = render(diagnostic, self.module.file, lambda file: modules[file].lines, self.name_of, colour)
        say(text + "\n", stream)

    def show_all(self, stream: TextIO) -> None:
        for diagnostic in self.diagnostics:
            self.show(diagnostic, stream)


def read(path: str) -> str:
    return decode(sys.stdin.buffer.read(MAX_FILE_SIZE + 1)) if path == "-" else read_source(path, pipes=True)


def unreadable(path: str, error: Unreadable) -> File:
    name = "standard input" if path == "-" else f"`{path}`"
    meant = [
        path + suffix for suffix in SUFFIXES if not os.path.exists(path) and os.path.isfile(path + suffix)
    ]
    guess = f"; did you mean `{meant[0]}`?" if meant else ""
    return File(path, None, [Report(error.code, f"cannot read {name}: {error}{guess}", Span(0, 0))])


def load(path: str, workspace: Workspace, text: str | None = None) -> File:
    """Read a file, unless its text is given, and check it."""
    try:
        source = read(path) if text is None else text
    except Unreadable as error:
        return unreadable(path, error)
    file, folder = (STDIN, file_key(os.curdir)) if path == "-" else (file_key(path), None)
    module = on_deep_stack(lambda: workspace.set_text(file, source, folder))
    return File(path, module, problems(module))


def load_all(paths: Iterable[str], *, open_self: bool, folders: bool) -> Iterator[File]:
    """One file at a time is in memory, with its imports. Those that the next one shares are checked once."""
    workspace = Workspace(open_self=open_self)

    def close_all_but(module: Module) -> None:
        for other in workspace.buffers - {module.file}:
            workspace.close(other)

    for path in paths:
        is_folder = folders and path != "-" and os.path.isdir(path)
        for file in _load_folder(path, workspace) if is_folder else [load(path, workspace)]:
            if file.module:
                on_deep_stack(partial(close_all_but, file.module))
            yield file


def _load_folder(folder: str, workspace: Workspace) -> Iterator[File]:
    refusals: list[OSError] = []
    empty = True
    for parent, inner, names in os.walk(folder, onerror=refusals.append):
        inner[:] = sorted(name for name in inner if not name.startswith(".") and name not in _SKIPPED_FOLDERS)
        for name in sorted(names):
            if name.lower().endswith(SUFFIXES) and not name.startswith("."):
                path, empty = os.path.join(parent, name), False
                try:
                    yield load(path, workspace, read_source(path))  # A pipe that nobody named would block.
                except Unreadable as error:
                    yield unreadable(path, error)
    for refusal in refusals:
        yield unreadable(refusal.filename, Unreadable(str(refusal.strerror).lower()))
    if empty and not refusals:
        yield unreadable(folder, Unreadable("it holds no .fip, .cp or .lib file"))
