"""What the prompt does with an entry."""

import os
import re
import sys
import threading
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from fip_lsp.analysis.module import Item
from fip_lsp.analysis.outcome_diagnostics import outcome_diagnostics
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.worker.client import Worker
from fip_lsp.analysis.worker.interruption import Interrupter, Stopped
from fip_lsp.analysis.worker.outcomes import Outcome, Unsound, Value
from fip_lsp.analysis.worker.snapshot import snapshot_of
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.cli import files
from fip_lsp.cli.arguments import STEP_LIMIT
from fip_lsp.cli.console import Status, confess, has_colour, refuse, say
from fip_lsp.cli.repl.entries import is_unfinished
from fip_lsp.cli.repl.session import Piece, Session
from fip_lsp.ide.paper.core import core_text
from fip_lsp.ide.paper.explain import BadJudgement, explain
from fip_lsp.ide.paper.steps import steps_text
from fip_lsp.parsing import tree
from fip_lsp.printing.documents import UNLIMITED
from fip_lsp.printing.types import show_type
from fip_lsp.text.english import nearest, plural
from fip_lsp.text.limits import TooComplex, on_deep_stack
from fip_lsp.text.terminal import visible

T = TypeVar("T")

_VALUE_LIMIT = 20_000
_COMMAND = re.compile(r"\s*:(\?|\w*)\s*(.*)", re.DOTALL)


class Command(NamedTuple):
    argument: str
    summary: str


# A prefix means the first that it fits.
COMMANDS = {
    "type": Command("EXPR", "the type of an expression"),
    "step": Command("EXPR", "its reduction, rule by rule"),
    "core": Command("EXPR", "what an expression or a definition becomes in the core calculus"),
    "explain": Command("JUDGEMENT", "the derivation of `A <: B`, `A * B` or an expression's type"),
    "load": Command("FILE", "bring a file's definitions into scope, in place of the last one's"),
    "reload": Command("", "read that file again"),
    "help": Command("", "this list"),
    "quit": Command("", "leave; so does Ctrl-D"),
}


def command_of(entry: str) -> tuple[str | None, str]:
    """The command, spelt out if it is known, and its argument. Code has no command."""
    found = _COMMAND.fullmatch(entry)
    if found is None:
        return None, entry
    word = "help" if found[1] in ("", "?") else found[1]
    return next((name for name in COMMANDS if name.startswith(word)), word), found[2]


def needs_more(entry: str) -> bool:
    name, code = command_of(entry)
    return name in (None, "type", "step", "core") and is_unfinished(code)


