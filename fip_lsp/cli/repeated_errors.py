"""Shows an error in a library once, however many of the files that a command is given open it."""

from collections.abc import Sequence

from fip_lsp.cli.console import say
from fip_lsp.cli.files import CheckedFile, sources_in
from fip_lsp.messages.file_problems import FaultyImport
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.english import plural
from fip_lsp.text.spans import Location


class RepeatedErrors:
    """Leaves out the import errors that only repeat what the same run shows elsewhere, and counts them."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._paths = paths
        self._files: set[str] | None = None  # Those of the run. Most runs never need them.
        self._shown: set[Location] = set()
        self._importers = 0

    def without_them(self, file: CheckedFile) -> CheckedFile:
        """Leave out each import error whose cause is in a file of the run, or was shown for another."""
        kept = [each for each in file.diagnostics if not self._is_repeat(file, each)]
        self._importers += len(kept) < len(file.diagnostics)
        return file._replace(diagnostics=kept)

    def _is_repeat(self, file: CheckedFile, diagnostic: Diagnostic) -> bool:
        if diagnostic.code != FaultyImport.code or file.module is None:
            return False
        if self._files is None:
            key = file.module.workspace.key
            self._files = {key(path) for path, error in sources_in(self._paths) if path != "-" and not error}
        cause, _ = diagnostic.related[0]
        is_repeat = cause.file in self._files or cause in self._shown
        self._shown.add(cause)
        return is_repeat

    def say_how_many(self) -> None:
        if self._importers:
            say(f"Errors in opened files are shown once. They affect {plural(self._importers, 'more file')}.")
