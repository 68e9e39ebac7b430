"""The public API. Import these names from `fip_lsp`."""

import os
from dataclasses import dataclass

from fip_lsp.analysis.module import Module
from fip_lsp.analysis.running import has_errors, problems, run_file
from fip_lsp.analysis.workspace import Workspace, file_key
from fip_lsp.text import diagnostics
from fip_lsp.text.limits import on_deep_stack
from fip_lsp.text.lines import LineIndex


@dataclass(frozen=True, slots=True)
class Position:
    """Both count from 1, and columns count code points."""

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
    """The errors and warnings of a program, in the order of its text.

    `path` is where the text is taken to be: `open` looks in its folder, and its suffix picks the dialect.
    Without it, no file is read. `open_self` is the command line's `--open-self`.
    """
    module = _module(source, path, open_self)
    return published(problems(module), module.lines)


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
    from fip_lsp.analysis.worker.client import Worker

    if timeout is not None and not timeout > 0:
        raise ValueError(f"timeout must be positive or None, not {timeout!r}")
    module = _module(source, path, open_self)
    values: list[str] = []
    found = problems(module)
    if not has_errors(found):
        with Worker() as worker:
            run_file(worker, module, timeout, lambda value: values.append(value.text), found.append)
    return Evaluation(tuple(values), published(found, module.lines))


def _module(source: str, path: str | os.PathLike[str] | None, open_self: bool) -> Module:
    if not isinstance(source, str):
        raise TypeError(f"source must be a program's text, as a str, not {type(source).__name__}")
    file = "<source>" if path is None else file_key(os.fspath(path))
    return on_deep_stack(lambda: Workspace(open_self=open_self).set_text(file, source.removeprefix("\ufeff")))


def published(found: list[diagnostics.Diagnostic], lines: LineIndex) -> tuple[Diagnostic, ...]:
    def position(offset: int) -> Position:
        line, column = lines.position(offset)
        return Position(line + 1, column + 1)

    return tuple(
        Diagnostic(each.code, each.severity, each.message, *map(position, each.span)) for each in found
    )
