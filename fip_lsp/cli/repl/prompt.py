"""Reads entries at a terminal, with editing over several lines, history, highlighting and completion."""

import contextlib
import os
import re
import sys
from collections.abc import Callable, Iterator

import platformdirs
from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.filters import is_searching
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.history import FileHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import Lexer
from prompt_toolkit.output import ColorDepth

from fip_lsp.analysis.file_names import is_source
from fip_lsp.cli.console import has_colour
from fip_lsp.cli.repl.commands import COMMANDS, Repl, needs_more, split_command
from fip_lsp.cli.repl.program import Input
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.ide.completion.candidates import completing
from fip_lsp.parsing.lexer import tokenize
from fip_lsp.parsing.vocabulary import KEYWORDS, TYPE_KEYWORDS
from fip_lsp.text.tasks import finish

_STYLES = {
    **dict.fromkeys(KEYWORDS, "ansimagenta"),
    **dict.fromkeys([*TYPE_KEYWORDS, "UPPER_NAME"], "ansicyan"),
    **dict.fromkeys(["INTEGER", "FLOAT", "true", "false"], "ansiyellow"),
    **dict.fromkeys(["STRING", "CHARACTER", "TEXT", "DOCUMENT_START", "DOCUMENT_END"], "ansigreen"),
    "COMMENT": "ansibrightblack",
}


class Highlighter(Lexer):
    """Colours an entry by the kinds of its tokens."""

    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        name, code = split_command(document.text)
        styles = [""] * len(code)
        for token in tokenize(code) if name != "load" else ():
            styles[token.start : token.end] = [_STYLES.get(token.kind, "")] * (token.end - token.start)
        styles[:0] = ["bold"] * (len(document.text) - len(code))

        def line(number: int) -> StyleAndTextTuples:
            start, text = document.translate_row_col_to_index(number, 0), document.lines[number]
            return list(zip(styles[start : start + len(text)], text, strict=True))

        return line


class Completions(Completer):
    """Completes commands, file names and code."""

    def __init__(self, state: Repl) -> None:
        self.state = state

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        before = document.text_before_cursor
        name, code = split_command(before)
        if re.fullmatch(r"\s*:\w*", before):
            word = before.lstrip()[1:]
            for each, command in COMMANDS.items():
                if each.startswith(word):
                    yield Completion(each, -len(word), display_meta=command.summary)
        elif name == "load":
            paths = PathCompleter(file_filter=_may_load, expanduser=True)
            yield from paths.get_completions(Document(code), complete_event)
        else:
            code = f"open {code}" if name == "browse" else code
            yield from NATIVE.on_deep_stack(lambda: self._in_code(code, document.text_after_cursor))

    def _in_code(self, before: str, after: str) -> list[Completion]:
        """Complete as the editor does, but only with entries that start with what was typed."""
        program = self.state.program
        cursor = program.start + len(before)
        found = finish(completing(program.module(Input("<input>", before + after)), cursor))
        typed = before[found.span.start - program.start :]
        return [
            Completion(entry.label, -len(typed), display_meta=entry.detail)
            for entry in found.entries
            if entry.label.startswith(typed)
        ]


def _may_load(path: str) -> bool:
    return is_source(path) or os.path.isdir(path)


class _History(FileHistory):
    """A history file that ignores errors. If it can't be used, history lasts as long as the prompt."""

    def load_history_strings(self) -> Iterator[str]:
        with contextlib.suppress(OSError):
            yield from super().load_history_strings()

    def store_string(self, string: str) -> None:
        with contextlib.suppress(OSError, UnicodeError):
            os.makedirs(os.path.dirname(self.filename), mode=0o700, exist_ok=True)
            super().store_string(string)


def _keys() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=~is_searching)
    @keys.add("c-j", filter=~is_searching)
    def submit_or_go_on(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.text.rpartition("\n")[2].strip() and needs_more(buffer.text):
            buffer.newline(copy_margin=False)
        else:
            buffer.validate_and_handle()

    @keys.add("escape", "enter")
    def go_on(event: KeyPressEvent) -> None:
        event.current_buffer.newline(copy_margin=False)

    return keys


def typed_entries(state: Repl) -> Iterator[str]:
    """Yield the entries that the user types, until the end of input."""
    prompt: PromptSession[str] = PromptSession(
        "fip> ",
        prompt_continuation="...> ",
        multiline=True,
        key_bindings=_keys(),
        history=_History(os.path.join(platformdirs.user_state_dir("fip-lsp", appauthor=False), "history")),
        lexer=Highlighter(),
        completer=Completions(state),
        complete_while_typing=False,
        color_depth=None if has_colour(sys.stdout) else ColorDepth.MONOCHROME,
    )
    while True:
        try:
            entry = prompt.prompt().rstrip()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
        if entry:
            yield entry
