"""Makes the lines of a short trace."""

from collections.abc import Iterator

from fip_lsp.calculus.failures import Failure, Stuck
from fip_lsp.calculus.subterms import children, subterms
from fip_lsp.calculus.terms import Highlighted, Lam, Term, TLam
from fip_lsp.calculus.types import Type
from fip_lsp.ide.paper.short.elision import in_context
from fip_lsp.ide.paper.short.erasure import Eraser
from fip_lsp.ide.paper.short.evaluation import Calculation, Endless
from fip_lsp.ide.paper.short.layout import room_at
from fip_lsp.ide.paper.short.naming import NamingObserver
from fip_lsp.ide.paper.short.outline import AtLimit, Outline
from fip_lsp.ide.paper.short.sharing import SharingReducer
from fip_lsp.ide.paper.traces import Line, Trace, stopped_after
from fip_lsp.printing.documents import Text
from fip_lsp.printing.terms import term_text
from fip_lsp.text.limits import LimitExceeded

MAX_VALUE = 20_000
"""The characters of the final value."""

_MAX_LINES = 3  # Of text, for any other term.
_MAX_REPEATED = 40  # Characters of a term that stands in the line before.
_MAX_OLD_FRAMES = 8  # How many levels of the context are shown although they haven't changed.
_MAX_FRAMES = 100
_MAX_NAMES = 4  # That one line explains. Each of the others is explained where it next occurs.


class Recorder(NamingObserver):
    """Records up to `limit` steps. A term's line waits until the next step is known, to highlight that."""

    def __init__(self, reducer: SharingReducer, program: Term, limit: int, outline: Outline | None) -> None:
        super().__init__(reducer, program)
        self.limit, self.outline = limit, outline
        self.lines: list[Line] = []
        self.gap = outline.gap if outline else range(0)
        self.shown_steps = 0
        self.rules: tuple[str, ...] = ()  # Of the next line.
        self.contexts: list[dict[Term, bool]] = [{}]  # Of the last line of each calculation that has one.
        self.summed_from: int | None = None  # The number of the first step that is being summed up.
        self.explained = set(self.definitions)  # The names that need no `where`.

    @property
    def depth(self) -> int:
        return len(self.contexts) - 1

    @property
    def steps(self) -> int:
        return self.evaluator.steps

    def record(self, a: Type) -> Trace:
        """The trace of the program, which has type `a`."""
        try:
            self.evaluator.run(a)
        except AtLimit:
            return Trace(self.lines, stopped_after(self.steps, "that is the limit"))
        except Failure as failure:  # The operator has its line.
            return Trace(self.lines, stopped_after(self.steps - 1, failure))
        except Endless:
            self._write_up_to_focus()
            why = "the marked term needs its own value, so the program never ends"
            return Trace(self.lines, stopped_after(self.steps, why))
        except (Stuck, LimitExceeded) as error:
            self._write_up_to_focus()
            return Trace(self.lines, stopped_after(self.steps, error))
        eraser = Eraser(self.evaluator, {}, set())
        value = eraser.erase(self.evaluator.focus, MAX_VALUE)
        is_data = not any(isinstance(part, Lam | TLam) for part in subterms(value))
        self._add(eraser, eraser.sizes.fit(value, MAX_VALUE if is_data else 2 * _MAX_LINES * room_at(0)), "")
        return Trace(self.lines)

    def before_step(self, rule: str) -> None:
        if self.gap and self.steps == self.gap.stop:
            self._write_result(Highlighted(self.evaluator.focus))
        elif self.summed_from is None:
            self._write_up_to_focus()
        else:
            return
        if self.shown_steps >= self.limit:
            raise AtLimit
        self.shown_steps += 1
        self.rules = (rule,)
        if self.gap and self.steps == self.gap.start:
            self.summed_from = self.steps

    def end_calculation(self) -> None:
        if self.depth == len(self.evaluator.calculations) - 1:  # Else it is among steps that are summed up.
            self._write_result(self.evaluator.focus)
            self.contexts.pop()

    def _write_result(self, focus: Term) -> None:
        """Write the line that ends a calculation or a gap. None of it is elided for being unchanged."""
        self.contexts[-1] = {}
        self._write(self.evaluator.calculations[-1], focus, "")
        if self.summed_from is not None and (steps := self.steps - self.summed_from) > 1:
            self.lines[-1] = self.lines[-1]._replace(rules=(), summed_steps=steps)
        self.summed_from = None

    def _write_up_to_focus(self) -> None:
        """Write the current line, and a first one for each calculation that has begun since the last."""
        calculations, name = self.evaluator.calculations, ""
        while self.depth < len(calculations) - 1:
            inner = calculations[self.depth + 1]
            if inner.use:  # A call has its line already.
                if self.summed_from is None:
                    self.explained.add(inner.name)
                self._write(calculations[self.depth], Highlighted(inner.use), name)
            if self.summed_from is not None:
                return
            self.contexts.append({})
            name = inner.name
            if self.outline and self.outline.sums_up(inner, self.depth):
                self.summed_from = self.steps
        self._write(calculations[-1], Highlighted(self.evaluator.focus), name)

    def _write(self, calculation: Calculation, focus: Term, name: str) -> None:
        frames, e = calculation.frames, focus
        spine: set[Term] = {focus} if type(focus) is Highlighted else set()
        index, old_frames = len(frames), 0
        while index and old_frames < _MAX_OLD_FRAMES and len(frames) - index < _MAX_FRAMES:
            index -= 1
            old_frames += index < calculation.unchanged and not frames[index].is_invisible()
            if (plugged := frames[index].plug(e)) is not e:
                spine.add(e := plugged)
        is_cut = any(not frame.is_invisible() for frame in frames[max(index - _MAX_FRAMES, 0) : index])
        calculation.unchanged = len(frames)
        eraser = Eraser(self.evaluator, self.contexts[-1], spine)
        erased, room = eraser.erase(e), room_at(self.depth)
        self.contexts[-1] = eraser.context
        fitted = eraser.sizes.fit(erased, room * min(1 + eraser.sizes.outline(erased) // room, _MAX_LINES))
        self._add(eraser, in_context(fitted) if is_cut else fitted, name)

    def _add(self, eraser: Eraser, e: Term, name: str) -> None:
        """Add the line of `e`, with the meaning of each name that is new in it."""
        shown, where = [e], list[tuple[str, Text]]()
        for each in shown:  # It grows, as one name's meaning may use another.
            for part in _from_left_to_right(each):
                cell = eraser.names.get(part)
                if cell and cell.name not in self.explained and len(where) < _MAX_NAMES:
                    self.explained.add(cell.name)
                    room = _MAX_REPEATED if cell.is_running else _MAX_LINES * room_at(self.depth)
                    shown.append(eraser.sizes.fit(eraser.meaning(cell), room))
                    where.append((cell.name, _text(shown[-1])))
        self.lines.append(Line(_text(e), self.rules, self.depth, name, tuple(where)))
        self.rules = ()


def _text(e: Term) -> Text:
    return term_text(e, 2 * MAX_VALUE, short=True)


def _from_left_to_right(e: Term) -> Iterator[Term]:
    pending = [e]
    while pending:
        yield (part := pending.pop())
        pending += children(part)[::-1]
