"""The server's figures, with the large program open."""

import random
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from statistics import median

import psutil

from benchmarks import workloads
from benchmarks.batch import PEER_CHECKS
from benchmarks.editor import PATIENCE, Buffer, Editor, Json
from benchmarks.figures import Figure, Setup, expect, p95

# Each body ends with a sum, and is found by these words.
_BODIES = ("(LitNN n).eval = n", "clampNN (low : Int) (n : Int) : Int = if n < low then low else n")
_BODIES += ("(AddNN a b).eval = a.eval + b.eval", "languageNN.term).eval + totalPP")
_ENDLESS = "spin (n : Int) : Int = if n == 0 then 0 else spin (n - 1) + spin (n - 1);\nspin 99;\n"
_SCREEN = 60  # Lines.


class Author:
    """Edits the large program here and there, in ways that keep its value."""

    def __init__(self, editor: Editor, setup: Setup, preface: str = "") -> None:
        self.editor, self.program = editor, workloads.large(setup.lines)
        self.buffer, self.cold = editor.open("large.cp", preface + self.program.text)
        expect("diagnostics", editor.published[self.buffer.uri].diagnostics, [])
        self.random, self._families = random.Random(0), workloads.families(setup.lines)
        self._tokens = ""  # The id of the last semantic tokens.
        self.move()

    def move(self) -> None:
        self.family = self.random.randint(1, self._families)
        self._body = self.here(self.random.choice(_BODIES))

    def here(self, words: str) -> str:
        return words.replace("NN", str(self.family)).replace("PP", str(self.family - 1))

    def type(self, ending: str) -> float:
        """Give the current body another ending, and say when the change was sent."""
        text = self.buffer.text
        start = text.index(self._body) + len(self._body)
        return self.editor.change(self.buffer, text[:start] + ending + text[text.index(";", start) :])

    def edit(self, watched: Buffer | None = None) -> float:
        """The seconds from an edit in some body to diagnostics. Every other edit adds lines."""
        self.move()
        version = self.buffer.version
        sent = self.type("\n   " * (version % 2 * self.random.randint(1, 3)) + f" + 0 * {version}")
        published = self.editor.diagnostics(watched or self.buffer, sent)
        expect("diagnostics", published.diagnostics, [])
        return published.time - sent

    def ask(self, method: str, words: str, wanted: str) -> float:
        """The seconds that a request at the end of `words` takes. Its answer must match `wanted`."""
        params = {**self.buffer.name, "position": self.buffer.after(self.here(words))}
        result, seconds = self.editor.request(f"textDocument/{method}", params)
        expect(f"{method} has {wanted}", bool(re.search(self.here(wanted), str(result))), True)
        return seconds

    def hover(self) -> float:
        return self.ask("hover", "clampNN (lo", "Int")

    def redraw(self) -> dict[str, int]:
        """Ask for all that VS Code wants after an edit, without waiting. Gives the requests' ids."""
        cursor = self.buffer.after(self._body)
        top, bottom = ({"line": max(0, cursor["line"] + by), "character": 0} for by in (-_SCREEN, _SCREEN))
        requests: dict[str, Json] = {
            "inlayHint": {"range": {"start": top, "end": bottom}},
            "foldingRange": {},
            "codeLens": {},
            "codeAction": {"range": {"start": cursor, "end": cursor}, "context": {"diagnostics": []}},
            "semanticTokens/full/delta": {"previousResultId": self._tokens},
            "documentSymbol": {},
        }
        return {
            method: self.editor.send(f"textDocument/{method}", self.buffer.name | params)
            for method, params in requests.items()
        }

    def drawn(self, asked: dict[str, int]) -> float:
        """Wait for the answers to `redraw`, and say when the last came."""
        arrivals = {method: self.editor.answer(key) for method, key in asked.items()}
        if found := re.search(rb'"resultId": ?"(.*?)"', arrivals["semanticTokens/full/delta"].body):
            self._tokens = found[1].decode()
        return max(arrival.time for arrival in arrivals.values())

    def titles(self) -> list[str]:
        """The titles of the lenses that show values."""
        lenses, _ = self.editor.request("textDocument/codeLens", self.buffer.name)
        titles = [lens["command"]["title"] for lens in lenses if lens["command"]["command"] == "fip.evaluate"]
        return [title for title in titles if title != "Evaluate"]

    def see_value(self) -> None:
        """Wait until the last lens has the program's value."""
        wanted, deadline = f"= {self.program.value}", time.monotonic() + PATIENCE
        while (title := self.titles()[-1]) == "evaluating…" and time.monotonic() < deadline:
            time.sleep(0.05)
        expect("the last lens", title, wanted)


