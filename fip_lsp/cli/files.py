"""Loads the files named on the command line, and prints their diagnostics."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple, TextIO

from fip_lsp.analysis.folder_search import is_visible_source, walk
from fip_lsp.analysis.import_paths import SUFFIXES, import_path
from fip_lsp.analysis.module import Module
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.cli.console import Status, has_colour, say
from fip_lsp.cli.wildcards import is_pattern
from fip_lsp.host.native.disk import list_folder, read_file
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.host.package_data import is_library
from fip_lsp.messages.file_problems import UnreadableFile, kind_of_unreadable
from fip_lsp.text.decoding import Unreadable, decode
from fip_lsp.text.diagnostics import Diagnostic, Report, has_errors, without_hints
from fip_lsp.text.limits import MAX_FILE_SIZE
from fip_lsp.text.lines import LineIndex
from fip_lsp.text.spans import Span
from fip_lsp.text.terminal import heading, render

STDIN = "<stdin>"

Checker = Callable[[Module], list[Diagnostic]]
"""Finds a module's diagnostics, in this process or in a worker."""


class CheckedFile(NamedTuple):
    """A file named on the command line, with its errors and warnings."""

    path: str  # As it was given.
    module: Module | None  # None if it could not be read.
    diagnostics: list[Diagnostic]

    @property
    def name(self) -> str:
        return STDIN if self.path == "-" else self.path

    @property
    def status(self) -> Status:
        if self.module is None and self.diagnostics[0].code == UnreadableFile.code:
            return Status.USAGE_ERROR
        return Status.ERRORS if has_errors(self.diagnostics) else Status.OK

    @property
    def is_ok(self) -> bool:
        return self.status == Status.OK

    def name_of(self, file: str) -> str:
        """Return the name to print for this file or one of its imports."""
        assert self.module
        if file == self.module.file:
            return self.name
        name = import_path(self.module.folder, file)
        if name is None or is_library(file):
            return file
        # By way of the path that was given, unless a link makes that another file.
        path = os.path.normpath(os.path.join(os.path.dirname(self.path), name + os.path.splitext(file)[1]))
        return path if self.module.workspace.key(path) == file else file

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

    def show_json(self, values: list[str]) -> None:
        """Print the file's values and diagnostics as one line of JSON."""
        import json
        from dataclasses import asdict

        from fip_lsp._api import public_diagnostics

        found = public_diagnostics(self.diagnostics, self.module.lines if self.module else LineIndex(""))
        say(
            json.dumps({"file": self.path, "values": values, "diagnostics": [asdict(each) for each in found]})
        )


def check_in_process(module: Module) -> list[Diagnostic]:
    """Check a module without a worker."""
    return NATIVE.on_deep_stack(lambda: diagnostics(module))


def read(path: str) -> str:
    """Return the text of a file or pipe, or of standard input for `-`."""
    return decode(read_bytes(path, pipes=True))


def read_bytes(path: str, *, pipes: bool) -> bytes:
    """Return what a file holds, or standard input for `-`. Other pipes are read only if asked for."""
    if is_pattern(path):
        raise Unreadable("no file matches it")
    return sys.stdin.buffer.read(MAX_FILE_SIZE + 1) if path == "-" else read_file(path, pipes=pipes)


def unreadable_file(path: str, error: Unreadable) -> CheckedFile:
    """Word why a file can't be read."""
    name = "standard input" if path == "-" else f"`{path}`"
    meant = [
        path + suffix for suffix in SUFFIXES if not os.path.exists(path) and os.path.isfile(path + suffix)
    ]
    guess = f"; did you mean `{meant[0]}`?" if meant else ""
    code = kind_of_unreadable(error).code
    return CheckedFile(path, None, [Report(code, f"cannot read {name}: {error}{guess}", Span(0, 0))])


def workspace_for(args: Namespace) -> Workspace:
    """Return an empty workspace with the options that the command line gives."""
    return Workspace(NATIVE, open_self=args.open_self, strict=args.strict)


def load(path: str, workspace: Workspace, check: Checker) -> CheckedFile:
    """Read and check a file."""
    try:
        source = read(path)
    except Unreadable as error:
        return unreadable_file(path, error)
    file, folder = (STDIN, NATIVE.file_key(os.curdir)) if path == "-" else (workspace.key(path), None)
    module = NATIVE.on_deep_stack(lambda: workspace.set_text(file, source, folder))
    return CheckedFile(path, module, without_hints(check(module)))


def load_all(
    paths: Iterable[str], workspace: Workspace, check: Checker, *, folders: bool
) -> Iterator[CheckedFile]:
    """Load and check each file in turn, keeping in memory only that file and its imports."""

    def close_all_but(module: Module) -> None:
        for other in workspace.buffers - {module.file}:
            workspace.close(other)

    for path, error in sources_in(paths) if folders else ((path, None) for path in paths):
        file = unreadable_file(path, error) if error else load(path, workspace, check)
        if file.module:
            NATIVE.on_deep_stack(partial(close_all_but, file.module))
        yield file


def sources_in(paths: Iterable[str]) -> Iterator[tuple[str, Unreadable | None]]:
    """Replace each folder with the source files under it. A path that is skipped comes with the reason."""
    for path in paths:
        yield from _sources_under(path) if path != "-" and os.path.isdir(path) else [(path, None)]


def _sources_under(folder: str) -> Iterator[tuple[str, Unreadable | None]]:
    """The files under a folder, each folder's own before those below it, and then what was skipped."""
    skipped: dict[str, Unreadable] = {}

    def skip(listed: str, path: str, reason: Unreadable) -> None:
        if path == listed or is_visible_source(os.path.basename(path)):
            skipped[path] = reason

    folders = walk(lambda each: list_folder(each, partial(skip, each)), [folder])
    paths = [path for files in folders for path in files]
    for path in sorted(paths, key=lambda path: os.path.dirname(path).split(os.sep)):
        yield path, None
    if not paths and not skipped:
        skipped[folder] = Unreadable("it holds no .fip, .cp or .lib file")
    for path in sorted(skipped):
        yield path, skipped[path]
