"""Reduction traces of a file's expressions, as text, JSON or LaTeX."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping

from fip_lsp.analysis.module import Item, Module
from fip_lsp.calculus.failures import Failure, Stuck
from fip_lsp.calculus.reduction import MAX_WORK, Reducer, Step
from fip_lsp.calculus.terms import Global, Term
from fip_lsp.ide.paper.short.layout import short_latex, short_text
from fip_lsp.ide.paper.short.outline import outline
from fip_lsp.ide.paper.short.recording import Recorder
from fip_lsp.ide.paper.short.sharing import SharingReducer
from fip_lsp.ide.paper.traces import Line, Trace, stopped_after, with_highlights
from fip_lsp.ide.paper.type_names import TypeNames
from fip_lsp.ide.paper.written_terms import without_definitions
from fip_lsp.printing import latex
from fip_lsp.printing.documents import HIGHLIGHT_END, HIGHLIGHT_START, Highlight, Text, render
from fip_lsp.printing.failures import show_sentence
from fip_lsp.printing.terms import term_text
from fip_lsp.printing.types import fold_type
from fip_lsp.text.limits import DEFAULT_TRACE_STEPS, LimitExceeded

_TERMINAL_HIGHLIGHTS: Mapping[str, str] = {HIGHLIGHT_START: "\x1b[1;4m", HIGHLIGHT_END: "\x1b[0m"}
_NO_HIGHLIGHTS = dict.fromkeys(_TERMINAL_HIGHLIGHTS, "")

# In characters, by format: the longest term and the longest trace.
_MAX_TERM = {"text": 20_000, "json": 500_000, "latex": 4_000}
_MAX_TRACE = {"text": 8_000_000, "json": 12_000_000, "latex": 400_000}
_MAX_REDEX = 400


class _Budget:
    """A budget for all of a file's traces: `most` for each, three times that in all, and a little after."""

    def __init__(self, most: int) -> None:
        self.most, self.left = most, 3 * most

    def allowance(self) -> int:
        return min(self.most, max(self.left, self.most // 500))


def steps_text(
    module: Module,
    items: Iterable[Item],
    limit: int = DEFAULT_TRACE_STEPS,
    format: str = "text",
    colour: bool = False,
    short: bool = False,
) -> str:
    """The trace of each expression among `items`, up to `limit` steps. `format` is text, json or latex."""
    found = traces(module, items, limit, format, short)
    if format == "json":
        return "\n".join([json.dumps(trace_data(trace, _unmarked)) for trace in found])
    if format == "latex":
        return latex.document(list(map(short_latex if short else _as_latex, found)))
    write = short_text if short else _as_text
    return "\n\n".join([write(trace, _TERMINAL_HIGHLIGHTS if colour else {}) for trace in found])


def traces(
    module: Module,
    items: Iterable[Item],
    limit: int = DEFAULT_TRACE_STEPS,
    format: str = "text",
    short: bool = False,
) -> Iterator[Trace]:
    """The same traces as data. The terms of a full one are abridged to suit the `format`."""
    tracer = _Tracer(module, limit, format, short)
    return (tracer.trace(item) for item in items if item.is_expression)


def unfolder(module: Module) -> Callable[[Global], Term]:
    """Return the function that gives Step-def the term of a definition. Only sound items may use it."""

    def definition(use: Global) -> Term:
        item = module.workspace.items[use.item]
        core = item.module.checked(item).core
        assert core
        return core

    return definition


class _Tracer:
    """Traces the expressions of one file, within budgets that they share."""

    def __init__(self, module: Module, limit: int, format: str, short: bool) -> None:
        self.module, self.limit, self.format, self.short = module, limit, format, short
        self.text, self.work = _Budget(_MAX_TRACE[format]), _Budget(MAX_WORK)
        self.room, self.detail = 0, "whole"  # Of the trace under way.

    def trace(self, item: Item) -> Trace:
        node, checked = item.parsed.node, self.module.checked(item)
        fact = checked.facts.get(node) if node else None  # Its term is the one as written.
        if fact is None or not self.module.is_sound(item):
            return Trace(stopped=("not run: this expression has an error, or uses something that has one",))
        room, work = self.text.allowance(), self.work.allowance()
        self.room, self.detail = room, "whole"
        reducer: Reducer
        if self.short:
            assert checked.core
            reducer = SharingReducer(unfolder(self.module), work)
            plan = outline(reducer, checked.core, checked.type, self.limit)
            again = SharingReducer(reducer.definition, work)
            trace = Recorder(again, checked.core, self.limit, plan).record(checked.type)
        else:
            reducer = Reducer(unfolder(self.module), work, fold_type)
            trace = self._follow(reducer, self._start(item, fact.core))
        self.text.left -= room - self.room
        self.work.left -= work - reducer.work
        return trace

    def _start(self, item: Item, e: Term) -> Term:
        """The term to reduce. That of a strict file takes only the paper's steps, and reads back."""
        if not self.module.is_strict:
            return e
        return TypeNames(self.module).in_term(without_definitions(e, self.module), item, {}, {})

    def _follow(self, reducer: Reducer, term: Term) -> Trace:
        trace = Trace()
        rules: tuple[str, ...] = ()
        while True:
            taken, step = len(trace.lines), None
            try:
                step = reducer.step(term)
            except (Failure, Stuck, LimitExceeded) as error:
                trace.stopped = stopped_after(taken, error)
            text = self._show(term, step)
            trace.lines.append(Line(text, rules))
            if len(text) > _MAX_TERM[self.format]:
                trace.stopped = stopped_after(taken, "the term is too long to show")
            elif step and taken >= self.limit:
                trace.stopped = stopped_after(taken, "that is the limit")
            elif step and self.room < 0:
                trace.stopped = stopped_after(taken, "the trace is too long to show")
            if step is None or trace.stopped:
                return trace
            rules, term = step.rules, step.after

    def _show(self, term: Term, step: Step | None) -> Text:
        """Print `term` whole, or abridged once a term was too long, or else just its redex."""
        longest = _MAX_TERM[self.format]
        if self.format == "json":
            return self._print(term, longest + 2)
        if step is None:
            self.detail = "whole"
        shown = step.before if step else term
        if self.detail == "whole":
            if len(text := self._print(shown, longest + 2)) <= longest:
                return text
            self.detail = "abridged"
        if self.detail == "abridged":
            if len(text := self._print(shown, longest + 2, abridged=True)) <= longest:
                return text
            self.detail = "redex"
        text = self._print(step.redex if step else term, _MAX_REDEX, abridged=True)
        return render(("… ", text, " …")) if step else text

    def _print(self, term: Term, limit: int, abridged: bool = False) -> Text:
        text = term_text(term, limit, abridged=abridged)
        self.room -= len(text)
        return text


def _as_text(trace: Trace, highlights: Mapping[str, str]) -> str:
    lines = []
    for line in trace.lines:
        term = with_highlights(line.term.tokens(), highlights) if highlights else line.term
        lines.append(f"↪ by {', '.join(line.rules)}\n  {term}" if line.rules else f"  {term}")
    return "\n".join([*lines, f"-- {show_sentence(trace.stopped)}"] if trace.stopped else lines)


def trace_data(trace: Trace, write: Callable[[Text], object]) -> dict[str, object]:
    """Return `trace` in the shape of its JSON, with each term as `write` gives it."""

    def step(line: Line) -> dict[str, object]:
        where = {name: write(term) for name, term in line.where}
        more = {"depth": line.depth, "name": line.name, "where": where, "summedSteps": line.summed_steps}
        return {"rules": line.rules, "term": write(line.term), **{k: v for k, v in more.items() if v}}

    fields = {
        "start": write(trace.lines[0].term) if trace.lines else None,
        "steps": list(map(step, trace.lines[1:])),
    }
    return {**fields, "stopped": show_sentence(trace.stopped)} if trace.stopped else fields


def split_at_redexes(term: Text) -> list[str]:
    """Cut a term into pieces, of which every second is a redex."""
    pieces: list[list[str]] = [[]]
    depth = 0
    for token in term.tokens():
        if type(token) is Highlight:
            depth += 1 if token == HIGHLIGHT_START else -1
            continue
        if (depth > 0) == len(pieces) % 2:
            pieces.append([])
        pieces[-1].append(token)
    return list(map("".join, pieces))


def _unmarked(term: Text) -> str:
    return with_highlights(term.tokens(), _NO_HIGHLIGHTS) if HIGHLIGHT_START in term else term


def _as_latex(trace: Trace) -> str:
    rows = [(line.rules, latex.formula(line.term)) for line in trace.lines]
    return latex.trace_block(rows, trace.stopped)