@contextmanager
def _session(setup: Setup, preface: str = "") -> Iterator[Author]:
    with Editor(setup.folder, {"evaluation": {"budget": PATIENCE}}) as editor:
        author = Author(editor, setup, preface)
        author.drawn(author.redraw())
        if not preface:
            author.see_value()
        yield author


def _edit_figures(measure: str, times: list[float], headline: bool = False) -> Iterator[Figure]:
    yield Figure(f"{measure}, median", median(times), most=3, headline=headline)
    yield Figure(f"{measure}, p95", p95(times), most=8, headline=headline)


def first(setup: Setup) -> Iterator[Figure]:
    for lines in (setup.lines // 100, setup.lines):
        times = [_until_first_value(setup, workloads.large(lines)) for _ in range(setup.repeats)]
        yield Figure(f"Opening {lines:,} lines to the value of the last", median(times))


def _until_first_value(setup: Setup, program: workloads.Program) -> float:
    with Editor(setup.folder, {"evaluation": {"budget": PATIENCE}}) as editor:
        buffer, sent = editor.start_opening("large.cp", program.text)
        while True:
            asked = time.perf_counter()
            answer = editor.answer(editor.send("textDocument/codeLens", buffer.name))
            if f"= {program.value}" in [lens["command"]["title"] for lens in answer.result]:
                return answer.time - sent
            editor.lenses_refreshed(asked)


def edit(setup: Setup) -> Iterator[Figure]:
    with _session(setup) as author:
        times = [author.edit() for _ in range(setup.edits)]
        yield from _edit_figures("Edit to diagnostics", times, headline=True)
        times = []
        for _ in range(setup.edits // 4):
            author.move()
            for ending, broken in ((" +", True), (" + zer", True), (' + "0"', True), (" + 0", False)):
                sent = author.type(ending)
                published = author.editor.diagnostics(author.buffer, sent)
                expect(f"an error after `{ending}`", bool(published.diagnostics), broken)
                times.append(published.time - sent)
        yield from _edit_figures("Edit that makes or mends an error", times)


def library(setup: Setup) -> Iterator[Figure]:
    with _session(setup) as author:
        user, _ = author.editor.open("main.cp", f"open large;\ntotal{workloads.families(setup.lines)} + 1\n")
        times = [author.edit(watched=user) for _ in range(setup.edits)]
    measure = "Edit in a library to its user's diagnostics, median"
    yield Figure(measure, median(times), most=5)


def requests(setup: Setup) -> Iterator[Figure]:
    """Each is the first request after an edit, which is the dearest, while an endless lens runs."""
    cases = {
        "Hover": ("hover", "languageNN = new ev", "Trait"),
        "Completion of a field": ("completion", "@Eval languageNN.", "'term'"),
        "Completion of a name": ("completion", "totalNN = c", "'clampNN'"),
        "Completion of any name": ("completion", "totalNN = ", "'label'"),
        "Definition": ("definition", "languageNN = new ev", "large.cp"),
    }
    with _session(setup, _ENDLESS) as author:
        for name, case in cases.items():
            times = []
            for _ in range(setup.edits // 2):
                author.edit()
                times.append(author.ask(*case))
            headline = name in ("Hover", "Completion of a name")
            yield Figure(f"{name} while lenses run, p95", p95(times), most=3, headline=headline)
        expect("the endless lens", author.titles()[0], "evaluating…")


def redraw(setup: Setup) -> Iterator[Figure]:
    """A hover or the next edit comes right behind the six requests that follow an edit."""
    edits, hovers, wholes = [], [], []
    with _session(setup) as author:
        for _ in range(setup.edits // 2):
            author.edit()
            began, asked = time.perf_counter(), author.redraw()
            time.sleep(author.random.uniform(0, 0.02))
            hovers.append(author.hover())
            wholes.append(author.drawn(asked) - began)
            author.edit()
            asked = author.redraw()
            time.sleep(author.random.uniform(0, 0.02))
            edits.append(author.edit())
            author.drawn(asked)
    yield from _edit_figures("Edit during a redraw", edits)
    yield Figure("Hover during a redraw, p95", p95(hovers), most=3)
    yield Figure("A whole redraw, median", median(wholes))


def retype(setup: Setup) -> Iterator[Figure]:
    """Edits of the type that every family uses. The hovers are in a function that doesn't."""
    with _session(setup) as author:
        editor, buffer, text = author.editor, author.buffer, author.buffer.text
        yield Figure(
            "Opening the file to diagnostics", author.cold, peer=PEER_CHECKS.get(setup.lines), headline=True
        )
        waits, overtaking = [0.0], []

        def declare(field: str) -> float:
            return editor.change(buffer, text.replace("{ eval : Int }", f"{{ eval : {field} }}", 1))

        def finish(sent: float, broken: bool) -> float:
            asked = author.redraw()
            while not editor.current(buffer, sent):
                waits.append(author.hover())
                time.sleep(0.02)
            published = editor.diagnostics(buffer, sent)
            author.drawn(asked)
            expect("errors after a change of `Eval`", bool(published.diagnostics), broken)
            return published.time - sent

        for name, field, broken in (("that checks", "Int & Top", False), ("that fails", "Bool", True)):
            times = []
            for _ in range(min(3, setup.repeats)):
                times.append(finish(declare(field), broken))
                finish(declare("Int"), False)
            yield Figure(f"Change of `Eval` {name}, over opening", median(times) / author.cold, "times", 1)
        for _ in range(setup.repeats):
            declare("Bool")
            time.sleep(0.05)
            overtaking.append(finish(declare("Int"), False))
    yield Figure("Its undoing after 50 ms, over opening", median(overtaking) / author.cold, "times", 1)
    yield Figure("Longest hover during those changes", max(waits), most=15)


def waiting(setup: Setup) -> Iterator[Figure]:
    """The longest wait for a hover while the server does one of three long things."""
    program, last = workloads.large(setup.lines), workloads.families(setup.lines)

    def longest(hover: Callable[[], float], is_over: Callable[[], object]) -> float:
        waits = [hover()]
        while not is_over():
            time.sleep(0.01)
            waits.append(hover())
        return max(waits)

    with Editor(setup.folder, {"evaluation": {"budget": PATIENCE}}) as editor:
        small, _ = editor.open("small.fip", "answer = 42;")
        params = {**small.name, "position": small.after("ans")}
        large, sent = editor.start_opening("large.cp", program.text)

        def hover() -> float:
            answer, seconds = editor.request("textDocument/hover", params)
            expect("the hover has the type", "answer : Int" in str(answer), True)
            return seconds

        wait = longest(hover, lambda: editor.current(large, sent))
    yield Figure("Longest hover, in another file, during an opening", wait, most=15)

    with _session(setup) as author:
        editor, buffer = author.editor, author.buffer
        params = {**buffer.name, "position": buffer.after("type Eval = { ev"), "newName": "value"}
        key = editor.send("textDocument/rename", params)
        wait = longest(author.hover, lambda: editor.is_answered(key))
        expect(
            "the rename reaches the last family", str(editor.answer(key).result).count("value") > last, True
        )
        yield Figure("Longest hover during a rename of `eval`", wait, most=15, headline=True)

        editor.change(buffer, buffer.text.replace("{ eval : Int }", "{ eval : Int & Top }", 1))
        key = editor.send(
            "textDocument/completion", {**buffer.name, "position": buffer.after(f"total{last} = ")}
        )
        wait = longest(author.hover, lambda: editor.is_answered(key))
        expect("there are completions", "'label'" in str(editor.answer(key).result), True)
        yield Figure("Longest hover during completion after a change of `Eval`", wait, most=15)


def memory(setup: Setup) -> Iterator[Figure]:
    with _session(setup) as author:
        server, sizes, early = psutil.Process(author.editor.process.pid), [], setup.session // 50
        for edits in (early, setup.session - early):
            for number in range(edits):
                author.edit()
                if number % 10 == 0:
                    author.hover()
                    author.drawn(author.redraw())
            author.see_value()
            sizes.append([each.memory_info().rss / 1e6 for each in (server, *server.children())])
    (before, *_), (after, *workers) = sizes
    yield Figure(f"The server's memory after {setup.session:,} edits", after, "MB", 250, headline=True)
    growth = f"The server's memory, from {early:,} to {setup.session:,} edits"
    yield Figure(growth, after / before, "times", 1.1)
    yield Figure(f"The worker's memory after {setup.session:,} edits", sum(workers), "MB")
