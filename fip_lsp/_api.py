"""The public API. Import these names from `fip_lsp`."""

import os
from dataclasses import dataclass

from fip_lsp.analysis import reporting
from fip_lsp.analysis.file_names import module_key
from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.analysis.jobs.outcomes import Value
from fip_lsp.analysis.module import Module
from fip_lsp.analysis.running import check_in_worker, run_file
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.text import diagnostics
from fip_lsp.text.lines import LineIndex


@dataclass(frozen=True, slots=True)
class Position:
    """A place in a text. Both numbers count from 1, and columns count code points."""

    line: int
    column: int


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """An error or a warning. `code` is stable, and `end` is just past the last character."""

    code: str
    severity: str
    message: str
    start: Position
    end: Position


@dataclass(frozen=True, slots=True)
class Evaluation:
    """The printed value of each expression item that gave one, and all that went wrong."""

    values: tuple[str, ...]
    diagnostics: tuple[Diagnostic, ...]

    @property
    def ok(self) -> bool:
        """Whether there was no error, in checking or in running."""
        return all(diagnostic.severity != "error" for diagnostic in self.diagnostics)


def check(
    source: str, *, path: str | os.PathLike[str] | None = None, open_self: bool = False
) -> tuple[Diagnostic, ...]:
    """Return the errors and warnings of a program, in the order of its text.

    `path` is where the text is taken to be: `open` looks in its folder, and its suffix picks the dialect.
    Without it, no file is read. `open_self` is the command line's `--open-self`.
    """
    module = _load_source(source, path, open_self)
    return public_diagnostics(NATIVE.on_deep_stack(lambda: reporting.diagnostics(module)), module.lines)


def evaluate(
    source: str,
    *,
    path: str | os.PathLike[str] | None = None,
    open_self: bool = False,
    timeout: float | None = 10.0,
) -> Evaluation:
    """Check a program as `check` does and, if it has no errors, run it in a process of its own.

    `timeout` is in seconds, for all of its expressions together. None sets no limit.
    """
    if timeout is not None and not timeout > 0:
        raise ValueError(f"timeout must be positive or None, not {timeout!r}")
    module = _load_source(source, path, open_self)
    with Executor(NATIVE) as executor:
        found = check_in_worker(executor, module)
        results = [] if diagnostics.has_errors(found) else list(run_file(executor, module, timeout))
    found += [each for each in results if not isinstance(each, Value)]
    return Evaluation(
        tuple(each.text for each in results if isinstance(each, Value)),
        public_diagnostics(found, module.lines),
    )


def _load_source(source: str, path: str | os.PathLike[str] | None, open_self: bool) -> Module:
    if not isinstance(source, str):
        raise TypeError(f"source must be a program's text, as a str, not {type(source).__name__}")
    text = source.removeprefix("\ufeff")

    def load() -> Module:
        file = "<source>" if path is None else module_key(NATIVE, os.fspath(path), text)
        return Workspace(NATIVE, open_self=open_self).set_text(file, text)

    return NATIVE.on_deep_stack(load)


def public_diagnostics(found: list[diagnostics.Diagnostic], lines: LineIndex) -> tuple[Diagnostic, ...]:
    """Convert the errors and warnings to their public form."""

    def position(offset: int) -> Position:
        line, column = lines.position(offset)
        return Position(line + 1, column + 1)

    return tuple(
        Diagnostic(each.code, each.severity, each.message, *map(position, each.span))
        for each in diagnostics.without_hints(found)
    )
