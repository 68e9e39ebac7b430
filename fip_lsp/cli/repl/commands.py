"""Carries out an entry of the prompt: a command, definitions or expressions."""

import os
import re
import sys
from typing import NamedTuple

from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.analysis.jobs.job import Evaluate, Query
from fip_lsp.analysis.jobs.outcomes import NotRunnable, Value
from fip_lsp.analysis.jobs.snapshot import snapshot_of
from fip_lsp.analysis.module import Item, Module
from fip_lsp.analysis.outcome_problems import outcome_problems
from fip_lsp.analysis.reporting import diagnosing
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.cli import files
from fip_lsp.cli.console import Status, has_colour, print_error, report_exception, say
from fip_lsp.cli.queries import run_query
from fip_lsp.cli.repl.continuation import is_unfinished
from fip_lsp.cli.repl.descriptions import BadCommand, browse, show_info
from fip_lsp.cli.repl.program import Input, Program
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.host.native.stdio import is_terminal
from fip_lsp.ide.paper.queries import Core, Explain, Steps
from fip_lsp.messages.limits import word_limit
from fip_lsp.messages.run_problems import WrongExpectation, word_run_problem
from fip_lsp.parsing import tree
from fip_lsp.printing.documents import UNLIMITED
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.english import nearest, plural
from fip_lsp.text.limits import LimitExceeded
from fip_lsp.text.tasks import Abandoned, finish
from fip_lsp.text.terminal import visible

_MAX_PRINTED_VALUE = 20_000  # Characters.
_COMMAND = re.compile(r"\s*:(\?|\w*)\s*(.*)", re.DOTALL)


class Command(NamedTuple):
    argument: str
    summary: str


# A shortened name stands for the first command here that starts with it.
COMMANDS = {
    "type": Command("EXPR", "the type of an expression"),
    "step": Command("EXPR", "its reduction, rule by rule"),
    "core": Command("EXPR", "what an expression or a definition becomes in the core calculus"),
    "explain": Command(
        "JUDGEMENT", "the derivation of a judgement, such as `A <: B`, or of an expression's type"
    ),
    "info": Command("NAME", "the type or meaning of a name, where it is defined, and its comment"),
    "browse": Command("MODULE", "what a file or a module of the library defines, as in `:browse std/array`"),
    "load": Command("FILE", "bring a file's definitions into scope, in place of the last one's"),
    "reload": Command("", "read that file again"),
    "help": Command("", "this list"),
    "quit": Command("", "leave; so does Ctrl-D"),
}


def split_command(entry: str) -> tuple[str | None, str]:
    """Split an entry into its command, spelt out if it is known, and the rest. Code has no command."""
    found = _COMMAND.fullmatch(entry)
    if found is None:
        return None, entry
    word = "help" if found[1] in ("", "?") else found[1]
    return next((name for name in COMMANDS if name.startswith(word)), word), found[2]


def needs_more(entry: str) -> bool:
    """Whether the entry goes on in the next line."""
    name, code = split_command(entry)
    return name in (None, "type", "step", "core") and is_unfinished(code)