class Repl:
    def __init__(self, worker: Worker, open_self: bool) -> None:
        self.worker = worker
        self.open_self = open_self
        self.session = Session(open_self)
        self.path: str | None = None  # The last file asked for, even if it failed to load.
        self.count = 0
        self.done = False
        self._cancel = threading.Event()
        self._interrupter = Interrupter()

    def interrupt(self) -> None:
        """Stop what `enter` is doing. It may be called from a signal handler."""
        if not self._cancel.is_set():
            self._cancel.set()
            self._interrupter.poll()

    def enter(self, entry: str) -> None:
        name, argument = command_of(entry)
        self._cancel.clear()
        self.count += 1
        try:
            if name is not None:
                self._stoppably(lambda: self._command(name, argument.rstrip()))
            elif items := self._stoppably(lambda: self._define(entry)):
                self._evaluate(items)
        except Stopped:
            self.session.recover()
        except (BadJudgement, TooComplex) as error:
            refuse(str(error))
        except OSError:  # The output is gone, and with it the point of going on.
            raise
        except Exception as bug:
            self.session.recover()
            confess(bug)
        if self._cancel.is_set():
            say("\r" * sys.stderr.isatty() + "Interrupted.", sys.stderr)  # Over the terminal's `^C`.

    def _stoppably(self, work: Callable[[], T]) -> T:
        return on_deep_stack(lambda: self._interrupter.run(work, self._cancel.is_set))

    def _piece(self, code: str) -> Piece:
        return Piece(f"<input {self.count}>", code)

    def _define(self, code: str) -> list[Item]:
        """Keep the entry's definitions, and give its expressions."""
        entry = self._piece(code)
        items = self.session.check(entry) or []
        for item in items:
            if isinstance(item.parsed.node, tree.Definition):
                say(f"{item.name} : {_type_of(item)}")
        if not all(item.is_expression for item in items):
            self.session.keep(entry)
        return [item for item in items if item.is_expression]

    def _evaluate(self, items: list[Item]) -> None:
        module, session = items[0].module, self.session

        def report(index: int, outcome: Outcome) -> None:
            item = module.items[index]
            if isinstance(outcome, Value):
                say(outcome.text)
            elif isinstance(outcome, Unsound):  # An imported file has changed for the worse.
                errors = [
                    each for each in on_deep_stack(lambda: diagnostics(module)) if each.severity == "error"
                ]
                session.show(errors[0])
            for found in outcome_diagnostics(item, outcome):
                # A comment on the first line of the loaded file is not about this expression.
                if found.code != "wrong-expectation" or found.span.start >= item.start:
                    session.show(found)

        indices = [item.index for item in items]
        self.worker.evaluate(
            snapshot_of(module), indices, limit=_VALUE_LIMIT, on_outcome=report, cancel=self._cancel
        )

    def _command(self, name: str, argument: str) -> None:
        if name not in COMMANDS:
            similar = nearest(name, COMMANDS)
            refuse(
                f"there is no `:{name}`; " + (f"did you mean `:{similar[0]}`?" if similar else "try `:help`")
            )
        elif bool(argument) != bool(COMMANDS[name].argument):
            refuse(f"write `{f':{name} {COMMANDS[name].argument}'.strip()}`")
        elif name == "quit":
            self.done = True
        elif name == "help":
            _help()
        elif name == "load":
            self._load(os.path.expanduser(argument.strip("\"'")))
        elif name == "reload":
            self._load(self.path)
        elif name == "explain":
            say(explain(argument, self.session.module()).text)
        elif items := self.session.check(self._piece(argument)):
            self._inspect(name, items)

    def _inspect(self, name: str, items: list[Item]) -> None:
        module = items[0].module
        if name == "core":  # Of a name, its definition says more than the name does.
            shown = [module.resolve(_code_of(item), item) or item for item in items]
            say("\n".join(core_text(item.module, [item]) for item in shown))
        elif not all(item.is_expression for item in items):
            refuse(f"`:{name}` takes an expression")
        elif name == "type":
            say("\n".join(map(_type_of, items)))
        else:
            say(steps_text(module, items, STEP_LIMIT, "text", has_colour(sys.stdout)))

    def _load(self, path: str | None) -> None:
        """The entries follow the new file, but for those that no longer check. A failure changes nothing."""
        if path is None or path == "-":
            refuse("name a file first, with `:load FILE`")
            return
        self.path = path
        file = files.load(path, Workspace(open_self=self.open_self))
        file.show_all(sys.stderr)
        if file.module is None or file.status != Status.OK:
            return
        session = Session(self.open_self, Piece(path, file.module.text))
        for entry in self.session.entries:
            if session.check(entry) is None:
                say(f"Dropped {entry.name}, which no longer checks.", sys.stderr)
            else:
                session.keep(entry)
        self.session = session
        say(f"Loaded {visible(path)}: {plural(len(file.module.definitions), 'definition')}.")


def _type_of(item: Item) -> str:
    return show_type(item.module.checked(item).type, UNLIMITED, width=72)


def _code_of(item: Item) -> str:
    assert item.parsed.node
    return item.parsed.text[item.parsed.node.start : item.parsed.node.end]


def _help() -> None:
    say("Enter definitions or expressions. An unfinished entry goes on over lines, until an empty one.")
    say("Alt-Enter adds a line, Tab completes, and Ctrl-C stops an evaluation. Commands may be shortened.")
    for name, (argument, summary) in COMMANDS.items():
        say(f"  {f':{name} {argument}':<20}{summary}")
