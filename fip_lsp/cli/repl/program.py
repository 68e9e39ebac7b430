"""Joins the loaded file, the kept entries and the current entry into one module."""

import os
import sys
from bisect import bisect_right
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from fip_lsp.analysis.file_names import module_key
from fip_lsp.analysis.import_paths import relative_name
from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.cli.console import has_colour, say
from fip_lsp.cli.files import Checker
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.text.diagnostics import Diagnostic, has_errors
from fip_lsp.text.lines import LineIndex
from fip_lsp.text.spans import Location
from fip_lsp.text.tasks import finish
from fip_lsp.text.terminal import render

_UNNAMED = "<repl>"


class Input(NamedTuple):
    """What the user entered at the prompt, or the text of the loaded file."""

    name: str  # What messages call it.
    text: str


class Program:
    """The inputs whose definitions are in scope at the prompt. Use it on a deep stack."""

    def __init__(self, open_self: bool, strict: bool, check: Checker, loaded: Input | None = None) -> None:
        self._check = check
        self.workspace = Workspace(NATIVE, open_self=open_self, strict=strict)
        self.file = _UNNAMED
        self.loaded = loaded
        self.entries: list[Input] = []
        self._kept: list[str] = []  # The text that each input adds.
        self._current: Input | None = None
        if loaded:
            self._kept = [loaded.text + _separator(self.module(loaded))]

    @property
    def start(self) -> int:
        """The offset of the current entry."""
        return sum(map(len, self._kept))

    def module(self, entry: Input | None = None) -> Module:
        """Return the module, with `entry` at its end until the next call."""
        self._current = entry
        finish(self.workspace.refreshing())
        text = "".join(self._kept) + (entry.text if entry else "")
        if self.loaded:  # If that is a link, an entry's `open` can make it a module of its own.
            self.file = module_key(NATIVE, self.loaded.name, text)
        return self.workspace.set_text(self.file, text, NATIVE.file_key(os.curdir))

    def check(self, entry: Input) -> list[Item] | None:
        """Show the entry's diagnostics, and return its items if it has no error."""
        module, start = self.module(entry), self.start
        found = [
            each
            for each in self._check(module)
            if (each.span.start >= start or module.unreadable)
            and each.severity != "hint"
            and each.code != "redefinition"  # That is how one corrects a definition here.
        ]
        for each in found:
            self.show(each)
        if has_errors(found):
            return None
        return [
            item for item in module.items if item.parsed.node and item.start + item.parsed.node.start >= start
        ]

    def keep(self, entry: Input) -> None:
        """Leave the entry that was just checked in the program."""
        text = entry.text + _separator(self.workspace.modules[self.file])
        self._kept, self.entries = [*self._kept, text], [*self.entries, entry]

    def reset(self) -> None:
        """Forget all that was checked, as an internal error may have left it half done."""
        self.workspace = Workspace(NATIVE, open_self=self.workspace.open_self, strict=self.workspace.strict)

    def place_of(self, item: Item) -> str:
        """Name the file or input, and the line, where a definition stands."""
        at, text = self._in_input(Location(item.module.file, item.name_span))
        return f"{self._name_of(at.file)}:{LineIndex(text).line_of(at.span.start) + 1}"

    def _name_of(self, file: str) -> str:
        """Name an opened file by the path that leads to it, and an input by its own name."""
        is_opened = file != self.file and file in self.workspace.modules
        return relative_name(self.workspace.modules[self.file].folder if is_opened else None, file)

    def _in_input(self, at: Location) -> tuple[Location, str]:
        """Take a location to the input that it is in, if it is in one. Also return the text there."""
        if at.file != self.file:
            return at, self.workspace.modules[at.file].text
        inputs = [each for each in (self.loaded, *self.entries, self._current) if each]
        starts = [0, *accumulate(map(len, self._kept))][: len(inputs)]
        index = bisect_right(starts, at.span.start) - 1
        return Location(inputs[index].name, at.span.shift(-starts[index])), inputs[index].text

    def show(self, diagnostic: Diagnostic) -> None:
        """Print a diagnostic, with each input shown as a file of its own."""
        texts = {}

        def moved(at: Location) -> Location:
            at, text = self._in_input(at)
            texts[at.file] = text
            return at

        file, span = moved(Location(self.file, diagnostic.span))
        related = tuple((moved(at), label) for at, label in diagnostic.related)
        placed = replace(diagnostic, span=span, related=related)
        colour = has_colour(sys.stderr)
        say(render(placed, file, lambda name: LineIndex(texts[name]), self._name_of, colour), sys.stderr)


def _separator(module: Module) -> str:
    """Return what must follow a module's text so that another item can."""
    last = next((item.parsed.tokens[-1] for item in reversed(module.items) if item.parsed.tokens), None)
    return "\n;\n" if last and last.kind != ";" else "\n"
