"""Reduction traces of a file's expressions, as text, JSON or LaTeX."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from fip_lsp.analysis.module import Item, Module
from fip_lsp.calculus.failures import Failure, Stuck
from fip_lsp.calculus.reduction import MAX_WORK, Reducer, Step
from fip_lsp.calculus.terms import Global, Term
from fip_lsp.messages.limits import word_limit
from fip_lsp.printing import latex
from fip_lsp.printing.documents import HIGHLIGHT_END, HIGHLIGHT_START, Highlight, Text, render
from fip_lsp.printing.failures import Sentence, explain_cause, explain_stuck, show_sentence
from fip_lsp.printing.terms import term_text
from fip_lsp.printing.types import fold_type
from fip_lsp.text.limits import DEFAULT_TRACE_STEPS, LimitExceeded

_TERMINAL_HIGHLIGHTS = {HIGHLIGHT_START: "\x1b[1;4m", HIGHLIGHT_END: "\x1b[0m"}

# In characters, by format: the longest term and the longest trace.
_MAX_TERM = {"text": 20_000, "json": 500_000, "latex": 4_000}
_MAX_TRACE = {"text": 8_000_000, "json": 12_000_000, "latex": 400_000}
_MAX_REDEX = 400


class _Budget:
    """A budget for all traces. Each may spend `most` until three have; later ones still get a little."""

    def __init__(self, most: int) -> None:
        self.most, self.left = most, 3 * most

    def allowance(self) -> int:
        return min(self.most, max(self.left, self.most // 500))


@dataclass(slots=True)
class _Trace:
    """One reduction. Each line has the rules of a step and the term that it gives; the first has no rules."""

    lines: list[tuple[tuple[str, ...], str]] = field(default_factory=list)
    stopped: Sentence = ()  # Why the last term is no value.


def steps_text(
    module: Module,
    items: Iterable[Item],
    limit: int = DEFAULT_TRACE_STEPS,
    format: str = "text",
    colour: bool = False,
) -> str:
    """The trace of each expression among `items`, up to `limit` steps. `format` is text, json or latex."""
    write = latex.formula if format == "latex" else _underlined if colour else str
    tracer = _Tracer(module, limit, format, write)
    traces = [tracer.trace(item) for item in items if item.is_expression]
    if format == "json":
        return "\n".join(map(_as_json, traces))
    if format == "latex":
        return latex.document([latex.trace_block(trace.lines, trace.stopped) for trace in traces])
    return "\n\n".join(map(_as_text, traces))


def unfolder(module: Module) -> Callable[[Global], Term]:
    """Return the function that gives Step-def the term of a definition. Only sound items may use it."""

    def definition(use: Global) -> Term:
        item = module.workspace.items[use.item]
        core = item.module.checked(item).core
        assert core
        return core

    return definition


class _Tracer:
    """Traces the expressions of one file, within budgets that they share. `write` formats each term."""

    def __init__(self, module: Module, limit: int, format: str, write: Callable[[Text], str]) -> None:
        self.module, self.limit, self.format, self.write = module, limit, format, write
        self.text, self.work = _Budget(_MAX_TRACE[format]), _Budget(MAX_WORK)
        self.room, self.detail = 0, "whole"  # Of the trace under way.

    def trace(self, item: Item) -> _Trace:
        node = item.parsed.node
        fact = self.module.checked(item).facts.get(node) if node else None  # Its term is the one as written.
        if fact is None or not self.module.is_sound(item):
            return _Trace(stopped=("not run: this expression has an error, or uses something that has one",))
        room, work = self.text.allowance(), self.work.allowance()
        self.room, self.detail = room, "whole"
        trace, reducer = _Trace(), Reducer(unfolder(self.module), work, fold_type)
        self._follow(trace, reducer, fact.core)
        self.text.left -= room - self.room
        self.work.left -= work - reducer.work
        return trace

    def _follow(self, trace: _Trace, reducer: Reducer, term: Term) -> None:
        rules: tuple[str, ...] = ()
        while True:
            taken = len(trace.lines)
            after = f"after {taken:,} step{'' if taken == 1 else 's'}"
            step = None
            try:
                step = reducer.step(term)
            except Failure as failure:
                trace.stopped = f"run-time error {after}: ", *explain_cause(failure.cause)
            except Stuck as stuck:
                trace.stopped = f"stopped {after}: ", *explain_stuck(stuck.term)
            except LimitExceeded as error:
                trace.stopped = (f"stopped {after}: {word_limit(error.limit)}",)
            text = self._show(term, step)
            trace.lines.append((rules, self.write(text)))
            if len(text) > _MAX_TERM[self.format]:
                trace.stopped = (f"stopped {after}: the term is too long to show",)
            elif step and taken >= self.limit:
                trace.stopped = (f"stopped {after}: that is the limit",)
            elif step and self.room < 0:
                trace.stopped = (f"stopped {after}: the trace is too long to show",)
            if step is None or trace.stopped:
                return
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


def _underlined(text: Text) -> str:
    """`text` with its highlights as a terminal's escape codes."""
    return "".join(
        [_TERMINAL_HIGHLIGHTS[token] if isinstance(token, Highlight) else token for token in text.tokens()]
    )


def _as_text(trace: _Trace) -> str:
    lines = [f"↪ by {', '.join(rules)}\n  {term}" if rules else f"  {term}" for rules, term in trace.lines]
    return "\n".join([*lines, f"-- {show_sentence(trace.stopped)}"] if trace.stopped else lines)


def _as_json(trace: _Trace) -> str:
    fields = {
        "start": trace.lines[0][1] if trace.lines else None,
        "steps": [{"rules": rules, "term": term} for rules, term in trace.lines[1:]],
    }
    return json.dumps({**fields, "stopped": show_sentence(trace.stopped)} if trace.stopped else fields)