class Repl:
    """The state of the prompt. It checks entries itself, and leaves all that may not end to the executor."""

    def __init__(self, executor: Executor, open_self: bool, strict: bool = False) -> None:
        self.executor = executor
        self.open_self, self.strict = open_self, strict
        self.program = Program(open_self, strict, self._check)
        self.path: str | None = None  # The last file asked for, even if it failed to load.
        self.entry_count = 0
        self.done = False
        self.has_failed = False  # Whether any entry has.
        self._interrupted = False

    def interrupt(self) -> None:
        """Stop what `enter` is doing. It may be called from a signal handler."""
        self._interrupted = True

    def enter(self, entry: str) -> None:
        """Carry out an entry, and print what comes of it."""
        self._interrupted = False
        self.entry_count += 1
        try:
            NATIVE.on_deep_stack(lambda: self._enter(*split_command(entry)))
        except Abandoned:
            pass
        except BadCommand as error:
            self._fail(str(error))
        except LimitExceeded as error:
            self._fail(word_limit(error.limit))
        except OSError:  # The output is gone, and with it the point of going on.
            raise
        except Exception as bug:
            self.program.reset()
            self.has_failed = True
            report_exception(bug)
        if self._interrupted:
            self.has_failed = True
            say("\r" * is_terminal(sys.stderr) + "Interrupted.", sys.stderr)  # Over the terminal's `^C`.

    def _fail(self, reason: str) -> None:
        self.has_failed = True
        print_error(reason)

    def _enter(self, command: str | None, text: str) -> None:
        if command is not None:
            self._command(command, text.rstrip())
        elif items := self._define(text):
            self._evaluate(items)

    def _is_interrupted(self) -> bool:
        return self._interrupted

    def _check(self, module: Module) -> list[Diagnostic]:
        return finish(diagnosing(module), self._is_interrupted)

    def _query(self, module: Module, query: Query) -> None:
        self.has_failed |= run_query(self.executor, module, query, self._is_interrupted) != Status.OK

    def _input(self, code: str) -> Input:
        return Input(f"<input {self.entry_count}>", code)

    def _items_of(self, entry: Input) -> list[Item] | None:
        """Show an entry's diagnostics, and return its items if it has no error."""
        items = self.program.check(entry)
        self.has_failed |= items is None
        return items

    def _define(self, code: str) -> list[Item]:
        """Keep the entry's definitions, and return its expressions."""
        entry = self._input(code)
        items = self._items_of(entry) or []
        for item in items:
            if isinstance(item.parsed.node, tree.Definition):
                say(f"{item.name} : {_type_of(item)}")
        if not all(item.is_expression for item in items):
            self.program.keep(entry)
        return [item for item in items if item.is_expression]

    def _evaluate(self, items: list[Item]) -> None:
        module, program = items[0].module, self.program
        jobs = [Evaluate(item.index, _MAX_PRINTED_VALUE) for item in items]
        outcomes = self.executor.run(snapshot_of(module), jobs, is_cancelled=self._is_interrupted)
        for item, outcome in zip(items, outcomes, strict=True):
            self.has_failed |= not isinstance(outcome, Value)
            if isinstance(outcome, Value):
                say(outcome.text)
            elif isinstance(outcome, NotRunnable):  # An imported file has changed for the worse.
                for error in [each for each in self._check(module) if each.severity == "error"][:1]:
                    program.show(error)
            for problem in outcome_problems(item, outcome):
                # A comment on the first line of the loaded file is not about this expression.
                if not isinstance(problem, WrongExpectation) or problem.span.start >= item.start:
                    program.show(word_run_problem(problem))

    def _command(self, name: str, argument: str) -> None:
        if name not in COMMANDS:
            similar = nearest(name, COMMANDS)
            raise BadCommand(
                f"there is no `:{name}`; " + (f"did you mean `:{similar[0]}`?" if similar else "try `:help`")
            )
        if bool(argument) != bool(COMMANDS[name].argument):
            raise BadCommand(f"write `{f':{name} {COMMANDS[name].argument}'.strip()}`")
        if name == "quit":
            self.done = True
        elif name == "help":
            _help()
        elif name == "load":
            self._load(os.path.expanduser(argument.strip("\"'")))
        elif name == "reload":
            self._load(self.path)
        elif name == "info":
            show_info(self.program, argument)
        elif name == "browse":
            browse(self.program, argument)
        elif name == "explain":
            self._query(self.program.module(), Explain(argument))
        elif items := self._items_of(self._input(argument)):
            self._inspect(name, items)

    def _inspect(self, name: str, items: list[Item]) -> None:
        """Carry out `:type`, `:step` or `:core` on the items of its argument."""
        module = items[0].module
        if name == "core":  # Of a name, its definition says more than the name does.
            for shown in [module.resolve(_source_text(item), item) or item for item in items]:
                self._query(shown.module, Core([shown.index]))
        elif not all(item.is_expression for item in items):
            raise BadCommand(f"`:{name}` takes an expression")
        elif name == "type":
            say("\n".join(map(_type_of, items)))
        else:
            self._query(module, Steps([item.index for item in items], colour=has_colour(sys.stdout)))

    def _load(self, path: str | None) -> None:
        """Put a file before the entries, and drop those that no longer check. A failure changes nothing."""
        if path is None or path == "-":
            raise BadCommand("name a file first, with `:load FILE`")
        self.path = path
        file = files.load(path, Workspace(NATIVE, open_self=self.open_self, strict=self.strict), self._check)
        file.show_all(sys.stderr)
        if file.module is None or not file.is_ok:
            self.has_failed = True
            return
        program = Program(self.open_self, self.strict, self._check, Input(path, file.module.text))
        for entry in self.program.entries:
            if program.check(entry) is None:
                self.has_failed = True
                say(f"Dropped {entry.name}, which no longer checks.", sys.stderr)
            else:
                program.keep(entry)
        self.program = program
        say(f"Loaded {visible(path)}: {plural(len(file.module.definitions), 'definition')}.")


def _type_of(item: Item) -> str:
    return show_type(item.module.checked(item).type, UNLIMITED, width=72)


def _source_text(item: Item) -> str:
    assert item.parsed.node
    return item.parsed.text[item.parsed.node.start : item.parsed.node.end]


def _help() -> None:
    say("Enter definitions or expressions. An unfinished entry goes on over lines, until an empty one.")
    say("Alt-Enter adds a line, Tab completes, and Ctrl-C stops an evaluation. Commands may be shortened.")
    for name, (argument, summary) in COMMANDS.items():
        say(f"  {f':{name} {argument}':<20}{summary}")
