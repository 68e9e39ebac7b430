"""Makes an erased term fit its line, by putting `…` for the parts that matter least."""

from collections.abc import Sequence
from typing import NamedTuple

from fip_lsp.calculus.subterms import annotations, children, rebuild
from fip_lsp.calculus.terms import (
    Anno,
    App,
    Elements,
    Fix,
    Fold,
    Global,
    Highlighted,
    If,
    Lam,
    Let,
    Lit,
    Merge,
    Prim,
    Proj,
    Rcd,
    Switch,
    TApp,
    Term,
    TLam,
    Variable,
)
from fip_lsp.calculus.types import STRING
from fip_lsp.printing.terms import MAX_SHORT_TYPE, term_text
from fip_lsp.printing.types import type_text
from fip_lsp.text.english import abbreviated

ELIDED = Variable("…")
_CONTEXT = Variable("…")  # It prints alike, but never fuses with an `ELIDED` beside it.

_DELAYING = (Lam, TLam, Rcd, Fold)  # Their parts wait until they are used.
_MIN_BODY = 30  # Characters. A part of a body that is shorter tells nothing.
_MIN_PART = 10
_MAX_FIELD = 44  # That is shown even if the term then takes another line.
_MIN_CUT_STRING = 20
_MAX_NUMBER = 30  # That is never cut.


def in_context(e: Term) -> Term:
    """`… e …`, for a term whose surroundings are left out."""
    return e if _is_in_context(e) else App(App(_CONTEXT, e), _CONTEXT)


def _is_in_context(e: Term) -> bool:
    return type(e) is App and type(e.function) is App and e.function.function is e.argument is _CONTEXT


class _Measure(NamedTuple):
    """The sizes of a term, in characters."""

    own: int  # Without its parts.
    whole: int
    outline: int
    has_redex: bool


