"""The fuzzer's loop: edit a program a few times, examine each version, and breed from those that check."""

import os
import random
import time
from dataclasses import dataclass, field
from typing import NamedTuple

from fip_lsp.parsing import tree
from fip_lsp.parsing.lexer import tokenize
from fip_lsp.parsing.walk import walk
from tests.fuzzing import oracles
from tests.fuzzing.corpus import Program
from tests.fuzzing.failures import failure_of
from tests.fuzzing.mutations import Material, Mutator
from tests.support import FOLDER

MAX_BRED = 2_000
MAX_BRED_LENGTH = 1_500  # Characters.


class Trial(NamedTuple):
    """A program, and the versions of its files that an editor then sent."""

    start: Program
    edits: tuple[tuple[str, str], ...] = ()

    def replay(self):
        module = self.start.module()
        for name, text in self.edits:
            oracles.has_errors(module)
            module.workspace.set_text(os.path.join(FOLDER, name), text)
        return module

    def flattened(self):
        texts = {**self.start.files, self.start.name: self.start.text, **dict(self.edits)}
        return Trial(Program(self.start.name, texts.pop(self.start.name), texts))


class Fault(NamedTuple):
    kind: str  # Faults of one kind are taken to have one cause.
    detail: str
    oracle: object
    trial: Trial

    def __str__(self):
        start = self.trial.start
        versions = [*start.files.items(), (start.name, start.text), *self.trial.edits]
        return "\n".join(
            [f"=== {self.kind}", self.detail, *[f"--- {name}\n{text}" for name, text in versions]]
        )


def examine(oracle, trial, module=None, offsets=None):
    """The fault that `oracle` finds, if any. Without `offsets` it tries those around every token."""

    def work():
        examined = module or trial.replay()
        around = {offset for token in tokenize(examined.text) for offset in token.span} if not offsets else ()
        oracle(examined, offsets or sorted({0, *around}))

    if not (failure := failure_of(work)):
        return None
    kind, detail = failure
    return Fault(f"{oracle.__name__}: {kind}", detail[:3_000], oracle, trial)


@dataclass
class Campaign:
    seeds: list[Program]
    chance: random.Random
    bred: list[Program] = field(default_factory=list)
    programs: int = 0
    parsed: int = 0
    checked: int = 0

    def __str__(self):
        shares = [f"{count / max(self.programs, 1):.0%}" for count in (self.parsed, self.checked)]
        return f"{self.programs:,} programs, of which {shares[0]} parsed and {shares[1]} checked"

    def session(self):
        """Edit one program. Like a user, mostly undo a change that made an error."""
        chance = self.chance
        trial = Trial(chance.choice(self.bred if self.bred and chance.random() < 0.6 else self.seeds))
        module, donor = trial.replay(), Material(chance.choice(self.seeds).module())
        for _ in range(chance.randint(2, 10)):
            edited = chance.choice([module] * 3 + list(module.imported))
            before = edited.text
            text = Mutator(chance, Material(edited), donor).mutant()
            trial = trial._replace(edits=(*trial.edits, (edited.name, text)))
            # Under an oracle, since parsing may fail too.
            if fault := examine(_editing(edited, text), trial, module, [0]):
                return fault._replace(oracle=oracles.reports)
            if fault := self._examine(trial, module, _first_difference(before, text)):
                return fault
            if not self._count(trial, module) and chance.random() < 0.7:
                trial = trial._replace(edits=(*trial.edits, (edited.name, before)))
                module.workspace.set_text(edited.file, before)
        return None

    def _examine(self, trial, module, changed):
        chance, size = self.chance, len(module.text)
        offsets = [min(size, changed + chance.randrange(12)), chance.randint(0, size)]
        chosen = [*oracles.ALWAYS, *[oracle for oracle in oracles.SOMETIMES if chance.random() < 0.3]]
        for oracle in chosen:
            if fault := examine(oracle, trial, module, offsets):
                return fault
        return None

    def _count(self, trial, module):
        """Says whether the program checks."""
        correct = not oracles.has_errors(module)
        self.programs += 1
        self.parsed += not any(item.parsed.problems for item in module.items)
        self.checked += correct
        if correct and len(module.text) < MAX_BRED_LENGTH:
            self.bred.append(trial.flattened().start)
            if len(self.bred) > MAX_BRED:
                self.bred.pop(self.chance.randrange(MAX_BRED))
        return correct


def _editing(edited, text):
    def reports(_module, _offsets):
        edited.workspace.set_text(edited.file, text)

    return reports


def _first_difference(a, b):
    return next((index for index, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), len(a))


def minimised(fault, seconds=20):
    """A fault of the same kind in a smaller trial, as far as the time allows."""
    deadline = time.monotonic() + seconds
    skipped = 0
    while time.monotonic() < deadline:
        trials = list(_smaller(fault.trial))
        for index in range(len(trials)):
            if time.monotonic() > deadline:
                break
            at = (skipped + index) % len(trials)  # Those before `skipped` have just failed.
            smaller = examine(fault.oracle, trials[at])
            if smaller and smaller.kind == fault.kind:
                fault, skipped = smaller, at
                break
        else:
            break
    return fault


def _smaller(trial):
    start, edits = trial
    if edits:
        yield trial.flattened()
        yield Trial(Trial(start, edits[:1]).flattened().start, edits[1:])
        yield from (Trial(start, edits[:index] + edits[index + 1 :]) for index in range(len(edits)))
        return
    if start.files:
        yield Trial(start._replace(files={}))
    shorter = (text for text in _shorter(start) if len(text) < len(start.text))
    yield from (Trial(start._replace(text=text)) for text in dict.fromkeys(shorter))


def _shorter(program):
    """Without an item, with a node's descendant or a leaf in its place, or without a token or two."""
    text, items = program.text, program._replace(files={}).module().items
    for item in reversed(items):
        yield text[: item.start] + text[item.start + len(item.parsed.text) :]
    for item in items:
        for node in walk(item.parsed.node) if item.parsed.node else ():
            before, after = text[: item.start + node.start], text[item.start + node.end :]
            kind, leaf = (tree.TypeNode, "Int") if isinstance(node, tree.TypeNode) else (tree.Expr, "1")
            if isinstance(node, kind):
                inner = [
                    item.parsed.text[part.start : part.end] for part in walk(node) if isinstance(part, kind)
                ]
                yield from (before + part + after for part in (leaf, *inner[1:8]))
            else:
                yield before + after.removeprefix(";")
    tokens = tokenize(text)
    for width in (3, 1):
        for first, last in zip(tokens, tokens[width - 1 :], strict=False):
            yield text[: first.start] + text[last.end :]