class Sizes:
    """Estimates how many characters a term takes."""

    def __init__(self) -> None:
        self._known: dict[Term, _Measure] = {}

    def whole(self, e: Term) -> int:
        return self._measure(e).whole

    def outline(self, e: Term) -> int:
        """The size of `e` without the bodies of its functions and fields."""
        return self._measure(e).outline

    def _has_redex(self, e: Term) -> bool:
        return self._measure(e).has_redex

    def _measure(self, e: Term) -> _Measure:
        if e not in self._known:
            parts = [self._measure(part) for part in children(e)]
            own, has_redex = _own_size(e), type(e) is Highlighted or any(part.has_redex for part in parts)
            is_data = type(e) is Rcd and not isinstance(e.field, Lam | TLam) and parts[0].whole <= _MAX_FIELD
            waits = isinstance(e, _DELAYING) and not has_redex and not is_data
            inside = min(parts[0].whole, _MIN_PART) if waits else sum([part.outline for part in parts])
            whole = own + sum([part.whole for part in parts])
            self._known[e] = _Measure(own, whole, own + inside, has_redex)
        return self._known[e]

    def fit(self, e: Term, room: int) -> Term:
        """`e` in about `room` characters. The redex is the last to go, and bodies are the first."""
        own, whole, _, has_redex = self._measure(e)
        parts = children(e)
        if whole <= room:
            return _without_repeated_elisions(e, [self.fit(part, room) for part in parts])
        if type(e) is Lit and e.type is STRING:
            return Lit(abbreviated(str(e.value), max(room - 2, _MIN_CUT_STRING)), STRING)
        if type(e) is Lit and whole > _MAX_NUMBER:
            return Variable(term_text(e, max(room, _MAX_NUMBER)))
        if not parts:
            return e
        if isinstance(e, _DELAYING) and not has_redex and room >= own:
            return rebuild(e, (self.fit(parts[0], room - own) if room - own >= _MIN_BODY else ELIDED,))
        if type(e) is Highlighted:
            return Highlighted(self.fit(e.term, max(room, _MIN_BODY)))
        if has_redex and room - own < _MIN_BODY:
            return in_context(self.fit(self._redex(e), room))
        if (room < own + len(parts) and type(e) is not Elements) or room < _MIN_PART:
            return ELIDED
        if type(e) is Elements and self.outline(e) > room:
            return self._window(parts, room)
        shares = self._shares(parts, room - own, type(e) is App and not has_redex)
        return _without_repeated_elisions(e, list(map(self.fit, parts, shares)))

    def _redex(self, e: Term) -> Term:
        while type(e) is not Highlighted:
            e = next(filter(self._has_redex, children(e)))
        return e

    def _shares(self, parts: Sequence[Term], room: int, leads: bool) -> list[int]:
        """Divide `room` among `parts`: first for the outline of the redex, then the others, then bodies.

        If the first part `leads`, as a function does its argument, it is served as a redex is.
        """
        shares = [0] * len(parts)
        outlines = [self.outline(part) for part in parts]
        most = room - 2 * len(parts)
        is_first = [self._has_redex(part) or (leads and not index) for index, part in enumerate(parts)]
        firsts = [min(size, most) * first for size, first in zip(outlines, is_first, strict=True)]
        for wishes in firsts, outlines, [self.whole(part) for part in parts]:
            needy = sorted([(wish - shares[i], i) for i, wish in enumerate(wishes) if wish > shares[i]])
            for served, (lack, index) in enumerate(needy):
                more = min(lack, room // (len(needy) - served))
                shares[index] += more
                room -= more
        return shares

    def _window(self, elements: Sequence[Term], room: int) -> Term:
        """The elements of a long array from its redex on, or else from its start."""
        first = next((index for index, each in enumerate(elements) if self._has_redex(each)), 0)
        if first and sum([self.whole(each) + 2 for each in elements[:first]]) < room // 2:
            shown = list(elements[:first])
        else:
            shown = [ELIDED] if first else []
        room -= sum([self.whole(each) + 2 for each in shown]) + 5
        for index in range(first, len(elements)):
            if index > first and self.outline(elements[index]) > room:
                shown.append(ELIDED)
                break
            shown.append(self.fit(elements[index], room))
            room -= self.whole(shown[-1]) + 2
        return _without_repeated_elisions(Elements(()), shown)


def _without_repeated_elisions(e: Term, parts: list[Term]) -> Term:
    """`e` with these parts, and with one `…` for several in a row."""
    match e, parts:
        case Highlighted(), [redex]:
            return Highlighted(redex)
        case Elements(), _:
            kept = [x for i, x in enumerate(parts) if not (i and x is ELIDED and parts[i - 1] is ELIDED)]
            return Elements(tuple(kept))
        case Merge(), [left, right] if right is ELIDED and ELIDED in (left, getattr(left, "right", None)):
            return left
        case Anno() | App() | TApp() | Proj(), [head, *_] if head is ELIDED:
            return ELIDED
        case App(), [App(_, before) as function, argument] if before is argument is ELIDED:
            return function
        case Prim() | If(), [_, *_] if all(part is ELIDED for part in parts):
            return ELIDED
    return rebuild(e, tuple(parts))


def _own_size(e: Term) -> int:
    """The characters of `e` without its parts. Brackets count towards the form that holds them."""
    match e:
        case Variable() | Global():
            return len(e.name)
        case Lit(int(number)):
            bits = number.bit_length()  # A bit is about 0.31 digits, and a huge number is slow to print.
            return bits * 31 // 100 + 2 if bits > 64 else len(str(number))
        case Lit():
            return len(e.value) + 2 if isinstance(e.value, str) else len(term_text(e, _MAX_NUMBER))
        case App():
            return 1 + _brackets(e.argument) + 2 * isinstance(e.function, Lam | Merge | Anno)
        case Proj():
            return len(e.label) + 1 + _brackets(e.record)
        case Rcd():
            return len(e.label) + 5
        case Lam() | Fix() | Let():
            return len(e.name) + {Lam: 3, Fix: 6, Let: 11}[type(e)]
        case Prim():
            return len(e.operator) + 2 + sum([2 * isinstance(x, Prim | If | Anno) for x in e.operands])
        case Elements():
            return 2 * max(len(e.elements), 1)
        case Anno() | TApp() | Switch():
            written = [type_text(a, MAX_SHORT_TYPE, paper=True) for a in annotations(e)]
            around = 10 if type(e) is Switch else 4
            return sum([around + (1 if text.is_cut else len(text)) for text in written])
    return {If: 15, Merge: 4, Highlighted: 2, TLam: 5}.get(type(e), 7 if children(e) else 1)


def _brackets(operand: Term) -> int:
    return 2 * bool(children(operand) and not isinstance(operand, Proj | Rcd | Elements))
